// Making elements, and tying a form to an object. Text only ever goes in as text.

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

// Shows only the fields whose data-for names this case.
export function showFor(form, name) {
  for (const label of $$("[data-for]", form))
    label.hidden = !label.dataset.for.split(" ").includes(name);
}

let typedIn = null; // the field whose typing is not finished

// A field named "edge.1" stands for values.edge[1].
export function fill(form, values) {
  for (const field of $$("[name]", form)) {
    const [key, index] = field.name.split(".");
    const value = index ? values[key]?.[index] : values[key];
    if (field.type === "checkbox") field.checked = Boolean(value);
    else if (field !== typedIn) field.value = value ?? "";
  }
}

// Calls back with a function that gives the changed key of any object of values.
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

// Where a pointer is, in a drawing's own units.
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
