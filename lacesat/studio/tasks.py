"""What the page can ask for. Each task runs in a worker, and yields messages.

A request holds the whole project, so a worker keeps nothing. Nothing in one is taken for a path.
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
    """As text, since a file of that name may lie in the working folder."""
    return Project.of(io.BytesIO(name.encode()))


def _card(project: Project, label: str) -> dict[str, Any]:
    """About two repeats, with plain edges."""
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
    lacesat.diagrams(_named("torchon"), length=2).pair_svg  # noqa: B018
    yield {}


def _choices(_: Request) -> Messages:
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
    project = _project(request)
    shown = lacesat.diagrams(project.piece or project)
    yield _threads(shown) | _facts(shown)


def _show(request: Request) -> Messages:
    """The threads come first, since they are what a lacemaker waits for."""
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
    scope = text_in(request, "scope", "all", ["one", "images", "all"])
    at = None if scope == "all" else text_in(request, "at", "")
    return project.with_stitch(word, at, images=scope == "images")


def _stitch(request: Request) -> Messages:
    yield {"lace": _restitched(_project(request), text_in(request, "word", ""), request)["lace"]}


def _vary(request: Request) -> Messages:
    for word, name in words.STITCHES.items():
        yield _card(_restitched(_project(request), word, request), f"{name}: {word}")


def _found(request: Request) -> Iterator[tuple[str, Any]]:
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
        if (
            max(size := (whole_in(request, "rows", 0, 1), whole_in(request, "columns", 0, 1)))
            > MAX_SIDE
        ):
            raise InputError(f"The studio finds repeats of up to {MAX_SIDE} rows and columns.")
        symmetry = text_in(request, "symmetry", "") if kind == "symmetric" else None
        for ground in lacesat.find(size, symmetry=symmetry, limit=CARDS, seed=page):
            facts = lacesat.describe(ground)
            yield f"{facts.vertices} stitches, {facts.pairs} pairs", ground


def _browse(request: Request) -> Messages:
    for label, source in _found(request):
        yield _card(Project.of(source), label)


def _open(request: Request) -> Messages:
    """One thing is opened at once. Several grounds are shown, to choose from."""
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
    project = _project(request)
    project = project.with_lace(project.changed(lace=request.get("lace")).lace)
    yield {key: project[key] for key in ("lace", "strip")}


def _tile(request: Request) -> Messages:
    project = _project(request)
    if not (ground := next(lacesat.find(like=project, up_to=8), None)):
        raise InputError("No grid of up to 8 by 8 holds this ground. It can be worked as it is.")
    project = project.with_lace(lacesat.Pattern(ground, project.lace.stitch))
    yield {key: project[key] for key in ("lace", "strip")}


def _draw(request: Request) -> Messages:
    """The sketch once it is checked: perhaps after a stroke, or as a copy of the ground."""
    project = _project(request)
    if request.get("copy"):
        project = project.with_sketch(project.lace.ground)
    if "start" in request and "end" in request:
        project = project.with_stroke(two_in(request, "start"), two_in(request, "end"))
    project.paper()  # which refuses a sketch that is too large
    yield {"sketch": project["sketch"]}


def _sketch(request: Request) -> Messages:
    project = _project(request)
    paper, troubles = project.paper(), lacesat.troubles(project.sketch)
    yield {"sketch": project["sketch"], "paper": paper, "troubles": [t._asdict() for t in troubles]}
    if all(trouble.kind == "note" for trouble in troubles):
        yield _card(project.with_lace(lacesat.Pattern(project.sketch)), "Your drawing")


def _finish(request: Request) -> Messages:
    try:
        yield {"sketch": _project(request).finished()["sketch"]}
    except lacesat.NoFinish as error:
        yield {"blamed": error.arcs}


def _plan(request: Request) -> Messages:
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
    """The solver reports to a function, so it runs in a thread while this one passes that on."""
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
    def __init__(self) -> None:
        super().__init__()
        self.texts: dict[str, None] = {}

    def emit(self, record: logging.LogRecord) -> None:
        message = record.msg if isinstance(record.msg, Message) else record.getMessage()
        self.texts[words.plainly(message)] = None


def answer(name: str, request: Request) -> Iterator[str]:
    """Lines of JSON. The last has the `notes` of the log, or an `error`."""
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
