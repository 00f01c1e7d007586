// The studio without its page: the state, the history and the jobs, and the ways to act on them.
//
//   event → action (actions.js) → new state → jobs that it needs (needs.js) → the page is drawn
//
// Neither this file nor any that it imports touches the page, so Node can test them all.

import { History } from "./history.js";
import { Jobs } from "./jobs.js";
import { VIEWS, needsOf } from "./needs.js";
import { Store } from "./store.js";
import { light } from "./values.js";

export class Studio extends Store {
  // `call` is from server.js, `announce` is for the history, and `pause` for the jobs.
  constructor({ call, announce = () => {}, pause = () => {} }) {
    super();
    this.call = call;
    this.history = new History(this, call, announce);
    this.jobs = new Jobs(this, call, pause);
    this.watch((state) => this.jobs.sync(needsOf(state)));
  }

  // Opens this view, or else the one that was last open. Call it once the history has caught up.
  start(view) {
    const last = this.state.settings.view;
    this.go([view, last].find((name) => VIEWS.includes(name)) ?? "stitches");
  }

  // Whether everything that was asked for has been answered.
  get isAtRest() {
    const { waiting, jobs } = this.state;
    return !waiting && Object.values(jobs).every((job) => job.status !== "running");
  }

  go(view) {
    this.set({ view, isComparing: false });
    if (view !== this.state.settings.view) this.history.remember({ view });
  }

  // Returns a `go` to call when slow work ends. It does nothing if the user has since gone on.
  goLater() {
    const from = this.state.view;
    return (view) => this.state.view === from && this.go(view);
  }

  travel(way) {
    this.hush();
    return this.history.travel(way);
  }

  // Changes the project here. `keysOf(project)` returns the keys to replace, and may be async.
  // The user is told what that takes away, apart from the keys of losses.py that are `meant`.
  change(keysOf, ...meant) {
    this.hush();
    return this.history.change(async (project) => ({ changed: await keysOf(project), meant }));
  }

  // Changes the project by a quick task of the server. Resolves to its answer, or to null.
  edit(task, request, holds) {
    this.hush();
    const make = (project) => this.call(task, { ...request, project: light(project) });
    return this.history.change(make, holds);
  }

  // Runs a slow task while the user goes on. `askOf(project)` returns the job's { label, task,
  // request, holds }. What it has `changed` is put in only if the project then still `holds`.
  async work(slot, askOf) {
    this.hush();
    await this.history.settled();
    const ask = askOf(this.state.project);
    const answer = await this.jobs.run(slot, ask).catch((error) => this.complain(error));
    if (answer?.changed) return this.history.change(() => answer, ask.holds);
    this.say(answer?.notes);
    return answer ?? null;
  }
}
