// The workspace, which this browser keeps so that it survives Back and reload. The server keeps nothing.

export const state = {
  // Each has an id, the field that it is sent in, a name, its content, and for an input, the table of each part.
  files: [],
  // `named` and `wanted` are from a profile: the table of each file by name, and the overlays that it needs.
  // `holdings` says which main table the choices were made for.
  choices: { day: "", isDayChosen: false, settings: [], forms: {}, named: [], wanted: [], holdings: "" },
  answers: {},
};
export let isKept = true;

const finished = (request) =>
  new Promise((resolve, reject) =>
    Object.assign(request, { onsuccess: () => resolve(request.result), onerror: reject }),
  );
let database;

// Another window of this browser writes to the same store. A reload must never get its files with our settings.
const windows = new BroadcastChannel("rulebook-workspace");
let [isOverwritten, isCleared] = [false, false];
const startAfresh = () => location.replace(location.pathname);
windows.onmessage = ({ data }) => (data === "cleared" ? clearOwn() : (isOverwritten = true));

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

export function keep(...parts) {
  if (isOverwritten) parts = Object.keys(state);
  isOverwritten = false;
  if (isCleared || !parts.length) return;
  windows.postMessage("written");
  return inStore((store) => parts.map((part) => store.put(state[part], part)).at(-1));
}

export async function restore() {
  await inStore((store) => {
    const read = (part) =>
      Object.assign(store.get(part), { onsuccess: ({ target }) => (state[part] = target.result ?? state[part]) });
    return Object.keys(state).map(read).at(-1);
  });
}

function clearOwn() {
  isCleared = true;
  return inStore((store) => store.clear()).then(startAfresh);
}

export function forget() {
  windows.postMessage("cleared");
  return clearOwn();
}
