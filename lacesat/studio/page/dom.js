// Helpers that make elements, and keep them in step with the state. Text is never parsed as HTML.

import { distance, same } from "./values.js";

const DOUBLE_TAP = { ms: 600, pixels: 30 };

export const $ = (selector, within = document) => within.querySelector(selector);
export const $$ = (selector, within = document) => [...within.querySelectorAll(selector)];

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else element.setAttribute(name, value);
  }
  element.append(...children);
  return element;
}

// html("button", { class: "card", click: () => ... }, "Rose")
export const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);
export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const onClick = (selector, listener) => $(selector).addEventListener("click", listener);

export function imageOf(source, alt = "") {
  const src = URL.createObjectURL(new Blob([source], { type: "image/svg+xml" }));
  return html("img", { src, alt, draggable: false, load: () => URL.revokeObjectURL(src) });
}

export const ringOf = ([cx, cy], kind) => svg("circle", { cx, cy, r: 3.2, class: kind });

// Returns a click listener for a button that goes away when it is pressed. The second half of a
// double tap is ignored, as it would press what lay beneath. Not every browser counts taps, so that
// half is known by its time and place.
export const tappedOnce = (listener) => (first) => {
  const signal = AbortSignal.timeout(DOUBLE_TAP.ms);
  const ignore = (event) => {
    const apart = distance([event.clientX, event.clientY], [first.clientX, first.clientY]);
    if (apart > DOUBLE_TAP.pixels) return;
    event.preventDefault();
    event.stopPropagation();
  };
  const isKey = first.detail === 0;
  for (const name of isKey ? [] : ["pointerdown", "mousedown", "click"])
    addEventListener(name, ignore, { capture: true, signal });
  listener();
};

export function cardOf({ label, picture, size, marks }, choose) {
  const rings = marks.map((place) => ringOf(place, "chosen"));
  const overlay = svg("svg", { viewBox: `0 0 ${size.join(" ")}`, "aria-hidden": true }, ...rings);
  return html(
    "button",
    { class: "card", click: tappedOnce(choose) },
    html("span", {}, imageOf(picture), overlay),
    label,
  );
}

// Shows this text in an element, which is hidden if there is none.
export function tell(element, text) {
  if (element.textContent !== text) element.textContent = text;
  element.hidden = !text;
}

const drawnFrom = new WeakMap(); // for each element, the value that it or its children stand for

// Gives an element the children `build()`, unless they were last built from the same `inputs`.
export function redraw(element, inputs, build) {
  const isDrawn = drawnFrom.has(element) && same(drawnFrom.get(element), inputs);
  drawnFrom.set(element, inputs); // even if equal: next time they are identical, which is quick
  if (!isDrawn) element.replaceChildren(...build());
}

// Gives an element a child `build(item)` for each item. The child of an item that stays is left
// where it is, so it keeps its focus, and a colour picker that it has opened stays open.
export function showList(element, items, build) {
  const kept = new Map();
  for (const child of Array.from(element.children)) {
    if (items.includes(drawnFrom.get(child))) kept.set(drawnFrom.get(child), child);
    else child.remove();
  }
  items.forEach((item, i) => {
    const child = kept.get(item) ?? build(item);
    drawnFrom.set(child, item);
    if (element.children[i] !== child) element.insertBefore(child, element.children[i] ?? null);
  });
}

// Marks an element as stale while it shows an older job than this one. It fades only if this job is
// slow, so a quick redraw does not flicker.
export function fadeWhile(element, job, isStale = job?.status === "running") {
  element.classList.toggle("is-stale", isStale);
  element.classList.toggle("is-faded", isStale && Boolean(job.isSlow));
}

// Returns a pointer event's position in the coordinates of an SVG drawing.
export function placeIn(drawing, event) {
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(
    drawing.getScreenCTM().inverse(),
  );
  return [x, y];
}

export function download(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
