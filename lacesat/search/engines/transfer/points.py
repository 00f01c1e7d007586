"""What can happen at one point of a layer.

A layer is a row of points with its horizontal arcs, or the strip between two rows. It is read from
left to right, one point at a time. Each point shows a symbol to the cut above the layer and one to
the cut below, and hands its neighbour a carry: the arc, if any, that runs between the two.

    above     2       1       3          a row of three points
             \\ /      |       |
              o ----> o       |          carries: none, (1,0), none, none
              |      / \\      |
    below     1       2       3
"""

from functools import cache
from itertools import product
from typing import NamedTuple

from lacesat.model.steps import StepSet

ROW, STRIP = 0, 1
"""The kinds of layer. Layer 2y is row y, and layer 2y + 1 is the strip below it."""

PASSING = 3
"""The symbol of a point in the middle of a (0,2) step. The symbols 0, 1 and 2 count arcs."""
ARCS = (0, 1, 2, 1)
"""How many arcs cross the cut at a point, by its symbol."""


class Carry(NamedTuple):
    """What lies between two neighbouring points: one unit of an arc, or nothing."""

    flow: int = 0
    """1 for an arc that runs rightwards, and -1 for one that runs leftwards."""
    ends_left: bool = True
    ends_right: bool = True
    """False where the arc is two units long, and runs on through the point on that side."""


class Point(NamedTuple):
    """One way to fill a point of a layer."""

    left: Carry
    right: Carry
    above: int
    below: int
    closes: int | None = None
    """At a vertex, the gap between its arcs in: 0 is right of its first arc above, -1 left."""


def _in_a_row(steps: StepSet) -> list[Point]:
    nothing = Carry()
    carries = [nothing]
    points = [Point(nothing, nothing, 0, 0)]
    if (0, 2) in steps:
        points.append(Point(nothing, nothing, PASSING, PASSING))
    for flow in (1, -1):
        if (flow, 0) in steps:
            carries.append(Carry(flow))
        if (2 * flow, 0) in steps:
            halves = Carry(flow, ends_right=False), Carry(flow, ends_left=False)
            carries += halves
            points.append(Point(*halves, 0, 0))
    for left, right in product(carries, carries):
        if left.ends_right and right.ends_left:
            arriving = (left.flow > 0) + (right.flow < 0)
            leaving = (left.flow < 0) + (right.flow > 0)
            points.append(Point(left, right, 2 - arriving, 2 - leaving, -(left.flow > 0)))
    return points


def _in_a_strip(steps: StepSet) -> list[Point]:
    """A carry is the one diagonal that a square can hold."""
    carries = [Carry()] + [Carry(flow) for flow in (1, -1) if (flow, 1) in steps]
    points = []
    for left, right in product(carries, carries):
        leaving = (left.flow < 0) + (right.flow > 0)
        arriving = (left.flow > 0) + (right.flow < 0)
        points.append(Point(left, right, leaving, arriving))
        if max(leaving, arriving) == 2:
            continue
        if (0, 1) in steps:
            points.append(Point(left, right, leaving + 1, arriving + 1))
        if (0, 2) in steps and not arriving:
            points.append(Point(left, right, leaving + 1, PASSING))
        if (0, 2) in steps and not leaving:
            points.append(Point(left, right, PASSING, arriving + 1))
    return points


@cache
def points(kind: int, steps: StepSet) -> list[Point]:
    """Every way to fill a point of a row or of a strip, with a subset of the paper's steps."""
    return _in_a_row(steps) if kind == ROW else _in_a_strip(steps)
