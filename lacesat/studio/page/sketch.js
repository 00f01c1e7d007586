// Step 2: drawing a ground, and having the solver finish it.

import { finish, rubOutAll, setPaper, useSketch } from "./actions.js";
import { $, cardOf, fadeWhile, html, onClick, redraw, showList, tell } from "./dom.js";
import { fill, offer, onChange } from "./forms.js";
import { latest } from "./jobs.js";
import { drawPaper, setUpPaper } from "./paper.js";

const MAX_TROUBLES = 6;
const form = $("#sketch");

export function setUp(studio, { symmetries }) {
  setUpPaper(studio);
  onChange(studio, form, (change) => setPaper(studio, change));
  onClick("#finish", () => finish(studio, false));
  onClick("#another", () => finish(studio, true));
  onClick("#clear", () => rubOutAll(studio));
  onClick("#copy", () => studio.edit("copy"));

  return (state) => {
    const { sketch } = state.project;
    const [rows, columns] = sketch.period.split("x");
    offer(form.elements.symmetry, { "": "Any symmetry", ...symmetries[sketch.lattice] });
    fill(form, { ...sketch, rows, columns });
    $("#another").disabled = !sketch.way && !sketch.added.length;

    const { troubles = [], cards = [] } = latest(state.jobs.sketch)?.answer ?? {};
    const { blame = "", blamed = [] } = state.jobs.finish?.answer ?? {};
    drawPaper(state, blamed);
    tell($("#blame"), blame);
    $("#troubles").hidden = Boolean(blame);
    redraw($("#troubles"), troubles, () =>
      troubles.slice(0, MAX_TROUBLES).map(({ kind, text }) => html("li", { class: kind }, text)),
    );
    showList($("#drawn"), cards, (card) => cardOf(card, () => useSketch(studio)));
    for (const part of ["#paper", "#troubles", "#drawn"]) fadeWhile($(part), state.jobs.sketch);
  };
}
