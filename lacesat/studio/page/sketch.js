// Step 2: drawing a ground, and having the solver finish it.

import { $, cardOf, fill, html, offer, onChange, same } from "./dom.js";
import { choose } from "./ground.js";
import { onStroke, showPaper } from "./paper.js";
import { call, job, say } from "./server.js";
import { edit, keep, light, project, settled } from "./store.js";

const form = $("#sketch");
const UNFINISHED = { added: [], way: 0 };
let symmetries = {};

function valuesOf(sketch) {
  const [rows, columns] = sketch.period.split("x").map(Number);
  return { ...sketch, rows, columns };
}

// Changes the sketch. The server checks the change first, so a refused one adds no undo step.
function change(keys, request = {}) {
  return edit(async (now) => {
    const asked = { ...light(now), sketch: { ...now.sketch, ...keys(now.sketch) } };
    return { sketch: (await call("draw", { project: asked, ...request })).sketch };
  });
}

function resized(sketch, changed) {
  const values = valuesOf(sketch);
  const { lattice, symmetry, ...size } = { ...values, ...changed(values) };
  const isSameGrid = lattice === sketch.lattice;
  const even = (side, old) =>
    lattice === "square" || side % 2 === 0 ? side : Math.max(2, side + (side < old ? -1 : 1));
  const [rows, columns] = [even(size.rows, values.rows), even(size.columns, values.columns)];
  const drawn = sketch.drawn.filter(([x, y]) => isSameGrid && x < columns && y < rows);
  return {
    ...UNFINISHED,
    period: `${rows}x${columns}`,
    lattice,
    symmetry: isSameGrid ? symmetry : "",
    drawn,
  };
}

function blameOf(arcs, symmetry) {
  const wish = symmetry ? " with this symmetry" : "";
  if (!arcs.length) return `No ground of this size can be made${wish}. Try more rows and columns.`;
  return arcs.length > 1
    ? `It cannot be finished${wish}: the ${arcs.length} pairs marked ✕ do not go together. Rub one out.`
    : `It cannot be finished${wish} while it has the pair marked ✕. Rub that out.`;
}

async function look(blamed) {
  const answer = await job("Looking at your drawing", "sketch", { project: light() });
  if (!answer) return;
  const { sketch, card } = answer;
  const troubles = blamed
    ? [{ kind: "wrong", text: blameOf(blamed, sketch.symmetry), arcs: blamed }]
    : [...answer.troubles];
  const added = sketch.added.length ? ` The dashed pairs were added: way ${sketch.way}.` : "";
  if (card && !blamed) troubles.push({ kind: "done", text: `This is lace.${added}`, arcs: [] });
  showPaper(
    answer,
    troubles.flatMap((trouble) => trouble.arcs),
  );
  $("#troubles").replaceChildren(
    ...troubles.slice(0, 6).map(({ kind, text }) => html("li", { class: kind }, text)),
  );
  $("#drawn").replaceChildren(
    ...(card ? [cardOf({ ...card, label: "Use this ground" }, () => choose(card.lace))] : []),
  );
}

async function finish(isAnother) {
  await settled();
  say();
  const { sketch } = project;
  const asked = { ...light(), sketch: isAnother ? sketch : { ...sketch, ...UNFINISHED } };
  const answer = await job("Finishing", "finish", { project: asked });
  if (!answer || !same(project.sketch, sketch)) return;
  if (answer.blamed) look(answer.blamed);
  else keep(() => ({ sketch: answer.sketch }));
}

export function setUp(choices) {
  ({ symmetries } = choices);
  onStroke((start, end) => change(() => ({}), { start, end }));
  onChange(form, (changed) => change((sketch) => resized(sketch, changed)).then(showForm));
  $("#finish").addEventListener("click", () => finish(false));
  $("#another").addEventListener("click", () => finish(true));
  $("#clear").addEventListener("click", () => change(() => ({ ...UNFINISHED, drawn: [] })));
  $("#copy").addEventListener("click", () => change(() => ({}), { copy: true }));
}

function showForm() {
  const { sketch } = project;
  offer(form.elements.symmetry, { "": "Any symmetry", ...symmetries[sketch.lattice] });
  fill(form, valuesOf(sketch));
  $("#another").disabled = !sketch.way;
}

export function render() {
  showForm();
  look();
}
