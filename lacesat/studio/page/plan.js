// The plan of step 4: regions that are dragged on a strip, or from the shelf onto it.

import { $, $$, ARROWS, distance, html, placeIn, svg } from "./dom.js";

const board = $("#plan");
let column = 1;

const pointsOf = (outline) => outline.map(([x, y]) => `${x * column},${y}`).join(" ");
const onGrid = ([x, y]) => [Math.round(x / column), Math.round(y)];

// Follows a drag: calls `moved` at each move, and `dropped` at the end unless it was cancelled.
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

function regionOf({ name, centre, outline }, index, actions) {
  const middle = (i) =>
    (Math.min(...outline.map((p) => p[i])) + Math.max(...outline.map((p) => p[i]))) / 2;
  const label = svg("text", { x: middle(0) * column, y: middle(1), class: "tag" }, name);
  const place = `${name}, at column ${Math.floor(centre[0]) + 1}, row ${Math.floor(centre[1]) + 1}`;
  const group = svg(
    "g",
    { class: "region", tabindex: 0, role: "button", "aria-label": place },
    svg("polygon", { points: pointsOf(outline) }),
    label,
  );
  group.addEventListener("focus", () => actions.select(index));
  group.addEventListener("pointerdown", (down) => {
    actions.select(index);
    const from = placeIn(board, down);
    const shift = (event) => placeIn(board, event).map((value, i) => value - from[i]);
    follow(
      down,
      (event) => group.setAttribute("transform", `translate(${shift(event)})`),
      async (event) => {
        if (event && onGrid(shift(event)).some(Boolean))
          await actions.move(index, onGrid(shift(event)));
        else group.removeAttribute("transform");
      },
    );
  });
  group.addEventListener("keydown", (event) => {
    if (event.key in ARROWS) actions.nudge(index, ARROWS[event.key]);
    else if (event.key === "Delete" || event.key === "Backspace") actions.remove(index);
    else return;
    event.preventDefault();
  });
  return group;
}

export function markSelected(index) {
  $$(".region", board).forEach((group, i) => group.setAttribute("aria-pressed", i === index));
}

export function showPlan(plan, selected, actions) {
  const hadFocus = board.contains(document.activeElement);
  if (!plan) return board.replaceChildren();
  ({ column } = plan);
  const [width, length] = [0, 1].map((i) => 1 + Math.max(...plan.rim.map((point) => point[i])));
  const rows = plan.regions.flatMap(({ outline }) => outline.map(([, y]) => y));
  const [top, bottom] = [Math.min(-1, ...rows) - 1, Math.max(length, ...rows) + 1];
  board.setAttribute("viewBox", `-3 ${top} ${(width - 1) * column + 6} ${bottom - top}`);
  const pins = plan.rim
    .slice(0, width)
    .map(([x, top]) => `M${x * column} ${top}V${plan.rim.at(-1 - x)[1] + 0.01}`)
    .join("");
  const numbers = (count) =>
    Array.from({ length: count }, (_, i) => i + 1).filter((n) => n === 1 || n % 5 === 0);
  board.replaceChildren(
    ...numbers(length).map((row) => svg("text", { x: -2.2, y: row - 1, class: "number" }, row)),
    ...numbers(width).map((n) => svg("text", { x: (n - 1) * column, y: -1.2, class: "number" }, n)),
    svg("polygon", { points: pointsOf(plan.rim), class: "rim" }),
    svg("path", {
      d: pins,
      stroke: "#8b8678",
      "stroke-width": 0.14,
      "stroke-linecap": "round",
      "stroke-dasharray": "0 1",
    }),
    ...plan.regions.map((region, index) => regionOf(region, index, actions)),
  );
  markSelected(selected);
  if (hadFocus) $$(".region", board)[selected]?.focus();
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
