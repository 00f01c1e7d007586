"use strict";
// The gallery's script: it reads the grounds from the JSON that gallery.py puts in the page,
// filters and groups them, and draws a card for each.

// Cards are made this many at a time, so a large gallery opens without drawing them all.
const PAGE = 48;
const element = (id) => document.getElementById(id);
const grounds = JSON.parse(element("grounds").textContent);
const number = (n) => n.toLocaleString("en");
const counted = (n, one, many) => `${number(n)} ${n === 1 ? one : many}`;
// For each menu, by its id: the text under which a ground is listed there.
const filters = {
  symmetry: (ground) => `${ground.symmetry} (${ground.orbifold})`,
  holes: (ground) => ground.holes.join(", "),
  vertices: (ground) => String(ground.vertices),
  pairs: (ground) => String(ground.pairs),
};
let matches = []; // the grounds that pass the filters, in the order of their cards
let families = null; // when grouping, a map from each family to its matching grounds
let shown = 0; // how many of the matches have a card so far

// Return the drawing of a ground on a lattice, read from its Inkscape template. `cell` is
// [ax, ay, bx, by], the two vectors by which it repeats. Each stitch is [x, y, dx1, dy1, dx2, dy2]:
// its position and its two outgoing arcs. `least` is the least side of the square to show.
function latticeDrawing(ground) {
  const [rows, columns] = ground.period.split("x").map(Number);
  const stretch = ground.lattice === "triangular" ? Math.sqrt(3) : 1;
  const stitches = ground.template.match(/\[.*?\]/g).map((text) => {
    const [x, y, x1, y1, x2, y2] = JSON.parse(text);
    return [x, y * stretch, x1 - x, (y1 - y) * stretch, x2 - x, (y2 - y) * stretch];
  });
  return { cell: [columns, 0, 0, rows * stretch], stitches, least: 8 * stretch };
}

// Fill a card's <svg> with a square patch of the ground's pair diagram, with one repeat shaded.
function drawInto(svg, ground) {
  const { cell, stitches, least = 10 } = ground.drawing ?? latticeDrawing(ground);
  const [ax, ay, bx, by] = cell;
  const lengths = [Math.hypot(ax, ay), Math.hypot(bx, by)];
  const longest = Math.max(...lengths);
  const side = longest > 16 ? longest : Math.max(least, 2 * longest);
  // A relaxed repeat may be askew, and lies in the middle. One on a lattice lies at the top left.
  const [x0, y0] = ground.drawing ? [(side - ax - bx) / 2, (side - ay - by) / 2] : [0.5, 0.5];
  const [across, down] = lengths.map((length) => Math.ceil((1.5 * (side + 4)) / length));
  let arcs = "";
  let dots = "";
  for (const [x, y, dx1, dy1, dx2, dy2] of stitches) {
    const reach = side / 2 + Math.max(...[dx1, dy1, dx2, dy2].map(Math.abs));
    for (let i = -across; i <= across; i++) {
      for (let j = -down; j <= down; j++) {
        const [u, v] = [x0 + x + i * ax + j * bx, y0 + y + i * ay + j * by];
        if (Math.abs(u - side / 2) > reach || Math.abs(v - side / 2) > reach) continue;
        const start = `M${+u.toFixed(3)} ${+v.toFixed(3)}`;
        arcs += `${start}l${dx1} ${dy1}${start}l${dx2} ${dy2}`;
        dots += `${start}h0`;
      }
    }
  }
  const corner = ground.drawing ? `${x0} ${y0}` : "0 0";
  svg.setAttribute("viewBox", `0 0 ${side} ${side}`);
  svg.setAttribute("aria-label", `Pair diagram of a ${ground.period ?? "relaxed"} ground`);
  svg.querySelector(".repeat").setAttribute("d", `M${corner}l${ax} ${ay} ${bx} ${by} ${-ax} ${-ay}z`);
  svg.querySelector(".arcs").setAttribute("d", arcs);
  svg.querySelector(".stitches").setAttribute("d", dots);
}

// Return a new card: the ground's diagram, its facts, and its links if it has a lattice.
function cardOf(ground) {
  const card = element("card").content.firstElementChild.cloneNode(true);
  drawInto(card.querySelector("svg"), ground);
  if (ground.name) card.querySelector(".name").textContent = ground.name;
  else card.querySelector(".name").remove();
  card.querySelector(".tile").textContent = ground.ground;
  card.querySelector(".facts").textContent =
    `${ground.period ?? "graph"} · ${filters.symmetry(ground)} · holes ${filters.holes(ground)}\n` +
    `${counted(ground.vertices, "vertex", "vertices")} · ${counted(ground.pairs, "pair", "pairs")}` +
    (ground.drift ? `\nDrifts ${ground.drift > 0 ? "right" : "left"}: work it on the slant` : "");
  if (!ground.template) {
    card.querySelector(".actions").remove();
    return card;
  }
  const link = card.querySelector(".link");
  if (ground.link) {
    link.href = ground.link;
    link.setAttribute("aria-label", `Open ground ${ground.number} in GroundForge`);
  } else {
    const note = document.createElement("span");
    note.textContent = "GroundForge lacks these steps";
    link.replaceWith(note);
  }
  const template = card.querySelector(".template");
  template.href = "data:text/plain;charset=utf-8," + encodeURIComponent(ground.template);
  template.download = `${ground.period}_${ground.number}.txt`;
  template.setAttribute("aria-label", `Download the Inkscape template of ground ${ground.number}`);
  return card;
}

// Append the next page of cards, with a heading before each family's first, and return them.
function showMore() {
  const cards = [];
  for (const ground of matches.slice(shown, shown + PAGE)) {
    const family = families?.get(ground.family);
    if (family?.[0] === ground) {
      const heading = document.createElement("h2");
      heading.textContent =
        `Family ${ground.family.slice(0, 12)}: ${counted(family.length, "ground", "grounds")}`;
      element("cards").append(heading);
    }
    cards.push(element("cards").appendChild(cardOf(ground)));
  }
  shown += cards.length;
  element("more").hidden = shown === matches.length;
  const grouped = families ? ` in ${counted(families.size, "family", "families")}` : "";
  element("status").textContent = matches.length
    ? `Showing ${number(shown)} of ${counted(matches.length, "ground", "grounds")}${grouped}.`
    : "No ground matches these filters.";
  return cards;
}

// Apply the filters and the grouping, largest family first, and start again from the first page.
function refresh() {
  const chosen = Object.keys(filters).filter((name) => element(name).value);
  matches = grounds.filter((g) => chosen.every((name) => filters[name](g) === element(name).value));
  families = element("group").checked ? new Map() : null;
  if (families) {
    for (const ground of matches) {
      if (!families.has(ground.family)) families.set(ground.family, []);
      families.get(ground.family).push(ground);
    }
    matches = [...families.values()].sort((a, b) => b.length - a.length).flat();
  }
  shown = 0;
  element("cards").replaceChildren();
  showMore();
}

// Start up: number the grounds, and fill each menu with the values that occur.
grounds.forEach((ground, i) => (ground.number = i + 1));
for (const [name, value] of Object.entries(filters)) {
  const values = [...new Set(grounds.map(value))];
  values.sort(new Intl.Collator("en", { numeric: true }).compare);
  element(name).append(...values.map((text) => new Option(text, text)));
}
element("filters").addEventListener("change", refresh);
element("clear").addEventListener("click", () => {
  element("filters").reset();
  refresh();
});
element("more").addEventListener("click", () => showMore()[0].focus());
refresh();
