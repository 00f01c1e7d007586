// The page's state, history and jobs, with no browser. test_studio_logic.py runs this file.

import assert from "node:assert/strict";
import { test } from "node:test";

import * as act from "../../lacesat/studio/page/actions.js";
import { latest } from "../../lacesat/studio/page/jobs.js";
import { VIEWS, needsOf, targetOf } from "../../lacesat/studio/page/needs.js";
import { linkScrolling } from "../../lacesat/studio/page/scrolling.js";
import { Stopped, connect } from "../../lacesat/studio/page/server.js";
import { fileName } from "../../lacesat/studio/page/values.js";
import { FIRST, Server, idle } from "./fake_server.mjs";

const [equal, deepEqual] = [assert.equal, assert.deepEqual];
const set = (tab, field, value) => act.setStrip(tab, { field, value });
const said = (tab) => tab.state.said.notes.join(" ");

async function opened(view, keys) {
  const server = new Server();
  server.steps[0].project = { ...FIRST, ...keys };
  const tab = await server.tab(view);
  await server.answerAll();
  return [server, tab];
}

test("a late answer is not shown, even if its state comes back", async () => {
  const [server, tab] = await opened("away", { piece: "corner" });
  await tab.change(() => ({ piece: "mat" }));
  await tab.travel("undo");
  await server.answer("preview");
  equal(tab.state.jobs.piece.answer.echo, undefined);
  await server.answerAll();
  equal(tab.state.jobs.piece.answer.echo.project.piece, "corner");
});

test("a job outlives a visit to another step, and is not asked twice", async () => {
  const [server, tab] = await opened("piece");
  await tab.change(() => ({ piece: "square mat" }));
  for (const view of ["away", "draw", "piece"]) await idle().then(() => tab.go(view));
  await server.answerAll();
  equal(tab.state.jobs.piece.answer.echo.project.piece, "square mat");
  equal(server.asked.filter((name) => name === "preview").length, 1);
});

test("a picture is asked for again only if what it depends on changes", async () => {
  const [server, tab] = await opened("stitches");
  const { id } = tab.state.jobs.strip;
  await tab.change(() => ({ title: "Collar", sketch: {} }));
  equal(tab.state.jobs.strip.id, id);
  for (const width of [13, 14, 15]) await set(tab, "width", width);
  await server.answerAll();
  equal(server.asked.filter((name) => name === "show").length, 3); // 14 was never begun
});

test("the earlier answer stands in while a job runs, but not once it is cancelled", async () => {
  const [server, tab] = await opened("stitches");
  await set(tab, "width", 20);
  await idle();
  equal(latest(tab.state.jobs.strip).request.project.strip.width, 12);
  tab.jobs.cancel("strip");
  await idle();
  deepEqual([latest(tab.state.jobs.strip), tab.isAtRest, server.waiting], [null, true, []]);
  tab.jobs.drop("strip");
  await server.answerAll();
  equal(latest(tab.state.jobs.strip).request.project.strip.width, 20);
});

test("a replaced job that does not end by itself is aborted", async (context) => {
  context.mock.timers.enable({ apis: ["setTimeout"] });
  const server = new Server();
  const tab = await server.tab("stitches");
  await set(tab, "width", 20);
  context.mock.timers.tick(500);
  await idle();
  deepEqual(
    server.waiting.map(({ request }) => request.project.strip.width),
    [20],
  );
});

test("a join counts only for the design that it was asked for", async () => {
  const [server, tab] = await opened("stitches", { design: { width: 9 } });
  act.join(tab);
  await idle();
  await set(tab, "width", 20);
  await server.answer("join", { changed: { piece: "nine" } });
  deepEqual([server.project.piece, server.project.strip.width], ["nine", 20]);
  act.join(tab);
  await idle();
  await tab.change(() => ({ design: { width: 11 }, piece: null }));
  await server.answer("join", { changed: { piece: "nine" } });
  equal(server.project.piece, null);
  assert.match(said(tab), /Joining was stopped/);
});

test("a link goes when its ground changes", async () => {
  const [server, tab] = await opened("away");
  act.makeLink(tab);
  await server.answerAll();
  equal(tab.state.jobs.link.status, "done");
  await set(tab, "width", 20);
  equal(tab.state.jobs.link, undefined);
});

