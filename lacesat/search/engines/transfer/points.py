r"""The local rules of the transfer matrix: every way to fill one point of a layer.

The torus is sliced just above and just below each row of points, into two kinds of layer. A *row*
layer holds the row's vertices and horizontal arcs. An *inter-row* layer holds the vertical and
diagonal arcs from one row to the next.

As in a vertex model of statistical mechanics, a layer is a sequence of local configurations, one
for each column, in which neighbours agree on the side that they share. Upwards and downwards a
configuration shows a *symbol*, which says what crosses the cut there. To the left and the right it
shows the arc, if any, that runs between it and its neighbour.

    symbols above     2       1       3          a row layer of three points
                     \ /      |       |
                      o ----> o       |          side arcs: none, rightwards, none, none
                      |      / \      |
    symbols below     1       2       3

Only these rules make a set of arcs 2-regular and non-crossing.
"""

from functools import cache
from itertools import product
from typing import NamedTuple

from lacesat.model.steps import StepSet

ROW, INTER_ROW = 0, 1
"""The kinds of layer. Layer 2y is row y, and layer 2y + 1 lies between the rows y and y + 1."""

PASSING = 3
"""The symbol of a point in the middle of a (0,2) step. The symbols 0, 1 and 2 count arcs."""
ARCS_OF_SYMBOL = (0, 1, 2, 1)
"""How many arcs cross the cut at a point, by its symbol."""


class SideArc(NamedTuple):
    """The part of an arc that lies between two neighbouring columns. `SideArc()` is no arc."""

    direction: int = 0
    """1 if the arc runs rightwards, -1 if it runs leftwards, and 0 if there is none."""
    ends_left: bool = True
    """False if the arc is two columns long, and runs on through the point on its left."""
    ends_right: bool = True
    """False if the arc is two columns long, and runs on through the point on its right."""


class PointConfig(NamedTuple):
    """One way to fill a point of a layer: the arcs at its sides, and its two symbols."""

    left: SideArc
    right: SideArc
    above: int
    below: int
    closed_gap: int | None = None
    """Which gap lies between a vertex's two incoming arcs, or None if the point is no vertex.

    Gap i lies right of arc i of the cut above. If n arcs cross that cut to the left of this point,
    the vertex closes gap n + closed_gap. The value is -1 if an arc arrives from the left, else 0.
    """


def _row_configs(steps: StepSet) -> list[PointConfig]:
    """List the ways to fill a point of a row: empty, inside a long arc, or with a vertex."""
    no_arc = SideArc()
    side_arcs = [no_arc]
    configs = [PointConfig(no_arc, no_arc, 0, 0)]
    if (0, 2) in steps:
        configs.append(PointConfig(no_arc, no_arc, PASSING, PASSING))
    for direction in (1, -1):
        if (direction, 0) in steps:
            side_arcs.append(SideArc(direction))
        if (2 * direction, 0) in steps:
            halves = SideArc(direction, ends_right=False), SideArc(direction, ends_left=False)
            side_arcs += halves
            configs.append(PointConfig(*halves, 0, 0))
    # A vertex has two arcs in and two out. Those that are not horizontal cross the cuts.
    for left, right in product(side_arcs, side_arcs):
        if left.ends_right and right.ends_left:
            arriving = (left.direction > 0) + (right.direction < 0)
            leaving = (left.direction < 0) + (right.direction > 0)
            closed_gap = -1 if left.direction > 0 else 0
            configs.append(PointConfig(left, right, 2 - arriving, 2 - leaving, closed_gap))
    return configs


def _inter_row_configs(steps: StepSet) -> list[PointConfig]:
    """List the ways to fill one column between two rows, from its upper point to its lower one.

    A side arc is the diagonal of the square on that side. A square holds at most one, since two
    would cross. The column itself may hold a (0,1) step, or either half of a (0,2) step.
    """
    diagonals = [SideArc()] + [SideArc(dx) for dx in (1, -1) if (dx, 1) in steps]
    configs = []
    for left, right in product(diagonals, diagonals):
        leaving = (left.direction < 0) + (right.direction > 0)  # from the upper point
        arriving = (left.direction > 0) + (right.direction < 0)  # at the lower point
        configs.append(PointConfig(left, right, leaving, arriving))
        if max(leaving, arriving) == 2:  # no room for a vertical arc
            continue
        if (0, 1) in steps:
            configs.append(PointConfig(left, right, leaving + 1, arriving + 1))
        if (0, 2) in steps and not arriving:
            configs.append(PointConfig(left, right, leaving + 1, PASSING))
        if (0, 2) in steps and not leaving:
            configs.append(PointConfig(left, right, PASSING, arriving + 1))
    return configs


@cache
def point_configs(kind: int, steps: StepSet) -> list[PointConfig]:
    """List every way to fill a point of a ROW or INTER_ROW layer, with some of the paper's steps.

    With the two diagonal steps alone, a point of a row is empty, or has two arcs above and below:

    >>> [(config.above, config.below) for config in point_configs(ROW, ((-1, 1), (1, 1)))]
    [(0, 0), (2, 2)]
    """
    return _row_configs(steps) if kind == ROW else _inter_row_configs(steps)
