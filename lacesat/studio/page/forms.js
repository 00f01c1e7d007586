// Binds the fields of a form to values. A field named "edge.1" stands for values.edge[1].
//
// A field shows its value, except while the user is typing in it, and while what was typed is on
// its way. So what is refused goes back to the value that holds.

import { $$, html, redraw } from "./dom.js";

const drafts = new WeakSet(); // fields with text that has not been handed over
const underWay = new WeakMap(); // for each field, its latest change, until that has ended

export const hasDraft = (field) => drafts.has(field);

export const offer = (select, labels) =>
  redraw(select, labels, () =>
    Object.entries(labels).map(([value, text]) => html("option", { value }, text)),
  );

// Selects a value. One that the menu lacks gets an option of its own, for only as long as it is
// the value: Safari shows an option even if it is hidden.
function select(menu, value) {
  for (const option of $$(".other", menu)) if (option.value !== value) option.remove();
  if (value && !Array.from(menu.options).some((option) => option.value === value))
    menu.append(html("option", { value, class: "other" }, menu.dataset.other ?? value));
}

// Puts the values into the form's fields. Those that `fixed` names show that, and are disabled.
export function fill(form, values, fixed = {}) {
  for (const field of $$("[name]", form)) {
    const [key, side] = field.name.split(".");
    const value = fixed[field.name] ?? (side ? values[key]?.[side] : values[key]) ?? "";
    field.disabled = field.name in fixed;
    if (drafts.has(field) || underWay.has(field)) continue;
    if (field.matches("select")) select(field, String(value));
    if (field.type === "checkbox") field.checked = Boolean(value);
    else if (field.type === "radio") field.checked = field.value === value;
    else if (field.value !== String(value) || field.selectedIndex < 0) field.value = value;
  }
}

// Of the form's labels, shows those that `isWanted(field's name)`.
export function showFields(form, isWanted) {
  for (const label of $$("label", form)) label.hidden = !isWanted(label.control.name);
}

function valueOf(field) {
  if (field.type === "checkbox") return field.checked;
  if (field.type !== "number" && !("number" in field.dataset)) return field.value;
  return field.value === "" ? null : Number(field.value);
}

function refusalOf({ labels, min, max, step }) {
  const kind = step === "any" ? "a number" : "a whole number";
  return new Error(`“${labels[0].textContent.trim()}” takes ${kind} from ${min} to ${max}.`);
}

// Calls `changed({ field, side, value })` when the user changes a field, and waits for its promise.
// With `idle`, text is also handed over after so many ms without a key.
export function onChange(studio, form, changed, idle) {
  const timers = new Map();

  async function handOver({ target: field }) {
    clearTimeout(timers.get(field));
    if (!drafts.delete(field)) return;
    if (!field.validity.valid) {
      studio.hush();
      field.value = "";
      return studio.complain(refusalOf(field));
    }
    const [name, side] = field.name.split(".");
    const change = changed({ field: name, side: side && Number(side), value: valueOf(field) });
    underWay.set(field, change);
    await change;
    if (underWay.get(field) === change) underWay.delete(field);
    studio.set();
  }

  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("input", ({ target }) => {
    drafts.add(target);
    clearTimeout(timers.get(target));
    if (idle) timers.set(target, setTimeout(handOver, idle, { target }));
  });
  for (const name of ["change", "focusout"]) form.addEventListener(name, handOver);
}

// Calls `submitted(text)` with the text of the form's first field.
export function onSubmit(form, submitted) {
  const [field] = form.elements;
  field.addEventListener("input", () => drafts.add(field));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    drafts.delete(field);
    submitted(field.value);
  });
}
