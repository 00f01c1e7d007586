"""The tasks that the page can ask for. Each runs in a worker, and yields JSON objects.

A request holds the whole project, so a worker keeps no state. No text in a request is ever used as
a path.
"""

import binascii
import io
import json
import logging
import queue
from base64 import b64decode
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from itertools import islice
from typing import Any

import lacesat
from lacesat import InputError, Project
from lacesat.errors import Message
from lacesat.studio import words
from lacesat.studio.exports import exported
from lacesat.support.keys import text_in, two_in, whole_in

CARDS, MAX_OPENED = 12, 48
MAX_SIDE, MAX_GRAPH = 24, 14
_ONE_STITCH: dict[str, Any] = {"width": 2, "length": 1, "wraps": 20, "pin_distance": 12}

Request = dict[str, Any]
Messages = Iterator[dict[str, Any]]

log = logging.getLogger("lacesat")


def _project(request: Request) -> Project:
    return Project(request.get("project", {}))


def _named(name: str) -> Project:
    """Return the project of a traditional ground. The name is never read as a path."""
    return Project.of(io.BytesIO(name.encode()))


def _card(project: Project, label: str) -> dict[str, Any]:
    """Return a ground's card: a thread diagram of about two repeats, with plain edges."""
    lace, side, strip = project.lace, 10, project["strip"]
    if period := lace.ground.period:
        repeat = max(period.rows, period.columns)
        side = min(max(side, min(2 * repeat, 16), repeat + 2), 40)
    width = side * 7 // 4 if project["lace"]["lattice"] == "triangular" else side
    picture = lacesat.diagrams(
        lace, width=width, length=side, relax=strip["relax"], wraps=strip["wraps"]
    )
    return {"card": {"label": label, "lace": project["lace"], "picture": picture.thread_svg}}


def _warm(_: Request) -> Messages:
    """Draw something small, so that a new worker has loaded its libraries before it is needed."""
    lacesat.diagrams(_named("torchon"), length=2).pair_svg  # noqa: B018
    yield {}


def _choices(_: Request) -> Messages:
    """Yield what the page's menus offer: the stitches with their pictures, edges and symmetries."""
    torchon = _named("torchon").lace
    palette = [
        (word, name, lacesat.diagrams(torchon, stitch=word, **_ONE_STITCH).thread_svg)
        for word, name in words.STITCHES.items()
    ]
    yield {"palette": palette, "edges": words.EDGES, "symmetries": words.SYMMETRIES}


def _threads(shown: lacesat.Diagrams) -> dict[str, Any]:
    return {"thread_svg": shown.thread_svg, "size": shown.size, "scale": shown.scale}


def _facts(shown: lacesat.Diagrams) -> dict[str, Any]:
    return {"millimetres": shown.millimetres, "pairs": shown.strip.pairs}


def _preview(request: Request) -> Messages:
    """Yield the thread diagram of the piece, or of the strip if there is no piece."""
    project = _project(request)
    shown = lacesat.diagrams(project.piece or project)
    yield _threads(shown) | _facts(shown)


def _show(request: Request) -> Messages:
    """Yield the thread diagram, which the user is waiting for, and then the rest of step 3."""
    shown = lacesat.diagrams(project := _project(request))
    yield _threads(shown)
    yield _facts(shown) | {
        "pair_svg": shown.pair_svg, "places": shown.stitches, "threads": shown.threads,
        "legend": shown.legend, "name": project.name, "words": project.stitches,
        "has_edges": bool(shown.strip.band), "is_graph": isinstance(project.lace, lacesat.Graph),
    }  # fmt: skip


def _images(request: Request) -> Messages:
    yield {"images": list(_project(request).images(text_in(request, "at", "")))}


def _restitched(project: Project, word: str, request: Request) -> Project:
    """Put `word` on the stitches that the request's `scope` and `at` select."""
    scope = text_in(request, "scope", "all", ["one", "images", "all"])
    at = None if scope == "all" else text_in(request, "at", "")
    return project.with_stitch(word, at, images=scope == "images")


def _stitch(request: Request) -> Messages:
    yield {"lace": _restitched(_project(request), text_in(request, "word", ""), request)["lace"]}


def _vary(request: Request) -> Messages:
    """Yield a card of the ground for each stitch of the palette."""
    for word, name in words.STITCHES.items():
        yield _card(_restitched(_project(request), word, request), f"{name}: {word}")


def _found(request: Request) -> Iterator[tuple[str, Any]]:
    """Yield a label and a source for each ground on the requested page of the browser."""
    kind = text_in(request, "kind", "", ["named", "random", "symmetric", "graphs"])
    page = whole_in(request, "page", 0, 0)
    if kind == "named":
        yield from ((f"{name.capitalize()} ground", _named(name).lace) for name in words.GROUNDS)
    elif kind == "graphs":
        if (stitches := whole_in(request, "stitches", 0, 1)) > MAX_GRAPH:
            raise InputError(f"The studio lists grounds of up to {MAX_GRAPH} stitches.")
        graphs = enumerate(lacesat.graphs(stitches, limit=CARDS * (page + 1), jobs=1), 1)
        yield from ((f"Number {n}", graph) for n, graph in islice(graphs, CARDS * page, None))
    else:
        size = whole_in(request, "rows", 0, 1), whole_in(request, "columns", 0, 1)
        if max(size) > MAX_SIDE:
            raise InputError(f"The studio finds repeats of up to {MAX_SIDE} rows and columns.")
        symmetry = text_in(request, "symmetry", "") if kind == "symmetric" else None
        for ground in lacesat.find(size, symmetry=symmetry, limit=CARDS, seed=page):
            facts = lacesat.describe(ground)
            yield f"{facts.vertices} stitches, {facts.pairs} pairs", ground


