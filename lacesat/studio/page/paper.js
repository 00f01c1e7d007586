// The dotted paper of step 2. It turns taps, drags and keys into strokes from one dot to another.
//
// A `paper` comes from the server: the `size` of a repeat, its `dots` as [x, y, name], the `steps`
// that a pair may take, and the width of a `column`.

import { stroke } from "./actions.js";
import { $, placeIn, redraw, svg } from "./dom.js";
import { latest } from "./jobs.js";
import { ARROWS, distance, least, same } from "./values.js";

const board = $("#paper");
const [drawing, pointers] = [svg("g"), svg("g", { class: "pointers" })];

const at = (paper, [x, y]) => [x * paper.column, y];
const marginOf = (paper) => [Math.round(2 / paper.column), 2];
const isWithin = (paper, point, more = marginOf(paper)) =>
  [0, 1].every((i) => point[i] >= -more[i] && point[i] < paper.size[i] + more[i]);

function circle(paper, point, r, kind) {
  const [cx, cy] = at(paper, point);
  return svg("circle", { cx, cy, r, class: kind });
}

// Returns the copies of a dot or an arc, [x, y, ...], in each repeat that the paper shows.
function repeats(paper, [x, y, ...rest]) {
  const [columns, rows] = paper.size;
  const found = [];
  for (let i = -4; i <= 4; i += 1) {
    for (let j = -4; j <= 4; j += 1) found.push([x + i * columns, y + j * rows, ...rest]);
  }
  return found.filter((item) => isWithin(paper, item));
}

const dotsOf = (paper) => paper.dots.flatMap((dot) => repeats(paper, dot));

// Returns the pen on the paper that is on show, or null if none is. On new paper it starts afresh.
function penOf({ pen, jobs }) {
  const paper = latest(jobs.sketch)?.answer.paper;
  if (!paper) return null;
  return same(pen?.paper, paper) ? pen : { paper, start: null, cursor: paper.dots[0], text: "" };
}

function strokeOf(paper, [x, y, dx, dy], kind, isWrong) {
  const [[x1, y1], [x2, y2]] = [at(paper, [x, y]), at(paper, [x + dx, y + dy])];
  const degrees = (Math.atan2(y2 - y1, x2 - x1) * 180) / Math.PI;
  const transform = `translate(${(x1 + x2) / 2} ${(y1 + y2) / 2}) rotate(${degrees})`;
  const style = `stroke ${kind}${isWrong ? " wrong" : ""}`;
  return svg(
    "g",
    { class: isWithin(paper, [x, y], [0, 0]) ? "own" : "beyond" },
    svg("line", { x1, y1, x2, y2, class: `${style} line` }),
    isWrong
      ? svg("text", { x: x1 * 0.6 + x2 * 0.4, y: y1 * 0.6 + y2 * 0.4, class: "tag fault" }, "✕")
      : svg("path", { d: "M-.07-.09L.07 0L-.07 .09", transform, class: style }),
  );
}

function drawingOf({ request, answer: { paper, troubles } }, blamed) {
  const [[left, top], [across, down]] = [at(paper, marginOf(paper)), at(paper, paper.size)];
  const box = [-left - 0.5, -top - 0.5, across + 2 * left + 1 - paper.column, down + 2 * top];
  board.setAttribute("viewBox", box.join(" "));
  const wrong = blamed.length ? blamed : troubles.flatMap((trouble) => trouble.arcs);
  const isWrong = (arc) => wrong.some((other) => same(other, arc));
  const pointsOf = (kind) =>
    troubles.filter((trouble) => trouble.kind === kind).flatMap((trouble) => trouble.points);
  const strokes = (kind) =>
    request.project.sketch[kind].flatMap((arc) =>
      repeats(paper, arc)
        .filter(([x, y, dx, dy]) => isWithin(paper, [x + dx, y + dy]))
        .map((copy) => strokeOf(paper, copy, kind, isWrong(arc))),
    );
  return [
    svg("rect", { x: -paper.column / 2, y: -0.5, width: across, height: down, class: "repeat" }),
    ...strokes("added"),
    ...strokes("drawn"),
    ...dotsOf(paper).map((dot) => circle(paper, dot, 0.06, "dot")),
    ...paper.dots.map((dot) =>
      svg("text", { x: at(paper, dot)[0] + 0.24, y: dot[1] - 0.06, class: "name" }, dot[2]),
    ),
    ...pointsOf("open").map((point) =>
      svg("path", { d: `M${at(paper, point)}m-.13-.13h.26v.26h-.26z`, class: "unfinished" }),
    ),
    ...pointsOf("wrong").map((point) => circle(paper, point, 0.25, "crowded")),
  ];
}

