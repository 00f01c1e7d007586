"""Explaining, in a lacemaker's words, what keeps a sketch from being lace, and where.

A *sketch* is a ground that is still being drawn, so it may break any rule.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from lacesat.model.arc import Arc
from lacesat.model.base_ground import BaseGround
from lacesat.model.geometry import clashes
from lacesat.model.ground import Ground
from lacesat.model.period import Point
from lacesat.model.point_names import point_name
from lacesat.model.verify import check, faults_in_working

_MAX_NAMED = 8
"""One message names at most this many points."""
_TEXT_BY_PROPERTY = {
    "2-regular": "Each stitch needs two pairs coming in and two going out.",
    "non-crossing": "Some pairs would have to cross where there is no stitch.",
    "monotonic": "Some pairs go round a hole in a circle, so no stitch there could be made first.",
    "connected": "The lace would fall apart: some neighbouring pairs are never worked together.",
    "reduced": "Two stitches follow each other on the same two pairs, which is one stitch.",
    "conserved": "The pairs drift sideways, so it is worked on the slant, with no footside.",
}


class Trouble(NamedTuple):
    """One reason why a sketch is not yet a ground.

    - `kind` is "wrong" if something must be taken out, "open" if adding pairs may mend it, or
      "note" if the lace can be worked in spite of it.
    - `text` explains it to a lacemaker.
    - `arcs` and `points` say where it is. Both are empty if it concerns the whole sketch.
    """

    kind: str
    text: str
    arcs: tuple[Arc, ...] = ()
    points: tuple[Point, ...] = ()


def _degree_troubles(ground: Ground) -> Iterator[Trouble]:
    """Yield a trouble for each point with too many pairs, and one for all points with too few."""
    leaving, arriving = defaultdict[Point, list[Arc]](list), defaultdict[Point, list[Arc]](list)
    for arc in sorted(ground.arcs):
        leaving[arc.start].append(arc)
        arriving[arc.end(ground.period)].append(arc)
    unfinished = []
    for point in sorted({*leaving, *arriving}, key=lambda point: point[::-1]):
        for verb, arcs in (("come to", arriving[point]), ("leave", leaving[point])):
            if len(arcs) > 2:
                text = f"{len(arcs)} pairs {verb} {point_name(point)}, but a stitch takes two."
                yield Trouble("wrong", text, tuple(arcs), (point,))
        if min(len(arriving[point]), len(leaving[point])) < 2:
            unfinished.append(point)
    if unfinished:
        names = ", ".join(map(point_name, unfinished[:_MAX_NAMED]))
        if len(unfinished) > _MAX_NAMED:
            names += " ..."
        yield Trouble(
            "open", f"Still open: {names}. {_TEXT_BY_PROPERTY['2-regular']}", (), tuple(unfinished)
        )


def _crossing_troubles(ground: Ground) -> Iterator[Trouble]:
    """Yield a trouble for each two arcs that meet anywhere but at their ends."""

    def named(arc: Arc) -> str:
        return f"pair from {point_name(arc.start)} to {point_name(arc.end(ground.period))}"

    for a, b in sorted({tuple(sorted(two)) for two in clashes(ground.period, sorted(ground.arcs))}):
        other = "its own repeat" if a == b else f"the {named(b)}"
        text = f"The {named(a)} runs into {other}. Pairs may meet only at their ends."
        yield Trouble("wrong", text, tuple(dict.fromkeys((a, b))))


def troubles_of(ground: BaseGround) -> list[Trouble]:
    """Return what keeps a sketch from being lace, or [] if nothing does.

    If arcs cross, or points have the wrong number of pairs, only those troubles are returned, with
    the kind "wrong" first. Otherwise there is one for each property of a ground that it lacks.
    """
    if isinstance(ground, Ground):
        if not ground.arcs:
            return [Trouble("open", "No pair is drawn yet.")]
        if local := [*_crossing_troubles(ground), *_degree_troubles(ground)]:
            return sorted(local, key=lambda trouble: trouble.kind != "wrong")
    is_workable = not faults_in_working(ground)
    troubles = []
    for name, _ in check(ground).faults:
        if is_workable:
            kind = "note"
        elif name in ("connected", "conserved"):
            kind = "open"
        else:
            kind = "wrong"
        troubles.append(Trouble(kind, _TEXT_BY_PROPERTY[name]))
    return troubles
