// The size at which step 3 shows its diagrams, and the ruler that makes "True size" true.

import { $ } from "./dom.js";
import { linkScrolling } from "./scrolling.js";

const USUAL_MILLIMETRE = 3.78; // pixels, at the 96 to an inch that CSS assumes

export function setUpZoom(studio, pairs, threads) {
  const slider = $("#screen");
  // Earlier releases kept the calibration in a cookie.
  const kept = Number(document.cookie.match(/(?:^|; )lacesat-mm=([0-9.]+)/)?.[1]);
  if (kept && !studio.state.settings.millimetre) studio.history.remember({ millimetre: kept });
  slider.addEventListener("input", () =>
    studio.set({ settings: { ...studio.state.settings, millimetre: slider.valueAsNumber } }),
  );
  slider.addEventListener("change", () =>
    studio.history.remember({ millimetre: slider.valueAsNumber }),
  );
  $("#zoom").addEventListener("change", ({ target }) => studio.set({ zoom: target.value }));
  linkScrolling(pairs.frame, threads.frame);

  return ({ zoom, settings: { millimetre = USUAL_MILLIMETRE } }) => {
    const view = $("#stitches");
    if (view.dataset.zoom !== zoom) view.dataset.zoom = $("#zoom").value = zoom;
    view.style.setProperty("--mm", `${millimetre}px`);
    slider.value = millimetre;
    $("#measure").hidden = zoom !== "true";
  };
}
