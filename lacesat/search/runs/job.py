"""What a worker does with a unit of work."""

import math
from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from time import perf_counter
from typing import Any, Literal

from lacesat.backends.external import blamed
from lacesat.search.engines.base import SIZES, Batch, Engine, Statistics
from lacesat.search.engines.groupings import Histogram
from lacesat.search.engines.method import Method
from lacesat.search.engines.partitions import PARTITIONS, Partition, Unit
from lacesat.search.problem import digest
from lacesat.search.problem.problem import Problem
from lacesat.support.workers.execute import execute
from lacesat.support.workers.pool import Watch

Task = list[tuple[int, Unit]]
"""A few units with their numbers, handed to one worker together."""


@dataclass
class UnitResult:
    """What a finished unit of work comes to."""

    number: int
    count: int = 0
    digest: int | None = 0
    seconds: float = 0.0
    statistics: Statistics = field(default_factory=dict)
    parquet: bytes | None = None
    histogram: Histogram = field(default_factory=Histogram)


Message = Batch | list[UnitResult]
"""Lines of grounds, or the news that some units are done."""


@dataclass
class Job:
    """The work that each worker gets a copy of. It keeps its engine from one task to the next."""

    problem: Problem
    method: Method
    partition: str
    output: Literal["tally", "text", "parquet"] = "tally"
    describe: bool = False
    limit: float = math.inf
    """A unit is abandoned once it alone has given this many grounds."""
    verifies: bool = False
    """Whether to check the models and the lazy cuts of a user's variants."""
    by: str | None = None
    """A grouping. With one, each unit gives a histogram in place of any `output` or digest."""

    @cached_property
    def engine(self) -> Engine:
        engine: Engine = self.method.start(self.problem)
        if self.verifies:
            engine.distrust_variants()
        return engine

    def start(self) -> Engine:
        """Build the engine now, and not with the first unit, so that a trial can time the two."""
        return self.engine

    @cached_property
    def _partition(self) -> Partition:
        return PARTITIONS[self.partition](self.problem)

    def parts_of(self, unit: Unit) -> Iterable[Any]:
        """Return a unit in the form that this job's engine takes, which may be several cubes."""
        return self._partition.for_engine(unit, self.method.capabilities)

    def messages(
        self,
        units: Iterable[tuple[int, Unit]],
        jobs: int,
        scheduler: str | None = None,
        watch: Watch | None = None,
    ) -> Generator[Message, None, None]:
        """Get these units solved. Neighbours go to one worker, as they share an engine's caches."""
        units = list(units)
        size = min(16, max(1, len(units) // 200)) if PARTITIONS[self.partition].lists else 1
        tasks = [units[start : start + size] for start in range(0, len(units), size)]
        # A user's solver always runs in a worker, so that it can neither outlive nor crash us.
        here = self.method.capabilities.is_quick(self.problem) and not self.method.external
        ordered = self.output == "text"
        with blamed(self.method.external):
            yield from execute(
                self, tasks, jobs, ordered=ordered, here=here, scheduler=scheduler, watch=watch
            )

    def __call__(self, task: Task) -> Iterator[Message]:
        done: list[UnitResult] = []
        for number, unit in task:
            engine = self.engine
            result, began = UnitResult(number), perf_counter()
            batches = self._tallied(unit, result)
            if self.by:
                for part in self.parts_of(unit):
                    for histogram in engine.histograms(part, self.by):
                        result.histogram.update(histogram)
                result.count, result.digest = result.histogram.total(), None
            elif self.output == "parquet":
                from lacesat.search.runs.store import catalogue

                texts = (batch.text for batch in batches)
                parquet = catalogue.encode(texts, self.describe, self.problem.lattice.name)
                result.parquet = parquet if result.count else None
            else:
                for batch in batches:
                    if self.output == "text" and batch.text:
                        yield batch
            result.seconds, result.statistics = perf_counter() - began, engine.statistics
            engine.statistics = {k: v for k, v in engine.statistics.items() if k in SIZES}
            done.append(result)
            # News of quick units goes out together: a message costs as much as one of them.
            if sum(finished.seconds for finished in done) > 0.05 or result.count >= self.limit:
                yield done
                done = []
        yield done

    def _tallied(self, unit: Unit, result: UnitResult) -> Iterator[Batch]:
        """Yield a unit's batches, and add each one's size and digest to the result."""
        for part in self.parts_of(unit):
            for batch in self.engine.batches(part, text=self.output != "tally"):
                result.count += batch.size
                result.digest = (
                    None
                    if batch.digest is None
                    else digest.combined([result.digest or 0, batch.digest])
                )
                yield batch
                if result.count >= self.limit:
                    return
