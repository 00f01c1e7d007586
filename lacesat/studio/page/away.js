// Step 5: patterns, pictures, links and the studio's own file.

import { $, $$, download, html, same } from "./dom.js";
import { Picture } from "./picture.js";
import { job, say } from "./server.js";
import { edit, light, project, settled } from "./store.js";

const KINDS = {
  pattern: "Whole pattern (PDF)",
  pricking: "Pricking (PDF)",
  thread: "Thread diagram",
  pair: "Pair diagram",
};
const parts = ["#away-ground", "#away-piece"].map((selector, isPiece) => {
  const box = $(selector);
  return { box, isPiece: Boolean(isPiece), picture: new Picture($(".picture", box)), asked: null };
});
let typing = null;

const fileName = (ending) =>
  `${
    project.title
      .replace(/[^\p{L}\p{N}]+/gu, " ")
      .trim()
      .slice(0, 60) || "lace"
  }${ending}`;

async function exported(request) {
  await saveTitle();
  say();
  return job(`Making the ${request.kind} file`, "export", {
    project: request.piece ? project : light(),
    ...request,
  });
}

async function fetchFile(request, ending) {
  const answer = await exported(request);
  if (answer)
    download(
      fileName(ending),
      Uint8Array.from(atob(answer.file), (letter) => letter.charCodeAt(0)),
    );
}

function fetchPicture(kind, piece) {
  const ending = ["pattern", "pricking"].includes(kind) ? "pdf" : $("#ending").value;
  return fetchFile({ kind, piece, ending, paper: $("#paper-size").value }, ` ${kind}.${ending}`);
}

async function makeLink() {
  const answer = await exported({ kind: "groundforge" });
  if (!answer) return;
  $("#link input").value = $("#link a").href = answer.link;
  $("#link").hidden = false;
  $("#link input").select();
}

function saveTitle() {
  if (typing === null) return settled();
  clearTimeout(typing);
  typing = null;
  const title = $("#title").value;
  return edit(() => ({ title }));
}

async function preview(part) {
  const wanted = part.isPiece ? project.piece : [project.lace, project.strip, project.threads];
  for (const element of $$(".picture, .downloads", part.box)) element.hidden = !wanted;
  if (!wanted || same(part.asked, wanted)) return;
  part.picture.fade();
  if (!part.isPiece) $("#link").hidden = true;
  const shown = await job(part.isPiece ? "Drawing the piece" : "Drawing the strip", "preview", {
    project: part.isPiece ? project : light(),
  });
  part.asked = shown && wanted;
  if (shown) await part.picture.show(shown.thread_svg, shown, "Thread diagram");
}

export function render() {
  if (typing === null) $("#title").value = project.title;
  $("#away-piece .hint").hidden = Boolean(project.piece);
  parts.forEach(preview);
}

export function setUp() {
  for (const { box, isPiece } of parts) {
    const button = ([kind, label]) =>
      html(
        "button",
        { class: kind === "pattern" ? "main" : "", click: () => fetchPicture(kind, isPiece) },
        label,
      );
    $(".downloads", box).append(...Object.entries(KINDS).map(button));
  }
  $("#template").addEventListener("click", () => fetchFile({ kind: "inkscape" }, " template.txt"));
  $("#make-link").addEventListener("click", makeLink);
  $("#title").addEventListener("input", () => {
    clearTimeout(typing);
    typing = setTimeout(saveTitle, 600);
  });
  $("#title").addEventListener("change", saveTitle);
  addEventListener("beforeunload", (event) => typing !== null && event.preventDefault());
  for (const button of $$(".save")) {
    button.addEventListener("click", () =>
      saveTitle().then(() => download(fileName(".lace.json"), `${JSON.stringify(project)}\n`)),
    );
  }
}
