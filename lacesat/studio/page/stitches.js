// Step 3: the two diagrams, and the stitches and controls that change them.

import {
  $,
  $$,
  ARROWS,
  cardOf,
  distance,
  fill,
  html,
  imageOf,
  least,
  offer,
  onChange,
  placeIn,
  same,
  svg,
} from "./dom.js";
import { Picture, factsOf, painted } from "./picture.js";
import { call, complain, drop, job, say } from "./server.js";
import { edit, keep, light, project, settled } from "./store.js";
import { expectThreads, setUpThreads, showThreads } from "./threads.js";

const [pairs, threads] = [new Picture($("#pairs")), new Picture($("#threads"))];
const { scope, at } = $("#target").elements;
let shown = { places: [], words: {} };
let asked = null;
let images = [];
let cursor = null; // the place of the stitch that was last chosen

const target = () => ({ scope: scope.value, at: at.value });
const named = () => shown.places.filter(([, , name]) => name);

function mark() {
  const names = { all: [], one: [at.value], images }[scope.value];
  const ring = ([cx, cy, name]) =>
    svg("circle", { cx, cy, r: 3.2, class: name === at.value ? "chosen" : "image" });
  const chosen = named().filter(([, , name]) => names.includes(name));
  $(".rings", pairs.marks).replaceChildren(...chosen.map(ring));
  $(".rings", threads.marks).replaceChildren(
    ...chosen.filter((place) => same(place, cursor)).map(ring),
  );
  const words = new Set(names.length ? [shown.words[at.value]] : Object.values(shown.words));
  for (const button of $$("#palette button"))
    button.ariaPressed = words.size === 1 && words.has(button.value);
}

async function retarget() {
  if (scope.value === "images")
    images =
      (await call("images", { project: light(), at: at.value }).catch(complain))?.images ?? [];
  mark();
}

function chooseStitch(place) {
  if (!place) return;
  if (!place[2])
    return say(["That stitch belongs to the edge. Choose the edges under “The strip”."]);
  [cursor, at.value] = [place, place[2]];
  if (scope.value === "all") scope.value = "one";
  say([`Stitch ${at.value} is ${shown.words[at.value]}. Pick another for it.`]);
  retarget();
}

function moveByKey(event) {
  const way = ARROWS[event.key];
  if (!way) return;
  event.preventDefault();
  const ahead = (place) => (place[0] - cursor[0]) * way[0] + (place[1] - cursor[1]) * way[1];
  const middle = shown.size.map((side) => side / 2);
  chooseStitch(
    cursor
      ? least(
          named().filter((place) => ahead(place) > 0.5),
          (place) => 2 * distance(place, cursor) - ahead(place),
        )
      : least(named(), (place) => distance(place, middle)),
  );
}

function apply(word) {
  const request = { word, ...target() };
  return edit(async (now) => ({
    lace: (await call("stitch", { project: light(now), ...request })).lace,
  }));
}

async function vary() {
  const [dialog, cards] = [$("#variations"), $("#variations .cards")];
  cards.replaceChildren();
  dialog.showModal();
  await settled();
  const use = (lace) => edit(() => ({ lace })).then(() => dialog.close());
  const add = ({ card }) => card && cards.append(cardOf(card, () => use(card.lace)));
  const done = job("Drawing variations", "vary", { project: light(), ...target() }, add);
  if (!(await done) && !cards.childElementCount) dialog.close();
}

async function putOnAGrid() {
  const { lace } = project;
  const found = await job("Looking for a grid", "tile", { project: light() });
  if (found) keep((now) => same(now.lace, lace) && { lace: found.lace, strip: found.strip });
}

function showDetails() {
  const chosen = at.value;
  offer(
    at,
    Object.fromEntries(
      Object.entries(shown.words).map(([name, word]) => [name, `${name}: ${word}`]),
    ),
  );
  if (chosen in shown.words) at.value = chosen;
  $("#facts").textContent = `${shown.name}: ${factsOf(shown)}`;
  const entries = shown.legend.map(([word, text, symbol]) =>
    html("li", {}, imageOf(symbol), html("b", {}, word), ` ${text}`),
  );
  $("#legend").replaceChildren(...entries);
  $("#no-edges").hidden = shown.has_edges || project.strip.edge.every((edge) => edge === "plain");
  $("#tile").hidden = !shown.is_graph;
  showThreads(shown.threads);
  retarget();
}

export async function render() {
  fill($("#strip"), project.strip);
  const { lace, strip, threads: colours, title } = project;
  const wanted = { lace, strip, colours, title };
  if (same(asked, wanted)) return;
  if (asked?.lace.ground !== lace.ground) [scope.value, cursor] = ["all", null];
  asked = wanted;
  const next = {};
  const answer = await job("Drawing", "show", { project: light() }, async (message) => {
    Object.assign(next, message);
    if (message.thread_svg) {
      await threads.show(next.thread_svg, next, "Thread diagram");
      expectThreads();
      await painted();
    }
    if (message.pair_svg) {
      await pairs.show(next.pair_svg, next, "Pair diagram");
      shown = next;
      showDetails();
    }
  });
  if (!answer && asked === wanted) {
    asked = null;
    for (const picture of [pairs, threads]) picture.fade();
  }
}

function setUpZoom() {
  const calibrate = () =>
    document.documentElement.style.setProperty("--mm", `${$("#screen").value}px`);
  // Unlike localStorage, a cookie survives a change of port.
  const kept = document.cookie.match(/(?:^|; )lacesat-mm=([0-9.]+)/);
  $("#screen").value = kept?.[1] ?? 96 / 25.4;
  calibrate();
  $("#screen").addEventListener("input", ({ target: { value } }) => {
    document.cookie = `lacesat-mm=${value}; max-age=31536000; samesite=strict`;
    calibrate();
  });
  $("#zoom").addEventListener("change", ({ target: { value } }) => {
    $("#stitches").dataset.zoom = value;
    $("#measure").hidden = value !== "true";
  });
  for (const [one, other] of [
    [pairs, threads],
    [threads, pairs],
  ]) {
    one.frame.addEventListener("scroll", () =>
      other.frame.scrollTo(one.frame.scrollLeft, one.frame.scrollTop),
    );
  }
}

export function setUp({ palette, edges }) {
  for (const { marks } of [pairs, threads]) marks.append(svg("g", { class: "rings" }));
  for (const [word, name, picture] of palette) {
    $("#palette").append(
      html(
        "button",
        { value: word, title: word, click: () => apply(word) },
        html("span", {}, imageOf(picture)),
        name,
      ),
    );
  }
  pairs.sheet.addEventListener("click", (event) => {
    const place = placeIn(pairs.marks, event);
    chooseStitch(least(shown.places, (stitch) => distance(stitch, place)));
  });
  pairs.frame.addEventListener("keydown", moveByKey);
  $("#target").addEventListener("change", (event) => {
    if (event.target === at && scope.value === "all") scope.value = "one";
    retarget();
  });
  $("#typed").addEventListener("submit", (event) => {
    event.preventDefault();
    apply(event.target.elements.word.value);
  });
  $("#vary").addEventListener("click", vary);
  $("#variations").addEventListener("close", () => drop("Drawing variations"));
  $("#tile").addEventListener("click", putOnAGrid);
  for (const select of $$("#strip select")) offer(select, edges);
  onChange($("#strip"), (changed) =>
    edit(({ strip }) => ({ strip: { ...strip, ...changed(strip) } })),
  );
  setUpThreads(threads);
  setUpZoom();
}
