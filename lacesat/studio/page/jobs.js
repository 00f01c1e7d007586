// Calls that take a while, as part of the state. A *slot*, such as "strip", holds the latest job
// of one kind, and a job is a record:
//
//   id                     a number that no other job has
//   label, task, request   what was asked; the request has all that the answer depends on
//   holds(project)         if given, whether the job still makes sense; it is dropped if not
//   status                 "running", "done" or "failed", which includes cancelled
//   answer, error          its messages so far, merged, with every `card` in `cards`
//   isSlow                 whether it has run long enough to be shown, with a Cancel button
//   earlier                while it runs, the slot's last job that was done
//
// An answer is put in the state only while its job is the slot's, so a late one is never shown.

import { Stopped } from "./server.js";
import { same } from "./values.js";

const SLOW = 250; // ms
const PATIENCE = 500; // ms to let a replaced job end by itself, since aborting it kills its worker

// Returns the job to draw from: this one if it is done, or while it runs the earlier one, or null.
export const latest = (job) => (job?.status === "done" ? job : (job?.earlier ?? null));

export class Jobs {
  #store;
  #call;
  #pause;
  #count = 0;
  #runs = new Map(); // for each slot, { control, ended } of its last call

  // `pause(message)` is awaited after each message, so that the page can show it before the next.
  constructor(store, call, pause) {
    [this.#store, this.#call, this.#pause] = [store, call, pause];
  }

  // Makes the jobs fit the state. `needs` has { label, task, request } or null for some slots.
  // A job that was asked just the same is kept. Jobs of other slots go on, and may be needed again.
  sync(needs) {
    const { jobs, project } = this.#store.state;
    for (const [slot, job] of Object.entries(jobs)) {
      const isOvertaken = job.holds && !job.holds(project);
      if (isOvertaken && job.status === "running")
        this.#store.say([`${job.label} was stopped, as the work has changed since.`]);
      if (isOvertaken || needs[slot] === null) this.drop(slot);
    }
    for (const [slot, need] of Object.entries(needs))
      if (need && !same(need.request, jobs[slot]?.request)) this.#start(slot, need);
  }

  // Starts a job. Resolves to its answer, or to null if it is replaced or dropped, or rejects.
  async run(slot, ask) {
    const job = await this.#start(slot, ask);
    if (job?.error) throw job.error;
    return job?.answer ?? null;
  }

  // Resolves when the slot's present job has ended.
  async ended(slot) {
    await this.#runs.get(slot)?.ended;
  }

  cancel(slot) {
    this.#runs.get(slot).control.abort();
  }

  // Empties a slot. If its job is needed, it will be started afresh.
  drop(slot) {
    const { [slot]: _, ...jobs } = this.#store.state.jobs;
    this.#store.set({ jobs });
    this.#abandon(slot);
  }

  // Resolves when the slot's last call has ended, which it is made to if it takes long.
  async #abandon(slot) {
    const run = this.#runs.get(slot);
    const timer = setTimeout(() => run?.control.abort(), PATIENCE);
    await run?.ended;
    clearTimeout(timer);
  }

  #start(slot, ask) {
    const earlier = latest(this.#store.state.jobs[slot]);
    const job = {
      ...ask,
      id: (this.#count += 1),
      status: "running",
      answer: { cards: [] },
      earlier,
    };
    this.#store.set({ jobs: { ...this.#store.state.jobs, [slot]: job } });
    const control = new AbortController();
    const ended = this.#follow(slot, job, this.#abandon(slot), control.signal);
    this.#runs.set(slot, { control, ended });
    return ended;
  }

  // Makes a job's call when it is its `turn`. Resolves to the job as it ends, or to null.
  async #follow(slot, { id, task, request }, turn, signal) {
    const store = this.#store;
    const own = () => (store.state.jobs[slot]?.id === id ? store.state.jobs[slot] : null);
    const update = (keys) =>
      own() && store.set({ jobs: { ...store.state.jobs, [slot]: { ...own(), ...keys } } });
    const take = async ({ card, ...message }) => {
      if (!own()) return;
      const { answer } = own();
      update({ answer: { ...answer, ...message, cards: answer.cards.concat(card ?? []) } });
      await this.#pause(message);
    };

    const timer = setTimeout(() => update({ isSlow: true }), SLOW);
    try {
      await turn;
      if (own()) await this.#call(task, request, take, signal);
      update({ status: "done", earlier: null });
    } catch (error) {
      update({ status: "failed", earlier: null, error });
      if (own() && error instanceof Stopped)
        store.stop(error.message).then(() => own() && this.drop(slot));
    }
    clearTimeout(timer);
    return own();
  }
}
