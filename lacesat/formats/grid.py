"""From a grid of GroundForge characters to a pattern, with pairs that pass a point unworked."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from math import atan2

from lacesat.errors import InputError
from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.notation import ARRIVALS, PASSING
from lacesat.model.pattern import Pattern, point_name
from lacesat.model.period import Period, Point
from lacesat.model.verify import check

DROPPED = "-"


def _straightened(period: Period, arcs: list[Arc], unworked: set[Point]) -> list[Arc]:
    """Join the arcs through each unworked point, left to left and right to right."""
    arriving: dict[Point, list[Arc]] = defaultdict(list)
    leaving: dict[Point, list[Arc]] = defaultdict(list)
    for arc in sorted(arcs, key=lambda arc: atan2(arc.dy, arc.dx)):
        arriving[arc.end(period)].append(arc)
        leaving[arc.start].insert(0, arc)
    onward: dict[Arc, Arc] = {}
    for point in sorted(unworked):
        if len(arriving[point]) != len(leaving[point]):
            raise InputError(
                f"{point_name(point)} has no stitch, but {len(arriving[point])} pair(s) arrive "
                f"there and {len(leaving[point])} leave"
            )
        onward.update(zip(arriving[point], leaving[point]))
    joined = []
    for first in (arc for arc in arcs if arc.start not in unworked):
        arc, (dx, dy) = first, first.step
        while arc in onward:
            arc = onward.pop(arc)
            dx, dy = dx + arc.dx, dy + arc.dy
        joined.append(Arc(first.x, first.y, dx, dy))
    if onward:
        raise InputError(f"the pair through {point_name(min(onward).end(period))} meets no stitch")
    return joined


def pattern_of_grid(
    period: Period,
    characters: Mapping[Point, str],
    stitch: str | None = None,
    stitches: Mapping[Point, str] | None = None,
) -> Pattern:
    """As in GroundForge, a pair goes straight from one stitch to its next."""
    stitches = dict(stitches or {})
    arcs = [
        Arc(x - dx, y - dy, dx, dy).wrapped(period)
        for (x, y), character in characters.items()
        for dx, dy in ([PASSING[character]] if character in PASSING else ARRIVALS[character])
    ]
    unworked = {p for p, c in characters.items() if c in PASSING or stitches.get(p) == DROPPED}
    notes: tuple[str, ...] = ()
    if unworked:
        arcs = _straightened(period, arcs, unworked)
        notes = (f"pairs pass {len(unworked)} point(s) without a stitch, and were drawn straight",)
        _refuse_overlap(period, arcs)
    ground = Ground.from_arcs(period, arcs)
    vertices = {arc.start for arc in arcs}
    kept = {point: word for point, word in stitches.items() if point in vertices}
    return Pattern(ground, stitch, kept, notes=notes)


def _refuse_overlap(period: Period, arcs: list[Arc]) -> None:
    for arc, times in Counter(arcs).items():
        if times > 1:
            raise InputError(
                f"two pairs run side by side from {point_name(arc.start)} to "
                f"{point_name(arc.end(period))}, which straight arcs cannot represent"
            )
    for fault in check(Ground.from_arcs(period, arcs)).faults:
        if fault.property == "non-crossing":
            raise InputError(
                f"a pair bends round a point with no stitch, which straight arcs cannot represent: "
                f"{fault.place}"
            )
