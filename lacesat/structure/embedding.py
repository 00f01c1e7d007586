"""How a ground lies on its torus: its links, its holes, and the paths that its pairs take.

In the links, stitch v has the sides 2v (left) and 2v + 1 (right), and the pair that leaves by side
i arrives at side `links[i]`.
"""

from functools import lru_cache
from math import atan2
from typing import NamedTuple

from lacesat.model.arc import Arc
from lacesat.model.base_ground import BaseGround
from lacesat.model.faces import Links, hole_sizes, meetings
from lacesat.model.ground import Ground


@lru_cache(maxsize=1 << 14)
def _angle(arc: Arc) -> float:
    """Return the arc's clockwise angle from east: 0 rightwards, π/2 downwards, π leftwards."""
    return atan2(arc.dy, arc.dx)


def links_of(ground: BaseGround) -> Links:
    """Return the links of a 2-regular, monotonic ground, with its stitches in no promised order.

    On a lattice this is faster than `ground.to_links()`, which keeps the stitches in order.
    """
    if not isinstance(ground, Ground):
        return ground.to_links()
    arcs = sorted(ground.arcs, key=_angle)
    if arcs[0].dy < 0:  # with steps upwards, only the order round a vertex tells left from right
        return ground.to_links()
    # Of two arcs, the one that heads further right arrives on the left and leaves on the right.
    rows, columns = ground.period.rows, ground.period.columns
    ends = [(x + dx) % columns * rows + (y + dy) % rows for x, y, dx, dy in arcs]
    starts = [x * rows + y for x, y, _, _ in arcs]
    # Sorting is stable, so sorting by vertex keeps each vertex's two arcs in the order of their
    # angles. An arc's rank by end is then its arriving side. Starting from the reverse order, its
    # rank by start is its leaving side.
    arrival = [0] * len(arcs)
    for side, i in enumerate(sorted(range(len(arcs)), key=ends.__getitem__)):
        arrival[i] = side
    by_leaving_side = sorted(range(len(arcs) - 1, -1, -1), key=starts.__getitem__)
    return [arrival[i] for i in by_leaving_side]


def pair_cycles(links: Links) -> list[list[int]]:
    """Return the cycle of sides that each pair of a repeat passes, from left to right.

    The first cycle starts at side 1. Each later one starts on the right side of the first stitch
    where the pair before it is on the left.

    >>> pair_cycles([3, 2, 1, 0])
    [[1, 2], [3, 0]]
    """
    cycles: list[list[int]] = []
    start, passed = 1, set[int]()
    while start not in passed:
        cycles.append([start])
        while (side := links[cycles[-1][-1]]) != start:
            cycles[-1].append(side)
        passed.update(cycles[-1])
        start = next(side for side in cycles[-1] if side % 2 == 0) + 1
    return cycles


def holes(ground: Ground) -> tuple[int, ...]:
    """Return the number of sides of each hole of a valid ground, sorted."""
    return hole_sizes(links_of(ground))


class Circuit(NamedTuple):
    """The closed path of one pair on the torus.

    `arcs` are in the order in which the pair follows them. `winding` is how many times the path
    goes round the torus (rightwards, downwards).
    """

    arcs: tuple[Arc, ...]
    winding: tuple[int, int]


def circuits(ground: Ground) -> list[Circuit]:
    """Partition a ground's arcs into circuits that touch but never cross.

    At each vertex the left arc in continues as the left arc out, and the right as the right.
    """
    following = {}
    for meeting in meetings(ground.period, ground.arcs).values():
        following[meeting.left_in] = meeting.left_out
        following[meeting.right_in] = meeting.right_out
    found = []
    for arc in sorted(ground.arcs, key=lambda arc: (arc.y, arc)):
        arcs = []
        while arc in following:
            arcs.append(arc)
            arc = following.pop(arc)
        if arcs:
            dx, dy = sum(arc.dx for arc in arcs), sum(arc.dy for arc in arcs)
            winding = dx // ground.period.columns, dy // ground.period.rows
            found.append(Circuit(tuple(arcs), winding))
    return found


def vertices(ground: Ground) -> int:
    """Return the number of vertices in one repeat of a valid ground. Two arcs leave each."""
    return len(ground.arcs) // 2


def pairs(ground: Ground) -> int:
    """Return the number of pairs in one repeat: the net number of arcs across a horizontal cut."""
    return abs(sum([dy for _, _, _, dy in ground.arcs])) // ground.period.rows