test("a region is taken out once, however often or from wherever that is asked", async () => {
  const region = [{ motif: "star" }, { motif: "star" }];
  const [server, first] = await opened("piece", { design: { region } });
  const second = await server.tab("piece");
  await server.answerAll();
  for (const tab of [first, second]) tab.set({ selected: 0 });
  for (const tab of [first, first, second]) act.removeRegion(tab);
  await idle();
  const oneLeft = { changed: { design: { region: region.slice(1) } } };
  for (const _ of [first, second]) await server.answer("remove", oneLeft);
  await server.answerAll();
  equal(server.asked.filter((name) => name === "remove").length, 2);
  equal(server.steps.length, 2);
  assert.match(said(second), /Nothing was done/);
});

test("a stitch that was chosen on one ground is not changed on another", async () => {
  const [server, tab] = await opened("stitches");
  tab.set({ target: { ground: FIRST.lace.ground, scope: "one", at: "b2" } });
  tab.change(() => ({ lace: { ground: "8,1" } }));
  await act.applyStitch(tab, "CT");
  deepEqual([server.asked.includes("stitch"), targetOf(tab.state).scope], [false, "all"]);
});

test("the scope that the user set outlasts a redraw and a ground, unlike the stitch", async () => {
  const [server, tab] = await opened("stitches");
  act.setTarget(tab, { field: "at", value: "b2" });
  await tab.change(() => ({ lace: { ground: "8,1" } }));
  act.setTarget(tab, { field: "scope", value: "one" }); // while the old ground is still on show
  for (const ground of ["8,1", "483,348,834"]) {
    await tab.change(() => ({ lace: { ground } }));
    deepEqual(targetOf(tab.state), { ground, scope: "one", at: "", cursor: null });
    await server.answerAll();
  }
});

test("random grounds are others each time, but keep their order from page to page", async () => {
  const [server, tab] = await opened("ground");
  const seeds = [];
  for (const next of [act.browse, act.showMore, act.browse]) {
    next(tab, { kind: "random" });
    await idle();
    seeds.push(tab.state.jobs.browse.request.seed);
    await server.answer("browse", { more: true });
  }
  deepEqual([seeds[0] === seeds[1], seeds[1] === seeds[2]], [true, false]);
});

test("a tab that is behind makes its change on top of the other's", async () => {
  const [server, first] = await opened("ground");
  const second = await server.tab("ground");
  await set(first, "width", 20);
  await act.colourThread(first, 3, "red");
  await set(second, "length", 30);
  const { strip, threads } = server.project;
  deepEqual([strip.width, strip.length, threads], [20, 30, { 3: "red" }]);
  deepEqual(second.state.project, server.project);
  await set(first, "length", 16); // as this tab still shows it
  equal(server.project.strip.length, 16);
});

test("a tab that is behind undoes nothing unseen, and says when it ends a redo", async () => {
  const [server, first] = await opened("ground");
  const second = await server.tab("ground");
  for (const width of [20, 21]) await set(first, "width", width);
  await second.travel("undo");
  deepEqual([server.project.strip.width, second.state.project.strip.width], [21, 21]);
  assert.match(said(second), /another tab/);
  await first.travel("undo");
  await set(second, "length", 30);
  assert.match(said(second), /can no longer be redone/);
});

test("tabs tell each other of changes and of settings", async () => {
  const [server, tabs] = [new Server(), []];
  const [first, second] = [await server.tab("away", tabs), await server.tab("away", tabs)];
  await set(first, "width", 20);
  await server.answerAll();
  equal(second.state.project.strip.width, 20);
  await first.history.remember({ paper: "a3" });
  await server.answerAll();
  equal(second.state.settings.paper, "a3");
  equal((await server.tab(null)).state.view, "away");
});

test("a change that cannot be saved is known to be unsaved, and is saved later", async () => {
  const [server, tab] = await opened("stitches");
  server.isStopped = true;
  set(tab, "width", 20);
  await idle();
  const { stopped, unsaved, project, saved } = tab.state;
  deepEqual([Boolean(stopped), unsaved, project.strip.width, saved.strip.width], [true, 1, 20, 12]);
  server.isStopped = false;
  tab.resume();
  await server.answerAll();
  deepEqual([tab.state.unsaved, server.project.strip.width], [0, 20]);
  equal(latest(tab.state.jobs.strip).request.project.strip.width, 20);
});

