// The current project. Changes to it are queued here, applied in order, and saved by the server.

import { $, same } from "./dom.js";
import { Stopped, address, call, complain, say } from "./server.js";

export const store = new EventTarget();
export let project = null;

let queue = Promise.resolve();
let waiting = 0;

// The project without its joined piece, which is large and which few calls need.
export const light = (whole = project) => ({ ...whole, piece: null });

function inTurn(step) {
  waiting += 1;
  queue = queue
    .then(step)
    .catch(complain)
    .then(() => (waiting -= 1));
  return queue;
}

function become(next) {
  project = next;
  store.dispatchEvent(new Event("change"));
}

async function history(name, request) {
  const answer = await call(`history/${name}`, request).catch((error) => {
    throw new Stopped(error.message);
  });
  $("#undo").disabled = !answer.undo;
  $("#redo").disabled = !answer.redo;
  return answer.project;
}

// Edits the project. `change(project)` returns the keys to replace, or nothing, and may be async.
export function edit(change, { isQuiet = false } = {}) {
  return inTurn(async () => {
    if (!isQuiet) say();
    const next = { ...project, ...(await change(project)) };
    if (same(next, project)) return;
    become(next);
    await history("add", { project });
  });
}

// Edits the project without clearing the notes, so that those of a finished job stay in view.
export const keep = (change) => edit(change, { isQuiet: true });

export const settled = () => queue;

export function travel(way) {
  return inTurn(async () => {
    say();
    become(await history(way));
  });
}

export function go(view) {
  address.set("view", view);
  window.history.replaceState(null, "", `#${address}`);
  store.dispatchEvent(new Event("go"));
}

// Returns a `go` to call when slow work ends. It does nothing if the user has since changed view.
export function goLater() {
  const from = address.get("view");
  return (view) => address.get("view") === from && go(view);
}

addEventListener("beforeunload", (event) => waiting && event.preventDefault());
