// What all five steps share: the header, the footer with its jobs and messages, and the dialog
// that says when the studio cannot go on.

import { putOnAGrid } from "./actions.js";
import { $, $$, download, html, onClick, showList, tell } from "./dom.js";
import { hasDraft } from "./forms.js";
import { needsOf } from "./needs.js";
import { fileName } from "./values.js";

function undoByKey(studio, event) {
  const way = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[event.key?.toLowerCase()];
  if (way && (event.ctrlKey || event.metaKey) && !hasDraft(event.target)) {
    event.preventDefault();
    studio.travel(way);
  }
}

// Returns the slots of the jobs that the open step needs, but which failed or were cancelled.
const failedIn = (state) =>
  Object.keys(needsOf(state)).filter((slot) => state.jobs[slot]?.status === "failed");

function drawHeader({ view, project, canUndo, canRedo }) {
  for (const button of $$("nav button")) {
    button.ariaCurrent = button.dataset.view === view ? "step" : null;
    button.disabled = !view;
    $(`#${button.dataset.view}`).hidden = button.dataset.view !== view;
  }
  $("#undo").disabled = !canUndo;
  $("#redo").disabled = !canRedo;
  const title = `${project?.title ? `${project.title} – ` : ""}lacesat studio`;
  if (document.title !== title) document.title = title;
}

function drawJobs(studio, { jobs }) {
  const slots = Object.keys(jobs).filter(
    (slot) => jobs[slot].status === "running" && jobs[slot].isSlow,
  );
  const rowOf = (slot) =>
    html(
      "div",
      { class: "row" },
      `${jobs[slot].label}…`,
      html("progress", { "aria-label": jobs[slot].label }),
      html("button", { click: () => studio.jobs.cancel(slot) }, "Cancel"),
    );
  showList($("#jobs"), slots, rowOf);
  $$("#jobs progress").forEach((bar, i) => {
    const { progress } = jobs[slots[i]].answer;
    if (progress === undefined) bar.removeAttribute("value");
    else bar.value = progress;
  });
}

// Shows what was said about the user's last action, and what the step's pictures have to say.
function drawMessages(state) {
  const { said, jobs } = state;
  const needed = Object.keys(needsOf(state)).flatMap((slot) => jobs[slot] ?? []);
  const remarks = needed.flatMap(({ answer, error, label }) =>
    error?.name === "AbortError" ? [`${label} was cancelled.`] : (answer.notes ?? []),
  );
  const errors = [said, ...needed]
    .map(({ error }) => error)
    .filter((error) => error && error.name !== "AbortError");
  tell($("#error"), [...new Set(errors.map(({ message }) => message))].join(" "));
  $("#mend-grid").hidden = !errors.some(({ needsGrid }) => needsGrid);
  tell($("#notes"), said.notes.join(" "));
  tell($("#remarks"), [...new Set(remarks)].filter((text) => !said.notes.includes(text)).join(" "));
  $("#take-back").hidden = said.step === null || said.step !== state.step || state.unsaved > 0;
  $("#again").hidden = !failedIn(state).length;
}

function safetyOf({ project, saved, unsaved }) {
  if (!unsaved) return "All your work is saved, and will be there when you start it again.";
  if (project === saved) return "Your last change could not be made. All before it is saved.";
  const [changes, kept] = unsaved > 1 ? ["changes are", "the first of them"] : ["change is", "it"];
  const advice = `To keep ${kept}, download a studio file.`;
  return `Your last ${changes} not saved, but all before that is. ${advice}`;
}

function drawStopped(state) {
  const dialog = $("#stopped");
  tell($("#stopped-cause"), state.stopped);
  tell($("#stopped-safety"), state.project ? safetyOf(state) : "");
  $(".save", dialog).hidden = !state.project;
  if (state.stopped && !dialog.open) dialog.showModal();
  if (!state.stopped && dialog.open) dialog.close();
}

export function setUp(studio, address) {
  for (const button of $$("nav button")) {
    button.addEventListener("click", () => {
      studio.hush();
      studio.go(button.dataset.view);
    });
  }
  onClick("#undo", () => studio.travel("undo"));
  onClick("#redo", () => studio.travel("redo"));
  onClick("#take-back", () => studio.travel("undo"));
  onClick("#mend-grid", () => putOnAGrid(studio));
  onClick("#again", () => failedIn(studio.state).forEach((slot) => studio.jobs.drop(slot)));
  onClick("#retry", () => studio.resume());
  $("#stopped").addEventListener("cancel", () => studio.resume());
  addEventListener("keydown", (event) => undoByKey(studio, event));
  addEventListener("beforeunload", (event) => {
    if (studio.state.unsaved || hasDraft($("#title"))) event.preventDefault();
  });
  for (const button of $$(".save")) {
    button.addEventListener("click", async () => {
      if (!studio.state.stopped) await studio.history.settled();
      const { project } = studio.state;
      download(fileName(project.title, ".lace.json"), `${JSON.stringify(project)}\n`);
    });
  }

  return (state) => {
    if (state.view && state.view !== address.get("view")) {
      address.set("view", state.view);
      history.replaceState(null, "", `#${address}`);
    }
    $("main").ariaBusy = !state.view || !studio.isAtRest;
    drawHeader(state);
    drawJobs(studio, state);
    drawMessages(state);
    drawStopped(state);
  };
}
