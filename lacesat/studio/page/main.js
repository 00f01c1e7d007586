// The page's entry point: start-up, and the controls that all five steps share.

import * as away from "./away.js";
import { $, $$ } from "./dom.js";
import * as ground from "./ground.js";
import * as piece from "./piece.js";
import { address, call, complain, say } from "./server.js";
import * as draw from "./sketch.js";
import * as stitches from "./stitches.js";
import { go, project, store, travel } from "./store.js";

const views = { ground, draw, stitches, piece, away };
const current = () =>
  Object.hasOwn(views, address.get("view")) ? address.get("view") : "stitches";

function render() {
  for (const button of $$("nav button")) {
    const isCurrent = button.dataset.view === current();
    button.ariaCurrent = isCurrent ? "step" : null;
    $(`#${button.dataset.view}`).hidden = !isCurrent;
  }
  document.title = `${project.title ? `${project.title} – ` : ""}lacesat studio`;
  views[current()].render();
}

function undoByKey(event) {
  const way = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key?.toLowerCase()];
  const isTyping = event.target.matches("textarea, input:not([type])");
  if (way && (event.ctrlKey || event.metaKey) && !isTyping) {
    event.preventDefault();
    travel(way);
  }
}

async function start() {
  const [choices] = await Promise.all([call("choices"), travel("present")]);
  if (!project) return;
  for (const view of Object.values(views)) view.setUp(choices);
  for (const button of $$("nav button")) {
    button.addEventListener("click", () => {
      say();
      go(button.dataset.view);
    });
  }
  for (const way of ["undo", "redo"]) $(`#${way}`).addEventListener("click", () => travel(way));
  addEventListener("keydown", undoByKey);
  for (const name of ["change", "go"]) store.addEventListener(name, render);
  render();
}

$("#retry").addEventListener("click", () => location.reload());
// Pasting a restarted studio's address may change only the hash, which loads nothing by itself.
addEventListener("hashchange", () => location.reload());
start().catch(complain);
