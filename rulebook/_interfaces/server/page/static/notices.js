// What stands above an answer, where that may rest on something that the user did not mean.

import { button, byId, element, facts } from "./dom.js";
import { borrowedBy, filesIn, fills, partsIn, usedIn } from "./requests.js";
import { isKept, state } from "./store.js";
import { MAIN, changed, chooseDay, inputs, moveTo, settingWords, surveys } from "./workspace.js";

const MOST_NAMED = 8;

const notice = (words, ...actions) => element("p", { class: "notice" }, words, ...actions.flatMap((a) => [" ", a]));
// The notice goes when its button is pressed, so the focus needs another place.
const action = (words, act) => button(words, () => (byId("content").focus({ preventScroll: true }), act()), "cure");
const listed = (names) =>
  names.slice(0, MOST_NAMED).join("; ") + (names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "");
const isRead = (part) => part.table || fills(part.name);

function* carried() {
  const { choices } = state;
  const main = usedIn("files").find(({ part }) => part.table === MAIN);
  const inUse = [...filesIn("overlay"), ...filesIn("files").filter((file) => file.parts.some(isRead))];
  const files = inUse.filter((file) => file.isCarried);
  const settings = choices.settings.filter((setting) => setting[2]);
  if (!main || !(files.length || settings.length)) return;
  const keep = () => {
    for (const file of state.files) file.isCarried = false;
    for (const setting of settings) setting.length = 2;
    changed("files", "choices");
  };
  const remove = () => {
    state.files = state.files.filter((file) => !files.includes(file));
    choices.settings = choices.settings.filter((setting) => !settings.includes(setting));
    changed("files", "choices");
  };
  const names = listed([...settings.map(settingWords), ...files.map((file) => file.name)]);
  yield notice(
    `These were here before ${main.file.name}, and are still used with it: ${names}.`,
    action("Keep them", keep),
    action("Remove them", remove),
  );
}

function* unused() {
  const parts = ["files", ...inputs.map(({ field }) => field)].flatMap(partsIn).filter(({ part }) => !isRead(part));
  const [second] = inputs;
  const others = [];
  for (const { file, part } of parts) {
    const remove = action("Remove it", () => ((state.files = state.files.filter((f) => f !== file)), changed("files")));
    if (file.fault) yield notice(`Not used: ${file.fault}`, remove);
    else if (second && part.was === MAIN && file.field === "files" && file.parts.length === 1) {
      const move = action(`Use it as “${second.label}”`, () => moveTo(second.field, file));
      yield notice(`Not used: ${file.name}, since another file is now the ${MAIN}.`, move, remove);
    } else others.push(part.name);
  }
  if (others.length) yield notice(`Not used: ${listed(others)}. Say which table each is, or remove it.`);
}

// Above every answer.
export function* notices(trouble) {
  const { choices } = state;
  if (trouble) {
    const why = element("div", { html: trouble.html ?? "" }, !trouble.html && trouble.message);
    yield element("div", { class: "error" }, element("strong", {}, "No file was added."), why);
  }
  yield* carried();
  yield* unused();
  for (const name of choices.wanted.filter((name) => !filesIn("overlay").some((file) => file.name === name))) {
    const without = () => ((choices.wanted = choices.wanted.filter((each) => each !== name)), changed("choices"));
    yield notice(
      `Your profile names the overlay ${name}, and the figures are without it. Add it to your files.`,
      action("Do without it", without),
    );
  }
  const { day, first } = surveys.files;
  if (day && choices.day && filesIn("files").length && !((first || day) <= choices.day && choices.day <= day)) {
    yield notice(
      `Your files seem to be for ${first && `${first} to `}${day}, and the day is ${choices.day}.`,
      action(`Use ${day}`, () => chooseDay("")),
    );
  }
  if (!isKept) yield notice("This browser will not keep your files, so they go when you leave the page.");
}

// The day of a second input. If the date in the first's title was taken for the eve of its day, so is the second's.
export function dayOf(field) {
  const { day, titled, afterTitled } = surveys[field] ?? {};
  return titled && surveys.files.titled && surveys.files.titled !== surveys.files.day ? afterTitled : day;
}

// Above one tab's answer.
export function* noticesOf(tab) {
  // The tab that checks the files gives no total.
  if (!tab.takesInput || tab.checksFiles) return;
  const idle = state.choices.settings.filter(([field]) => !tab.takes[field]);
  if (idle.length) yield notice(`This question does not use: ${listed(idle.map(settingWords))}.`);
  const second = tab.fields.find((each) => each.tableField);
  if (!second || !filesIn("files").length) return;
  const hasOwn = usedIn(second.field).length > 0;
  const borrowed = borrowedBy(second.field).map(({ part }) => part.name);
  if (hasOwn && borrowed.length) {
    yield notice(
      `The earlier day is also worked out with ${listed(borrowed)}, from “Your files”. A table with no dates is ` +
        `then the same on both days. If one was not, add its earlier file under “${second.label}”.`,
    );
  }
  if (hasOwn && state.choices.settings.length) yield notice("Your settings apply to the files of both days.");
  if (!hasOwn && !surveys.files.first)
    yield notice(`Your ${MAIN} are for one day. Add those of the earlier day under “${second.label}”.`);
  for (const [field, input, day] of [
    ["from", second.field, dayOf(second.field)],
    ["to", "files", surveys.files.day],
  ]) {
    const [[typed], { label }] = [tab.controls.get(field).read(), tab.fields.find((each) => each.field === field)];
    const isSaid = input === "files" && typed === state.choices.day;
    if (day && typed && typed !== day && !surveys[input].first && !isSaid)
      yield notice(`“${label}” is ${typed}, and that day's files seem to be for ${day}.`);
  }
}
