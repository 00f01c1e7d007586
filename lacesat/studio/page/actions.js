// What the user can do in the five steps, apart from looking. None of it touches the page.
//
// A gesture is made on a picture, which may be of an older project. So an action that means
// something only there passes a test, `holds`, of the project that it finally meets.

import { latest } from "./jobs.js";
import { targetOf } from "./needs.js";
import { light, part, same } from "./values.js";

const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#7b3294", "#222222", "#cc79a7"];

// Returns the test that a project agrees with this one in what `pick` takes of it.
const keeps = (project, pick) => (other) => same(pick(other), pick(project));

// Returns the project of which a slot's picture is on show.
const shownIn = (studio, slot) => latest(studio.state.jobs[slot])?.request.project;

// Returns a job on these keys of the project, which holds as long as they stay as they are.
function jobOn(project, keys, label, task, more) {
  const pick = (whole) => part(whole, ...keys);
  return { label, task, request: { project: pick(project), ...more }, holds: keeps(project, pick) };
}

// Step 1

export function browse(studio, keys) {
  studio.hush();
  const seed = Math.floor(Math.random() * 2 ** 30);
  const query = { ...studio.state.browse.query, ...keys, seed };
  studio.set({ opened: null, browse: { query, page: 0, before: [] } });
}

export function showMore(studio) {
  const { browse: now, jobs } = studio.state;
  if (!jobs.browse?.answer.more || jobs.browse.request.page !== now.page) return;
  const before = [...now.before, ...jobs.browse.answer.cards];
  studio.set({ browse: { ...now, page: now.page + 1, before } });
}

export async function choose(studio, lace) {
  const go = studio.goLater();
  if (await studio.edit("choose", { lace })) go("stitches");
}

// Opens files or pasted text. `files` is a promise of their { name, content }, in base64.
export async function open(studio, files) {
  const go = studio.goLater();
  studio.hush();
  files.catch(() => {}); // it is reported in its turn
  const answer = await studio.history.change(async (project) => {
    const request = { project: light(project), files: await files };
    return studio.jobs.run("open", { label: "Opening", task: "open", request });
  });
  if (!answer?.view) return;
  if (answer.cards.length) studio.set({ opened: { name: answer.name, cards: answer.cards } });
  go(answer.view);
}

// Step 2

export function stroke(studio, start, end) {
  const paper = ({ sketch }) => [sketch.period, sketch.lattice];
  return studio.edit("stroke", { start, end }, keeps(shownIn(studio, "sketch"), paper));
}

const changeSketch = (studio, keys) =>
  studio.change(({ sketch }) => ({ sketch: { ...sketch, ...keys } }), "symmetry");

export function setPaper(studio, { field, value }) {
  if (field === "symmetry") return changeSketch(studio, { symmetry: value, way: 0 });
  return studio.edit("paper", { [field]: value });
}

export const rubOutAll = (studio) => changeSketch(studio, { drawn: [], added: [], way: 0 });

export const finish = (studio, another) =>
  studio.work("finish", (now) => jobOn(now, ["sketch"], "Finishing", "finish", { another }));

export async function useSketch(studio) {
  const [go, shown] = [studio.goLater(), shownIn(studio, "sketch")];
  if (
    await studio.edit(
      "use",
      {},
      keeps(shown, ({ sketch }) => sketch),
    )
  )
    go("stitches");
}

// Step 3

// Sets which stitches are changed: the `scope`, or the one that they are `at` in the strip on show.
export function setTarget(studio, { field, value }) {
  const target = { ...targetOf(studio.state), [field]: value };
  if (field === "scope") return studio.set({ scope: value, target });
  const ground = shownIn(studio, "strip")?.lace.ground;
  const scope = target.scope === "all" ? "one" : target.scope;
  studio.set({ target: { ...target, ground, scope } });
}

export function applyStitch(studio, word) {
  const { scope, at, ground } = targetOf(studio.state);
  const holds = ({ lace }) => scope === "all" || lace.ground === ground;
  return studio.edit("stitch", { word, scope, at }, holds);
}

