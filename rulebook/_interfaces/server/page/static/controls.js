// The control of one option, made from its declaration. Each can be read as a list of values, and written from one.

import { all, button, byId, element, halves } from "./dom.js";

const inWords = (part) => part.charAt(0) + part.slice(1).toLowerCase();
const listId = (name) => `list-${name.replace(/\W/g, "")}`;

export function offer(lists) {
  for (const [name, words] of Object.entries(lists)) {
    byId(listId(name))?.remove();
    byId("lists").append(
      element("datalist", { id: listId(name) }, ...words.map((value) => element("option", { value }))),
    );
  }
}

function single(option) {
  if (option.kind === "flag") return element("input", { type: "checkbox" });
  if (option.choices.length) return element("select", {}, ...["", ...option.choices].map((word) => new Option(word)));
  const type = ["date", "number"].includes(option.kind) ? option.kind : "text";
  const placeholder = option.usual || inWords(option.parts.join("="));
  return element("input", {
    type,
    placeholder,
    max: option.most,
    list: listId(option.field),
    required: option.isNeeded,
  });
}

function singleControl(option) {
  const input = single(option);
  const isFlag = option.kind === "flag";
  const label = element("label", {}, ...(isFlag ? [input, " ", option.label] : [option.label, input]));
  return {
    node: element("div", { class: "field" }, label, element("p", { class: "quiet", html: option.help })),
    read: () => (isFlag ? (input.checked ? ["true"] : []) : [input.value.trim()].filter(Boolean)),
    write: ([value = ""]) => (isFlag ? (input.checked = Boolean(value)) : (input.value = value)),
  };
}

function rowsControl(option, mayAdd) {
  const rows = element("div");
  const names = option.kind === "several" ? option.parts.slice(0, 1) : option.parts;
  const addRow = (value = "") => {
    const texts = names.length > 1 ? halves(value) : [value];
    const inputs = names.map((name, n) => {
      const label = `${option.label}: ${name.toLowerCase()}`;
      return element("input", { value: texts[n], placeholder: inWords(name), "aria-label": label, list: listId(name) });
    });
    rows.append(element("div", { class: "row" }, ...inputs));
    return inputs[0];
  };
  const help = element("p", { class: "quiet", html: option.help });
  if (mayAdd)
    help.append(
      " ",
      button("Add another", () => addRow().focus(), "link"),
    );
  return {
    node: element("fieldset", { class: "field" }, element("legend", {}, option.label), rows, help),
    read: () =>
      [...rows.children]
        .map((row) => all("input", row).map((input) => input.value.trim()))
        .filter((texts) => texts.some(Boolean))
        .map((texts) => texts.join("=")),
    write(values) {
      rows.replaceChildren();
      (values.length ? values : [""]).forEach((value) => addRow(value));
    },
  };
}

export function controlOf(option, mayAdd = true) {
  const control = option.repeats ? rowsControl(option, mayAdd) : singleControl(option);
  control.node.dataset.field = option.field;
  control.write([]);
  return control;
}

// The form of assumed values. It is read as NAME=VALUE, for those that were given a new value.
export function valuesControl() {
  const body = element("tbody");
  let [typed, listed] = [new Map(), []];
  const filter = element("input", { type: "search", placeholder: "Find a value", "aria-label": "Find a value" });
  filter.oninput = (event) => {
    event.stopPropagation();
    for (const row of body.rows)
      row.hidden = !row.cells[0].textContent.toLowerCase().includes(filter.value.toLowerCase());
  };
  const headings = ["Value", "Now", "Plausible", "Must be", "Try"].map((each) => element("th", { scope: "col" }, each));
  const table = element("table", { class: "stacks" }, element("thead", {}, element("tr", {}, ...headings)), body);
  const row = ({ name, rule, title, status, value, plausible, bounds }) => {
    const oninput = ({ target }) => typed.set(name, target.value.trim());
    const input = element("input", { value: typed.get(name), "aria-label": `Try ${title}`, oninput });
    const mark = status !== "assumed" && element("span", { class: "status" }, status);
    const cells = [value, plausible, bounds, input].map((each, n) =>
      element("td", { "data-heading": headings[n + 1].textContent }, each),
    );
    return element(
      "tr",
      {},
      element("th", { scope: "row" }, element("a", { href: `rules/${rule}.html` }, title), " ", mark),
      ...cells,
    );
  };
  return {
    node: element("div", { class: "values-form" }, filter, element("div", {}, table)),
    // A value that is no longer listed could not be taken back, so it is not tried.
    read: () => listed.filter((name) => typed.get(name)).map((name) => `${name}=${typed.get(name)}`),
    write: (values) => (typed = new Map(values.map(halves))),
    show(values) {
      listed = values.map(({ name }) => name);
      Object.assign(filter, { value: "", placeholder: `Find among ${values.length} values` });
      body.replaceChildren(...values.map(row));
    },
  };
}

// A question's own files. The workspace draws the list of them.
export function filesControl(option, add) {
  const onchange = ({ target }) => add([...target.files], option).finally(() => (target.value = ""));
  const input = element("input", { type: "file", multiple: option.repeats, onchange, "aria-label": option.label });
  const zone = element("label", { class: "drop" }, "Drop here, or ", element("span", {}, "choose"), input);
  const list = element("ul", { class: "files", "data-files": option.field });
  const help = element("p", { class: "quiet", html: option.help });
  const node = element(
    "fieldset",
    { class: "field", "data-field": option.field },
    element("legend", {}, option.label),
    list,
    zone,
    help,
  );
  takeDrops(zone, (files) => add(files, option));
  return { node, read: () => [], write() {} };
}

export function takeDrops(zone, add) {
  for (const name of ["dragover", "dragleave", "drop"]) {
    zone.addEventListener(name, (event) => {
      event.preventDefault();
      event.stopPropagation();
      zone.classList.toggle("over", name === "dragover");
      if (name === "drop" && event.dataTransfer.files.length) add([...event.dataTransfer.files]);
    });
  }
}
