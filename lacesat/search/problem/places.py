"""Which arcs cross or overlap, worked out from the steps alone.

A place is a point of the plane that at most one arc may run through. There are three sorts:

- the middle of a segment between neighbouring lattice points, where arcs can overlap;
- a point where two steps can cross, such as the centre of a square;
- a lattice point inside a long arc, which then cannot be a vertex.

Two arcs conflict exactly when they share a place, or one runs through an end of the other.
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
    """The numbers of the arcs through a place, and the point's index if it is a lattice point.

    An arc is listed twice if it wraps round the torus and runs through the place twice.
    """

    arcs: tuple[int, ...]
    point: int | None


@cache
def _place_fractions(step: Step, steps: StepSet) -> list[Fraction]:
    """Return where a step's places lie, as fractions of its length strictly between 0 and 1."""
    dx, dy = step
    parts = {2 * gcd(dx, dy)} | {abs(dx * ey - dy * ex) for ex, ey in steps}
    return sorted({Fraction(i, n) for n in parts for i in range(1, n)})


@lru_cache(maxsize=8)
def places(torus: Torus) -> list[Place]:
    """Return the places of a torus at which a conflict is possible, without duplicates."""
    by_offset: dict[tuple[Fraction, Fraction], list[tuple[int, int, int]]] = defaultdict(list)
    for i, (dx, dy) in enumerate(torus.steps):
        for t in _place_fractions((dx, dy), torus.steps):
            by_offset[t * dx % 1, t * dy % 1].append((i, floor(t * dx), floor(t * dy)))
    found: dict[Place, None] = {}
    first_arc = torus.first_arc.tolist()
    for (offset, passing), (x, y) in product(by_offset.items(), torus.period.points()):
        points = ((x - dx, y - dy, i) for i, dx, dy in passing)
        starts = ((torus.period.index(u, v), i) for u, v, i in points if torus.lattice.holds(u, v))
        arcs = tuple(sorted(first_arc[start] + i for start, i in starts))
        is_point = offset == (0, 0) and torus.lattice.holds(x, y)
        if (arcs and is_point) or len(arcs) > 1:
            found[Place(arcs, torus.period.index(x, y) if is_point else None)] = None
    return list(found)


@lru_cache(maxsize=8)
def conflicts(torus: Torus) -> list[set[int]]:
    """Return, for each arc, the arcs it excludes. One that overlaps its repeat excludes itself."""
    excluded: list[set[int]] = [set() for _ in torus.arcs]
    for arcs, point in places(torus):
        ending = [] if point is None else torus.slot_arcs[point].tolist()
        for i, arc in enumerate(arcs):
            for other in [*arcs[:i], *ending]:
                excluded[arc].add(other)
                excluded[other].add(arc)
    return excluded
