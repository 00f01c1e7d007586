// Step 4: laying out a design, and having the solver join it.
// Its keys are those of docs/reference/pieces.md.

import { $, $$, fill, offer, onChange, same, showFor } from "./dom.js";
import { Picture, factsOf } from "./picture.js";
import { markSelected, shelved, showPlan } from "./plan.js";
import { call, drop, job, say } from "./server.js";
import { edit, keep, light, project, settled } from "./store.js";

const FRESH = {
  width: 15,
  length: 32,
  end: "pointed",
  edge: ["twisted", "twisted"],
  passives: [1, 1],
  wraps: 20,
  region: [],
};
const JOINING = "Joining";
const joined = new Picture($("#joined"));
let selected = null;
let shownPiece = null;

const designOf = (now) => now.design ?? FRESH;
const withoutBlanks = (keys) =>
  Object.fromEntries(Object.entries(keys).filter(([, value]) => value !== null && value !== ""));
const mine = ({ lace: { ground, stitch, stitches } }) =>
  withoutBlanks({ ground, stitch, stitches });

const THINGS = {
  Spider: (centre) => ({ motif: "spider", centre, legs: 12 }),
  Diamond: (centre) => ({ motif: "diamond", centre, radius: 3 }),
  Fan: (centre) => ({ motif: "fan", centre, radius: 4 }),
  Star: (centre) => ({ motif: "star", centre }),
  "Diamond of my ground": (centre) => ({ shape: "diamond", centre, radius: 4, ...mine(project) }),
  "Block of my ground": ([x, y]) => ({
    shape: "rectangle",
    columns: [x - 3, x + 3],
    rows: [y - 3, y + 3],
    ...mine(project),
  }),
};

// Changes the design. The server checks the change first, and refuses it or places the regions.
async function change(keys, request = () => ({})) {
  let isChanged = false;
  await edit(async (now) => {
    const asked = withoutBlanks({ ...designOf(now), ...keys(designOf(now)) });
    const { design } = await call("plan", {
      project: { ...light(now), design: asked },
      ...request(asked),
    });
    if (same(design, now.design)) return null;
    isChanged = true;
    drop(JOINING);
    return { design, piece: null };
  });
  if (!isChanged) render(); // to put back what was dragged or typed
}

function add(thing, place) {
  const adding = (design) => ({
    region: [...design.region, thing(place ?? [design.width >> 1, 6])],
  });
  return change(adding, ({ region }) => ({
    region: (selected = region.length - 1),
    keeps_column: !place,
  }));
}

const actions = {
  select(index) {
    selected = index;
    markSelected(index);
    showRegion();
  },
  move: (region, by) =>
    change(
      () => ({}),
      () => ({ region, by }),
    ),
  async nudge(region, way) {
    // One step may settle back where it was, since pins lie two rows apart.
    const before = project.design;
    await this.move(region, way);
    if (same(before, project.design))
      await this.move(
        region,
        way.map((step) => 2 * step),
      );
  },
  remove(index) {
    selected = null;
    return change(({ region }) => ({ region: region.filter((_, i) => i !== index) }));
  },
};

function resized(table, { across, down, ...keys }) {
  const span = ([first], size) => [first, first + size - 1];
  return {
    ...table,
    ...keys,
    ...(across && { columns: span(table.columns, across) }),
    ...(down && { rows: span(table.rows, down) }),
  };
}

function changeRegion(changed) {
  const index = selected;
  const keys = ({ region }) => ({
    region: region.map((table, i) => (i === index ? resized(table, changed(table)) : table)),
  });
  return change(keys, () => ({ region: index }));
}

function changeDesign(changed) {
  function keysOf(design) {
    const keys = changed(design);
    if (keys.background === "mine")
      return { background: mine(project), lattice: project.lace.lattice };
    if (keys.background) return { ...keys, lattice: null };
    if (keys.edge)
      keys.passives = design.passives.map((count, side) =>
        keys.edge[side] === "plain" ? 0 : count,
      );
    return "form" in keys
      ? { ...keys, start: null, end: null, repeats: null, outside: null }
      : keys;
  }
  return change(keysOf, () => ({ tidy: true }));
}

async function join() {
  await (project.design ? settled() : change(() => ({})));
  say();
  const { design } = project;
  const answer = await job(JOINING, "join", { project: light() });
  if (answer) keep((now) => same(now.design, design) && { piece: answer.piece });
}

function showRegion() {
  const [form, table] = [$("#region"), project.design?.region[selected]];
  form.hidden = !table;
  if (!table) return;
  const size = (span) => span && span[1] - span[0] + 1;
  const motif = ["spider", "diamond", "fan", "star"].includes(table.motif) ? table.motif : "own";
  $("#region-name").textContent = $$(".region text")[selected]?.textContent ?? "";
  showFor(form, table.motif ? motif : table.shape.replace("diamond", "patch"));
  fill(form, {
    legs: 8,
    radius: 3,
    stitch: "CTC",
    ...table,
    across: size(table.columns),
    down: size(table.rows),
  });
}

async function showJoined() {
  const { piece } = project;
  if (piece && piece === shownPiece) return;
  shownPiece = piece;
  $("#joined-facts").textContent = piece ? "The lace." : "The lace comes here when you join it up.";
  joined.clear();
  const shown = piece && (await job("Drawing the piece", "preview", { project }));
  if (!shown || piece !== project.piece) return;
  await joined.show(shown.thread_svg, shown, "The joined piece");
  $("#joined-facts").textContent = `The lace: ${factsOf(shown)}`;
}

export async function render() {
  const design = designOf(project);
  const isBare = Boolean(project.piece && !project.design); // a piece was opened without its design
  const ground = design.background?.ground ?? design.background ?? "torchon";
  const background =
    ground === "torchon" ? ground : same(design.background, mine(project)) ? "mine" : "other";
  const form = design.form ?? ("repeats" in design ? "straight" : "");
  fill($("#design"), { end: "flat", ...design, form, background });
  showFor($("#design"), form ? "repeating" : "once");
  showJoined();
  const answer = await job("Laying out", "plan", { project: { ...light(), design } });
  if (!answer) return;
  showPlan(isBare ? null : answer.plan, selected, actions);
  showRegion();
  const fault = isBare
    ? "This piece came without its plan. It can be printed, but not changed."
    : answer.plan.fault;
  $("#fault").textContent = fault;
  $("#fault").hidden = !fault;
  $("#join").disabled = Boolean(fault);
}

export function setUp({ edges }) {
  $("#shelf").append(
    ...Object.entries(THINGS).map(([label, thing]) => shelved(label, (place) => add(thing, place))),
  );
  for (const select of $$("#design [name^=edge]")) offer(select, edges);
  onChange($("#region"), changeRegion);
  onChange($("#design"), changeDesign);
  $("#remove").addEventListener("click", () => actions.remove(selected));
  $("#join").addEventListener("click", join);
  $("#new-piece").addEventListener("click", () => {
    drop(JOINING);
    edit(() => ({ design: null, piece: null }));
  });
}