function pointersOf({ paper, start, cursor, towards }) {
  const here = circle(paper, cursor, 0.3, "here");
  if (!start) return [here];
  const ends = paper.steps.flatMap(([dx, dy]) =>
    [1, -1].map((way) => [start[0] + way * dx, start[1] + way * dy]),
  );
  const band = `M${at(paper, start)}L${towards ?? at(paper, start)}`;
  return [
    ...ends.filter((end) => isWithin(paper, end)).map((end) => circle(paper, end, 0.2, "reach")),
    circle(paper, start, 0.16, "start"),
    svg("path", { d: band, class: "stroke added line" }),
    here,
  ];
}

// Draws the sketch. If some arcs are `blamed`, only those are marked as wrong.
export function drawPaper(state, blamed) {
  const [job, pen] = [latest(state.jobs.sketch), penOf(state)];
  redraw(drawing, [job?.id, blamed], () => (job ? drawingOf(job, blamed) : []));
  redraw(pointers, pen, () => (pen ? pointersOf(pen) : []));
  redraw($("#cursor"), pen?.text, () => [pen?.text ?? ""]);
}

export function setUpPaper(studio) {
  board.append(drawing, pointers);
  const move = (pen, keys) => studio.set({ pen: { ...pen, ...keys } });
  const dotUnder = ({ paper }, event) => {
    const place = placeIn(board, event);
    return least(dotsOf(paper), (dot) => distance(at(paper, dot), place));
  };
  const listen = (name, listener) =>
    board.addEventListener(name, (event) => {
      const pen = penOf(studio.state);
      if (pen) listener(pen, event);
    });

  // Starts a stroke at a dot, or ends there the one that was started.
  function take(pen, dot) {
    if (pen.start && !same(pen.start, dot)) stroke(studio, pen.start.slice(0, 2), dot.slice(0, 2));
    const text = pen.start ? "" : `From ${dot[2]}. Now take a dot with a ring round it.`;
    move(pen, { start: pen.start ? null : dot, cursor: dot, towards: null, text });
  }

  function moveByKey(pen, [dx, dy]) {
    const { paper, start, cursor } = pen;
    const ahead = dotsOf(paper).filter(([x, y]) => (x - cursor[0]) * dx + (y - cursor[1]) * dy > 0);
    const cost = (dot) => distance(dot, cursor) + 2 * Math.abs((dot[1] - cursor[1]) * dx);
    const dot = least(ahead, cost) ?? cursor;
    const text = start ? `From ${start[2]} to ${dot[2]}` : `At ${dot[2]}`;
    move(pen, { cursor: dot, towards: at(paper, dot), text });
  }

  listen("pointerdown", (pen, event) => {
    if (event.button) return;
    board.classList.remove("by-keys");
    board.setPointerCapture(event.pointerId);
    take(pen, dotUnder(pen, event));
  });
  listen("pointermove", (pen, event) => pen.start && move(pen, { towards: placeIn(board, event) }));
  listen("pointerup", (pen, event) => {
    const isDrag = board.hasPointerCapture(event.pointerId) && pen.start;
    if (isDrag && !same(dotUnder(pen, event), pen.start)) take(pen, dotUnder(pen, event));
  });
  listen("keyup", () => board.classList.add("by-keys"));
  listen("keydown", (pen, event) => {
    if (event.key in ARROWS) moveByKey(pen, ARROWS[event.key]);
    else if (event.key === "Enter" || event.key === " ") take(pen, pen.cursor);
    else if (event.key === "Escape" && pen.start) take(pen, pen.start);
    else return;
    event.preventDefault();
  });
}
