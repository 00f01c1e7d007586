// Colouring threads, and following them by their numbers.

import { colourThread, tapThread, toggleThread } from "./actions.js";
import { $, $$, html, placeIn, redraw, showList, svg } from "./dom.js";
import { fill, onChange } from "./forms.js";
import { latest } from "./jobs.js";
import { ARROWS, distance, least } from "./values.js";

const TAGS_ON_A_THREAD = 6;
const brush = html("canvas").getContext("2d");

// Returns the path of each thread of the strip that is on show.
const coursesOf = ({ jobs }) => latest(jobs.strip)?.answer.threads ?? [];

// Returns a colour as #rrggbb, which is all that a picker takes. A studio file may say "red".
function hexOf(colour) {
  brush.fillStyle = colour;
  return brush.fillStyle;
}

// Returns a thread's number at some places along it, in percent of the diagram's `size`.
function tagsOf(number, course, size) {
  const stride = Math.max(8, Math.ceil(course.length / TAGS_ON_A_THREAD));
  return course
    .filter((_, i) => i % stride === 0 || i === course.length - 1)
    .map((place) => place.map((length, axis) => `${(100 * length) / size[axis]}%`))
    .map(([x, y]) => svg("text", { x, y, class: "tag" }, number));
}

// Returns the numbers along the coloured threads of a job.
function numbersOf({ request, answer: { threads, size } }) {
  return Object.keys(request.project.threads).flatMap((number) =>
    tagsOf(number, threads[number - 1] ?? [], size),
  );
}

// Returns a line along the `pointed` thread of a job.
function lineOf({ answer: { threads } }, pointed) {
  return svg("polyline", { points: threads[pointed - 1]?.join(" ") ?? "", class: "course" });
}

function rowOf(studio, number) {
  const leave = () => colourThread(studio, number, null);
  return html(
    "li",
    { class: "row" },
    `Thread ${number}`,
    html("input", { type: "color", name: number, "aria-label": `Colour of thread ${number}` }),
    html(
      "button",
      { type: "button", "aria-label": `Leave thread ${number} plain`, click: leave },
      "Leave plain",
    ),
    html("span", { class: "hint" }, "The strip now has fewer threads."),
  );
}

function pointByKey(studio, picture, step) {
  const courses = coursesOf(studio.state);
  if (!courses.length || !picture.shown) return;
  const pointed = Math.min(courses.length, Math.max(1, studio.state.pointed + step));
  studio.hush();
  studio.set({ pointed });
  studio.say([`Thread ${pointed} of ${courses.length}. Enter colours it.`]);
  const middle = picture.middle();
  picture.reveal(least(courses[pointed - 1], (place) => distance(place, middle)));
}

export function setUpThreads(studio, picture) {
  const { frame, sheet, marks } = picture;
  const followed = marks.appendChild(svg("g", { class: "followed" }));
  // This layer has no viewBox, so its text is of one size however the diagram is scaled.
  const numbers = sheet.appendChild(svg("svg", { "aria-hidden": true, overflow: "visible" }));
  sheet.addEventListener("click", (event) =>
    tapThread(studio, picture.shown.request.project, placeIn(marks, event)),
  );
  frame.addEventListener("keydown", (event) => {
    const [[step] = [], { pointed }] = [ARROWS[event.key], studio.state];
    if (step) pointByKey(studio, picture, step);
    else if (pointed && (event.key === "Enter" || event.key === " ")) toggleThread(studio, pointed);
    else return;
    event.preventDefault();
  });
  frame.addEventListener("blur", () => studio.set({ pointed: null }));
  onChange(studio, $("#colours"), ({ field, value }) => colourThread(studio, field, value));

  return (state) => {
    const [job, colours] = [latest(state.jobs.strip), Object.entries(state.project.threads)];
    const { pointed } = state;
    redraw(followed, [job?.id, pointed], () => (job && pointed ? [lineOf(job, pointed)] : []));
    redraw(numbers, job?.id, () => (job ? numbersOf(job) : []));
    showList($("#followed"), Object.keys(state.project.threads), (number) => rowOf(studio, number));
    fill($("#colours"), Object.fromEntries(colours.map(([key, colour]) => [key, hexOf(colour)])));
    $$("#followed .hint").forEach((hint, i) => {
      hint.hidden = !job || Number(colours[i][0]) <= job.answer.threads.length;
    });
  };
}
