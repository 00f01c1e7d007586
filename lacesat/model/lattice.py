"""The lattices that a ground may be drawn on, and the motions that each allows.

The triangular lattice needs no new kind of period. It is the points with x + y even, drawn with the
rows √3 columns apart:

    o . o . o .      Its nearest neighbours are (±2,0) and (±1,±1).
    . o . o . o      A turn by 60° takes (x, y) to ((x - 3y)/2, (x + y)/2).
"""

from dataclasses import dataclass
from functools import cached_property

from lacesat.errors import InputError, Message, unknown
from lacesat.model.period import Period, Point
from lacesat.model.steps import Step

Linear = tuple[int, int, int, int]
"""The map that takes (x, y) to ((ax + by)/2, (cx + dy)/2)."""

IDENTITY: Linear = (2, 0, 0, 2)
HALF_TURN: Linear = (-2, 0, 0, -2)
LEFT_RIGHT: Linear = (-2, 0, 0, 2)


def transform(linear: Linear, vector: Step) -> Step:
    (a, b, c, d), (x, y) = linear, vector
    return (a * x + b * y) // 2, (c * x + d * y) // 2


def after(second: Linear, first: Linear) -> Linear:
    (a, c), (b, d) = transform(second, first[::2]), transform(second, first[1::2])
    return a, b, c, d


@dataclass(frozen=True)
class Lattice:
    name: str
    turn: Linear
    """The least turn that lays it on itself."""
    spacing: int
    """x + y is a multiple of this at each of its points."""
    steps: str
    angle: float
    """At which angle from the vertical the step (1,1) is drawn."""

    @cached_property
    def turns(self) -> list[Linear]:
        """By one, two, ... times the least, ending with the identity."""
        found = [self.turn]
        while found[-1] != IDENTITY:
            found.append(after(self.turn, found[-1]))
        return found

    def turn_of(self, order: int) -> Linear | None:
        """The turn by a whole circle over `order`, if the lattice has it."""
        times, rest = divmod(len(self.turns), order)
        return None if rest else self.turns[times - 1]

    @cached_property
    def reflections(self) -> list[Linear]:
        """Their axes go round from the vertical, in steps of half the least turn."""
        return [LEFT_RIGHT, *(after(turn, LEFT_RIGHT) for turn in self.turns[:-1])]

    @property
    def neighbours(self) -> list[Step]:
        """The steps to the nearest points, clockwise from east."""
        return [transform(turn, (self.spacing, 0)) for turn in (IDENTITY, *self.turns[:-1])]

    def holds(self, x: int, y: int) -> bool:
        return (x + y) % self.spacing == 0

    def points(self, period: Period) -> list[Point]:
        return [point for point in period.points() if self.holds(*point)]

    def require(self, period: Period, steps: "set[Step] | tuple[Step, ...]") -> None:
        if period.rows % self.spacing or period.columns % self.spacing:
            raise InputError(
                Message(
                    "odd_period",
                    "the {lattice} lattice needs even sides, and {period} has not",
                    lattice=self.name,
                    period=period,
                )
            )
        for dx, dy in sorted(steps):
            if not self.holds(dx, dy):
                raise InputError(
                    Message(
                        "step_off_lattice",
                        "the step ({dx},{dy}) leaves the {lattice} lattice, where dx + dy is even",
                        dx=dx,
                        dy=dy,
                        lattice=self.name,
                    )
                )


SQUARE = Lattice("square", (0, -2, 2, 0), 1, "paper", 45)
TRIANGULAR = Lattice("triangular", (1, -3, 1, 1), 2, "triangular", 30)
LATTICES = {lattice.name: lattice for lattice in (SQUARE, TRIANGULAR)}


def lattice_named(name: object) -> Lattice:
    if (found := LATTICES.get(str(name).strip().lower())) is None:
        raise unknown("lattice", name, LATTICES)
    return found
