// Helpers that make elements and bind a form to an object. Text is never parsed as HTML.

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

export function imageOf(source, alt = "") {
  const src = URL.createObjectURL(new Blob([source], { type: "image/svg+xml" }));
  return html("img", { src, alt, draggable: false, load: () => URL.revokeObjectURL(src) });
}

export const cardOf = ({ label, picture }, click) =>
  html("button", { class: "card", click }, imageOf(picture), label);

export const offer = (select, labels) =>
  select.replaceChildren(...Object.entries(labels).map(([value, text]) => new Option(text, value)));

// Of the form's fields that have a data-for list, shows only those that list `name`.
export function showFor(form, name) {
  for (const label of $$("[data-for]", form))
    label.hidden = !label.dataset.for.split(" ").includes(name);
}

let typedIn = null; // the field that the user is typing in, which `fill` must not overwrite

// Puts the values into the form's fields. A field named "edge.1" stands for values.edge[1].
export function fill(form, values) {
  for (const field of $$("[name]", form)) {
    const [key, index] = field.name.split(".");
    const value = index ? values[key]?.[index] : values[key];
    if (field.type === "checkbox") field.checked = Boolean(value);
    else if (field !== typedIn) field.value = value ?? "";
  }
}

// When a field changes, calls `changed` with a function from the old values to { key: new value }.
export function onChange(form, changed) {
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("input", ({ target }) => (typedIn = target));
  form.addEventListener("focusout", () => (typedIn = null));
  form.addEventListener("change", ({ target: field }) => {
    typedIn = null;
    if (!field.reportValidity()) return;
    const [key, index] = field.name.split(".");
    let value = field.type === "checkbox" ? field.checked : field.value;
    if (field.type === "number" || "number" in field.dataset)
      value = value === "" ? null : Number(value);
    changed((values) => ({
      [key]: index ? Object.assign([...values[key]], { [index]: value }) : value,
    }));
  });
}

export const ARROWS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

// Returns a pointer event's position in the coordinates of an SVG drawing.
export function placeIn(drawing, event) {
  const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(
    drawing.getScreenCTM().inverse(),
  );
  return [x, y];
}

export function least(items, cost) {
  let [best, lowest] = [undefined, Infinity];
  for (const item of items) if (cost(item) < lowest) [best, lowest] = [item, cost(item)];
  return best;
}

export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
export const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

export function download(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
