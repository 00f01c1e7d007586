// Step 1: browsing grounds, and opening what is pasted or dropped.

import { browse, choose, open, showMore } from "./actions.js";
import { $, cardOf, onClick, showList, tell } from "./dom.js";
import { fill, offer, onChange, onSubmit, showFields } from "./forms.js";

const MAX_BYTES = 5_000_000;
const FIELDS = {
  random: ["rows", "columns"],
  symmetric: ["rows", "columns", "symmetry"],
  graphs: ["stitches"],
};
const form = $("#browse");

function base64Of(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.addEventListener("load", () =>
      resolve(reader.result.slice(reader.result.lastIndexOf(",") + 1)),
    );
    reader.addEventListener("error", () =>
      reject(new Error("That cannot be read. If it is a folder, drop one of its files.")),
    );
    reader.readAsDataURL(blob);
  });
}

async function filesOf(blobs) {
  if (blobs.reduce((sum, { size }) => sum + size, 0) > MAX_BYTES)
    throw new Error("That is too large. The studio opens up to 5 MB at a time.");
  return Promise.all(
    blobs.map(async (blob) => ({ name: blob.name, content: await base64Of(blob) })),
  );
}

function setUpOpening(studio) {
  function openCarried(event, data) {
    const text = data.getData("text/plain");
    if (data.files.length || text) {
      event.preventDefault();
      openBlobs(data.files.length ? [...data.files] : [new Blob([text])]);
    }
  }

  const openBlobs = (blobs) => open(studio, filesOf(blobs));
  onSubmit($("#paste"), (text) => openBlobs([new Blob([text])]));
  onClick("#pick", () => $("#file").click());
  $("#file").addEventListener("change", ({ target }) => {
    if (target.files.length) openBlobs([...target.files]).then(() => (target.value = ""));
  });
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => openCarried(event, event.dataTransfer));
  addEventListener("paste", (event) => {
    if (!event.target.matches("input, textarea")) openCarried(event, event.clipboardData);
  });
}

export function setUp(studio, { symmetries }) {
  offer(form.elements.symmetry, { ...symmetries.square, ...symmetries.triangular });
  onChange(studio, form, ({ field, value }) => browse(studio, { [field]: value }));
  onClick("#more", () => showMore(studio));
  setUpOpening(studio);

  return ({ browse: { query, before }, opened, jobs }) => {
    const kind = opened ? "" : query.kind;
    fill(form, { ...query, kind });
    showFields(form, (name) => name === "kind" || FIELDS[kind]?.includes(name));
    const answer = jobs.browse?.answer;
    const heading = opened ? `The grounds in ${opened.name}. Tap one to work it.` : answer.none;
    tell($("#found-heading"), heading ?? "Tap a ground to work it.");
    showList($("#found"), opened?.cards ?? [...before, ...answer.cards], (card) =>
      cardOf(card, () => choose(studio, card.lace)),
    );
    $("#more").hidden = !answer?.more;
    $("#no-more").hidden = answer?.more !== false || !before.length;
  };
}
