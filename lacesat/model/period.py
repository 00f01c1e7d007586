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
    """`rows` by `columns` lattice points, wrapped on a torus.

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
        """Read ROWSxCOLUMNS, or take (rows, columns)."""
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
        """The lattice points, row by row."""
        return [(x, y) for y in range(self.rows) for x in range(self.columns)]

    def wrap(self, x: int, y: int) -> Point:
        """The point of the period that (x, y) repeats."""
        return x % self.columns, y % self.rows

    def index(self, x: int, y: int) -> int:
        """The position of (x, y), wrapped, in `points()`."""
        return y % self.rows * self.columns + x % self.columns
