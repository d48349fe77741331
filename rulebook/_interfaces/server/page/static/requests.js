// From the workspace to a request, and sending it. A request is a list of fields, each with a text or a kept file.

import { facts, halves } from "./dom.js";
import { state } from "./store.js";

export class Refusal extends Error {
  constructor({ error, html }) {
    super(error);
    this.html = html;
  }
}

export const filesIn = (field) => state.files.filter((file) => file.field === field);
export const partsIn = (field) => filesIn(field).flatMap((file) => file.parts.map((part) => ({ file, part })));
export const fills = (name) =>
  state.choices.settings.some(([field, value]) => field === "fill" && halves(value)[1] === name);

export const usedIn = (field) => partsIn(field).filter(({ part }) => part.table);

// A second input takes the tables that it lacks from the first.
export const borrowedBy = (field) =>
  usedIn("files").filter(({ part }) => !usedIn(field).some((own) => own.part.table === part.table));

export function inputFields(field = "files", tableField = "table", borrowed = borrowedBy(field)) {
  if (!filesIn(field).length) return field === "files" ? [["sample", "true"]] : [];
  const own = usedIn(field);
  if (!own.length) throw new Refusal({ error: "Say which table a file is, in the list beside its name." });
  const parts = [...own, ...borrowed];
  const fillers = field === "files" ? partsIn(field).filter(({ part }) => fills(part.name)) : [];
  return [
    ...[...new Set([...parts, ...fillers].map(({ file }) => file))].map((file) => [field, file]),
    ...parts.map(({ part }) => [tableField, `${part.table}=${part.name}`]),
  ];
}

export const overlayFields = () => filesIn("overlay").map((file) => ["overlay", file]);

// `takes` gives the field in which a question takes each setting.
export function workspaceFields(takes) {
  const settings = state.choices.settings.map(([field, value]) => [takes ? takes[field] : field, value]);
  return [...inputFields(), ...overlayFields(), ...settings.filter(([field]) => field)];
}

// Two requests with the same key have the same answer.
export const keyOf = (fields) =>
  JSON.stringify([facts.run, fields.map(([field, value]) => [field, value.id ?? value])]);

export async function send(path, fields, signal) {
  const body = new FormData();
  for (const [field, value] of fields) body.append(field, ...(value.blob ? [value.blob, value.name] : [value]));
  // Each field also takes a little room for its name.
  if (fields.reduce((bytes, [, value]) => bytes + (value.blob?.size ?? 0) + 300, 0) > facts.mostBytes) {
    const most = `${facts.mostBytes / 1e6} MB`;
    throw new Refusal({
      error: `The files come to over ${most}. Remove some, or ask whoever runs the server to allow more.`,
    });
  }
  const headers = { "Page-Run": facts.run };
  const response = await fetch(path, { method: "POST", headers, body, signal }).catch((error) => {
    throw signal?.aborted
      ? error
      : new Refusal({ error: "The server does not answer. Check that it is still running." });
  });
  if (!response.ok) throw new Refusal(await response.json());
  return response;
}

// The server sends a line of JSON at each step: its progress, the answer, and after long work, the downloads.
export async function* steps(path, fields, signal) {
  const response = await send(`${path}?format=page`, fields, signal);
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (let piece; !(piece = await reader.read()).done;) {
    const lines = piece.value.split("\n");
    lines[0] = pending + lines[0];
    pending = lines.pop();
    for (const step of lines.map((line) => JSON.parse(line))) {
      if (step.error) throw new Refusal(step);
      yield step;
    }
  }
}

export async function answerTo(path, fields, signal) {
  let first;
  for await (const step of steps(path, fields, signal)) first ??= step.progress ? undefined : step;
  return first;
}
