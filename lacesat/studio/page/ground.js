// Step 1: browsing grounds, and opening what is pasted or dropped.

import { $, cardOf, offer, onChange, showFor } from "./dom.js";
import { call, drop, job, say } from "./server.js";
import { edit, goLater, keep, light, project, settled } from "./store.js";

const MAX_FILE = 5_000_000;
const FULL_PAGE = 12;
const LOOKING = "Looking for grounds";
const form = $("#browse");
let page = null;
let triangular = {};

export async function choose(lace) {
  const go = goLater();
  await edit(async (now) => {
    const chosen = await call("choose", { project: light(now), lace });
    return { lace: chosen.lace, strip: chosen.strip };
  });
  go("stitches");
}

function addCard({ card }) {
  if (card) $("#found").append(cardOf(card, () => choose(card.lace)));
}

async function browse(next) {
  const { kind, rows, columns, symmetry, stitches } = form.elements;
  const needsEven = kind.value === "symmetric" && symmetry.value in triangular;
  for (const side of needsEven ? [rows, columns] : []) side.valueAsNumber += side.valueAsNumber % 2;
  showFor(form, kind.value);
  page = next;
  if (!page) $("#found").replaceChildren();
  $("#found-heading").textContent = "Tap a ground to work it.";
  $("#more").hidden = true;
  const request = { kind: kind.value, symmetry: symmetry.value, page };
  for (const field of [rows, columns, stitches]) request[field.name] = Number(field.value);
  const before = $("#found").childElementCount;
  if (!(await job(LOOKING, "browse", request, addCard))) return;
  const added = $("#found").childElementCount - before;
  $("#more").hidden = added < FULL_PAGE;
  if (before && added < FULL_PAGE) say(["That is all of them."]);
  if (!before && !added)
    $("#found-heading").textContent =
      "There is no such ground. Try a larger repeat, with as many rows as columns.";
}

function base64Of(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.addEventListener("load", () =>
      resolve(reader.result.slice(reader.result.lastIndexOf(",") + 1)),
    );
    reader.addEventListener("error", () => reject(reader.error));
    reader.readAsDataURL(blob);
  });
}

async function open(blob) {
  const go = goLater();
  if (blob.size > MAX_FILE) return say([], "That file is too large. The studio opens up to 5 MB.");
  const content = await base64Of(blob).catch(() => null);
  if (content === null)
    return say([], "That cannot be read. If it is a folder, drop one of its files.");
  say();
  await settled();
  const cards = [];
  const request = { project: light(), content, name: blob.name };
  const answer = await job("Opening", "open", request, (message) => cards.push(message));
  if (answer?.project) {
    const { part, project: opened } = answer;
    await keep(() =>
      ["lace", "sketch"].includes(part) ? { ...opened, piece: project.piece } : opened,
    );
    go({ sketch: "draw", design: "piece", piece: "piece" }[part] ?? "stitches");
  } else if (answer) {
    drop(LOOKING);
    page = 0;
    $("#found-heading").textContent =
      `The grounds in ${blob.name ?? "what you pasted"}. Tap one to work it.`;
    $("#found").replaceChildren();
    $("#more").hidden = true;
    form.elements.kind.forEach((choice) => (choice.checked = false));
    showFor(form, "");
    cards.forEach(addCard);
    go("ground");
  }
}

function openCarried(event, data) {
  const text = data.getData("text/plain");
  if (data.files.length || text) {
    event.preventDefault();
    open(data.files[0] ?? new Blob([text]));
  }
}

export function setUp({ symmetries }) {
  triangular = symmetries.triangular;
  offer(form.elements.symmetry, { ...symmetries.square, ...triangular });
  onChange(form, () => {
    say();
    browse(0);
  });
  $("#more").addEventListener("click", () => browse(page + 1));
  $("#paste").addEventListener("submit", (event) => {
    event.preventDefault();
    open(new Blob([event.target.elements.text.value]));
  });
  $("#pick").addEventListener("click", () => $("#file").click());
  $("#file").addEventListener("change", ({ target }) => {
    if (target.files[0]) open(target.files[0]).then(() => (target.value = ""));
  });
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => openCarried(event, event.dataTransfer));
  addEventListener("paste", (event) => {
    if (!event.target.matches("input, textarea")) openCarried(event, event.clipboardData);
  });
}

export function render() {
  if (page === null) browse(0);
}
