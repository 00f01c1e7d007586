"""The faces of a ground, which lacemakers call holes. All tracing of faces is here.

A ground on a lattice is embedded by the clockwise order of its arcs round each vertex (a rotation
system). `faces` traces any such embedding, so the verifier can use it on arcs that are not lace.

In lace, two arcs arrive at each stitch from above and two leave it below, so `Links` fix the
embedding. Each stitch is then the top of one hole. The hole's boundary is two directed paths, its
left and right *banks*, which run down until they meet at its bottom:

        top
       /   \\        The left bank leaves the top by its left side. It goes on through each stitch
      o     o       that it meets on that stitch's right, and ends where it arrives on a left side.
       \\   /        The right bank is the mirror image.
       bottom
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from lacesat.model.arc import Arc
from lacesat.model.labels import clockwise
from lacesat.model.period import Period, Point

Dart = tuple[Arc, bool]
"""A half-edge: an arc seen from its start (True) or from its end (False)."""

Links = list[int]
"""A ground as a plane graph. Side 2v is the left of vertex v and side 2v + 1 its right, and the arc
that leaves by side i arrives at side links[i]. Torchon is [3, 2, 1, 0]."""

_angle = lru_cache(maxsize=4096)(clockwise)


def _rotation_system(period: Period, arcs: Iterable[Arc]) -> dict[Point, list[Dart]]:
    """Return the darts round each vertex, clockwise."""
    around: dict[Point, list[tuple[float, Dart]]] = defaultdict(list)
    for arc in arcs:
        x, y, dx, dy = arc
        around[x, y].append((_angle((dx, dy)), (arc, True)))
        around[arc.end(period)].append((_angle((-dx, -dy)), (arc, False)))
    return {point: [dart for _, dart in sorted(darts)] for point, darts in around.items()}


def faces(period: Period, arcs: Iterable[Arc]) -> Iterator[list[Dart]]:
    """Yield the boundary of each face on the torus. True marks an arc that is walked forwards.

    This is the usual face tracing of a rotation system: follow a dart to its far vertex, and leave
    by the next dart anticlockwise.
    """
    following = {
        (arc, not forwards): darts[i - 1]
        for darts in _rotation_system(period, arcs).values()
        for i, (arc, forwards) in enumerate(darts)
    }
    while following:
        first, dart = following.popitem()
        walk = [first]
        while dart != first:
            walk.append(dart)
            dart = following.pop(dart)
        yield walk


class Meeting(NamedTuple):
    """The four arcs at a vertex, as they lie when the work runs downwards."""

    right_out: Arc
    left_out: Arc
    left_in: Arc
    right_in: Arc


def meetings(period: Period, arcs: Iterable[Arc]) -> dict[Point, Meeting]:
    """Return the four arcs at each vertex of a 2-regular, monotonic ground."""
    found = {}
    for point, darts in _rotation_system(period, arcs).items():
        # Clockwise, the right arc out is the one that follows an arc in.
        first = next(i for i in range(4) if darts[i][1] and not darts[i - 1][1])
        found[point] = Meeting(*(arc for arc, _ in darts[first:] + darts[:first]))
    return found


def links_between(vertices: Sequence[Meeting]) -> Links:
    """Return the links of a ground, given the arcs at each of its vertices in turn."""
    arriving = [arc for meeting in vertices for arc in (meeting.left_in, meeting.right_in)]
    side_of = {arc: side for side, arc in enumerate(arriving)}
    return [side_of[arc] for meeting in vertices for arc in (meeting.left_out, meeting.right_out)]


def bank(links: Sequence[int], side: int) -> list[int]:
    """Return the sides by which the arcs of one bank leave, from `side` at the top of the hole.

    >>> bank([3, 2, 1, 0], 0)
    [0, 3]
    """
    sides = [side]
    while (arrival := links[sides[-1]]) % 2 != side % 2:
        sides.append(arrival)
    return sides


class BoundaryArc(NamedTuple):
    """The arc that leaves by `side`, walked forwards (`sign` 1) or backwards (-1) round a hole."""

    side: int
    sign: int


Boundary = list[BoundaryArc]


def hole_boundaries(links: Links) -> list[Boundary]:
    """Walk round the hole below each stitch: down its right bank, and up its left."""
    return [
        [BoundaryArc(side, 1) for side in bank(links, left + 1)]
        + [BoundaryArc(side, -1) for side in reversed(bank(links, left))]
        for left in range(0, len(links), 2)
    ]


def hole_sizes(links: Links) -> tuple[int, ...]:
    """Return the number of arcs round each hole, sorted.

    Searches call this for every ground, so it counts along the banks and builds no lists of them.

    >>> hole_sizes([3, 2, 1, 0]), [len(hole) for hole in hole_boundaries([3, 2, 1, 0])]
    ((4, 4), [4, 4])
    """
    sizes = []
    for left, right in zip(links[::2], links[1::2]):
        sides = 2
        while left & 1:  # the left bank goes on while it arrives on a right (odd) side
            left, sides = links[left], sides + 1
        while not right & 1:
            right, sides = links[right], sides + 1
        sizes.append(sides)
    return tuple(sorted(sizes))
