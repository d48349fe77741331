// Sends the form to the API and shows the answer. The files stay in the browser, and go with each request.
"use strict";

const byId = (id) => document.getElementById(id);
const workbench = byId("workbench");
const chosen = new Map();
// The request whose answer is on the page, and a count that lets a late answer be ignored.
let shown = null;
let latest = 0;

// An answer must never stand beside choices that it was not worked out from.
function clear() {
  latest += 1;
  shown = null;
  byId("result").replaceChildren();
  byId("downloads").hidden = byId("error").hidden = true;
  byId("progress").textContent = "";
}

function choose(files) {
  for (const file of files) chosen.set(file.name, file);
  const items = [...chosen.keys()].map((name) => {
    const remove = Object.assign(document.createElement("button"), { type: "button", className: "plain" });
    remove.textContent = "Remove";
    remove.setAttribute("aria-label", `Remove ${name}`);
    remove.addEventListener("click", () => {
      chosen.delete(name);
      choose([]);
      byId("files").focus();
    });
    const item = document.createElement("li");
    item.append(name, remove);
    return item;
  });
  byId("chosen").replaceChildren(...items);
  workbench.elements.sample.value = String(chosen.size === 0);
  clear();
}

function request(command) {
  const fields = workbench.elements;
  const body = new FormData();
  const add = (name, value) => value.trim() && body.append(name, value.trim());
  for (const name of ["sample", "as_of", "rules_as_of", "member", "date_order", "decimal_mark"]) add(name, fields[name].value);
  for (const name of ["set", "map", "exclude"]) fields[name].value.split("\n").forEach((line) => add(name, line));
  if (command === "impact") add("from", fields.from.value);
  if (command === "explain") add("depth", "10");
  if (fields.sample.value === "false") chosen.forEach((file) => body.append("files", file));
  return { command, body };
}

function fail(message) {
  byId("error").textContent = message;
  byId("error").hidden = false;
}

async function send({ command, body }, format) {
  try {
    return await fetch(`api/${command}?format=${format}`, { method: "POST", body });
  } catch {
    fail("The request did not get through. Check that the server is running, and choose again any file that has changed.");
    return null;
  }
}

workbench.addEventListener("submit", async (event) => {
  event.preventDefault();
  clear();
  const [ticket, asking] = [latest, request(event.submitter.value)];
  for (const button of workbench.querySelectorAll("button[value]")) button.classList.toggle("plain", button !== event.submitter);
  byId("progress").textContent = "Working…";
  const response = await send(asking, "fragment");
  const answer = await response?.json();
  if (ticket !== latest) return;
  byId("progress").textContent = "";
  if (answer?.error) fail(`Error: ${answer.error}`);
  if (!answer?.html) return;
  // The server has escaped every piece of the user's text in this markup.
  byId("result").innerHTML = answer.html;
  shown = asking;
  byId("downloads").hidden = false;
  byId("result").focus({ preventScroll: true });
  byId("downloads").scrollIntoView();
});

byId("downloads").addEventListener("click", async ({ target }) => {
  const asking = shown;
  const response = target.value && (await send(asking, target.value));
  if (!response) return;
  if (!response.ok) return fail(`Error: ${(await response.json()).error}`);
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(await response.blob()) });
  link.download = `${asking.command}-${asking.body.get("as_of")}.${target.value}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
});

workbench.addEventListener("input", ({ target }) => target.type !== "file" && clear());
byId("files").addEventListener("change", ({ target }) => {
  choose([...target.files]);
  target.value = "";
});
for (const name of ["dragover", "dragleave", "drop"]) {
  byId("drop").addEventListener(name, (event) => {
    event.preventDefault();
    byId("drop").classList.toggle("over", name === "dragover");
    if (name === "drop") choose([...event.dataTransfer.files]);
  });
}
