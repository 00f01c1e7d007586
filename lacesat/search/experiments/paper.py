"""Recomputing Irvine and Ruskey's two tables. The published figures serve only for comparison."""

from collections.abc import Iterator
from dataclasses import dataclass
from time import perf_counter
from typing import Any

from lacesat.errors import InputError, require_whole
from lacesat.model.period import Period
from lacesat.model.steps import PAPER
from lacesat.search.problem.paths import LacePaths
from lacesat.search.problem.problem import Problem
from lacesat.search.runs.options import Request
from lacesat.search.runs.search import Search

# Irvine and Ruskey, Developing a Mathematical Model for Bobbin Lace, tables 1 and 2.
PUBLISHED_PATHS = {1: 3, 2: 39, 3: 498, 4: 6667, 5: 91833}
_GROUNDS = [
    [1, 2, 2, 4, 4],
    [4, 12, 31, 126, 542],
    [6, 31, 274, 3527, 53196],
    [27, 188, 4029, 134012],
    [82, 937, 64050],
]
PUBLISHED_GROUNDS = {
    Period(rows, columns): count
    for rows, counts in enumerate(_GROUNDS, 1)
    for columns, count in enumerate(counts, 1)
}


@dataclass(frozen=True)
class TableEntry:
    """One figure of Irvine and Ruskey's tables beside our own, as `table` yields it.

    Attributes:
        table: Which table it is in: "paths" or "grounds".
        size: The height of the paths, such as "3", or the period of the grounds, such as "3x4".
        computed: The number that lacesat finds.
        published: The number in the paper.
        seconds: The wall-clock time that it took to compute.
    """

    table: str
    size: str
    computed: int
    published: int
    seconds: float

    @property
    def agrees(self) -> bool:
        """Whether the computed number equals the published one."""
        return self.computed == self.published


def recomputed(max_points: int | None, options: dict[str, Any]) -> Iterator[TableEntry]:
    """Recompute each figure that the paper finished, skipping periods over `max_points` in area."""
    if max_points is not None:
        require_whole("the number of points", max_points, 1)
    if extra := options.keys() - {
        "engine",
        "solver",
        "solver_command",
        "solver_library",
        "encoding",
        "jobs",
        "progress",
    }:
        raise InputError(f"the paper's table takes no {', '.join(sorted(extra))}")
    for height, published in PUBLISHED_PATHS.items():
        began = perf_counter()
        count = LacePaths(height, PAPER).count()
        yield TableEntry("paths", str(height), count, published, round(perf_counter() - began, 3))
    for period, published in PUBLISHED_GROUNDS.items():
        if max_points is None or period.area <= max_points:
            tally = Search(Request(Problem(period), **options), lists=False).tally()
            yield TableEntry("grounds", str(period), tally.count, published, tally.seconds)
