// Every word must appear. A match in a name or a title counts for more than one in the text.
"use strict";

const query = document.getElementById("query");
const fold = (text) => text.toLowerCase().replaceAll(/[_-]/g, " ").trim();

function score(entry, phrase) {
  const [names, rest] = [[entry.name, entry.title].map(fold), fold(`${entry.note} ${entry.text}`)];
  const words = phrase.split(/\s+/);
  const inNames = words.filter((word) => names.some((name) => name.includes(word))).length;
  if (!words.every((word) => rest.includes(word) || names.some((name) => name.includes(word)))) return 0;
  return 1 + 10 * inNames + (names.includes(phrase) ? 100 : 0) + (rest.includes(phrase) ? 3 : 0) + entry.weight;
}

function element(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}

function search() {
  const phrase = fold(query.value);
  const scored = phrase ? INDEX.map((entry) => [score(entry, phrase), entry]).filter(([points]) => points) : [];
  const items = scored.sort((a, b) => b[0] - a[0]).map(([, entry]) => {
    const item = element("li");
    const link = element("a", { href: entry.address, textContent: entry.title });
    const note = element("span", { className: "quiet", textContent: `${entry.name} · ${entry.note}` });
    item.append(link, " ", note, element("div", { textContent: entry.text }));
    return item;
  });
  document.getElementById("results").replaceChildren(...items);
  const found = items.length === 1 ? "1 match." : items.length ? `${items.length} matches.` : "Nothing matches.";
  document.getElementById("summary").textContent = phrase ? found : "";
}

query.value = asked.get("q") ?? "";
query.addEventListener("input", search);
search();
