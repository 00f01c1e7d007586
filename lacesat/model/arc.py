"""Arcs, and the literals over them that make up a user's clauses."""

from typing import NamedTuple

from lacesat.model.period import Period, Point
from lacesat.model.steps import Step


class Arc(NamedTuple):
    """A start point and a step. Two end points would not do: a small torus has parallel arcs.

    In a clause, `arc` says that the arc is present and `~arc` that it is absent.
    """

    x: int
    y: int
    dx: int
    dy: int

    @property
    def start(self) -> Point:
        return self.x, self.y

    @property
    def step(self) -> Step:
        return self.dx, self.dy

    def end(self, period: Period) -> Point:
        """The point where the arc arrives, wrapped."""
        return (self.x + self.dx) % period.columns, (self.y + self.dy) % period.rows

    def wrapped(self, period: Period) -> "Arc":
        """The same arc, starting inside the period."""
        return Arc(self.x % period.columns, self.y % period.rows, self.dx, self.dy)

    def __invert__(self) -> "Absent":
        return Absent(self)

    def __str__(self) -> str:
        return f"({self.x},{self.y})->({self.x + self.dx},{self.y + self.dy})"


class Absent(NamedTuple):
    """The literal `~arc`."""

    arc: Arc


ArcClause = tuple[Arc | Absent, ...]
