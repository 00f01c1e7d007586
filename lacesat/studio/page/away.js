// Step 5: patterns, pictures and links to take away.

import { exported, makeLink } from "./actions.js";
import { $, $$, download, html, onClick, tell } from "./dom.js";
import { fill, onChange } from "./forms.js";
import { Picture } from "./picture.js";
import { fileName } from "./values.js";

const KINDS = {
  pattern: ["Whole pattern (PDF)", "pattern"],
  pricking: ["Pricking (PDF)", "pricking"],
  thread: ["Thread diagram", "threads"],
  pair: ["Pair diagram", "pairs"],
}; // each one's button, and its word in a file's name
const USUAL = { paper: "a4", ending: "png" };
const IDLE = 600; // ms without a key, after which the title is saved
const pictures = {
  strip: new Picture($("#away-ground .picture"), "thread_svg", "Thread diagram"),
  piece: new Picture($("#away-piece .picture"), "thread_svg", "Thread diagram"),
};

async function fetchFile(studio, request, what) {
  const answer = await exported(studio, request, what);
  if (!answer) return;
  const content = Uint8Array.from(atob(answer.file), (letter) => letter.charCodeAt(0));
  download(fileName(answer.title, ` ${what}.${request.ending}`), content);
}

// Downloads a `kind` of picture of the "strip" or the "piece".
function fetchPicture(studio, kind, part) {
  const { paper, ending } = { ...USUAL, ...studio.state.settings };
  const isPdf = kind === "pattern" || kind === "pricking";
  const request = { kind, piece: part === "piece", paper, ending: isPdf ? "pdf" : ending };
  return fetchFile(studio, request, `${part} ${KINDS[kind][1]}`);
}

// Returns the function that shows a design's own title, which heads its piece if no other is typed.
function setUpOwnTitle(studio) {
  const click = () => studio.change(({ design: { title: _, ...design } }) => ({ design }), "title");
  const words = html("span");
  const remove = html("button", { type: "button", click }, "Remove that title");
  const line = html("p", { id: "own-title", class: "hint" }, words, " ", remove);
  $("#naming").after(line);
  return ({ title, design }) => {
    line.hidden = Boolean(title) || !design?.title;
    tell(words, line.hidden ? "" : `The piece is titled “${design.title}”.`);
  };
}

export function setUp(studio) {
  for (const [part, { frame }] of Object.entries(pictures)) {
    for (const [kind, [label]] of Object.entries(KINDS)) {
      const click = () => fetchPicture(studio, kind, part);
      const button = html("button", { class: kind === "pattern" ? "main" : "", click }, label);
      $(".downloads", frame.parentNode).append(button);
    }
  }
  onClick("#template", () => fetchFile(studio, { kind: "inkscape", ending: "txt" }, "template"));
  onClick("#make-link", async () => (await makeLink(studio)) && $("#link input").select());
  const retitle = ({ value }) => studio.change(() => ({ title: value }), "title");
  onChange(studio, $("#naming"), retitle, IDLE);
  onChange(studio, $("#printing"), ({ field, value }) =>
    studio.history.remember({ [field]: value }),
  );
  const drawOwnTitle = setUpOwnTitle(studio);

  return ({ project, settings, jobs }) => {
    drawOwnTitle(project);
    fill($("#naming"), project);
    fill($("#printing"), { ...USUAL, ...settings });
    for (const [part, picture] of Object.entries(pictures)) picture.show(jobs[part]);
    for (const element of $$("#away-piece :is(.picture, .downloads)"))
      element.hidden = !project.piece;
    $("#away-piece .hint").hidden = Boolean(project.piece);
    const link = jobs.link?.answer.link ?? "";
    $("#link").hidden = !link;
    if ($("#link input").value !== link) $("#link input").value = $("#link a").href = link;
  };
}
