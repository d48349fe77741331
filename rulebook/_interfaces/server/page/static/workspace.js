// The side of the page: the files, the day and the settings. Any change to them is announced as `workspace`.

import { controlOf, offer, takeDrops } from "./controls.js";
import { all, button, byId, element, facts, halves, remover, save } from "./dom.js";
import { answerTo, filesIn, fills, inputFields, overlayFields, partsIn, workspaceFields } from "./requests.js";
import { forget, isKept, keep, state } from "./store.js";

const MOST_LISTED = 12;
const inputs = facts.tabs.flatMap((tab) => tab.fields).filter((option) => option.tableField);

// What the server made of the files: of the main input, and of each other by its field.
export const surveys = { files: {} };
let [latest, trouble, made] = [0, null, Promise.resolve()];
// It settles once the surveys are those of the present workspace.
export let ready = Promise.resolve();

export const changed = (...parts) => changing(() => {}, parts);

// Changes are made in the order asked, and no question is asked until the last has been surveyed.
function changing(change, parts) {
  const ticket = ++latest;
  const announce = (name) => ticket === latest && document.dispatchEvent(new Event(name));
  announce("stale");
  draw();
  made = made.then(change);
  ready = made
    .then(() => (draw(), Promise.all([keep(...parts), survey(ticket)])))
    .then(() => (ticket === latest ? draw() : ready));
  return ready.then(() => announce("workspace"));
}

async function survey(ticket) {
  if (ticket !== latest) return;
  const of = async (fields) => {
    try {
      return await answerTo("page/survey", fields());
    } catch {
      return {}; // The open question meets the same fault, and says what it is.
    }
  };
  const found = { files: await of(workspaceFields) };
  for (const { field, tableField } of inputs.filter((each) => filesIn(each.field).length)) {
    const renamed = ([name, value]) => [name === field ? "files" : "table", value];
    found[field] = await of(() => [...inputFields(field, tableField).map(renamed), ...state.choices.settings]);
  }
  if (ticket !== latest) return;
  for (const field of Object.keys(surveys)) delete surveys[field];
  Object.assign(surveys, found);
  offer({ ...found.files.lists, VALUE: partsIn("files").map(({ part }) => part.name) });
  if (!state.choices.isDayChosen) state.choices.day = found.files.day ?? "";
  await keep("choices");
}

// Files

function assign(field, part, table) {
  for (const other of partsIn(field)) if (other.part.table === table && !facts.tables[table]) other.part.table = "";
  part.table = table;
}

function put(file, isOnly) {
  state.files = [
    ...state.files.filter((each) => each.field !== file.field || !(isOnly || each.name === file.name)),
    file,
  ];
}

// The content is copied, since a browser cannot send a file that was saved again after it was chosen.
const held = async (file, field) => ({
  id: `${Date.now()}-${Math.random()}`,
  field,
  name: file.name,
  blob: new Blob([await file.arrayBuffer()]),
  parts: [],
});

export const addFiles = (chosen, option = { field: "files", tableField: "table" }) =>
  changing(() => take(chosen, option), ["files", "choices"]);

async function take(chosen, option) {
  trouble = null;
  try {
    const files = await Promise.all(chosen.map((file) => held(file, option.field)));
    if (option.tableField) await sort(files, option.field);
    else files.forEach((file) => put(file, !option.repeats));
  } catch (error) {
    trouble = error.name === "Error" ? error : { message: "That cannot be read. Choose files, and not a folder." };
  }
}

async function sort(files, field) {
  const kinds = await answerTo("page/sort", [...files.map((file) => ["dropped", file]), ...overlayFields()]);
  const proposed = [];
  files.forEach((file, n) => {
    const { overlay, profile, parts } = kinds[n];
    if (profile) return takeProfile(profile);
    if (overlay) return put({ ...file, field: "overlay" });
    file.parts = parts.map(({ name }) => ({ name, table: "" }));
    proposed.push(...parts.map((guess, m) => ({ ...guess, part: file.parts[m] })));
    put(file);
    // New holdings may be another day's.
    if (field === "files" && parts.some(({ table }) => table === facts.lists.TABLE[0]))
      state.choices.isDayChosen = false;
  });
  // The last to be assigned wins: a file that is named for its table, and then one that a profile names.
  for (const { part, table, sureness } of proposed.reverse().sort((a, b) => a.sureness - b.sureness)) {
    if (table && (sureness || !partsIn(field).some((each) => each.part.table === table))) assign(field, part, table);
  }
  const isFresh = (part) => kinds.some((each) => each.profile) || proposed.some((each) => each.part === part);
  for (const [table, name] of state.choices.named) {
    for (const { part } of partsIn(field)) if (part.name === name && isFresh(part)) assign(field, part, table);
  }
}

