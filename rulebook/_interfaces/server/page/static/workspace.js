// The side of the page: the files, the day and the settings. Any change to them is announced as `workspace`.

import { controlOf, offer, takeDrops } from "./controls.js";
import { all, byId, element, facts, halves, remover, save } from "./dom.js";
import { answerTo, filesIn, fills, inputFields, overlayFields, partsIn, usedIn, workspaceFields } from "./requests.js";
import { forget, keep, state } from "./store.js";

const MOST_LISTED = 12;
export const [MAIN] = facts.lists.TABLE;
export const inputs = facts.tabs.flatMap((tab) => tab.fields).filter((option) => option.tableField);

// What the server made of the files: of the main input, and of each other by its field.
export const surveys = { files: {} };
let [latest, trouble, made, notices] = [0, null, Promise.resolve(), () => []];
// It settles once the surveys are those of the present workspace.
export let ready = Promise.resolve();

export const changed = (...parts) => changing(() => {}, parts);

// Changes are made in the order asked, and no question is asked until the last has been surveyed.
function changing(change, parts) {
  const ticket = ++latest;
  trouble = null;
  const announce = (name) => ticket === latest && document.dispatchEvent(new Event(name));
  announce("stale");
  draw();
  made = made.then(async () => {
    const earlier = [...state.choices.settings];
    await change();
    noteHoldings(earlier);
  });
  ready = made
    .then(() => (draw(), Promise.all([keep(...parts), survey(ticket)])))
    .then(() => (ticket === latest ? draw() : ready));
  return ready.then(() => announce("workspace"));
}

// New holdings may be another day's, or another firm's. What was there for the old ones is marked, until she says.
function noteHoldings(earlierSettings) {
  const { choices } = state;
  const main = usedIn("files").find(({ part }) => part.table === MAIN);
  const holdings = main && `${main.file.id} ${main.part.name}`;
  if (!main || holdings === choices.holdings) return;
  if (choices.holdings) {
    for (const setting of earlierSettings) setting[2] = "carried";
    for (const file of state.files) file.isCarried = file.added < main.file.added;
  }
  Object.assign(choices, { holdings, isDayChosen: false });
  forgetDays(facts.tabs);
}

function forgetDays(tabs) {
  for (const { id, fields } of tabs)
    for (const { field, kind, isNeeded } of fields)
      if (kind === "date" && isNeeded) delete state.choices.forms[id]?.[field];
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
    // Its day must come from its own files, and not from those that it borrows.
    const own = () => inputFields(field, tableField, []).map(renamed);
    found[field] = await of(() => [...own(), ...overlayFields(), ...state.choices.settings]);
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
  for (const other of partsIn(field))
    if (other.part.table === table && !facts.tables[table]) Object.assign(other.part, { table: "", was: table });
  part.table = table;
  forgetDays(facts.tabs.filter((tab) => tab.fields.some((each) => each.field === field)));
}

function put(file, isOnly) {
  state.files = [
    ...state.files.filter((each) => each.field !== file.field || !(isOnly || each.name === file.name)),
    file,
  ];
}

const held = (name, blob, field, added = Date.now()) => ({
  id: `${added}-${Math.random()}`,
  added,
  field,
  name,
  blob,
  parts: [],
});

export async function addFiles(chosen, option = { field: "files", tableField: "table" }) {
  const { hash } = location;
  // Unless she has gone to another tab meanwhile.
  const goTo = (tab) => location.hash === hash && (location.hash = tab.id);
  if (chosen.length) await changing(() => take(chosen, option, goTo), ["files", "choices"]);
}

async function take(chosen, option, goTo) {
  try {
    // The content is copied, since a browser cannot send a file that was saved again after it was chosen.
    const added = Date.now();
    const copy = async (file) => held(file.name, new Blob([await file.arrayBuffer()]), option.field, added);
    const files = await Promise.all(chosen.map(copy));
    if (option.tableField) await sort(files, option.field, goTo);
    else files.forEach((file) => put(file, !option.repeats));
  } catch (error) {
    trouble = error.name === "Error" ? error : { message: "That cannot be read. Choose files, and not a folder." };
  }
}