test("a change that is refused for good is taken back", async () => {
  const [server, tab] = await opened("ground");
  server.isSlowToSave = true;
  set(tab, "width", 20);
  await idle();
  server.waiting[0].fail(new Error("Too large."));
  await idle();
  deepEqual([tab.state.project, tab.state.said.error.message], [FIRST, "Too large."]);
});

test("the notes on a loss name the step that can be undone", async () => {
  const [server, tab] = await opened("ground");
  act.choose(tab, {});
  await idle();
  tab.go("away");
  server.losses = ["Gone: a title."];
  await server.answer("choose", { changed: { title: "new" } });
  deepEqual([said(tab), tab.state.said.step], ["Gone: a title.", tab.state.step]);
  equal(tab.state.view, "away"); // where the user has gone since
});

test("a second press of Show more does not skip a page", async () => {
  const server = new Server();
  const tab = await server.tab("ground");
  await server.answer("browse", { card: "a" }, { card: "b" }, { more: true });
  act.showMore(tab);
  act.showMore(tab);
  deepEqual([tab.state.browse.page, tab.state.browse.before], [1, ["a", "b"]]);
  await server.answerAll();
});

test("two tabs end up alike, with every change, in whatever order calls are answered", async () => {
  let seed = 1;
  const pick = (items) => items[(seed = (seed * 48271) % 2147483647) % items.length];
  const [server, tabs] = [new Server(), []];
  for (const view of ["stitches", "piece"]) await server.tab(view, tabs);
  server.isSlowToSave = true;
  for (const mayUndo of [false, true]) {
    let count = server.project.strip.width;
    const widen = (tab) => {
      count += 1;
      tab.change(({ strip }) => ({ strip: { ...strip, width: strip.width + 1 } }));
    };
    const moves = [
      widen,
      (tab) => tab.go(pick(VIEWS)),
      (tab) => tab.change(() => ({ piece: pick([null, "corner", "mat"]) })),
      (tab) => mayUndo && tab.travel(pick(["undo", "redo"])),
      ...Array(8).fill(() => pick(server.waiting)?.answer()),
    ];
    for (let i = 0; i < 1500; i += 1) await idle().then(() => void pick(moves)(pick(tabs)));
    await server.answerAll();
    if (!mayUndo) equal(server.project.strip.width, count);
    for (const { state, isAtRest } of tabs) {
      deepEqual([isAtRest, state.project], [true, server.project]);
      for (const [slot, need] of Object.entries(needsOf(state)))
        deepEqual(state.jobs[slot]?.answer.echo, need?.request);
    }
  }
});

test("a call is made again if its connection has just closed", async () => {
  const failing = (times) => async () => {
    if ((times -= 1) >= 0) throw new TypeError("Load failed");
    return new Response('{"a":1}\n{"b":2}\n');
  };
  deepEqual(await connect("token", failing(1))("show"), { a: 1, b: 2 });
  await assert.rejects(connect("token", failing(2))("show"), Stopped);
});

test("the frame that is scrolled is never set by the one that follows", () => {
  class Frame extends EventTarget {
    scrollLeft = 0;
    scrollTop = 0;
    sets = 0;
    scrollTo(x, y) {
      [this.scrollLeft, this.scrollTop, this.sets] = [x, Math.round(y), this.sets + 1];
    }
    tell = () => this.dispatchEvent(new Event("scroll"));
  }
  const [first, second] = [new Frame(), new Frame()];
  linkScrolling(first, second);
  for (const top of [10.4, 20.4, 30.4]) {
    first.scrollTop = top;
    for (const frame of [second, first, second]) if (frame.scrollTop) frame.tell();
  }
  deepEqual([first.sets, second.scrollTop], [0, 30]);
  second.scrollTop = 5;
  second.tell();
  equal(first.scrollTop, 5);
});

test("a file's name keeps all of a title that a name may have", () => {
  equal(fileName("Märta’s no. 2 (rose)", ".pdf"), "Märta’s no. 2 (rose).pdf");
  equal(fileName('../<b>:"a"\n?.', ".pdf"), "b a.pdf");
  equal(fileName(" ", " strip.pdf"), "lace strip.pdf");
});