function takeProfile(fields) {
  const valuesOf = (wanted) => fields.filter(([field]) => field === wanted).map(([, value]) => value);
  const bare = (path) => path.split(/[\\/]/).pop();
  state.choices.named = valuesOf("table")
    .map(halves)
    .map(([table, path]) => [table, bare(path)]);
  state.choices.wanted = valuesOf("overlay").map(bare);
  for (const [field, value] of fields) if (field in facts.settings) set(field, value);
}

export function useFile(name, blob, field) {
  put({ id: `${Date.now()}`, field, name, blob, parts: [] });
  return changed("files");
}

function fileItem(file) {
  const remove = () => {
    state.files = state.files.filter((each) => each !== file);
    byId("files").focus();
    changed("files");
  };
  const choice = (part) => {
    const entries = [new Option(fills(part.name) ? "Fills blanks" : "Not used", "")];
    entries.push(
      ...facts.lists.TABLE.map((table) => new Option(table.replaceAll("_", " "), table, false, table === part.table)),
    );
    const onchange = ({ target }) => (assign(file.field, part, target.value), changed("files"));
    const label = `Which table is ${part.name}${file.field === "files" ? "" : `, of ${file.field}`}`;
    const sheet = part.name.slice(file.name.length + 1);
    return element(
      "div",
      { class: "part" },
      sheet && element("span", {}, sheet),
      element("select", { "aria-label": label, onchange }, ...entries),
    );
  };
  const mark = file.field === "overlay" && element("span", { class: "status assumed" }, "overlay, in use");
  return element(
    "li",
    {},
    element("span", { class: "name" }, file.name),
    mark,
    ...file.parts.map(choice),
    remover(file.name, remove),
  );
}

function drawFiles(list, files) {
  const items = files.slice(0, MOST_LISTED).map(fileItem);
  const rest = files.slice(MOST_LISTED);
  if (rest.length) {
    const fold = element(
      "details",
      { open: list.querySelector("details")?.open },
      element("summary", {}, `${rest.length} more`),
    );
    fold.append(element("ul", { class: "files" }, ...rest.map(fileItem)));
    const removeAll = () => ((state.files = state.files.filter((file) => !files.includes(file))), changed("files"));
    items.push(element("li", {}, fold, remover(`all ${files.length} files`, removeAll)));
  }
  list.replaceChildren(...items);
}

// Settings

const column = (key) => key.split(".").pop();
const isSameKey = (a, b) => a === b || (column(a) === column(b) && !(a.includes(".") && b.includes(".")));

function set(field, value) {
  const { kind } = facts.settings[field];
  const [key, rest] = halves(value);
  const replaces = (old) => {
    if (["lists", "several"].includes(kind)) return old === value;
    if (kind !== "pairs") return true;
    if (field !== "map") return halves(old)[0] === key;
    // One heading is read as one column.
    return (
      isSameKey(halves(old)[0], key) ||
      (rest !== "none" && halves(old)[1] === rest && old.split(".")[0] === key.split(".")[0])
    );
  };
  state.choices.settings = [
    ...state.choices.settings.filter((old) => old[0] !== field || !replaces(old[1])),
    [field, value],
  ];
}

export function applySettings(pairs) {
  for (const [field, value] of pairs) set(field, value);
  return changed("choices");
}

function settingItem(setting) {
  const [field, value] = setting;
  const { says, label, kind } = facts.settings[field];
  const parts = ["pairs", "lists"].includes(kind) ? halves(value) : [value];
  let words = says ? says.replace(/\{(\d)\}/g, (_, n) => parts[n]) : kind === "flag" ? label : `${label}: ${value}`;
  if (field === "map" && parts[1] === "none") words = `Do not read ${parts[0]}`;
  const remove = () => {
    state.choices.settings = state.choices.settings.filter((each) => each !== setting);
    byId("add-setting").focus();
    changed("choices");
  };
  return element("li", {}, element("span", { class: "name" }, words), remover(words, remove));
}

