// Changes to the project, undo and redo. They take turns, and each names the step that it starts
// from, so the server can refuse it if another tab has been quicker.
//
// A change is a function of the project, not a new project. So if it is refused, this tab catches
// up and makes it again: setting the length here keeps the width that was set there.

import { Stopped } from "./server.js";
import { same } from "./values.js";

const OVERTAKEN = "Nothing was done, as what it was meant for has changed since.";
const CAUGHT_UP = "The work was changed in another tab. This is how it stands now.";
const NO_REDO = "The steps that were undone in another tab can no longer be redone.";

export class History {
  #store;
  #call;
  #announce;
  #queue = Promise.resolve();

  // `announce()` tells the other tabs that there is something to catch up on.
  constructor(store, call, announce) {
    [this.#store, this.#call, this.#announce] = [store, call, announce];
  }

  // Makes and saves a change. `make(project)` gives { changed, meant, notes }: the keys to replace,
  // what it is meant to take away, and what to say. The server names whatever else it takes away.
  // It is not made unless `holds(project)`. Resolves to what `make` gave, or to null.
  change(make, holds = () => true) {
    const store = this.#store;
    return this.#inTurn(1, async () => {
      for (;;) {
        const { project, step, canRedo } = store.state;
        if (!holds(project)) return store.say([OVERTAKEN]);
        const made = await store.persist(() => make(project));
        const next = { ...project, ...made?.changed };
        const isNew = !same(next, project);
        // A change that alters nothing here may still alter another tab's newer project.
        const standing = await (isNew ? this.#save(next, made.meant) : this.#ask("present"));
        const wasBehind = isNew ? standing.is_stale : standing.step !== step;
        if (!wasBehind) {
          const losses = standing.notes ?? [];
          const stepToUndo = isNew && losses.length ? standing.step : null;
          store.say([...(made?.notes ?? []), ...losses], stepToUndo);
          return made;
        }
        if (standing.redo && !canRedo) store.say([NO_REDO]);
      }
    });
  }

  // Goes one step, "undo" or "redo", and says what that did. A tab that is behind only catches up:
  // it has not shown the step that would be undone.
  travel(way) {
    return this.#inTurn(0, async () => {
      const standing = await this.#ask(way);
      this.#store.say(standing.is_stale ? [CAUGHT_UP] : standing.notes);
      if (!standing.is_stale) this.#announce();
    });
  }

  catchUp() {
    return this.#inTurn(0, async () => {
      const { notes, step } = await this.#ask("present");
      this.#store.say(notes, step);
    });
  }

  // Changes settings, which are kept like the project but are no step of it.
  remember(settings) {
    this.#store.set({ settings: { ...this.#store.state.settings, ...settings } });
    return this.#inTurn(0, () => this.#ask("present", { settings }).then(this.#announce));
  }

  // Resolves when all that has been asked so far is done.
  settled() {
    return this.#queue;
  }

  // Runs `work` after all earlier work. `changes` is 1 if it is a change, or else 0.
  #inTurn(changes, work) {
    const store = this.#store;
    const count = (by) =>
      store.set({ waiting: store.state.waiting + by, unsaved: store.state.unsaved + by * changes });
    count(1);
    this.#queue = this.#queue
      .then(work)
      .catch((error) => store.complain(error))
      .then((result) => (count(-1), result ?? null));
    return this.#queue;
  }

  async #save(project, meant) {
    this.#store.set({ project }); // so that it is drawn while it is being saved
    const standing = await this.#ask("add", { project, meant });
    if (!standing.is_stale) this.#announce();
    return standing;
  }

  // Calls the server's history, and takes over where that stands.
  async #ask(name, request = {}) {
    const store = this.#store;
    const { step, saved } = store.state;
    const attempt = () =>
      this.#call(`history/${name}`, { step, ...request }).catch((error) => {
        if (!(error instanceof Stopped)) store.set({ project: saved }); // refused for good
        throw error;
      });
    const standing = await store.persist(attempt);
    const project = standing.project ?? request.project ?? saved;
    store.set({
      project,
      saved: project,
      step: standing.step,
      canUndo: standing.undo,
      canRedo: standing.redo,
      settings: standing.settings ?? store.state.settings,
    });
    return standing;
  }
}
