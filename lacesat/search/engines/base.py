"""The interface that every engine meets."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator
from math import log10
from typing import Any, ClassVar, NamedTuple

import numpy as np

from lacesat.errors import InputError
from lacesat.model.ground import Ground
from lacesat.search.problem import digest
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Cube, Rows, torus
from lacesat.support.workers.machine import MAX_JOBS

Statistics = dict[str, float]
SIZES = ("variables", "clauses")
"""The statistics that describe the formula. All others add up over cubes."""


def add_statistics(total: Statistics, more: Statistics) -> None:
    for name, value in more.items():
        total[name] = value if name in SIZES else total.get(name, 0) + value


class Batch(NamedTuple):
    """Some of a unit's grounds. An engine that lists none gives no digest."""

    size: int
    digest: int | None
    text: bytes = b""
    """One ground a line, if that was asked for."""


class Timing(NamedTuple):
    """How `estimate` times an engine."""

    open_points: int
    """How many points a timed cube leaves open: about as many as the engine takes in one piece."""
    seconds: float
    """When to stop timing a cube."""


class Engine(ABC):
    """Solves the units of its own partition of the work. One that `lists` also takes any cube."""

    lists: ClassVar[bool] = True
    pace: ClassVar[float]
    """The order of magnitude of the grounds that one core lists in a second. It is for advice."""
    prunes: ClassVar[Collection[str]] = ()
    """The constraints that make its work smaller, where others at best filter the full list."""
    timing: ClassVar[Timing | None] = None
    """None if a cube's time says little about the whole."""

    def __init__(self, problem: Problem, seed: int = 0) -> None:
        self.problem, self.seed = problem, seed
        self.statistics: Statistics = {}

    @classmethod
    def partition(cls, problem: Problem) -> str:
        """The name, in `partitions`, of the way in which it would cut the problem into units."""
        return "cubes"

    @classmethod  # noqa: B027
    def check(cls, problem: Problem) -> None:
        """Refuse a problem that this engine cannot take, before any work starts."""

    @classmethod
    def workers_that_fit(cls, problem: Problem, free_bytes: float) -> int:
        """How many workers have room in so much memory. None at all is an error."""
        return MAX_JOBS

    @classmethod
    def is_quick(cls, problem: Problem) -> bool:
        """Whether all the work is done before a worker would have started."""
        return problem.period.area <= 9

    @classmethod
    def time_digits(cls, problem: Problem, count_digits: float) -> float:
        """Roughly one core's seconds, given the number of grounds; both as logarithms."""
        return count_digits - log10(cls.pace)

    @classmethod  # noqa: B027
    def warm_up(cls) -> None:
        """Load or compile whatever should not count when the engine is timed."""

    @abstractmethod
    def batches(self, unit: Any, text: bool) -> Iterator[Batch]:
        """Each of the unit's grounds once, in an order that never varies."""

    def timed_unit(self, labels: Cube) -> Any:
        """The unit that `estimate` times for a canonical ground with these labels."""
        assert self.timing
        return labels[: max(2, len(labels) - self.timing.open_points)]

    def record(self, **statistics: float) -> None:
        add_statistics(self.statistics, statistics)

    def _lines_of(self, grounds: Iterable[Ground]) -> bytes:
        """A ground is shown where the design stands, and otherwise in canonical position."""
        placed = map(self.problem.placed, grounds) if self.problem.user_clauses else grounds
        return "".join(f"{ground}\n" for ground in placed).encode()


class LabelEngine(Engine):
    """An engine that finds each ground as a row of labels, one cube at a time."""

    def __init__(self, problem: Problem, seed: int = 0) -> None:
        super().__init__(problem, seed)
        self.torus = torus(problem.period, problem.steps)
        self.unchecked: Collection[str] = set(problem.constraints).difference(self.prunes)
        """The constraints that `_search` leaves to the filter."""

    @abstractmethod
    def _search(self, cube: Cube) -> Iterator[Rows]:
        """Each canonical ground of the cube once, in an order that never varies."""

    def solve(self, cube: Cube) -> Iterator[Rows]:
        """The cube's grounds that meet every constraint, in batches that are not empty."""
        for rows in self._search(cube):
            if self.unchecked:
                keep = [self.problem.accepts(g, self.unchecked) for g in self.torus.grounds(rows)]
                rows = rows[np.array(keep, bool)]
            if len(rows):
                yield rows

    def batches(self, unit: Cube, text: bool) -> Iterator[Batch]:
        for rows in self.solve(unit):
            yield Batch(
                len(rows), digest.of_rows(self.torus, rows), self._text(rows) if text else b""
            )

    def _text(self, rows: Rows) -> bytes:
        if self.problem.user_clauses:
            return self._lines_of(self.torus.grounds(rows))
        return self.torus.text(rows).encode()

    def no_rows(self) -> Rows:
        return np.empty((0, self.problem.period.area), np.uint16)


def refuse_large_filter(engine: str, problem: Problem, prunes: Collection[str] = ()) -> None:
    """For engines that meet constraints by filtering all grounds of the period."""
    filtered = [name for name in problem.constraints if name not in prunes]
    if filtered and problem.period.area > 25:
        raise InputError(
            f"the engine {engine} cannot prune for {', '.join(filtered)}, and "
            f"{problem.period} has too many grounds to filter; use the engine sat"
        )
