// Joins the workspace to the tabs. The open tab is in the address, so Back moves between them.

import { byId, facts } from "./dom.js";
import { notices } from "./notices.js";
import { keep, restore, state } from "./store.js";
import { Tab } from "./tab.js";
import { applySettings, editSetting, start } from "./workspace.js";

await restore();
// The first question checks the files, and the second is the usual one.
const tabs = facts.tabs.map((spec, n) => new Tab(spec, n === 0));
for (const tab of tabs) tab.next = tabs[1];
const tabOf = (id) => tabs.find((tab) => tab.id === id);
let current = tabs[1];

function showTab() {
  current = tabOf(location.hash.slice(1)) ?? (location.hash ? current : tabs[1]);
  for (const tab of tabs) {
    tab.node.hidden = tab !== current;
    tab.link.ariaCurrent = tab === current ? "page" : null;
  }
  // They stand between the form and the answer, where no one who reads the answer can miss them.
  current.notes.before(byId("notices"));
  document.title = `${current.label} · ${document.querySelector(".brand").textContent}`;
}

// A button in a message or a table may ask another question, with these fields and no others.
function open(tab, fields) {
  state.choices.forms[tab.id] = Object.fromEntries(fields.map(([field, value]) => [field, [value]]));
  for (const option of tab.fields) if (fields.length && option.start && option.isMain) tab.typed[option.field] ??= [];
  for (const [field] of fields) tab.controls.get(field)?.node.closest("details")?.setAttribute("open", "");
  keep("choices");
  tab.isWanted = fields.length > 0;
  if (tab === current) tab.open();
  location.hash = tab.id;
  byId("content").focus();
}

function showControl(field) {
  const tab = [current, ...(field in facts.settings ? [] : tabs)].find((each) => each.controls.has(field));
  if (field === "as_of" && tab !== current) return byId("day").focus();
  if (!tab) return editSetting(field);
  location.hash = tab.id;
  showTab();
  const { node } = tab.controls.get(field);
  node.closest("details")?.setAttribute("open", "");
  node.querySelector("input, select").focus();
}

function apply(pairs) {
  for (const [field, value] of pairs.filter(([field]) => !(field in facts.settings))) current.typed[field] = [value];
  current.isWanted = true;
  applySettings(pairs.filter(([field]) => field in facts.settings));
}

document.addEventListener("click", async ({ target }) => {
  const pressed = target.closest("button");
  const { opens, fields, shows, applies, edits, blank } = pressed?.dataset ?? {};
  if (applies) (apply(JSON.parse(applies)), current.result.focus());
  if (shows) showControl(shows);
  if (edits) {
    const [first, ...others] = JSON.parse(edits);
    current.isWanted = true;
    editSetting(...first, blank, others);
  }
  if (opens && tabOf(opens)) {
    const own = Object.entries(JSON.parse(fields));
    if (pressed.ariaExpanded) (await tabOf(opens).beneath(pressed, own), current.dateLinks());
    else open(tabOf(opens), own);
  }
  for (const menu of document.querySelectorAll(".menu[open]")) menu.open = menu.contains(target);
});
document.addEventListener("change", ({ target }) => {
  if (target.dataset.choice && target.value) apply([[target.dataset.choice, target.value]]);
});

document.addEventListener("stale", () => {
  for (const tab of tabs) tab.clear();
  if (current.asksItself) current.busy("Reading…");
});
document.addEventListener("workspace", () => {
  for (const tab of tabs) if (!tab.running) tab.busy();
  current.open();
});
addEventListener("hashchange", () => (showTab(), current.open()));

showTab();
start(notices);
