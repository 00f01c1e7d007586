// The page's entry point. It connects the studio to the server and to the other tabs, and draws
// the page from each new state. Each step's file has a `setUp(studio, choices)`, which listens to
// its controls and returns its `draw(state)`.

import * as away from "./away.js";
import * as frame from "./frame.js";
import * as ground from "./ground.js";
import { painted } from "./picture.js";
import * as piece from "./piece.js";
import { connect } from "./server.js";
import * as draw from "./sketch.js";
import * as stitches from "./stitches.js";
import { Studio } from "./studio.js";

const address = new URLSearchParams(location.hash.slice(1));
const tabs = new BroadcastChannel("lacesat studio");
const studio = new Studio({
  call: connect(address.get("token"), (...request) => fetch(...request)),
  announce: () => tabs.postMessage(null),
  pause: (message) => message.thread_svg && painted(),
});

async function start() {
  studio.watch(frame.setUp(studio, address));
  const [choices] = await Promise.all([
    studio.persist(() => studio.call("choices")),
    studio.history.catchUp(),
  ]);
  const steps = Object.entries({ ground, draw, stitches, piece, away });
  const drawers = Object.fromEntries(
    steps.map(([view, step]) => [view, step.setUp(studio, choices)]),
  );
  studio.watch((state) => drawers[state.view]?.(state));
  studio.start(address.get("view"));

  // A tab of another browser, or of another studio on the same work, is not told of changes.
  const catchUp = () => document.hidden || studio.history.catchUp();
  tabs.addEventListener("message", () => studio.history.catchUp());
  document.addEventListener("visibilitychange", catchUp);
  addEventListener("focus", catchUp);
}

// Pasting a restarted studio's address may change only the hash, which loads nothing by itself.
addEventListener("hashchange", () => location.reload());
start().catch((error) => studio.complain(error));
