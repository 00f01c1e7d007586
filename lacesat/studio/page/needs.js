// The jobs that the open step needs for its pictures, as a function of the state alone.

import { part } from "./values.js";

// Returns the stitches that step 3 changes. A stitch that was chosen on another ground goes with
// that ground, and the `scope` that the user set stays. An empty `at` is the ground's first stitch.
export function targetOf({ target, scope, project }) {
  const { ground } = project.lace;
  return target?.ground === ground ? target : { ground, scope, at: "", cursor: null };
}

const need = (label, task, project, more) => ({ label, task, request: { project, ...more } });

const strip = ({ project }) => need("Drawing", "show", part(project, "lace", "strip", "threads"));
const piece = ({ project }) =>
  project.piece && need("Drawing the piece", "preview", part(project, "piece"));

const BY_VIEW = {
  ground: ({ opened, browse: { query, page } }) => ({
    browse: opened
      ? null
      : { label: "Looking for grounds", task: "browse", request: { ...query, page } },
  }),
  draw: ({ project }) => ({
    sketch: need("Looking at your drawing", "sketch", part(project, "sketch", "lace", "strip")),
  }),
  stitches(state) {
    const { scope, at } = targetOf(state);
    const lace = part(state.project, "lace", "strip");
    return {
      strip: strip(state),
      images: scope === "images" ? need("Finding the images", "images", lace, { at }) : null,
      vary: state.isComparing ? need("Drawing variations", "vary", lace, { scope, at }) : null,
    };
  },
  piece: (state) => ({
    plan: need("Laying out", "plan", part(state.project, "design", "lace")),
    piece: piece(state),
  }),
  away: (state) => ({ strip: strip(state), piece: piece(state) }),
};

export const VIEWS = Object.keys(BY_VIEW);

// Returns { label, task, request } for each slot that is needed, and null for one to be emptied.
export const needsOf = (state) => (state.project && state.view ? BY_VIEW[state.view](state) : {});
