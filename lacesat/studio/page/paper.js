// The dotted paper of step 2. It turns taps, drags and keys into strokes from one dot to another.

import { $, ARROWS, distance, least, placeIn, same, svg } from "./dom.js";

const board = $("#paper");
const pointers = svg("g");
let paper = null; // size, dots, steps and column, from the server
let dots = []; // [x, y, name], in the repeat and round it
let start = null;
let cursor = null;

const at = ([x, y]) => [x * paper.column, y];
const circle = (point, r, kind) =>
  svg("circle", { cx: at(point)[0], cy: point[1], r, class: kind });
const margin = () => [Math.round(2 / paper.column), 2];
const isWithin = (point, more) =>
  [0, 1].every((i) => point[i] >= -more[i] && point[i] < paper.size[i] + more[i]);

// Returns the copies of a dot or an arc, [x, y, ...], in each repeat that the paper shows.
function repeats([x, y, ...rest]) {
  const [columns, rows] = paper.size;
  const found = [];
  for (let i = -4; i <= 4; i += 1) {
    for (let j = -4; j <= 4; j += 1) found.push([x + i * columns, y + j * rows, ...rest]);
  }
  return found.filter((item) => isWithin(item, margin()));
}

function strokeOf([x, y, dx, dy], kind, isWrong) {
  const [[x1, y1], [x2, y2]] = [at([x, y]), at([x + dx, y + dy])];
  const [middleX, middleY] = [(x1 + x2) / 2, (y1 + y2) / 2];
  const style = `stroke ${isWrong ? "wrong" : kind}`;
  const transform = `translate(${middleX} ${middleY}) rotate(${(Math.atan2(y2 - y1, x2 - x1) * 180) / Math.PI})`;
  return svg(
    "g",
    { class: isWithin([x, y], [0, 0]) ? "own" : "beyond" },
    svg("line", { x1, y1, x2, y2, class: `${style} line` }),
    isWrong
      ? svg("text", { x: x1 * 0.6 + x2 * 0.4, y: y1 * 0.6 + y2 * 0.4, class: "tag fault" }, "✕")
      : svg("path", { d: "M-.07-.09L.07 0L-.07 .09", transform, class: style }),
  );
}

function showPointers(towards) {
  const ends = start
    ? paper.steps.flatMap(([dx, dy]) => [
        [start[0] + dx, start[1] + dy],
        [start[0] - dx, start[1] - dy],
      ])
    : [];
  pointers.replaceChildren(
    ...ends.filter((end) => isWithin(end, margin())).map((end) => circle(end, 0.2, "reach")),
    ...(start ? [circle(start, 0.16, "start")] : []),
    ...(start && towards
      ? [svg("path", { d: `M${at(start)}L${towards}`, class: "stroke added line" })]
      : []),
    circle(cursor, 0.3, "here"),
  );
}

export function showPaper(answer, wrongArcs) {
  if (!same(paper, answer.paper)) [start, cursor] = [null, answer.paper.dots[0]];
  paper = answer.paper;
  dots = paper.dots.flatMap(repeats);
  const [[left, top], [across, down]] = [at(margin()), at(paper.size)];
  board.setAttribute(
    "viewBox",
    `${-left - 0.5} ${-top - 0.5} ${across + 2 * left + 1 - paper.column} ${down + 2 * top}`,
  );
  const pointsOf = (kind) =>
    answer.troubles.filter((trouble) => trouble.kind === kind).flatMap((trouble) => trouble.points);
  const strokes = (kind) =>
    answer.sketch[kind].flatMap((arc) =>
      repeats(arc)
        .filter(([x, y, dx, dy]) => isWithin([x + dx, y + dy], margin()))
        .map((copy) =>
          strokeOf(
            copy,
            kind,
            wrongArcs.some((wrong) => same(wrong, arc)),
          ),
        ),
    );
  board.replaceChildren(
    svg("rect", { x: -paper.column / 2, y: -0.5, width: across, height: down, class: "repeat" }),
    ...strokes("added"),
    ...strokes("drawn"),
    ...dots.map((dot) => circle(dot, 0.06, "dot")),
    ...paper.dots.map((dot) =>
      svg("text", { x: at(dot)[0] + 0.24, y: dot[1] - 0.06, class: "name" }, dot[2]),
    ),
    ...pointsOf("open").map((point) =>
      svg("path", { d: `M${at(point)}m-.13-.13h.26v.26h-.26z`, class: "unfinished" }),
    ),
    ...pointsOf("wrong").map((point) => circle(point, 0.25, "crowded")),
    pointers,
  );
  showPointers();
}

export function onStroke(stroked) {
  const dotUnder = (event) => least(dots, (dot) => distance(at(dot), placeIn(board, event)));
  let pressed = null;

  function take(dot) {
    if (start && !same(start, dot)) stroked(start.slice(0, 2), dot.slice(0, 2));
    [start, cursor] = [start ? null : dot, dot];
    $("#cursor").textContent = start ? `From ${dot[2]}. Now take a dot with a ring round it.` : "";
    showPointers();
  }

  board.addEventListener("pointerdown", (event) => {
    if (!paper || event.button) return;
    board.classList.remove("by-keys");
    board.setPointerCapture(event.pointerId);
    take((pressed = dotUnder(event)));
  });
  board.addEventListener("pointermove", (event) => start && showPointers(placeIn(board, event)));
  board.addEventListener("pointerup", (event) => {
    if (start && same(start, pressed) && !same(dotUnder(event), start)) take(dotUnder(event));
  });
  board.addEventListener("keyup", () => board.classList.add("by-keys"));
  board.addEventListener("keydown", (event) => {
    const way = ARROWS[event.key];
    if (way) {
      const ahead = dots.filter(
        ([x, y]) => (x - cursor[0]) * way[0] + (y - cursor[1]) * way[1] > 0,
      );
      cursor =
        least(
          ahead,
          (dot) => distance(dot, cursor) + 2 * Math.abs((dot[1] - cursor[1]) * way[0]),
        ) ?? cursor;
      $("#cursor").textContent = start ? `From ${start[2]} to ${cursor[2]}` : `At ${cursor[2]}`;
      showPointers(at(cursor));
    } else if (event.key === "Enter" || event.key === " ") take(cursor);
    else if (event.key === "Escape" && start) take(start);
    else return;
    event.preventDefault();
  });
}
