// The plan of step 4: regions that are dragged on a strip, or from the shelf onto it.

import { moveRegion, removeRegion } from "./actions.js";
import { $, $$, fadeWhile, html, placeIn, redraw, svg } from "./dom.js";
import { latest } from "./jobs.js";
import { ARROWS, distance } from "./values.js";

const board = $("#plan");

// Converts a place or a shift on the board to whole columns and rows.
const onGrid = ([x, y]) => [Math.round(x / Number(board.dataset.column ?? 1)), Math.round(y)];

// Follows a drag: calls `moved` at each move, and `dropped` at the end, with null if cancelled.
function follow(down, moved, dropped) {
  const control = new AbortController();
  const on = (name, listener) =>
    addEventListener(
      name,
      (event) => event.pointerId === down.pointerId && listener(event),
      control,
    );
  on("pointermove", moved);
  for (const name of ["pointerup", "pointercancel"]) {
    on(name, (event) => {
      control.abort();
      dropped(name === "pointerup" ? event : null);
    });
  }
}

function dragRegion(studio, index, down) {
  const from = placeIn(board, down);
  const shift = (event) => placeIn(board, event).map((value, i) => value - from[i]);
  const job = () => latest(studio.state.jobs.plan)?.id;
  follow(
    down,
    (event) => studio.set({ dragged: { job: job(), index, shift: shift(event) } }),
    async (event) => {
      const { dragged } = studio.state;
      const by = event && job() ? onGrid(shift(event)) : [];
      if (by.some(Boolean)) await moveRegion(studio, index, by, false);
      if (studio.state.dragged === dragged) studio.set({ dragged: null });
    },
  );
}

function regionOf(studio, { name, centre, outline }, index, column) {
  const middle = (i) =>
    (Math.min(...outline.map((p) => p[i])) + Math.max(...outline.map((p) => p[i]))) / 2;
  const place = `${name}, at column ${Math.floor(centre[0]) + 1}, row ${Math.floor(centre[1]) + 1}`;
  const group = svg(
    "g",
    { class: "region", tabindex: 0, role: "button", "aria-label": place },
    svg("polygon", { points: pointsOf(outline, column) }),
    svg("text", { x: middle(0) * column, y: middle(1), class: "tag" }, name),
  );
  const select = () => studio.set({ selected: index });
  group.addEventListener("focus", select);
  group.addEventListener("pointerdown", (down) => {
    document.activeElement.blur(); // what was typed is for the region that was selected till now
    select();
    dragRegion(studio, index, down);
  });
  group.addEventListener("keydown", (event) => {
    if (event.key in ARROWS) moveRegion(studio, index, ARROWS[event.key], true);
    else if (event.key === "Delete" || event.key === "Backspace") removeRegion(studio);
    else return;
    event.preventDefault();
  });
  return group;
}

const pointsOf = (outline, column) => outline.map(([x, y]) => `${x * column},${y}`).join(" ");

function drawingOf(studio, { rim, regions, column }) {
  const [width, length] = [0, 1].map((i) => 1 + Math.max(...rim.map((point) => point[i])));
  const rows = regions.flatMap(({ outline }) => outline.map(([, y]) => y));
  const [top, bottom] = [Math.min(-1, ...rows) - 1, Math.max(length, ...rows) + 1];
  board.setAttribute("viewBox", `-3 ${top} ${(width - 1) * column + 6} ${bottom - top}`);
  board.dataset.column = column;
  const pins = rim
    .slice(0, width)
    .map(([x, y]) => `M${x * column} ${y}V${rim.at(-1 - x)[1] + 0.01}`);
  const numbers = (count) =>
    Array.from({ length: count }, (_, i) => i + 1).filter((n) => n === 1 || n % 5 === 0);
  return [
    ...numbers(length).map((row) => svg("text", { x: -2.2, y: row - 1, class: "number" }, row)),
    ...numbers(width).map((n) => svg("text", { x: (n - 1) * column, y: -1.2, class: "number" }, n)),
    svg("polygon", { points: pointsOf(rim, column), class: "rim" }),
    svg("path", { d: pins.join(""), class: "pins" }),
    ...regions.map((region, index) => regionOf(studio, region, index, column)),
  ];
}

// Draws the plan of a job that is done, or nothing for null.
export function drawPlan(studio, job) {
  const { selected, dragged, jobs } = studio.state;
  const hadFocus = board.contains(document.activeElement);
  redraw(board, job?.id, () => (job ? drawingOf(studio, job.answer.plan) : []));
  fadeWhile(board, jobs.plan);
  $$(".region", board).forEach((group, index) => {
    group.setAttribute("aria-pressed", index === selected);
    if (dragged?.job === job.id && dragged.index === index)
      group.setAttribute("transform", `translate(${dragged.shift})`);
    else group.removeAttribute("transform");
    if (hadFocus && index === selected && !board.contains(document.activeElement)) group.focus();
  });
}

// Makes a button that adds a region where it is dragged to or, if clicked, wherever there is room.
export function shelved(label, add) {
  let wasDragged = false;
  const button = html(
    "button",
    { click: (event) => (event.detail && wasDragged) || add(null) },
    label,
  );
  button.addEventListener("pointerdown", (down) => {
    const carried = html("div", { class: "carried" }, label);
    wasDragged = false;
    follow(
      down,
      ({ clientX, clientY }) => {
        wasDragged ||= distance([clientX, clientY], [down.clientX, down.clientY]) > 12;
        if (wasDragged) document.body.append(carried);
        Object.assign(carried.style, { left: `${clientX}px`, top: `${clientY}px` });
      },
      (event) => {
        carried.remove();
        if (event && board.contains(document.elementFromPoint(event.clientX, event.clientY)))
          add(onGrid(placeIn(board, event)));
      },
    );
  });
  return button;
}
