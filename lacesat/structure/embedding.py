"""What follows from the order of arcs round each vertex: holes and circuits."""

from typing import NamedTuple

from lacesat.model.arc import Arc
from lacesat.model.faces import faces, rotations
from lacesat.model.ground import Ground
from lacesat.model.period import Point


def holes(ground: Ground) -> tuple[int, ...]:
    """The number of sides of each hole of a valid ground, sorted."""
    return tuple(sorted(map(len, faces(ground))))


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
    return abs(sum(arc.dy for arc in ground.arcs)) // ground.period.rows
