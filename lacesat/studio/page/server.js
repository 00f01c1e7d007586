// Calls to the server, and the display of their progress, notes and errors.

import { $, html } from "./dom.js";

export const address = new URLSearchParams(location.hash.slice(1));
const PATIENCE = 500; // ms to let a job finish before cancelling it, since that kills its worker

// Thrown when the server is gone, or refuses this page.
export class Stopped extends Error {}

export function stop(cause) {
  $("#stopped-cause").textContent = cause;
  if (!$("#stopped").open) $("#stopped").showModal();
}

export function say(notes = [], error = "") {
  $("#notes").textContent = notes.join(" ");
  $("#error").textContent = error;
  $("#error").hidden = !error;
}

export function complain(error) {
  if (error instanceof Stopped) stop(error.message);
  else if (error.name === "AbortError") say(["Cancelled."]);
  else say([], error.message);
}

async function* linesOf(name, request, signal) {
  const headers = {
    Authorization: `Bearer ${address.get("token")}`,
    "Content-Type": "application/json",
  };
  try {
    const response = await fetch(`/api/${name}`, {
      method: "POST",
      headers,
      body: JSON.stringify(request),
      signal,
    });
    if (response.status === 403) throw new Stopped((await response.json()).error);
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let rest = "";
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const lines = chunk.value.split("\n");
      lines[0] = rest + lines[0];
      rest = lines.pop();
      yield* lines;
    }
    if (rest) yield rest;
  } catch (error) {
    throw error instanceof TypeError
      ? new Stopped("It has been stopped. Start it again with: lacesat studio")
      : error;
  }
}

// Calls the server, and returns its messages merged into one object. `each` gets them as they come.
export async function call(name, request = {}, each = () => {}, signal = undefined) {
  const answer = {};
  for await (const line of linesOf(name, request, signal)) {
    const message = JSON.parse(line);
    Object.assign(answer, message);
    await each(message);
  }
  if (answer.error) throw new Error(answer.error);
  if (answer.notes?.length) say(answer.notes);
  return answer;
}

const jobs = new Map();

export function drop(label) {
  const earlier = jobs.get(label);
  jobs.delete(label);
  const timer = setTimeout(() => earlier?.control.abort(), PATIENCE);
  return Promise.resolve(earlier?.ended).then(() => clearTimeout(timer));
}

// Makes a slow call, with a progress bar and a Cancel button. It replaces any job of that label.
// The answer is null if it failed, or was cancelled or replaced.
export function job(label, name, request, each = () => {}) {
  const earlier = drop(label);
  const own = { control: new AbortController() };
  const isWanted = () => jobs.get(label) === own;
  const bar = html("progress", { "aria-label": label });
  const row = html(
    "div",
    { class: "row" },
    `${label}…`,
    bar,
    html("button", { click: () => own.control.abort() }, "Cancel"),
  );

  async function passOn(message) {
    if ("progress" in message) bar.value = message.progress;
    if (isWanted()) await each(message);
  }

  async function run() {
    await earlier;
    const timer = setTimeout(() => $("#jobs").append(row), 250);
    try {
      const answer = isWanted() && (await call(name, request, passOn, own.control.signal));
      return isWanted() ? answer : null;
    } catch (error) {
      if (isWanted()) complain(error);
      return null;
    } finally {
      clearTimeout(timer);
      row.remove();
    }
  }

  jobs.set(label, own);
  own.ended = run();
  return own.ended;
}
