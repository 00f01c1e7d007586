"""Segment intersection in exact integers, for the verifier and the reference backtracker.

Two arcs *clash* if, drawn straight, they share more than an end point: they cross, they overlap, or
one passes through an end of the other. The test is the usual one by orientation signs.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from itertools import product

from lacesat.model.arc import Arc
from lacesat.model.period import Period, Point
from lacesat.model.steps import PAPER, Step

_MAX_TABLED_POINTS = 1024


def _orientation(a: Point, b: Point, c: Point) -> int:
    """Return the cross product (b - a) × (c - a), whose sign says on which side of ab c lies."""
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def _strictly_inside(point: Point, a: Point, b: Point) -> bool:
    """Return whether the point lies on the segment ab and is neither of its ends."""
    along = (a[0] - point[0]) * (b[0] - point[0]) + (a[1] - point[1]) * (b[1] - point[1])
    return _orientation(a, b, point) == 0 and along < 0


@lru_cache(maxsize=1 << 16)
def clash(first: Step, offset: Point, second: Step) -> bool:
    """Return whether two segments share more than an end point.

    One runs from the origin by the step `first`, the other from `offset` by the step `second`. The
    diagonals of a square clash, and two steps in a row do not:

    >>> clash((1, 1), (1, 0), (-1, 1)), clash((1, 1), (1, 1), (1, 1))
    (True, False)
    """
    a, b = (0, 0), first
    c, d = offset, (offset[0] + second[0], offset[1] + second[1])
    return (
        {a, b} == {c, d}
        or (
            _orientation(a, b, c) * _orientation(a, b, d) < 0
            and _orientation(c, d, a) * _orientation(c, d, b) < 0
        )
        or any(_strictly_inside(point, a, b) for point in (c, d))
        or any(_strictly_inside(point, c, d) for point in (a, b))
    )


def clashes(period: Period | None, arcs: Iterable[Arc]) -> Iterator[tuple[Arc, Arc]]:
    """Yield each two arcs that clash in the plane. An arc may clash with its own repeat.

    This is spatial hashing. Two segments that meet have a lattice point in both bounding boxes, so
    only arcs whose boxes share a point are compared. The same two may come more than once. With no
    period, nothing repeats.
    """
    near: dict[Point, list[tuple[Arc, Step, int, int]]] = defaultdict(list)
    for arc in arcs:
        step = arc.step
        for i in range(min(0, arc.dx), max(0, arc.dx) + 1):
            for j in range(min(0, arc.dy), max(0, arc.dy) + 1):
                point = arc.x + i, arc.y + j
                others = near[period.wrap(*point) if period else point]
                for other, other_step, k, m in others:
                    if clash(step, (i - k, j - m), other_step):
                        yield other, arc
                others.append((arc, step, i, j))


@cache
def _arcs_clashing_with(step: Step) -> list[Arc]:
    """Return the arcs on the paper's steps that clash with the arc from the origin by `step`."""
    near = product(range(-4, 5), range(-2, 3), PAPER)
    return [
        Arc(x, y, *other)
        for x, y, other in near
        if (x, y, other) != (0, 0, step) and clash(step, (x, y), other)
    ]


@lru_cache(maxsize=4)
def _clash_table(period: Period) -> dict[Arc, frozenset[Arc]]:
    """Return the period's cache of the arcs that clash with each arc. The caller fills it."""
    return {}


def is_plainly_apart(period: Period, arcs: frozenset[Arc]) -> bool:
    """Return True if a quick table look-up shows that no two arcs clash.

    The table covers only the paper's steps on small periods. So False proves nothing, and `clashes`
    must then decide.
    """
    if period.area > _MAX_TABLED_POINTS:
        return False
    clashing_with = _clash_table(period)
    for arc in arcs.difference(clashing_with):
        if arc.step not in PAPER:
            return False
        moved = (
            Arc(arc.x + x, arc.y + y, dx, dy) for x, y, dx, dy in _arcs_clashing_with(arc.step)
        )
        clashing_with[arc] = frozenset(other.wrapped(period) for other in moved)
    return all(map(arcs.isdisjoint, map(clashing_with.__getitem__, arcs)))
