"""What keeps a sketch from being lace, in a lacemaker's words, and where."""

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
_OF_THE_WHOLE = {
    "2-regular": "Each stitch needs two pairs coming in and two going out.",
    "non-crossing": "Some pairs would have to cross where there is no stitch.",
    "monotonic": "Some pairs go round a hole in a circle, so no stitch there could be made first.",
    "connected": "The lace would fall apart: some neighbouring pairs are never worked together.",
    "reduced": "Two stitches follow each other on the same two pairs, which is one stitch.",
    "conserved": "The pairs drift sideways, so it is worked on the slant, with no footside.",
}


class Trouble(NamedTuple):
    """Its `kind` is "wrong", or "open" if more pairs may mend it, or "note" if it can be worked."""

    kind: str
    text: str
    arcs: tuple[Arc, ...] = ()
    points: tuple[Point, ...] = ()


def _meetings(ground: Ground) -> Iterator[Trouble]:
    leaving, arriving = defaultdict[Point, list[Arc]](list), defaultdict[Point, list[Arc]](list)
    for arc in sorted(ground.arcs):
        leaving[arc.start].append(arc)
        arriving[arc.end(ground.period)].append(arc)
    short = []
    for point in sorted({*leaving, *arriving}, key=lambda point: point[::-1]):
        for verb, arcs in (("come to", arriving[point]), ("leave", leaving[point])):
            if arcs[2:]:
                text = f"{len(arcs)} pairs {verb} {point_name(point)}, but a stitch takes two."
                yield Trouble("wrong", text, tuple(arcs), (point,))
        short += [point] if min(len(arriving[point]), len(leaving[point])) < 2 else []
    if short:
        names = ", ".join(map(point_name, short[:_MAX_NAMED])) + " ..." * (len(short) > _MAX_NAMED)
        yield Trouble(
            "open", f"Still open: {names}. {_OF_THE_WHOLE['2-regular']}", (), tuple(short)
        )


def _collisions(ground: Ground) -> Iterator[Trouble]:
    def named(arc: Arc) -> str:
        return f"pair from {point_name(arc.start)} to {point_name(arc.end(ground.period))}"

    for a, b in sorted({tuple(sorted(two)) for two in clashes(ground.period, sorted(ground.arcs))}):
        other = "its own repeat" if a == b else f"the {named(b)}"
        text = f"The {named(a)} runs into {other}. Pairs may meet only at their ends."
        yield Trouble("wrong", text, tuple(dict.fromkeys((a, b))))


def troubles_of(ground: BaseGround) -> list[Trouble]:
    """What is wrong comes first."""
    if isinstance(ground, Ground):
        if not ground.arcs:
            return [Trouble("open", "No pair is drawn yet.")]
        if local := [*_collisions(ground), *_meetings(ground)]:
            return sorted(local, key=lambda trouble: trouble.kind != "wrong")
    is_workable = not faults_in_working(ground)
    return [
        Trouble(
            "note" if is_workable else "open" if name in ("connected", "conserved") else "wrong",
            _OF_THE_WHOLE[name],
        )
        for name, _ in check(ground).faults
    ]
