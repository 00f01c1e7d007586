"""What follows from the order of arcs round each vertex: holes and circuits."""

from functools import lru_cache
from math import atan2
from typing import NamedTuple

from lacesat.model.arc import Arc
from lacesat.model.faces import rotations
from lacesat.model.graph import Graph
from lacesat.model.ground import Ground
from lacesat.model.period import Point


class Meeting(NamedTuple):
    """The four arcs at a vertex, as they lie when the work runs downwards."""

    right_out: Arc
    left_out: Arc
    left_in: Arc
    right_in: Arc


def meetings(ground: Ground) -> dict[Point, Meeting]:
    """The meeting at each vertex of a 2-regular, monotonic ground."""
    found = {}
    for point, darts in rotations(ground).items():
        first = next(i for i in range(4) if darts[i][1] and not darts[i - 1][1])
        found[point] = Meeting(*(arc for arc, _ in darts[first:] + darts[:first]))
    return found


Links = list[int]
"""A ground as a plane graph. Side 2v is the left of vertex v and side 2v + 1 its right, and the arc
that leaves by side i arrives at side links[i]. Torchon is [3, 2, 1, 0]."""


@lru_cache(maxsize=1 << 14)
def _slope(arc: Arc) -> float:
    return atan2(arc.dy, arc.dx)


def links_of(ground: Ground | Graph) -> Links:
    """The links of a 2-regular, monotonic ground."""
    if isinstance(ground, Graph):
        return list(ground.links)
    arcs = sorted(ground.arcs, key=_slope)
    if arcs[0].dy < 0:  # with steps upwards, only the order round a vertex tells left from right
        found = meetings(ground).values()
        ins = [arc for meeting in found for arc in (meeting.left_in, meeting.right_in)]
        sides = {arc: i for i, arc in enumerate(ins)}
        return [sides[arc] for meeting in found for arc in (meeting.left_out, meeting.right_out)]
    # Of two arcs, the one that heads further right arrives on the left and leaves on the right.
    rows, columns = ground.period.rows, ground.period.columns
    ends = [(x + dx) % columns * rows + (y + dy) % rows for x, y, dx, dy in arcs]
    starts = [x * rows + y for x, y, _, _ in arcs]
    arrival = [0] * len(arcs)
    for side, i in enumerate(sorted(range(len(arcs)), key=ends.__getitem__)):
        arrival[i] = side
    return [arrival[i] for i in sorted(range(len(arcs) - 1, -1, -1), key=starts.__getitem__)]


def hole_sizes(links: Links) -> tuple[int, ...]:
    """Each vertex is the top of one hole. Its two banks run on until they meet at its bottom."""
    sizes = []
    for left, right in zip(links[::2], links[1::2]):
        sides = 2
        while left & 1:
            left, sides = links[left], sides + 1
        while not right & 1:
            right, sides = links[right], sides + 1
        sizes.append(sides)
    return tuple(sorted(sizes))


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
    for meeting in meetings(ground).values():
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
