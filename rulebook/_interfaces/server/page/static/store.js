// The workspace, which this browser keeps so that it survives Back and reload. The server keeps nothing.

const empty = () => ({
  // Each has an id, the field that it is sent in, a name, its content, and for an input, the table of each part.
  files: [],
  // `named` and `wanted` are from a profile: the table of each file by name, and the overlays that it needs.
  choices: { day: "", isDayChosen: false, settings: [], forms: {}, named: [], wanted: [] },
  answers: {},
});

export const state = empty();
export let isKept = true;

const finished = (request) =>
  new Promise((resolve, reject) =>
    Object.assign(request, { onsuccess: () => resolve(request.result), onerror: reject }),
  );
let database;

async function inStore(act) {
  try {
    database ??= finished(
      Object.assign(indexedDB.open("rulebook-workspace", 1), {
        onupgradeneeded: ({ target }) => target.result.createObjectStore("parts"),
      }),
    );
    const transaction = (await database).transaction("parts", "readwrite");
    const request = act(transaction.objectStore("parts"));
    await new Promise((oncomplete, onabort) => Object.assign(transaction, { oncomplete, onabort }));
    return request.result;
  } catch {
    isKept = false;
  }
}

export const keep = (...parts) => Promise.all(parts.map((part) => inStore((store) => store.put(state[part], part))));

export async function restore() {
  for (const part of Object.keys(state)) state[part] = (await inStore((store) => store.get(part))) ?? state[part];
}

export function forget() {
  Object.assign(state, empty());
  return inStore((store) => store.clear());
}
