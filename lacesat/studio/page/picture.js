// Shows a diagram from the server, under a transparent overlay for marks.

import { html, imageOf, svg } from "./dom.js";

// Resolves once the next frame is painted, so that later work does not delay it. In a hidden tab,
// which paints no frames, it resolves after 100 ms.
export const painted = () =>
  new Promise((resolve) => {
    requestAnimationFrame(() => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    setTimeout(resolve, 100);
  });

export class Picture {
  constructor(frame) {
    this.frame = frame;
    this.image = html("span");
    this.marks = svg("svg", { "aria-hidden": true });
    this.sheet = html("div", { class: "sheet", hidden: "" }, this.image, this.marks);
    frame.append(this.sheet);
  }

  // Replaces the picture. The old one stays in view until the new one is ready.
  async show(source, { size: [across, down], scale }, alt) {
    const image = imageOf(source, alt);
    await image.decode();
    for (const [name, value] of Object.entries({ across, down, scale }))
      this.sheet.style.setProperty(`--${name}`, value);
    this.marks.setAttribute("viewBox", `0 0 ${across} ${down}`);
    this.image.replaceWith(image);
    this.image = image;
    this.sheet.hidden = false;
    this.frame.classList.remove("is-stale");
  }

  fade() {
    this.frame.classList.add("is-stale");
  }

  clear() {
    this.sheet.hidden = true;
  }
}

export function factsOf({ pairs, millimetres }) {
  const [across, down] = millimetres.map((length) => (length / 10).toFixed(1));
  return `${pairs} pairs, ${across} by ${down} cm`;
}
