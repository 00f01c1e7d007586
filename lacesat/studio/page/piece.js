// Step 4: laying out a design, and having the solver join it.

import { addThing, join, removeRegion, setDesign, setRegion, startAfresh } from "./actions.js";
import { $, $$, fadeWhile, onClick, redraw, tell } from "./dom.js";
import { fill, offer, onChange, showFields } from "./forms.js";
import { latest } from "./jobs.js";
import { Picture } from "./picture.js";
import { drawPlan, shelved } from "./plan.js";

const BARE = "This piece came without its plan. It can be printed, but not changed.";
const joined = new Picture($("#joined"), "thread_svg", "The joined piece");

function drawRegion(name, fields) {
  $("#region").hidden = !fields;
  if (!fields) return;
  tell($("#region-name"), name);
  showFields($("#region"), (field) => field in fields);
  fill($("#region"), fields);
}

function drawJoined(job) {
  const facts = latest(job)?.answer.facts;
  const caption = job
    ? `The lace${facts ? `: ${facts}` : "."}`
    : "The lace comes here when you join it up.";
  joined.show(job);
  redraw($("#joined-facts"), caption, () => [caption]);
  fadeWhile($("#joined-facts"), job);
}

export function setUp(studio, { edges, shelf }) {
  $("#shelf").append(...shelf.map((thing) => shelved(thing, (at) => addThing(studio, thing, at))));
  for (const select of $$("#design [name^=edge]")) offer(select, edges);
  onChange(studio, $("#region"), (change) => setRegion(studio, change));
  onChange(studio, $("#design"), (change) => setDesign(studio, change));
  onClick("#remove", () => removeRegion(studio));
  onClick("#join", () => join(studio));
  onClick("#new-piece", () => startAfresh(studio));

  return ({ project, jobs, selected }) => {
    const isBare = Boolean(project.piece && !project.design);
    const job = latest(jobs.plan);
    const { plan, values = {}, fields = [] } = job?.answer ?? {};
    drawPlan(studio, isBare ? null : job);
    drawRegion(plan?.regions[selected]?.name, fields[selected]);
    fill($("#design"), values);
    showFields($("#design"), (field) => field !== (values.form ? "end" : "repeats"));
    drawJoined(jobs.piece);
    const fault = isBare ? BARE : (plan?.fault ?? "");
    tell($("#fault"), fault);
    $("#join").disabled = isBare; // on a plan with a fault, it names the change that works
  };
}
