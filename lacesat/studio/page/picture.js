// Shows a job's diagram, under a transparent overlay for marks.

import { fadeWhile, html, imageOf, placeIn, svg } from "./dom.js";

const loads = new Set(); // the diagrams that are being decoded

// Resolves once the diagrams that have come are on the screen, so that later work does not delay
// them. A hidden tab paints no frames, so there it does not wait for more than 100 ms.
export async function painted() {
  await Promise.resolve(); // until the page is drawn from the new state, which starts the loads
  await Promise.all(loads);
  await new Promise((resolve) => {
    requestAnimationFrame(() => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    setTimeout(resolve, 100);
  });
}

export class Picture {
  shown = null; // the job whose diagram is on show
  #wanted = null; // the id of the job whose diagram is to be
  #image = html("span");

  // `key` names the diagram in a job's answer.
  constructor(frame, key, alt) {
    Object.assign(this, { frame, key, alt });
    this.marks = svg("svg", { "aria-hidden": true });
    this.sheet = html("div", { class: "sheet", hidden: "" }, this.#image, this.marks);
    frame.append(this.sheet);
  }

  // Shows the job's diagram. Until that is ready an older one stays, faded. If none is coming, the
  // frame is empty.
  show(job) {
    const source = job?.answer[this.key];
    const isComing = Boolean(source) || job?.status === "running";
    const wanted = source ? job.id : null;
    if (wanted !== null && wanted !== this.#wanted) {
      const load = this.#load(job, imageOf(source, this.alt)).finally(() => loads.delete(load));
      loads.add(load);
    }
    this.#wanted = wanted;
    if (!isComing) this.shown = null;
    this.sheet.hidden = !this.shown;
    fadeWhile(this.frame, job, isComing && this.shown?.id !== job.id);
  }

  async #load(job, image) {
    await image.decode();
    if (this.#wanted !== job.id) return;
    const { size, scale } = job.answer;
    for (const [name, value] of Object.entries({ across: size[0], down: size[1], scale }))
      this.sheet.style.setProperty(`--${name}`, value);
    this.marks.setAttribute("viewBox", `0 0 ${size.join(" ")}`);
    this.#image.replaceWith(image);
    [this.#image, this.shown] = [image, job];
    this.show(job);
  }

  // Returns the place of the diagram that is in the middle of the frame.
  middle() {
    const { left, top, width, height } = this.frame.getBoundingClientRect();
    return placeIn(this.marks, { clientX: left + width / 2, clientY: top + height / 2 });
  }

  // Scrolls just so far that a place of the diagram is well within the frame.
  reveal(place) {
    const { x, y } = new DOMPoint(place[0], place[1]).matrixTransform(this.marks.getScreenCTM());
    const { left, top, width, height } = this.frame.getBoundingClientRect();
    const excess = (at, size) => at - Math.min(Math.max(at, 0.15 * size), 0.85 * size);
    this.frame.scrollBy(excess(x - left, width), excess(y - top, height));
  }
}
