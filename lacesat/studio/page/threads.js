// Colouring threads, and following them by their numbers.

import { $, ARROWS, distance, html, least, placeIn, svg } from "./dom.js";
import { say } from "./server.js";
import { edit, project } from "./store.js";

const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#7b3294", "#222222", "#cc79a7"];
const TAGS_ON_A_THREAD = 6;
let courses = [];
let taps = null; // taps that wait for a new picture's thread courses, or null once those have come
let pointed = null; // the thread selected with the keyboard, counted from 1
let overlay = null;

function colour(number, wanted) {
  return edit(({ threads }) => {
    const { [number]: present, ...others } = threads;
    const unused =
      COLOURS.find((one) => !Object.values(others).includes(one)) ??
      COLOURS[number % COLOURS.length];
    return { threads: present && !wanted ? others : { ...others, [number]: wanted ?? unused } };
  });
}

function tagsOf(number, size) {
  const course = courses[number - 1] ?? [];
  const stride = Math.max(8, Math.ceil(course.length / TAGS_ON_A_THREAD));
  return course
    .filter((_, i) => i % stride === 0 || i === course.length - 1)
    .map(([x, y]) => svg("text", { x, y, class: "tag", "font-size": size }, number));
}

function mark() {
  const size = Math.max(3, overlay.viewBox.baseVal.height / 42);
  const line = courses[pointed - 1]
    ? [svg("polyline", { points: courses[pointed - 1].join(" "), class: "course" })]
    : [];
  $(".followed", overlay).replaceChildren(
    ...line,
    ...Object.keys(project.threads).flatMap((number) => tagsOf(number, size)),
  );
}

function rowOf([number, value]) {
  const picker = {
    type: "color",
    value,
    "aria-label": `Colour of thread ${number}`,
    change: ({ target }) => colour(number, target.value),
  };
  const plain = { "aria-label": `Leave thread ${number} plain`, click: () => colour(number) };
  return html(
    "li",
    { class: "row" },
    `Thread ${number}`,
    html("input", picker),
    html("button", plain, "Leave plain"),
  );
}

function tap(place) {
  if (taps) return taps.push(place);
  const gaps = courses.map((course) =>
    distance(
      least(course, (point) => distance(point, place)),
      place,
    ),
  );
  colour(1 + gaps.indexOf(Math.min(...gaps)));
}

// Call when a new picture is shown: taps now wait for its courses, and older ones are dropped.
export function expectThreads() {
  taps = [];
}

export function showThreads(found) {
  const waiting = taps ?? [];
  [courses, taps] = [found, null];
  waiting.forEach(tap);
  mark();
  $("#followed").replaceChildren(...Object.entries(project.threads).map(rowOf));
}

export function setUpThreads({ frame, sheet, marks }) {
  overlay = marks;
  overlay.append(svg("g", { class: "followed" }));
  sheet.addEventListener("click", (event) => tap(placeIn(overlay, event)));
  frame.addEventListener("keydown", (event) => {
    const [step] = ARROWS[event.key] ?? [];
    if (step) {
      pointed = Math.min(courses.length, Math.max(1, (pointed ?? 0) + step));
      say([`Thread ${pointed} of ${courses.length}. Enter colours it.`]);
      mark();
    } else if (pointed && (event.key === "Enter" || event.key === " ")) colour(pointed);
    else return;
    event.preventDefault();
  });
  frame.addEventListener("blur", () => {
    pointed = null;
    mark();
  });
}
