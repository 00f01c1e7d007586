"""The interface that every engine meets. table.py says what each engine can do."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from lacesat.model.ground import Ground
from lacesat.search.engines.groupings import Histogram, histogram
from lacesat.search.problem import digest
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Cube, Rows, torus

Statistics = dict[str, float]
SIZES = ("variables", "clauses")
"""The statistics that describe the largest formula. All others add up over cubes."""


def add_statistics(total: Statistics, more: Statistics) -> None:
    for name, value in more.items():
        before = total.get(name, 0)
        total[name] = max(before, value) if name in SIZES else before + value


class Batch(NamedTuple):
    """Some of the grounds of one unit of work. An engine that only counts gives just the size."""

    size: int
    digest: int | None = None
    text: bytes = b""
    """One ground a line, with no lattice mark, if that was asked for."""


class Engine(ABC):
    """Solves units of work for one problem.

    Its entry in table.py names the partition that makes those units. An engine that lists grounds
    must also take any cube, so that it can go on with a run that another engine began.
    """

    def __init__(self, problem: Problem, seed: int = 0) -> None:
        self.problem, self.seed = problem, seed
        self.statistics: Statistics = {}
        self.left_to_filter: Collection[str] = problem.constraints
        """The constraints to test on each ground: all, until the table says that fewer will do."""

    @classmethod  # noqa: B027
    def warm_up(cls) -> None:
        """Load or compile whatever should not count when the engine is timed."""

    def distrust_variants(self) -> None:  # noqa: B027
        """From now on, check what a user's own variants give. That costs time."""

    @abstractmethod
    def batches(self, unit: Any, text: bool) -> Iterator[Batch]:
        """Yield each of the unit's grounds once, in an order that never varies."""

    def histograms(self, unit: Any, by: str) -> Iterator[Histogram]:
        """Count the unit's grounds by one of the groupings in groupings.py, a batch at a time."""
        for batch in self.batches(unit, text=True):
            yield histogram(by, map(self.problem.ground, batch.text.decode().split()))

    def timed_unit(self, labels: Cube, open_points: int) -> Any:
        """Return the unit that `estimate` times for the canonical ground with these labels."""
        return labels[: max(2, len(labels) - open_points)]

    def record(self, **statistics: float) -> None:
        """Add to the statistics that are stored with the present unit."""
        add_statistics(self.statistics, statistics)

    def _lines_of(self, grounds: Iterable[Ground]) -> bytes:
        """Write canonical grounds, each moved to where it satisfies the user's clauses, if any."""
        if self.problem.user_clauses:
            grounds = filter(None, map(self.problem.placed, grounds))
        return "".join(f"{ground.bare_text}\n" for ground in grounds).encode()


class LabelEngine(Engine):
    """An engine that finds each ground as a row of labels, one cube at a time."""

    def __init__(self, problem: Problem, seed: int = 0) -> None:
        super().__init__(problem, seed)
        self.torus = torus(problem.period, problem.steps)

    @abstractmethod
    def _search(self, cube: Cube) -> Iterator[Rows]:
        """Yield each canonical ground of the cube once, in an order that never varies."""

    def solve(self, cube: Cube) -> Iterator[Rows]:
        """Yield the cube's grounds that meet every constraint, in batches that are not empty."""
        for rows in self._search(cube):
            if names := self.left_to_filter:
                keep = [self.problem.accepts(ground, names) for ground in self.torus.grounds(rows)]
                rows = rows[np.array(keep, bool)]
            if len(rows):
                yield rows

    def batches(self, unit: Cube, text: bool) -> Iterator[Batch]:
        for rows in self.solve(unit):
            yield Batch(
                len(rows), digest.of_rows(self.torus, rows), self._text(rows) if text else b""
            )

    def histograms(self, unit: Cube, by: str) -> Iterator[Histogram]:
        lattice = self.problem.lattice.name
        for rows in self.solve(unit):
            yield histogram(by, (ground.on(lattice) for ground in self.torus.grounds(rows)))

    def _text(self, rows: Rows) -> bytes:
        if self.problem.user_clauses:
            return self._lines_of(self.torus.grounds(rows))
        return self.torus.text(rows).encode()

    def no_rows(self) -> Rows:
        return np.empty((0, self.problem.period.area), np.uint16)
