// The one state from which the whole page is drawn. It is never changed in place, only replaced.

import { Stopped } from "./server.js";

const NOTHING_SAID = { notes: [], error: null, step: null };

const FIRST_STATE = {
  // The work, kept by history.js.
  project: null, // the keys of a studio file
  saved: null, // the project as the server has it, which differs while a change is being saved
  step: null, // the number of that project in the history
  canUndo: false,
  canRedo: false,
  settings: {}, // what the server remembers for all tabs: view, paper, ending and millimetre
  waiting: 0, // calls of the history that have not ended
  unsaved: 0, // those of them that are changes
  // The latest job of each slot, kept by jobs.js.
  jobs: {},
  // What the user is told.
  said: NOTHING_SAID, // with the `step` that the notes are about, which they offer to undo
  stopped: "", // why nothing more can be done or saved
  // Where the user is in this tab.
  view: null,
  browse: {
    query: { kind: "named", rows: 4, columns: 4, symmetry: "p4m", stitches: 5 },
    page: 0,
    before: [], // the cards of the earlier pages
  },
  opened: null, // { name, cards } of a file with several grounds, shown in place of those
  pen: null, // step 2: { paper, start, cursor, towards }
  scope: "all", // step 3, as the user last set it: "all", "one" or "images"
  target: null, // the stitches to change on one ground: { ground, scope, at, cursor }
  pointed: null, // the thread that is chosen by keys, from 1
  zoom: "whole",
  isComparing: false,
  selected: null, // step 4: the index of a region
  dragged: null, // { job, index, shift }
};

export class Store {
  state = FIRST_STATE;
  #listeners = [];
  #isDue = false;
  #resumers = [];

  // Has `listener(state)` called after changes: once for all that are made together.
  watch(listener) {
    this.#listeners.push(listener);
  }

  set(keys = {}) {
    this.state = { ...this.state, ...keys };
    if (this.#isDue) return;
    this.#isDue = true;
    queueMicrotask(() => {
      this.#isDue = false;
      for (const listener of this.#listeners) listener(this.state);
    });
  }

  // Takes back all that was said. Each action of the user's begins with this.
  hush() {
    this.set({ said: NOTHING_SAID });
  }

  // Adds notes to those on show. With a `step`, they come with a button that undoes it.
  say(notes = [], step = null) {
    const { said } = this.state;
    const all = [...new Set([...said.notes, ...notes])];
    if (notes.length) this.set({ said: { ...said, notes: all, step: step ?? said.step } });
  }

  complain(error) {
    if (error instanceof Stopped) this.stop(error.message);
    else if (error.name === "AbortError") this.say(["Cancelled."]);
    else this.set({ said: { ...this.state.said, error } });
  }

  // Shows that the studio cannot go on. It resolves when the user chooses to try again.
  stop(cause) {
    this.set({ stopped: cause });
    return new Promise((resolve) => this.#resumers.push(resolve));
  }

  resume() {
    this.set({ stopped: "" });
    for (const resolve of this.#resumers.splice(0)) resolve();
  }

  // Returns what `attempt()` does. While that is Stopped, it is made again at each `resume`.
  async persist(attempt) {
    for (;;) {
      try {
        return await attempt();
      } catch (error) {
        if (!(error instanceof Stopped)) throw error;
        await this.stop(error.message);
      }
    }
  }
}
