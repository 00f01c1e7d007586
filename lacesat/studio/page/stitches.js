// Step 3: the two diagrams, and the stitches and controls that change them.

import { applyStitch, putOnAGrid, setStrip, setTarget } from "./actions.js";
import {
  $,
  $$,
  cardOf,
  fadeWhile,
  html,
  imageOf,
  onClick,
  placeIn,
  redraw,
  ringOf,
  showList,
  svg,
  tappedOnce,
  tell,
} from "./dom.js";
import { fill, offer, onChange, onSubmit } from "./forms.js";
import { latest } from "./jobs.js";
import { targetOf } from "./needs.js";
import { Picture } from "./picture.js";
import { setUpThreads } from "./threads.js";
import { ARROWS, distance, least, same } from "./values.js";
import { setUpZoom } from "./zoom.js";

const NOTHING = { places: [], words: {}, legend: [], fixed: {} };
const pairs = new Picture($("#pairs"), "pair_svg", "Pair diagram");
const threads = new Picture($("#threads"), "thread_svg", "Thread diagram");
const rings = [pairs, threads].map(({ marks }) => marks.appendChild(svg("g", { class: "rings" })));

// Returns the legend's items. A symbol leaves out a stitch's last twists, which strokes show.
function legendOf(symbols) {
  const items = symbols.map(([word, text, symbol]) =>
    html("li", {}, imageOf(symbol), html("b", {}, word), ` ${text}`),
  );
  if (items.length) items.push(html("li", {}, "A stroke across a pair is one more twist."));
  return items;
}

// Makes the stitch at a place [x, y, name] of the pair diagram the one to change.
function chooseStitch(studio, place) {
  const { request, answer } = pairs.shown;
  const [{ scope }, at] = [targetOf(studio.state), place[2]];
  studio.hush();
  if (!at)
    return studio.say(["That stitch is of an edge or an end. Choose the edges under “The strip”."]);
  const { ground } = request.project.lace;
  studio.set({ target: { ground, scope: scope === "all" ? "one" : scope, at, cursor: place } });
  studio.say([`Stitch ${at} is ${answer.words[at]}. Pick another for it.`]);
}

// Chooses the nearest stitch that lies this way, or at first the one in the middle of the view.
function moveByKey(studio, [dx, dy]) {
  const { cursor } = targetOf(studio.state);
  const named = pairs.shown.answer.places.filter(([, , name]) => name);
  const ahead = (place) => (place[0] - cursor[0]) * dx + (place[1] - cursor[1]) * dy;
  const middle = pairs.middle();
  const place = cursor
    ? least(
        named.filter((other) => ahead(other) > 0.5),
        (other) => 2 * distance(other, cursor) - ahead(other),
      )
    : least(named, (other) => distance(other, middle));
  if (!place) return;
  chooseStitch(studio, place);
  pairs.reveal(place);
}

function setUpTarget(studio) {
  pairs.sheet.addEventListener("click", (event) => {
    const place = placeIn(pairs.marks, event);
    chooseStitch(
      studio,
      least(pairs.shown.answer.places, (stitch) => distance(stitch, place)),
    );
  });
  pairs.frame.addEventListener("keydown", (event) => {
    if (!(event.key in ARROWS) || !pairs.shown) return;
    event.preventDefault();
    moveByKey(studio, ARROWS[event.key]);
  });
  onChange(studio, $("#target"), (change) => setTarget(studio, change));
}

// Shows which stitches would be changed, and in the palette what they are now.
function drawTarget(state, { places, words }) {
  const { scope, at: chosen, cursor } = targetOf(state);
  const at = chosen || Object.keys(words)[0];
  const labels = Object.entries(words).map(([name, word]) => [name, `${name}: ${word}`]);
  offer($("#target select"), Object.fromEntries(labels));
  fill($("#target"), { scope, at });

  const images = latest(state.jobs.images)?.answer.images ?? [];
  const names = { all: [], one: [at], images }[scope];
  const ringsAt = (isWanted) =>
    places
      .filter((place) => names.includes(place[2]) && isWanted(place))
      .map((place) => ringOf(place, place[2] === at ? "chosen" : "image"));
  redraw(rings[0], [places, names, at], () => ringsAt(() => true));
  redraw(rings[1], [places, names, cursor], () => ringsAt((place) => same(place, cursor)));
  const present = new Set(scope === "all" ? Object.values(words) : [words[at]]);
  for (const button of $$("#palette button"))
    button.ariaPressed = present.size === 1 && present.has(button.value);
}

function drawVariations(studio, { isComparing, jobs }) {
  const dialog = $("#variations");
  const use = ({ word }) => {
    studio.set({ isComparing: false });
    applyStitch(studio, word);
  };
  showList($(".cards", dialog), jobs.vary?.answer.cards ?? [], (card) =>
    cardOf(card, () => use(card)),
  );
  tell($(".wrong", dialog), jobs.vary?.error?.message ?? "");
  if (isComparing && !dialog.open) dialog.showModal();
  if (!isComparing && dialog.open) dialog.close();
}

export function setUp(studio, { palette, edges }) {
  for (const [word, name, picture] of palette) {
    const keys = { value: word, title: word, click: () => applyStitch(studio, word) };
    $("#palette").append(html("button", keys, html("span", {}, imageOf(picture)), name));
  }
  for (const select of $$("#strip select")) offer(select, edges);
  onSubmit($("#typed"), (word) => applyStitch(studio, word));
  onChange(studio, $("#strip"), (change) => setStrip(studio, change));
  onClick("#tile", () => putOnAGrid(studio));
  onClick("#vary", () => studio.set({ isComparing: true }));
  const close = () => studio.set({ isComparing: false });
  onClick("#variations button", tappedOnce(close));
  $("#variations").addEventListener("cancel", close);
  setUpTarget(studio);
  const drawZoom = setUpZoom(studio, pairs, threads);
  const drawThreads = setUpThreads(studio, threads);

  return (state) => {
    const { project, jobs } = state;
    const shown = latest(jobs.strip)?.answer ?? NOTHING;
    threads.show(jobs.strip);
    pairs.show(jobs.strip);
    const heading = shown.facts ? `${project.title || shown.name}: ${shown.facts}` : project.title;
    redraw($("#facts"), heading, () => [heading]);
    redraw($("#legend"), shown.legend, () => legendOf(shown.legend));
    for (const part of ["#facts", "#legend"]) fadeWhile($(part), jobs.strip);
    fill($("#strip"), project.strip, shown.fixed);
    $("#no-edges").hidden = !("edge.0" in shown.fixed);
    $("#tile").hidden = !shown.is_graph;
    drawTarget(state, shown);
    drawThreads(state);
    drawZoom(state);
    drawVariations(studio, state);
  };
}