def _browse(request: Request) -> Messages:
    for label, source in _found(request):
        yield _card(Project.of(source), label)


def _open(request: Request) -> Messages:
    """Open a file or pasted text. Yield the new project if it holds one thing, or else cards."""
    try:
        stream = io.BytesIO(b64decode(text_in(request, "content", ""), validate=True))
    except (binascii.Error, ValueError):
        raise InputError("The file did not arrive whole.") from None
    stream.name = text_in(request, "name", "what you pasted")[:100]
    with closing(_project(request).opened(stream)) as things:
        found = list(islice(things, MAX_OPENED + 1))
    if not found[1:]:
        yield {"part": found[0][0], "project": dict(found[0][1])}
        return
    if found[MAX_OPENED:]:
        log.info("These are the first %s grounds of more.", MAX_OPENED)
    for number, (part, project) in enumerate(found[:MAX_OPENED], 1):
        if part == "lace":
            yield _card(project, f"Ground {number}")
        else:
            log.info("Number %s is no finished ground. Open it by itself.", number)


def _choose(request: Request) -> Messages:
    """Make a card's ground the project's lace."""
    project = _project(request)
    project = project.with_lace(project.changed(lace=request.get("lace")).lace)
    yield {key: project[key] for key in ("lace", "strip")}


def _tile(request: Request) -> Messages:
    """Put a graph on the smallest lattice period that holds it."""
    project = _project(request)
    if not (ground := next(lacesat.find(like=project, up_to=8), None)):
        raise InputError("No grid of up to 8 by 8 holds this ground. It can be worked as it is.")
    project = project.with_lace(lacesat.Pattern(ground, project.lace.stitch))
    yield {key: project[key] for key in ("lace", "strip")}


def _draw(request: Request) -> Messages:
    """Yield the checked sketch, after copying the ground into it or making a stroke, if asked."""
    project = _project(request)
    if request.get("copy"):
        project = project.with_sketch(project.lace.ground)
    if "start" in request and "end" in request:
        project = project.with_stroke(two_in(request, "start"), two_in(request, "end"))
    project.paper()  # which refuses a sketch that is too large
    yield {"sketch": project["sketch"]}


def _sketch(request: Request) -> Messages:
    """Yield the sketch's paper and troubles, and then its card if it can be worked."""
    project = _project(request)
    paper, troubles = project.paper(), lacesat.troubles(project.sketch)
    yield {"sketch": project["sketch"], "paper": paper, "troubles": [t._asdict() for t in troubles]}
    if all(trouble.kind == "note" for trouble in troubles):
        yield _card(project.with_lace(lacesat.Pattern(project.sketch)), "Your drawing")


def _finish(request: Request) -> Messages:
    """Yield the next completion of the sketch, or the arcs that rule out any."""
    try:
        yield {"sketch": _project(request).finished()["sketch"]}
    except lacesat.NoFinish as error:
        yield {"blamed": error.arcs}


def _plan(request: Request) -> Messages:
    """Yield the design and its plan, after moving one `region` or, with `tidy`, finding room for
    all.
    """
    project = _project(request)
    if "region" in request:
        by = two_in({"by": [0, 0]} | request, "by")
        project = project.placed(request["region"], *by, bool(request.get("keeps_column")))
    elif request.get("tidy") and (plan := project.plan())["fault"]:
        for region in range(len(plan["regions"])):
            with suppress(InputError):
                project = project.placed(region)
    plan = project.plan()
    plan["fault"] = plan["fault"] and words.plainly(plan["fault"])
    yield {"design": project["design"], "plan": plan}


def _join(request: Request) -> Messages:
    """Compose the piece in a thread, so that its progress can be yielded meanwhile."""
    project, reports = _project(request), queue.Queue[lacesat.Progress]()
    with ThreadPoolExecutor(1) as threads:
        work = threads.submit(lacesat.compose, project, progress=reports.put)
        while not work.done():
            with suppress(queue.Empty):
                report = reports.get(timeout=0.05)
                yield {"progress": report.done / report.total}
    yield {"piece": project.with_piece(work.result())["piece"]}


def _export(request: Request) -> Messages:
    yield exported(_project(request), request)


TASKS: dict[str, Callable[[Request], Messages]] = {
    task.__name__.lstrip("_"): task
    for task in (
        *(_warm, _choices, _show, _preview, _images, _stitch, _vary, _browse, _open, _choose),
        *(_tile, _draw, _sketch, _finish, _plan, _join, _export),
    )
}


class _Notes(logging.Handler):
    """Collects what the API logs during a task, in the page's words, each text once."""

    def __init__(self) -> None:
        super().__init__()
        self.texts: dict[str, None] = {}

    def emit(self, record: logging.LogRecord) -> None:
        message = record.msg if isinstance(record.msg, Message) else record.getMessage()
        self.texts[words.plainly(message)] = None


def answer(name: str, request: Request) -> Iterator[str]:
    """Run a task, and yield lines of JSON. The last has the logged `notes`, or an `error`."""
    log.setLevel(logging.INFO)
    log.addHandler(notes := _Notes())
    try:
        for message in TASKS[name](request):
            yield json.dumps(message, separators=(",", ":")) + "\n"
        last: dict[str, Any] = {"notes": list(notes.texts)}
    except lacesat.LacesatError as error:
        last = {"error": words.plainly(error)}
    finally:
        log.removeHandler(notes)
    yield json.dumps(last) + "\n"
