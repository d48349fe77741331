// What the page's scripts share. Users' text goes in only as text: `html` is for markup that the server has escaped.

export const facts = JSON.parse(document.getElementById("facts").textContent);
export const byId = (id) => document.getElementById(id);
export const all = (selector, within = document) => [...within.querySelectorAll(selector)];

export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name === "html") made.innerHTML = value;
    else if (name.startsWith("on")) made[name] = value;
    else if (value || value === 0) made.setAttribute(name, value === true ? "" : value);
  }
  made.append(...children.filter(Boolean));
  return made;
}

export const button = (words, onclick, kind = "plain") =>
  element("button", { type: "button", class: kind, onclick }, words);

export const remover = (what, onclick) =>
  element("button", { type: "button", class: "remove", "aria-label": `Remove ${what}`, title: "Remove", onclick }, "×");

export const fromBase64 = (text) => new Blob([Uint8Array.from(atob(text), (each) => each.charCodeAt(0))]);

export function save(blob, name) {
  const link = element("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

// Splits at the first `=`.
export const halves = (text) => text.match(/^([^=]*)=?(.*)$/s).slice(1);
