// A stand-in for the studio's server, whose tasks are answered when a test says so.

import { Stopped } from "../../lacesat/studio/page/server.js";
import { Studio } from "../../lacesat/studio/page/studio.js";

export const FIRST = {
  format: "lacesat-studio",
  version: 3,
  title: "",
  lace: { ground: "5-,-5", stitch: null },
  strip: { width: 12, length: 16, edge: ["straight", "straight"] },
  threads: {},
  sketch: { period: "4x4", lattice: "square", drawn: [] },
  design: null,
  piece: null,
};

// Resolves once all that can happen without the server or a timer has happened.
export const idle = () => new Promise(setImmediate);

export class Server {
  losses = []; // the notes on what a saved change takes away
  steps = [{ step: 1, project: FIRST }];
  at = 0;
  settings = {};
  isStopped = false;
  isSlowToSave = false; // whether calls of the history wait for a test too
  waiting = []; // { name, request, answer(...messages), fail(error) } for each call under way
  asked = []; // the names of all calls
  #count = 1;

  get project() {
    return this.steps[this.at].project;
  }

  // Opens a tab. It hears of other tabs' changes only if it is in the list `hearing`.
  async tab(view, hearing = []) {
    const announce = () => hearing.forEach((tab) => tab !== studio && tab.history.catchUp());
    const studio = new Studio({ call: (...call) => this.#call(...call), announce });
    hearing.push(studio);
    await studio.history.catchUp();
    studio.start(view);
    await idle();
    return studio;
  }

  // Answers the oldest waiting call of this name, by default with its own request.
  async answer(name, ...messages) {
    this.waiting.find((call) => call.name === name).answer(...messages);
    await idle();
  }

  async answerAll() {
    for (await idle(); this.waiting.length; await idle()) this.waiting[0].answer();
  }

  #history(name, { step, project, settings }) {
    const isStale = name !== "present" && step !== this.steps[this.at].step;
    this.settings = { ...this.settings, ...settings };
    if (!isStale && name === "add")
      this.steps.splice((this.at += 1), Infinity, { step: (this.#count += 1), project });
    if (!isStale && name === "undo") this.at = Math.max(0, this.at - 1);
    if (!isStale && name === "redo") this.at = Math.min(this.steps.length - 1, this.at + 1);
    const ends = { undo: this.at > 0, redo: this.at < this.steps.length - 1 };
    const notes = name === "add" ? this.losses : [];
    return { ...this.steps[this.at], ...ends, notes, settings: this.settings, is_stale: isStale };
  }

  async #call(name, request, each = () => {}, signal = undefined) {
    this.asked.push(name);
    if (this.isStopped) throw new Stopped("It has been stopped.");
    const [, way] = name.split("/");
    if (way && !this.isSlowToSave) return this.#history(way, request);
    const call = { name, request };
    const messages = await new Promise((resolve, reject) => {
      call.answer = (...given) => resolve(given.length ? given : [{ echo: request }]);
      call.fail = reject;
      signal?.addEventListener("abort", () => reject(signal.reason));
      this.waiting.push(call);
    }).finally(() => this.waiting.splice(this.waiting.indexOf(call), 1));
    if (way) return this.#history(way, request);
    for (const message of messages) await each(message);
    return Object.assign({}, ...messages);
  }
}
