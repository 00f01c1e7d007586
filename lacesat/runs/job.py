"""What a worker does with a cube."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from time import perf_counter
from typing import Literal, Protocol

from lacesat.engines.base import SIZES, Engine, Method, Statistics
from lacesat.space.problem import Problem
from lacesat.space.torus import Cube, Rows
from lacesat.store import digest

Task = list[tuple[int, Cube]]
"""A few cubes with their numbers, handed to one worker together."""


@dataclass
class Finished:
    """A cube that is done."""

    number: int
    count: int = 0
    digest: int | None = 0
    seconds: float = 0.0
    statistics: Statistics = field(default_factory=dict)
    parquet: bytes | None = None


Message = str | list[Finished]
"""Lines of grounds, or the news that some cubes are done."""


class Work(Protocol):
    """What the executors run. Called with a task, it yields messages."""

    @property
    def ordered(self) -> bool:
        """Whether its messages are wanted in the order of the tasks."""

    @property
    def is_quick(self) -> bool:
        """Whether all of it is done before a worker would have started."""

    def __call__(self, task: Task) -> Iterator[Message]: ...


@dataclass
class Job:
    """The work of listing. It keeps its engine from one task to the next."""

    problem: Problem
    method: Method
    output: Literal["tally", "text", "parquet"] = "tally"
    describe: bool = False
    limit: float = math.inf
    """A cube is abandoned once it alone has given this many grounds."""
    _engine: Engine | None = None

    @property
    def ordered(self) -> bool:
        return self.output == "text"

    @property
    def is_quick(self) -> bool:
        """A program is always started by a worker, so that it cannot outlive us."""
        return self.problem.period.area <= 9 and not self.method.command

    def __call__(self, task: Task) -> Iterator[Message]:
        done: list[Finished] = []
        for number, cube in task:
            self._engine = engine = self._engine or self.method.start(self.problem)
            result, began = Finished(number), perf_counter()
            batches = self._tallied(engine, cube, result)
            if self.output == "text":
                yield from (self._text(engine, rows) for rows in batches)
            elif self.output == "parquet":
                from lacesat.store import catalogue

                texts = (self._text(engine, rows) for rows in batches)
                parquet = catalogue.encode(texts, self.describe, self.problem.lattice.name)
                result.parquet = parquet if result.count else None
            else:
                for _ in batches:
                    pass
            result.seconds, result.statistics = perf_counter() - began, engine.statistics
            engine.statistics = {k: v for k, v in engine.statistics.items() if k in SIZES}
            done.append(result)
            # News of quick cubes goes out together: a message costs as much as one of them.
            if sum(finished.seconds for finished in done) > 0.05 or result.count >= self.limit:
                yield done
                done = []
        yield done

    def _tallied(self, engine: Engine, cube: Cube, result: Finished) -> Iterator[Rows]:
        for rows in engine.solve(cube):
            result.count += len(rows)
            result.digest = digest.combined(
                [result.digest or 0, digest.of_rows(engine.torus, rows)]
            )
            yield rows
            if result.count >= self.limit:
                return

    def _text(self, engine: Engine, rows: Rows) -> str:
        if self.problem.design:  # shown where the design stands, not in canonical position
            return "".join(f"{self.problem.placed(g)}\n" for g in engine.torus.grounds(rows))
        return engine.torus.text(rows)


def tasks(cubes: Iterable[tuple[int, Cube]]) -> list[Task]:
    """Neighbouring cubes share an engine's caches, so many cubes go out a few at a time."""
    cubes = list(cubes)
    size = min(16, max(1, len(cubes) // 200))
    return [cubes[start : start + size] for start in range(0, len(cubes), size)]
