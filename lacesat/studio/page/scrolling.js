// Makes two frames scroll together.

import { same } from "./values.js";

const placeOf = (frame) => [frame.scrollLeft, frame.scrollTop];

// Only the frame that the user scrolls leads. If the other's scroll event set it in turn, even to
// where it is, Firefox and WebKit would end its smooth scroll there.
export function linkScrolling(first, second) {
  const followed = new Map(); // where each frame was last put, in following the other
  for (const [one, other] of [
    [first, second],
    [second, first],
  ]) {
    one.addEventListener("scroll", () => {
      if (same(followed.get(one), placeOf(one))) return;
      followed.delete(one);
      other.scrollTo(...placeOf(one));
      followed.set(other, placeOf(other));
    });
  }
}
