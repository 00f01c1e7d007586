"""Plain plane geometry, for the verifier and the reference backtracker."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from itertools import product

from lacesat.model.arc import Arc
from lacesat.model.period import Period, Point
from lacesat.model.steps import PAPER, Step

_MAX_TABLED_POINTS = 1024


def _turn(a: Point, b: Point, c: Point) -> int:
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def _strictly_inside(point: Point, a: Point, b: Point) -> bool:
    along = (a[0] - point[0]) * (b[0] - point[0]) + (a[1] - point[1]) * (b[1] - point[1])
    return _turn(a, b, point) == 0 and along < 0


@lru_cache(maxsize=1 << 16)
def clash(first: Step, offset: Point, second: Step) -> bool:
    """Whether segments from the origin and from `offset` share more than an end point."""
    a, b = (0, 0), first
    c, d = offset, (offset[0] + second[0], offset[1] + second[1])
    return (
        {a, b} == {c, d}
        or (_turn(a, b, c) * _turn(a, b, d) < 0 and _turn(c, d, a) * _turn(c, d, b) < 0)
        or any(_strictly_inside(point, a, b) for point in (c, d))
        or any(_strictly_inside(point, c, d) for point in (a, b))
    )


def clashes(period: Period | None, arcs: Iterable[Arc]) -> Iterator[tuple[Arc, Arc]]:
    """Pairs of arcs that clash somewhere in the plane. An arc may clash with its own repeat.

    Two segments that meet have a lattice point in both bounding boxes, so only arcs whose boxes
    share a point are compared. A pair may come more than once. With no period, nothing repeats.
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
def _clashing(step: Step) -> list[Arc]:
    """The arcs of the paper's steps that clash with one from the origin."""
    near = product(range(-4, 5), range(-2, 3), PAPER)
    return [
        Arc(x, y, *other)
        for x, y, other in near
        if (x, y, other) != (0, 0, step) and clash(step, (x, y), other)
    ]


@lru_cache(maxsize=4)
def _rivals(period: Period) -> dict[Arc, frozenset[Arc]]:
    """Filled as arcs come: for each, those that clash with it on this torus."""
    return {}


def is_plainly_apart(period: Period, arcs: frozenset[Arc]) -> bool:
    """A quick test for the paper's steps on a small period. If it fails, `clashes` decides."""
    if period.area > _MAX_TABLED_POINTS:
        return False
    rivals = _rivals(period)
    for arc in arcs.difference(rivals):
        if arc.step not in PAPER:
            return False
        moved = (Arc(arc.x + x, arc.y + y, dx, dy) for x, y, dx, dy in _clashing(arc.step))
        rivals[arc] = frozenset(other.wrapped(period) for other in moved)
    return all(map(arcs.isdisjoint, map(rivals.__getitem__, arcs)))
