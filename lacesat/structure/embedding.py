"""The paths of a ground's pairs, and its links and hole sizes."""

from functools import lru_cache
from math import atan2
from typing import NamedTuple

from lacesat.model.arc import Arc
from lacesat.model.base_ground import BaseGround
from lacesat.model.faces import Links, hole_sizes, meetings
from lacesat.model.ground import Ground


@lru_cache(maxsize=1 << 14)
def _slope(arc: Arc) -> float:
    return atan2(arc.dy, arc.dx)


def links_of(ground: BaseGround) -> Links:
    """Return the links of a 2-regular, monotonic ground, with its stitches in no promised order.

    On a lattice this is faster than `ground.to_links()`, which keeps the stitches in order.
    """
    if not isinstance(ground, Ground):
        return ground.to_links()
    arcs = sorted(ground.arcs, key=_slope)
    if arcs[0].dy < 0:  # with steps upwards, only the order round a vertex tells left from right
        return ground.to_links()
    # Of two arcs, the one that heads further right arrives on the left and leaves on the right.
    rows, columns = ground.period.rows, ground.period.columns
    ends = [(x + dx) % columns * rows + (y + dy) % rows for x, y, dx, dy in arcs]
    starts = [x * rows + y for x, y, _, _ in arcs]
    arrival = [0] * len(arcs)
    for side, i in enumerate(sorted(range(len(arcs)), key=ends.__getitem__)):
        arrival[i] = side
    return [arrival[i] for i in sorted(range(len(arcs) - 1, -1, -1), key=starts.__getitem__)]


def pair_cycles(links: Links) -> list[list[int]]:
    """The sides that each pair of the repeat passes, from the leftmost pair to the rightmost.

    Each starts on the right of a stitch: the first that the pair before it meets on its right.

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
    """The number of sides of each hole of a valid ground, sorted."""
    return hole_sizes(links_of(ground))


class Circuit(NamedTuple):
    """A closed path of one pair, and how often it winds (rightwards, downwards) round the torus."""

    arcs: tuple[Arc, ...]
    winding: tuple[int, int]


def circuits(ground: Ground) -> list[Circuit]:
    """The partition into non-crossing circuits: left in to left out, right in to right out."""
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


def pairs(ground: Ground) -> int:
    """The number of pairs in one repeat: the net number of arcs across a horizontal cut."""
    return abs(sum([dy for _, _, _, dy in ground.arcs])) // ground.period.rows
