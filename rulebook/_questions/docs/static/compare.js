// Puts together the changes between two editions from pieces made when the site was built.
"use strict";

const fields = document.getElementById("compare").elements;

function group([title, isOpen], pieces) {
  const heading = element("h2", {}, `${title} (${pieces.length})`);
  const tree = element("div", { className: "tree", innerHTML: pieces.map((piece) => CHANGES.pieces[piece]).join("") });
  return element("details", { className: "fold group", open: isOpen }, element("summary", {}, heading), tree);
}

function filingsBetween(days) {
  const items = CHANGES.filings
    .filter((each) => days[0] < each.day && each.day <= days[1])
    .map((each) => element("li", {}, element("a", { href: each.address }, each.id), `, ${each.day}: ${each.title}`));
  const summary = element("summary", {}, items.length === 1 ? "The filing behind this" : `The ${items.length} filings behind this`);
  return items.length ? element("details", { className: "fold", open: items.length < 5 }, summary, element("ul", {}, ...items)) : "";
}

function compare() {
  const days = [fields.from.value, fields.to.value].sort();
  const editions = days.map(editionOn);
  showNotice(days.flatMap((day) => caveatsOn(day)));
  if (editions.includes(undefined)) return;
  const groups = CHANGES.pairs[editions.join(" ")] ?? [];
  const target = document.getElementById("changes");
  // A rule opens on one of the two dates.
  target.dataset.date = days.includes(readerDate) ? readerDate : days[1];
  target.replaceChildren(...groups.flatMap((pieces, n) => (pieces.length ? [group(CHANGES.groups[n], pieces)] : [])));
  target.querySelector("details")?.setAttribute("open", "");
  document.getElementById("filings").replaceChildren(filingsBetween(days));
  const count = groups.flat().length;
  const outcome = count === 1 ? "1 rule differs" : `${count || "no"} rules differ`;
  document.getElementById("summary").textContent = `From ${days[0]} to ${days[1]}, ${outcome}.`;
}

// A reader of an earlier edition is shown what has changed since.
if (editionOn(shownDate) !== EDITIONS.days.at(-1)) fields.from.value = shownDate;
for (const name of ["from", "to"]) if (isDate(asked.get(name))) fields[name].value = asked.get(name);
compare();
