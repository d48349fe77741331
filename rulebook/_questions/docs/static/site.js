// What every page shares. The reader's date lives in the address, as ?date=, so that it survives Back and a copied link.
"use strict";

const root = document.documentElement.dataset.root;
const asked = new URLSearchParams(location.search);
const dateForm = document.getElementById("as-of");
const all = (selector, within = document) => [...within.querySelectorAll(selector)];

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Dates are YYYY-MM-DD, so they compare as text.
const isDate = (text) => /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text);
const editionOn = (day) => (isDate(day) ? EDITIONS.days.findLast((first) => first <= day) : undefined);
const isWithin = (day, from, until) => (!from || from <= day) && (!until || day < until);

// The page of an edition can be read only on one of its own days.
const ownEdition = dateForm?.dataset.edition;
const askedEdition = editionOn(asked.get("date"));
const readerDate = askedEdition && (!ownEdition || askedEdition === ownEdition) ? asked.get("date") : ownEdition;
const shownDate = readerDate || EDITIONS.days.at(-1);

function caveatsOn(day, filings) {
  if (!isDate(day)) return [`${day} is not a date. Write it as YYYY-MM-DD.`];
  if (!editionOn(day)) return [`${day} is before the rulebook's baseline. Choose ${EDITIONS.days[0]} or a later date.`];
  const windows = EDITIONS.windows.filter((each) => isWithin(day, each.earliest, each.latest));
  const doubts = windows.filter((each) => filings?.includes(each.id) ?? true).map((each) => each.words);
  const late = EDITIONS.researchedThrough && day > EDITIONS.researchedThrough;
  return late ? [...doubts, `The rulebook is researched through ${EDITIONS.researchedThrough}.`] : doubts;
}

function showNotice(sentences) {
  const notice = document.getElementById("date-notice");
  notice.textContent = [...new Set(sentences)].join(" ");
  notice.hidden = sentences.length === 0;
}

function dated(address, day) {
  const [, path, query, fragment] = address.match(/^([^?#]*)([^#]*)(.*)$/);
  const fields = new URLSearchParams(query);
  fields.set("date", day);
  return `${path.replace(/\b(editions|graphs)\/[\d-]+\.html$/, `$1/${editionOn(day)}.html`)}?${fields}${fragment}`;
}

// A link with a date of its own is left alone. Part of a page may give its links a date, or one to fall back on.
function keepDate(link) {
  const address = link.getAttribute("href");
  if (/^(#|[a-z]+:)|[?&]date=/.test(address)) return;
  const fallback = link.closest("[data-default-date]")?.dataset.defaultDate;
  let day = link.closest("[data-date]")?.dataset.date || readerDate || fallback;
  const within = link.dataset.within?.split(" ");
  if (within) day = isWithin(shownDate, ...within) ? shownDate : within[0];
  if (editionOn(day)) link.setAttribute("href", dated(address, day));
}

function showDate() {
  for (const part of all("[data-from]")) part.hidden = !isWithin(shownDate, part.dataset.from, part.dataset.until);
  for (const part of all(".reader-date")) part.textContent = shownDate;
  const heading = document.querySelector(".version:not([hidden]) h1");
  if (heading) document.title = `${heading.textContent} on ${shownDate} · ${document.querySelector(".brand").textContent}`;
  if (!readerDate) return;
  for (const part of all("#kept-date, .your-date")) part.hidden = false;
  for (const form of all("form[role=search], #compare")) {
    form.append(element("input", { type: "hidden", name: "date", value: readerDate }));
  }
  for (const line of all(".today")) {
    const [first, last, start, end] = line.dataset.axis.split(" ");
    const share = (Date.parse(readerDate) - Date.parse(first)) / (Date.parse(last) - Date.parse(first) || 1);
    for (const side of ["x1", "x2"]) line.setAttribute(side, `${Math.min(100, +start + (end - start) * share)}%`);
    line.removeAttribute("visibility");
  }
}

function offerDates() {
  const latest = document.getElementById("to-latest");
  const here = () => location.pathname + location.search;
  latest.hidden = editionOn(shownDate) === EDITIONS.days.at(-1);
  latest.href = dated(here(), EDITIONS.days.at(-1));
  if (!dateForm) return;
  const [field, folder] = [dateForm.elements.date, dateForm.dataset.folder];
  const filings = JSON.parse(document.getElementById("date-notice").dataset.filings ?? "null");
  const refused = asked.get("date") && !askedEdition;
  // After Back, a browser puts in the date that was last typed, which is not this page's.
  const restore = () => {
    field.value = shownDate;
    showNotice(refused ? [...caveatsOn(asked.get("date")), `Shown here are the rules of ${shownDate}.`] : caveatsOn(shownDate, filings));
  };
  dateForm.autocomplete = "off";
  restore();
  addEventListener("pageshow", (event) => event.persisted && restore());
  dateForm.addEventListener("submit", (event) => {
    event.preventDefault();
    if (editionOn(field.value)) location.href = dated(folder ? `${root}${folder}/0.html` : here(), field.value);
    else showNotice(caveatsOn(field.value));
  });
}

showDate();
offerDates();
all("a[href]").forEach(keepDate);
new MutationObserver(() => all("main a[href]").forEach(keepDate)).observe(document.body, { childList: true, subtree: true });

for (const box of all(".diagram a")) {
  const edges = all(`[data-ends~="${box.dataset.name}"]`, box.closest("svg"));
  for (const [event, lit] of [["mouseenter", true], ["focus", true], ["mouseleave", false], ["blur", false]]) {
    box.addEventListener(event, () => edges.forEach((edge) => edge.classList.toggle("lit", lit)));
  }
}

// Mathematics cannot wrap, so a formula that does not fit gives way to its text.
const fitting = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    requestAnimationFrame(() => {
      target.classList.remove("too-wide");
      target.classList.toggle("too-wide", target.scrollWidth > target.clientWidth);
    });
  }
});
all(".formula").forEach((each) => fitting.observe(each));

// An address may lead to a rule that is folded away.
const fold = document.getElementById(location.hash.slice(1))?.closest("details");
if (fold) fold.open = true;

// Paper cannot be clicked. Names, formulas and our working are printed only where the reader has opened them.
let openedToPrint = [];
addEventListener("beforeprint", () => {
  openedToPrint = all("details:is(.example, .fold):not(.technical, .working-steps, [open])");
  openedToPrint.forEach((each) => (each.open = true));
});
addEventListener("afterprint", () => openedToPrint.forEach((each) => (each.open = false)));
