// What every page shares: finding the edition of a date, and lighting a box's arrows in a diagram.
"use strict";

const root = document.documentElement.dataset.root;
const asked = new URLSearchParams(location.search);

// Dates are YYYY-MM-DD, so they compare as text.
function editionOn(day) {
  return EDITIONS.days.findLast((first) => first <= day);
}

function caveatsOn(day) {
  if (!editionOn(day)) return [`${day} is before the rulebook's baseline. Choose ${EDITIONS.days[0]} or a later date.`];
  const doubts = EDITIONS.windows.filter((each) => each.earliest <= day && day < each.latest).map((each) => each.words);
  const late = EDITIONS.researchedThrough && day > EDITIONS.researchedThrough;
  return late ? [...doubts, `The rulebook is researched through ${EDITIONS.researchedThrough}.`] : doubts;
}

function showNotice(sentences) {
  const notice = document.getElementById("date-notice");
  notice.textContent = [...new Set(sentences)].join(" ");
  notice.hidden = sentences.length === 0;
}

for (const form of document.querySelectorAll("form[data-goes-to]")) {
  const field = form.elements.date;
  if (editionOn(asked.get("date") ?? "") === field.value) field.value = asked.get("date");
  showNotice(caveatsOn(field.value));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const edition = editionOn(field.value);
    if (edition) location.href = `${root}${form.dataset.goesTo}/${edition}.html?date=${field.value}`;
    else showNotice(caveatsOn(field.value));
  });
}

for (const box of document.querySelectorAll(".diagram a")) {
  const edges = box.closest("svg").querySelectorAll(`[data-ends~="${box.dataset.name}"]`);
  for (const [event, lit] of [["mouseenter", true], ["focus", true], ["mouseleave", false], ["blur", false]]) {
    box.addEventListener(event, () => edges.forEach((edge) => edge.classList.toggle("lit", lit)));
  }
}

// Paper cannot be clicked.
addEventListener("beforeprint", () => document.querySelectorAll("details.example").forEach((each) => (each.open = true)));
