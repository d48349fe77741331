// Puts together the changes between two editions from pieces made when the site was built.
"use strict";

const compareForm = document.getElementById("compare");

function compare() {
  const days = [compareForm.elements.from.value, compareForm.elements.to.value].sort();
  const editions = days.map(editionOn);
  const sections = CHANGES.pairs[editions.join(" ")] ?? [];
  const target = document.getElementById("changes");
  showNotice(days.flatMap(caveatsOn));
  target.replaceChildren();
  for (const [title, pieces] of sections) {
    const heading = Object.assign(document.createElement("h2"), { textContent: `${title} (${pieces.length})` });
    const tree = Object.assign(document.createElement("div"), { className: "tree" });
    tree.innerHTML = pieces.map((piece) => CHANGES.pieces[piece]).join("");
    target.append(heading, tree);
  }
  const count = sections.reduce((sum, [, pieces]) => sum + pieces.length, 0);
  const outcome = count === 1 ? "1 rule differs" : `${count || "no"} rules differ`;
  document.getElementById("summary").textContent = editions[0] ? `From ${days[0]} to ${days[1]}, ${outcome}.` : "";
}

for (const name of ["from", "to"]) compareForm.elements[name].value = asked.get(name) || compareForm.elements[name].value;
compare();
