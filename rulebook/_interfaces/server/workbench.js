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

// Shows the question's own controls, and gives all that it takes.
function controlsOf(command) {
  for (const panel of workbench.querySelectorAll("[data-question]")) panel.hidden = panel.dataset.question !== command;
  for (const button of workbench.querySelectorAll("[data-fields]")) button.classList.toggle("plain", button.value !== command);
  const names = workbench.querySelector(`[data-fields][value="${command}"]`).dataset.fields.split(" ");
  return [...workbench.elements].filter((each) => names.includes(each.name) && !each.closest("[hidden]"));
}

function request(command, controls) {
  const body = new FormData();
  for (const { name, value, files } of [workbench.querySelector("[name=sample]:checked"), ...controls]) {
    const lines = value.split("\n").map((line) => line.trim());
    for (const each of files ?? lines.filter(Boolean)) body.append(name, each);
  }
  if (body.get("sample") === "false") chosen.forEach((file) => body.append("files", file));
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
  const controls = controlsOf(event.submitter.value);
  const empty = controls.find((each) => "needed" in each.dataset && !each.value);
  if (empty) {
    byId("progress").textContent = `Fill in “${empty.labels[0].firstChild.textContent.trim()}” first.`;
    return empty.focus();
  }
  const [ticket, asking] = [latest, request(event.submitter.value, controls)];
  byId("progress").textContent = "Working…";
  const response = await send(asking, "fragment");
  const answer = await response?.json();
  if (ticket !== latest) return;
  byId("progress").textContent = "";
  if (answer?.error) fail(`Error: ${answer.error}`);
  if (!answer?.html) return;
  // Links to rules then open them as they stood on that day.
  byId("result").dataset.date = asking.body.get("rules_as_of") || asking.body.get("as_of") || "";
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
  link.download = `${asking.command}-${asking.body.get("as_of") ?? "period"}.${target.value}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
});

// Enter would otherwise press the first button, whichever question is open.
workbench.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches("input:not([type=file])")) return;
  event.preventDefault();
  workbench.querySelector("[data-fields]:not(.plain)").click();
});
workbench.addEventListener("input", ({ target }) => target.id !== "files" && clear());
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
