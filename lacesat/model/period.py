"""The rectangle that a ground repeats."""

import re
from dataclasses import dataclass

from lacesat.errors import InputError, Message, excerpt

Point = tuple[int, int]
"""A lattice point (x, y), with y downwards."""

MAX_SIDE = 256
"""The longest side of a ground that is read, drawn or described."""

MAX_SEARCH_SIDE = 64
"""The longest side of a period that is searched."""


@dataclass(frozen=True, order=True)
class Period:
    """The rectangle that a ground repeats, with its opposite sides joined into a torus.

    It has `rows` by `columns` lattice points, from 1 to 256 each way. A point is (x, y), counted
    from 0 at the top left with y downwards. `str(period)` is ROWSxCOLUMNS.

    >>> Period.parse("3×4")
    Period(rows=3, columns=4)
    """

    rows: int
    columns: int

    def __post_init__(self) -> None:
        if not all(type(side) is int and side >= 1 for side in (self.rows, self.columns)):
            raise InputError(
                Message(
                    "empty_period",
                    "the period {period} needs at least one row and one column",
                    period=self,
                )
            )
        if max(self.rows, self.columns) > MAX_SIDE:
            raise InputError(
                Message(
                    "large_period",
                    "the period {period} is past the limit: {search_limit} a side for a search, "
                    "{limit} for a ground that is read",
                    period=self,
                    search_limit=MAX_SEARCH_SIDE,
                    limit=MAX_SIDE,
                )
            )

    @classmethod
    def parse(cls, value: "Period | str | tuple[int, int]") -> "Period":
        """Return the period for text such as "3x4", a tuple (rows, columns) or a `Period`."""
        if isinstance(value, Period):
            return value
        if isinstance(value, tuple) and len(value) == 2:
            return cls(*value)
        match = re.fullmatch(r"\s*([0-9]{1,30})\s*[xX×]\s*([0-9]{1,30})\s*", str(value))
        if not match:
            raise InputError(
                Message(
                    "bad_period",
                    "{text} is no period; write ROWSxCOLUMNS, as in 3x4",
                    text=excerpt(str(value)),
                )
            )
        return cls(int(match[1]), int(match[2]))

    def __str__(self) -> str:
        return f"{self.rows}x{self.columns}"

    @property
    def area(self) -> int:
        """The number of lattice points."""
        return self.rows * self.columns

    def points(self) -> list[Point]:
        """Return the period's points (x, y), row by row."""
        return [(x, y) for y in range(self.rows) for x in range(self.columns)]

    def wrap(self, x: int, y: int) -> Point:
        """Return the point inside the period of which (x, y) is a repeat."""
        return x % self.columns, y % self.rows

    def index(self, x: int, y: int) -> int:
        """Return the position in `points()` of the point that (x, y) wraps to."""
        return y % self.rows * self.columns + x % self.columns
