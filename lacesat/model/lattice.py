"""The lattices that a ground may be drawn on, and the isometries that each allows.

The triangular lattice needs no new kind of period. It is the points with x + y even, drawn with the
rows √3 columns apart:

    o . o . o .      Its nearest neighbours are (±2,0) and (±1,±1).
    . o . o . o      A rotation by 60° takes (x, y) to ((x - 3y)/2, (x + y)/2).
"""

from dataclasses import dataclass
from functools import cached_property

from lacesat.errors import InputError, Message, unknown
from lacesat.model.period import Period, Point
from lacesat.model.steps import Step

Linear = tuple[int, int, int, int]
"""A linear map (a, b, c, d), which takes (x, y) to ((ax + by)/2, (cx + dy)/2).

The matrix is stored doubled, so that the triangular lattice's rotations have integer entries.
"""

IDENTITY: Linear = (2, 0, 0, 2)
HALF_TURN: Linear = (-2, 0, 0, -2)
LEFT_RIGHT: Linear = (-2, 0, 0, 2)


def transform(linear: Linear, vector: Step) -> Step:
    """Return the image of a lattice vector under a linear map."""
    (a, b, c, d), (x, y) = linear, vector
    return (a * x + b * y) // 2, (c * x + d * y) // 2


def after(second: Linear, first: Linear) -> Linear:
    """Return the composition that applies `first` and then `second`."""
    (a, c), (b, d) = transform(second, first[::2]), transform(second, first[1::2])
    return a, b, c, d


@dataclass(frozen=True)
class Lattice:
    """The square or the triangular lattice, with its rotations and reflections."""

    name: str
    least_rotation: Linear
    """The smallest rotation that maps the lattice onto itself: by 90° or 60°."""
    spacing: int
    """x + y is a multiple of this at each of its points."""
    steps: str
    """The name of the lattice's default step set."""
    angle: float
    """The angle from the vertical, in degrees, at which the step (1,1) is drawn."""

    @cached_property
    def rotations(self) -> list[Linear]:
        """The lattice's rotations: the powers of `least_rotation`, ending with the identity."""
        found = [self.least_rotation]
        while found[-1] != IDENTITY:
            found.append(after(self.least_rotation, found[-1]))
        return found

    def rotation_of_order(self, order: int) -> Linear | None:
        """Return the rotation by 360° / `order`, or None if the lattice does not have it."""
        times, rest = divmod(len(self.rotations), order)
        return None if rest else self.rotations[times - 1]

    @cached_property
    def reflections(self) -> list[Linear]:
        """The lattice's reflections: the left-right mirror, then one for each further axis.

        Each axis is rotated from the one before it by half the angle of `least_rotation`.
        """
        return [LEFT_RIGHT, *(after(rotation, LEFT_RIGHT) for rotation in self.rotations[:-1])]

    @property
    def neighbours(self) -> list[Step]:
        """The steps to the nearest points, clockwise from east."""
        return [
            transform(rotation, (self.spacing, 0)) for rotation in (IDENTITY, *self.rotations[:-1])
        ]

    def holds(self, x: int, y: int) -> bool:
        """Return whether (x, y) is a point, or equally a vector, of the lattice."""
        return (x + y) % self.spacing == 0

    def points(self, period: Period) -> list[Point]:
        """Return the period's points that belong to the lattice, row by row."""
        return [point for point in period.points() if self.holds(*point)]

    def require(self, period: Period, steps: "set[Step] | tuple[Step, ...]") -> None:
        """Raise InputError unless the period and all the steps fit the lattice."""
        if period.rows % self.spacing or period.columns % self.spacing:
            raise InputError(
                Message(
                    "odd_period",
                    "the {lattice} lattice needs even sides, and {period} has an odd one",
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
    """Return the lattice with this name, in any letter case, or raise InputError."""
    if (found := LATTICES.get(str(name).strip().lower())) is None:
        raise unknown("lattice", name, LATTICES)
    return found