// `others` are the rest of one cure. They take the same answer for the same blank.
export function editSetting(field, value = "", blank = "", others = []) {
  const [dialog, control] = [byId("setting"), controlOf(facts.settings[field], false)];
  byId("setting-kind").value = field;
  control.write([value].filter(Boolean));
  dialog.querySelector(".fields").replaceChildren(control.node);
  const boxes = all("input, select", control.node);
  for (const box of boxes) {
    if (box.value === blank) box.value = "";
    box.required = box.type !== "checkbox" && !(field === "exclude" && box === boxes[1]);
  }
  dialog.querySelector("form").onsubmit = () => {
    const given = control.read();
    const filled = ([name, each]) => [name, `${halves(each)[0]}=${halves(given[0])[1]}`];
    const isAlike = ([, each]) => halves(each)[1] === halves(value)[1];
    applySettings([
      ...given.map((each) => [field, each]),
      ...others.map((each) => (isAlike(each) ? filled(each) : each)),
    ]);
  };
  if (dialog.open) return;
  dialog.showModal();
  if (!blank) return;
  const [box, at] = [boxes.at(-1), boxes.at(-1).value.indexOf(blank)];
  box.focus();
  box.setSelectionRange(at, at + blank.length);
}

// Drawing

function notices() {
  const found = [];
  const say = (...words) => found.push(element("p", { class: "notice" }, ...words));
  if (trouble)
    found.push(
      element(
        "div",
        { class: "error", html: trouble.html ?? "" },
        !trouble.html && trouble.message,
        " No file was added.",
      ),
    );
  const unused = ["files", ...inputs.map(({ field }) => field)]
    .flatMap(partsIn)
    .filter(({ part }) => !part.table && !fills(part.name));
  if (unused.length)
    say(`Not used: ${unused.map(({ part }) => part.name).join(", ")}. Say which table each is, or remove it.`);
  for (const name of state.choices.wanted.filter((name) => !filesIn("overlay").some((file) => file.name === name))) {
    const without = () => (
      (state.choices.wanted = state.choices.wanted.filter((each) => each !== name)),
      changed("choices")
    );
    say(
      `Your profile names the overlay ${name}, and the figures are without it. Add it to your files. `,
      button("Do without it", without, "link"),
    );
  }
  const { day } = surveys.files;
  if (day && filesIn("files").length && state.choices.day && day !== state.choices.day) {
    say(
      `Your files seem to be for ${day}, and the day is ${state.choices.day}. `,
      button(`Use ${day}`, () => chooseDay(""), "link"),
    );
  }
  if (!isKept) say("This browser will not keep your files, so they go when you leave the page.");
  return found;
}

function draw() {
  const focused = document.activeElement.getAttribute("aria-label");
  const hasFiles = filesIn("files").length > 0;
  drawFiles(byId("file-list"), [...filesIn("overlay"), ...filesIn("files")]);
  for (const list of all("[data-files]")) drawFiles(list, filesIn(list.dataset.files));
  byId("setting-list").replaceChildren(...state.choices.settings.map(settingItem));
  byId("notices").replaceChildren(...notices());
  byId("no-files").hidden = hasFiles;
  byId("save-profile").hidden = !hasFiles || !surveys.files.profile;
  if (document.activeElement !== byId("day")) byId("day").value = state.choices.day;
  const why = state.choices.day
    ? hasFiles
      ? surveys.files.why
      : ""
    : "Your files do not say which day they are for. Choose it.";
  byId("day-why").textContent = state.choices.isDayChosen ? "" : why;
  if (focused && document.activeElement === document.body)
    all("select")
      .find((each) => each.ariaLabel === focused && each.offsetParent)
      ?.focus();
}

// With no day, the files' own is proposed again.
function chooseDay(day) {
  Object.assign(state.choices, { day, isDayChosen: Boolean(day) });
  changed("choices");
}

export function start(onFiles) {
  offer(facts.lists);
  // What was kept may be from another release, or another rulebook at the same address.
  state.choices.settings = state.choices.settings.filter(([field]) => field in facts.settings);
  for (const part of state.files.flatMap((file) => file.parts)) if (!(part.table in facts.tables)) part.table = "";
  const add = (files) => {
    const added = addFiles(files);
    onFiles();
    return added;
  };
  takeDrops(document.body, add);
  byId("files").onchange = ({ target }) => add([...target.files]).finally(() => (target.value = ""));
  // While a year is being typed, it is a date in antiquity.
  byId("day").onchange = ({ target }) => target.value >= "1900" && chooseDay(target.value);
  byId("day").onblur = ({ target }) => (target.value = state.choices.day);
  byId("add-setting").onclick = () => editSetting(byId("setting-kind").value);
  byId("setting-kind").onchange = ({ target }) => editSetting(target.value);
  byId("setting-cancel").onclick = () => byId("setting").close();
  byId("save-profile").onclick = () => ready.then(() => save(new Blob([surveys.files.profile]), "profile.yaml"));
  byId("clear").onclick = () => forget().then(() => location.replace(location.pathname));
  return changed();
}