async function sort(files, field, goTo) {
  const staying = overlayFields().filter(([, overlay]) => !files.some((file) => file.name === overlay.name));
  const kinds = await answerTo("page/sort", [...files.map((file) => ["dropped", file]), ...staying]);
  const proposed = [];
  files.forEach((file, n) => {
    const { field: elsewhere, profile, parts, fault } = kinds[n];
    if (profile) return takeProfile(profile);
    if (elsewhere) return put({ ...file, field: elsewhere }, elsewhere !== "overlay");
    file.fault = fault;
    file.parts = parts.map(({ name }) => ({ name, table: "" }));
    proposed.push(...parts.map((guess, m) => ({ ...guess, part: file.parts[m] })));
    put(file);
  });
  // Tables are checked first. An overlay shows its effect, or its slip, in the answer that is open.
  const taker = facts.tabs.find((tab) => tab.fields.some((each) => each.field === kinds[0].field));
  if (field === "files" && (taker || kinds.some((each) => !each.field))) goTo(taker ?? facts.tabs[0]);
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
  put(held(name, blob, field));
  return changed("files");
}

// The holdings that were replaced become a second input's, in place of whatever that had.
export function moveTo(field, file) {
  state.files = state.files.filter((each) => each.field !== field);
  file.field = field;
  assign(field, file.parts[0], MAIN);
  return changed("files", "choices");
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
  const mark = file.field === "overlay" && element("span", { class: "status assumed" }, "overlay");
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
  if (pairs.length && !filesIn("files").length) state.choices.holdings = "sample";
  return changed("choices");
}

export function settingWords([field, value]) {
  const { says, label, kind } = facts.settings[field];
  const parts = ["pairs", "lists"].includes(kind) ? halves(value) : [value];
  if (field === "map" && parts[1] === "none") return `Do not read ${parts[0]}`;
  return says ? says.replace(/\{(\d)\}/g, (_, n) => parts[n]) : kind === "flag" ? label : `${label}: ${value}`;
}

function settingItem(setting) {
  const words = settingWords(setting);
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

function draw() {
  const focused = document.activeElement.getAttribute("aria-label");
  const hasFiles = filesIn("files").length > 0;
  drawFiles(byId("file-list"), [...filesIn("overlay"), ...filesIn("files")]);
  for (const list of all("[data-files]")) drawFiles(list, filesIn(list.dataset.files));
  byId("setting-list").replaceChildren(...state.choices.settings.map(settingItem));
  byId("notices").replaceChildren(...notices(trouble));
  byId("no-files").hidden = byId("starter").hidden = hasFiles;
  byId("save-profile").hidden = !hasFiles || !surveys.files.profile;
  if (document.activeElement !== byId("day")) byId("day").value = state.choices.day;
  const why = state.choices.day ? surveys.files.why : "Your files do not say which day they are for. Choose it.";
  byId("day-why").textContent = state.choices.isDayChosen || !hasFiles ? "" : why;
  if (focused && document.activeElement === document.body)
    all("select")
      .find((each) => each.ariaLabel === focused && each.offsetParent)
      ?.focus();
}

// With no day, the files' own is proposed again.
export function chooseDay(day) {
  Object.assign(state.choices, { day, isDayChosen: Boolean(day) });
  changed("choices");
}

export function start(noticesFrom) {
  notices = noticesFrom;
  offer(facts.lists);
  // What was kept may be from another release, or another rulebook at the same address.
  state.choices.settings = state.choices.settings.filter(([field]) => field in facts.settings);
  for (const part of state.files.flatMap((file) => file.parts)) if (!(part.table in facts.tables)) part.table = "";
  takeDrops(document.body, addFiles);
  byId("files").onchange = ({ target }) => addFiles([...target.files]).finally(() => (target.value = ""));
  // While a year is being typed, it is a date in antiquity.
  byId("day").onchange = ({ target }) => target.value >= "1900" && chooseDay(target.value);
  byId("day").onblur = ({ target }) => (target.value = state.choices.day);
  byId("add-setting").onclick = () => editSetting(byId("setting-kind").value);
  byId("setting-kind").onchange = ({ target }) => editSetting(target.value);
  byId("setting-cancel").onclick = () => byId("setting").close();
  byId("save-profile").onclick = () => ready.then(() => save(new Blob([surveys.files.profile]), "profile.yaml"));
  byId("clear").onclick = forget;
  return changed();
}
