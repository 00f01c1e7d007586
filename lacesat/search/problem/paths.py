"""Counting and listing lace paths: the routes that one pair can take down one period.

They are counted by dynamic programming over the column offset, the rows left, and whether the last
step was horizontal. The same table keeps the listing out of dead ends.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from lacesat.errors import InputError, require_whole
from lacesat.model.period import MAX_SEARCH_SIDE
from lacesat.model.steps import Step, StepSet


class LacePath(NamedTuple):
    """A sequence of steps that ends straight below its start, never two horizontal in a row.

    The first step goes down. It starts in row 0, or in a row above (`row` < 0) and straddles row 0.
    """

    row: int
    steps: tuple[Step, ...]

    def __str__(self) -> str:
        return f"row {self.row}: " + " ".join(f"({dx},{dy})" for dx, dy in self.steps)


class LacePaths:
    """The lace paths of one height, to count or to iterate over."""

    def __init__(self, height: int, steps: StepSet) -> None:
        require_whole("the height", height, 1)
        if height > MAX_SEARCH_SIDE:
            raise InputError(f"the height {height} is past the limit of {MAX_SEARCH_SIDE}")
        self._height = height
        self._steps = steps
        self._first_steps = [step for step in steps if 0 < step[1] <= height]
        self._endings = cache(self._count_endings)

    def _next_steps(self, rows_left: int, after_horizontal: bool) -> list[Step]:
        return [s for s in self._steps if s[1] <= rows_left and (s[1] or not after_horizontal)]

    def _count_endings(self, x: int, rows_left: int, after_horizontal: bool) -> int:
        """Count the ways to finish a path that is x columns to the right of its start."""
        return ((x, rows_left) == (0, 0)) + sum(
            self._endings(x + dx, rows_left - dy, dy == 0)
            for dx, dy in self._next_steps(rows_left, after_horizontal)
        )

    def count(self) -> int:
        """Count the paths without listing them. A first step of height dy can start in dy rows."""
        return sum(dy * self._endings(dx, self._height - dy, False) for dx, dy in self._first_steps)

    def _extend(self, path: tuple[Step, ...], x: int, rows_left: int) -> Iterator[tuple[Step, ...]]:
        """Yield every way to finish a path that is x columns to the right of its start."""
        if (x, rows_left) == (0, 0):
            yield path
        for dx, dy in self._next_steps(rows_left, path[-1][1] == 0):
            if self._endings(x + dx, rows_left - dy, dy == 0):
                yield from self._extend((*path, (dx, dy)), x + dx, rows_left - dy)

    def __iter__(self) -> Iterator[LacePath]:
        for dx, dy in self._first_steps:
            for steps in self._extend(((dx, dy),), dx, self._height - dy):
                yield from (LacePath(-above, steps) for above in range(dy))
