r"""How an arc can cross a row of points, and how close the next arc on its right can be.

An arc that reaches a row either has a vertex there, or *passes* it as part of a longer step. Its
*phase* says which: its step, and how many of that step's rows lie above. The phase also fixes where
between two columns the arc is:

    column     0     1     2
               o           o
                \          |
    the row    . \   o     |       left:    Phase(1, 2, done=1), half way to column 1
                  \        |       middle:  VERTEX
               .     o     o       right:   Phase(0, 2, done=1), on column 2

This module loads no library, because the estimates use it.
"""

from functools import cache
from math import lcm
from typing import NamedTuple

from lacesat.model.steps import MAX_STEP_LENGTH, StepSet

PARTS = lcm(*range(1, MAX_STEP_LENGTH + 1))
"""Every arc crosses every row at a whole number of these parts of a column."""


class Phase(NamedTuple):
    """An arc with the step (dx, dy), at the row that lies `done` rows below its start."""

    dx: int
    dy: int
    done: int

    def travelled(self, rows: int = 0) -> int:
        """Return how many PARTS the arc is right of its start, so many rows further down."""
        return PARTS * self.dx * (self.done + rows) // self.dy if self.dy else 0

    @property
    def columns(self) -> int:
        """How many columns right of its start the arc is, rounded down."""
        return self.travelled() // PARTS

    @property
    def fraction(self) -> int:
        """How many PARTS the arc is right of its column."""
        return self.travelled() % PARTS


VERTEX = Phase(0, 0, 0)
"""The phase of an arc that begins or ends on the row, whatever its step."""


@cache
def phases(steps: StepSet) -> list[Phase]:
    """List the phases that an arc can have at a row: VERTEX, and then from left to right."""
    passing = [Phase(dx, dy, done) for dx, dy in steps for done in range(1, dy)]
    return [VERTEX, *sorted(passing, key=lambda phase: phase.fraction)]


def spacing(steps: StepSet) -> int:
    """Return 2 if every step keeps the parity of x + y, and otherwise 1.

    With 2, as on the triangular lattice, all the vertices of a connected ground have one parity.
    """
    return 1 if any((dx + dy) % 2 for dx, dy in steps) else 2


def _is_left_of(left: Phase, right: Phase, distance: int) -> bool:
    """Say whether an arc stays left of one that is `distance` columns on, but for a shared end."""
    if left == right and not distance:
        return left == VERTEX
    top = -min(left.done, right.done)
    bottom = min(left.dy - left.done, right.dy - right.done)
    between_starts = PARTS * (distance - right.columns + left.columns)
    for rows in (top, bottom):
        room = between_starts + right.travelled(rows) - left.travelled(rows)
        both_end = all(arc.done + rows in (0, arc.dy) for arc in (left, right))
        if room < 0 or (room == 0 and not both_end):
            return False
    return True


def least_distance(left: Phase, right: Phase, spacing: int) -> int:
    """Return how many columns an arc must at least lie right of another.

    It may be further by any multiple of `spacing`. Two arcs may share a vertex, but none may pass
    through one:

    >>> least_distance(VERTEX, VERTEX, 1), least_distance(VERTEX, Phase(0, 2, 1), 1)
    (0, 1)
    """
    distance = (right.columns + right.done - left.columns - left.done) % spacing
    while not _is_left_of(left, right, distance):
        distance += spacing
    return distance


def most_pairs(steps: StepSet, width: int) -> int:
    """Return a bound on the arcs that cross a row: two at a point, and one at any other place."""
    places = {phase.fraction for phase in phases(steps)}
    return width * (len(places) + 1)
