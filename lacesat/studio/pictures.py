"""The tasks that draw the ground, the strip, the sketch and the joined piece. None changes any."""

from collections.abc import Collection
from functools import cache
from typing import Any

import lacesat
from lacesat import InputError, Project
from lacesat.studio import shelf, words
from lacesat.studio.edits import restitched
from lacesat.studio.requests import Messages, Request, named, project_in, stitch_in
from lacesat.support.keys import text_in

_ONE_STITCH: dict[str, Any] = {"width": 2, "length": 1, "wraps": 20, "pin_distance": 12}


def card_of(project: Project, label: str, marked: Collection[str] = ()) -> dict[str, Any]:
    """Return a ground's card: a thread diagram of about two repeats, with plain edges.

    Its `marks` are the places of the stitches whose names are `marked`.
    """
    lace, side = project.lace, 10
    if period := lace.ground.period:
        repeat = max(period.rows, period.columns)
        side = min(max(side, min(2 * repeat, 16), repeat + 2), 40)
    width = side * 7 // 4 if project["lace"]["lattice"] == "triangular" else side
    options = {key: project["strip"][key] for key in ("relax", "wraps", "angle")}
    shown = lacesat.diagrams(lace, width=width, length=side, **options)
    marks = [(x, y) for x, y, name in shown.stitches if name in marked] if marked else []
    picture = {"picture": shown.thread_svg, "size": shown.size, "marks": marks}
    return {"card": {"label": label, "lace": project["lace"]} | picture}


def warm(_: Request) -> Messages:
    """Draw something small, so that a new worker has loaded its libraries before it is needed."""
    lacesat.diagrams(named("torchon"), length=2).pair_svg  # noqa: B018
    yield {}


@cache
def _palette() -> list[tuple[str, str, str]]:
    """Return the word, the name and the picture of each stitch to pick from."""
    torchon = named("torchon").lace
    return [
        (word, name, lacesat.diagrams(torchon, stitch=word, **_ONE_STITCH).thread_svg)
        for word, name in words.STITCHES.items()
    ]


def choices(_: Request) -> Messages:
    """Yield what the page offers: the palette, the edges, the symmetries and the shelf."""
    menus = {"edges": words.EDGES, "symmetries": words.SYMMETRIES, "shelf": list(shelf.THINGS)}
    yield {"palette": _palette()} | menus


def _threads(shown: lacesat.Diagrams) -> dict[str, Any]:
    return {"thread_svg": shown.thread_svg, "size": shown.size, "scale": shown.scale}


def _facts(shown: lacesat.Diagrams) -> str:
    across, down = (length / 10 for length in shown.millimetres)
    return f"{shown.strip.pairs} pairs, {across:.1f} by {down:.1f} cm"


def _fixed(project: Project, strip: lacesat.Strip) -> dict[str, Any]:
    """Return the strip's fields in which the user has no choice now, with the values as drawn."""
    fixed: dict[str, Any] = {}
    sides = (strip.band and strip.band.sides) or [("plain", 0)] * 2
    for i, (edge, passives) in enumerate(sides):
        if not project.takes_edges:
            fixed[f"edge.{i}"] = edge
        if edge == "plain":
            fixed[f"passives.{i}"] = passives
    return fixed


def _strip(project: Project) -> lacesat.Diagrams:
    """Return the diagrams of the project's strip, just as its pattern prints it."""
    return lacesat.diagrams(project, to_scale=True)


def show(request: Request) -> Messages:
    """Yield the strip's thread diagram, which the user is waiting for, and then the rest."""
    shown = _strip(project := project_in(request))
    yield _threads(shown)
    yield {
        "pair_svg": shown.pair_svg, "places": shown.stitches, "threads": shown.threads,
        "legend": shown.legend, "name": project.name, "facts": _facts(shown),
        "words": project.stitches, "fixed": _fixed(project, shown.strip),
        "is_graph": isinstance(project.lace, lacesat.Graph),
    }  # fmt: skip


def preview(request: Request) -> Messages:
    """Yield the thread diagram of the joined piece."""
    if not (piece := project_in(request).piece):
        raise InputError("There is no piece yet.")
    shown = lacesat.diagrams(piece)
    yield _threads(shown) | {"facts": _facts(shown)}


def images(request: Request) -> Messages:
    """Yield the names of the stitch `at` and of its mirror images."""
    project = project_in(request)
    yield {"images": list(project.images(stitch_in(request, project)))}


def thread(request: Request) -> Messages:
    """Yield the number of the thread that is at the place `x`, `y` of the thread diagram."""
    x, y = request.get("x"), request.get("y")
    if not (isinstance(x, int | float) and isinstance(y, int | float)):
        raise InputError("A place is two numbers.")
    yield {"thread": _strip(project_in(request)).thread_at(x, y)}


def vary(request: Request) -> Messages:
    """Yield a card of the ground for each stitch of the palette, marked where it is put."""
    project = project_in(request)
    at = stitch_in(request, project)
    scope = text_in(request, "scope", "all")
    marked = project.images(at) if scope == "images" else [at] * (scope == "one")
    for word, name in words.STITCHES.items():
        card = card_of(restitched(project, word, request), f"{name}: {word}", marked)["card"]
        yield {"card": card | {"word": word}}
