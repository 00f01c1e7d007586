"""Arcs, and the literals over them that make up a user's clauses."""

from typing import NamedTuple

from lacesat.model.period import Period, Point
from lacesat.model.steps import Step


class Arc(NamedTuple):
    """One pair of threads going from a stitch to the next: a start point and a step.

    `x` and `y` are the start's column and row, counted from 0 at the top left. `dx` and `dy` are
    the step, rightwards and downwards. Two end points would not identify an arc, because a small
    torus has loops and parallel arcs.

    In a clause, `arc` says that the arc is present and `~arc` that it is absent.

    >>> arc = Arc(1, 1, 1, 1)
    >>> print(arc, arc.end(Period(2, 2)))
    (1,1)->(2,2) (0, 0)
    """

    x: int
    y: int
    dx: int
    dy: int

    @property
    def start(self) -> Point:
        """The point (x, y) that the arc leaves."""
        return self.x, self.y

    @property
    def step(self) -> Step:
        """The vector (dx, dy) from the arc's start to its end."""
        return self.dx, self.dy

    def end(self, period: Period) -> Point:
        """Return the point where the arc arrives, wrapped into the period."""
        return (self.x + self.dx) % period.columns, (self.y + self.dy) % period.rows

    def wrapped(self, period: Period) -> "Arc":
        """Return the repeat of this arc that starts inside the period."""
        return Arc(self.x % period.columns, self.y % period.rows, self.dx, self.dy)

    def __invert__(self) -> "Absent":
        return Absent(self)

    def __str__(self) -> str:
        return f"({self.x},{self.y})->({self.x + self.dx},{self.y + self.dy})"


class Absent(NamedTuple):
    """The negative literal `~arc`, which says that a ground does not have the arc."""

    arc: Arc


ArcClause = tuple[Arc | Absent, ...]
