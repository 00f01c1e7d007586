"""Where arcs get in each other's way, worked out from the steps alone.

A place is a point of the plane that at most one arc may run through: the middle of a segment
between neighbouring lattice points, a point where two steps can cross, or a lattice point inside
a long arc. Two arcs conflict exactly when they share a place, or one passes the other's end.
"""

from collections import defaultdict
from fractions import Fraction
from functools import cache, lru_cache
from itertools import product
from math import floor, gcd
from typing import NamedTuple

from lacesat.model.steps import Step, StepSet
from lacesat.search.problem.torus import Torus


class Place(NamedTuple):
    """The arcs through a place, and its number if it is a lattice point.

    An arc is listed twice if it runs through the place twice, round the torus.
    """

    arcs: tuple[int, ...]
    point: int | None


@cache
def _stops(step: Step, steps: StepSet) -> list[Fraction]:
    """How far along a step, between 0 and 1, it has places."""
    dx, dy = step
    parts = {2 * gcd(dx, dy)} | {abs(dx * ey - dy * ex) for ex, ey in steps}
    return sorted({Fraction(i, n) for n in parts for i in range(1, n)})


@lru_cache(maxsize=8)
def places(torus: Torus) -> list[Place]:
    """The places of a torus that rule something out, each set of arcs once."""
    kinds: dict[tuple[Fraction, Fraction], list[tuple[int, int, int]]] = defaultdict(list)
    for i, (dx, dy) in enumerate(torus.steps):
        for t in _stops((dx, dy), torus.steps):
            kinds[t * dx % 1, t * dy % 1].append((i, floor(t * dx), floor(t * dy)))
    found: dict[Place, None] = {}
    first_arc = torus.first_arc.tolist()
    for (kind, passing), (x, y) in product(kinds.items(), torus.period.points()):
        points = ((x - dx, y - dy, i) for i, dx, dy in passing)
        starts = ((torus.period.index(u, v), i) for u, v, i in points if torus.lattice.holds(u, v))
        arcs = tuple(sorted(first_arc[start] + i for start, i in starts))
        is_point = kind == (0, 0) and torus.lattice.holds(x, y)
        if (arcs and is_point) or len(arcs) > 1:
            found[Place(arcs, torus.period.index(x, y) if is_point else None)] = None
    return list(found)


@lru_cache(maxsize=8)
def conflicts(torus: Torus) -> list[set[int]]:
    """For each arc, the arcs that it excludes. One that overlaps its own repeat excludes itself."""
    excluded: list[set[int]] = [set() for _ in torus.arcs]
    for arcs, point in places(torus):
        ending = [] if point is None else torus.slot_arcs[point].tolist()
        for i, arc in enumerate(arcs):
            for other in [*arcs[:i], *ending]:
                excluded[arc].add(other)
                excluded[other].add(arc)
    return excluded
