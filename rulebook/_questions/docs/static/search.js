// Every word must start a word of the entry. A match in a name, a title or another name counts for most.
"use strict";

const query = document.getElementById("query");
const spaced = (text) => ` ${text.toLowerCase().replaceAll(/[^\p{L}\p{N}]+/gu, " ").trim()}`;

// Each entry as it stood on the reader's date, or else in its nearest version.
const entries = INDEX.map((entry) => {
  const version = entry.versions.findLast((each) => !each.from || each.from <= shownDate) ?? entry.versions[0];
  return { ...entry, ...version, inForce: isWithin(shownDate, version.from, version.until) };
});

function score(entry, phrase) {
  const names = [entry.name, ...entry.versions.map((each) => each.title), ...entry.alsoCalled].map(spaced);
  const rest = spaced(`${entry.note} ${entry.text}`);
  const words = phrase.match(/ \S+/g);
  const named = words.filter((word) => names.some((name) => name.includes(word)));
  if (!words.every((word) => named.includes(word) || rest.includes(word))) return null;
  const exact = (names.includes(phrase) ? 100 : 0) + (rest.includes(phrase) ? 3 : 0);
  return 10 * named.length + exact + entry.weight - (entry.inForce ? 0 : 8);
}

function result(entry) {
  const note = [entry.note, entry.alsoCalled.length && `also found under ${entry.alsoCalled.join(", ")}`].filter(Boolean);
  const absent = entry.inForce ? "" : element("span", { className: "status assumed" }, `not in force on ${shownDate}`);
  const link = element("a", { href: entry.address }, entry.title);
  const text = element("div", {}, entry.text.replaceAll("`", ""));
  return element("li", {}, link, " ", absent, " ", element("span", { className: "quiet" }, note.join(" · ")), text);
}

function search() {
  const phrase = spaced(query.value);
  const scored = phrase.trim() ? entries.map((entry) => [score(entry, phrase), entry]) : [];
  const items = scored.filter(([points]) => points !== null).sort((a, b) => b[0] - a[0]).map(([, entry]) => result(entry));
  document.getElementById("results").replaceChildren(...items);
  const found = items.length === 1 ? "1 match." : items.length ? `${items.length} matches.` : "Nothing matches.";
  document.getElementById("summary").textContent = query.value.trim() ? found : "";
}

query.value = asked.get("q") ?? "";
query.addEventListener("input", () => {
  // So that Back returns to these results.
  asked.set("q", query.value);
  history.replaceState(null, "", `?${asked}`);
  document.getElementById("to-latest").href = dated(`?${asked}`, EDITIONS.days.at(-1));
  search();
});
search();