// Sets a field of the strip. The edges and the passives are set for one `side`.
export function setStrip(studio, { field, side, value }) {
  const keysOf = ({ strip }) => ({
    strip: { ...strip, [field]: side === undefined ? value : strip[field].with(side, value) },
  });
  return studio.change(keysOf, field);
}

export const putOnAGrid = (studio) =>
  studio.work("tile", (now) => jobOn(now, ["lace", "strip"], "Looking for a grid", "tile"));

// Returns the threads with one of them in this colour, or plain if that is null.
function coloured({ threads }, number, colour) {
  const { [number]: _, ...others } = threads;
  return { threads: colour ? { ...others, [number]: colour } : others };
}

// Returns the threads with one of them plain if it had a colour, and else in an unused one.
function toggled(project, number) {
  const used = Object.values(project.threads);
  const unused = COLOURS.find((one) => !used.includes(one)) ?? COLOURS[number % COLOURS.length];
  return coloured(project, number, project.threads[number] ? null : unused);
}

export const colourThread = (studio, number, colour) =>
  studio.change((now) => coloured(now, number, colour), "threads");

export const toggleThread = (studio, number) =>
  studio.change((now) => toggled(now, number), "threads");

// Toggles the colour of the thread at a place of the thread diagram of the project `shown`.
export const tapThread = (studio, shown, [x, y]) =>
  studio.change(
    async (now) => toggled(now, (await studio.call("thread", { project: shown, x, y })).thread),
    "threads",
  );

// Step 4

// Returns the test that the regions on the plan still have their places in the design's list.
function keepsRegions(studio) {
  const kindsOf = ({ design }) => (design?.region ?? []).map(({ motif, shape }) => motif ?? shape);
  const kinds = kindsOf(shownIn(studio, "plan") ?? {});
  return (now) => same(kindsOf(now).slice(0, kinds.length), kinds);
}

// Edits the design, and resolves once the new plan is there.
// Changes the plan. That is a job, which can be cancelled, as finding a place may take seconds.
async function redesign(studio, task, request, holds) {
  const make = (project) => {
    const ask = { label: "Finding a place", task, request: { ...request, project: light(project) } };
    return studio.jobs.run("place", ask);
  };
  studio.hush();
  const answer = await studio.history.change(make, holds);
  if (answer && "region" in answer) studio.set({ selected: answer.region });
  await studio.jobs.ended("plan");
}

export const setDesign = (studio, change) => redesign(studio, "design", change);

export const addThing = (studio, thing, at) => redesign(studio, "add", { thing, at });

export const moveRegion = (studio, region, by, nudge) =>
  redesign(studio, "move", { region, by, nudge }, keepsRegions(studio));

export const setRegion = (studio, change) =>
  redesign(studio, "region", { region: studio.state.selected, ...change }, keepsRegions(studio));

export async function removeRegion(studio) {
  const region = studio.state.selected;
  studio.set({ selected: null });
  if (region !== null) await redesign(studio, "remove", { region }, keepsRegions(studio));
}

export const startAfresh = (studio) => studio.change(() => ({ design: null, piece: null }));

export function join(studio) {
  if (!studio.state.project.design) setDesign(studio, {});
  const layout = ({ design }) => ({ ...design, title: null });
  return studio.work("join", (now) => ({
    ...jobOn(now, ["design", "title"], "Joining", "join"),
    holds: keeps(now, layout),
  }));
}

// Step 5

// Resolves to { file, title } for a `kind` of export of the strip or the `piece`, or to null.
export async function exported(studio, request, what) {
  const keys = request.piece ? ["piece", "design", "title"] : ["lace", "strip", "threads", "title"];
  const asked = {};
  const answer = await studio.work(what, (now) => {
    asked.title = now.title || (request.piece && now.design?.title) || "";
    // The file is of the work as it was asked for, so it is still wanted if that changes.
    return { ...jobOn(now, keys, `Making the ${what}`, "export", request), holds: undefined };
  });
  return answer && { file: answer.file, ...asked };
}

export const makeLink = (studio) =>
  studio.work("link", (now) =>
    jobOn(now, ["lace", "strip"], "Making the link", "export", { kind: "groundforge" }),
  );
