"""A search that lists grounds, cube by cube."""

import time
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager

from lacesat.engines.base import Method, Statistics, add_statistics
from lacesat.runs.job import Job
from lacesat.runs.ledger import Ledger
from lacesat.runs.options import Request, Tally
from lacesat.space.cubes import plan
from lacesat.space.problem import Problem
from lacesat.space.torus import Cube
from lacesat.store.manifest import Manifest, total_digest


def cubes_for(problem: Problem, method: Method) -> list[Cube]:
    """The planned cubes, or the whole search as one for a recipe with a single solver."""
    return [()] if method.recipe and method.recipe.search == "single" else plan(problem)


class Search:
    """Checks its request at once. Use it for one `tally` or one `texts`."""

    def __init__(self, request: Request) -> None:
        self._began = time.perf_counter()
        self.request, self.problem = request, request.problem
        self.method = Method.of(request.engine, request.encoding, request.solver, request.command)
        self.method.engine_class().check(self.problem)

    @contextmanager
    def _running(self, grounds: bool) -> Iterator[tuple[Ledger, Iterator[str]]]:
        """The ledger, and the steps that fill it."""
        request, recipe = self.request, self.method.recipe
        wanted = Manifest(
            self.problem,
            cubes_for(self.problem, self.method),
            request.part,
            grounds or request.describe,
            request.describe,
            recipe.own_variants() if recipe else [],
        )
        with Ledger.opened(request, wanted) as ledger:
            job = Job(self.problem, self.method, describe=ledger.manifest.describe)
            if ledger.manifest.grounds:
                job.output = "parquet" if ledger.folder else "text"
            if not ledger.folder:  # a folder holds whole cubes only
                job.limit = request.limit
            with closing(ledger.solve(job, str(self.method), request.jobs)) as steps:
                yield ledger, steps

    def texts(self) -> Generator[str, None, None]:
        """The grounds, as blocks of whole lines."""
        if not (left := self.request.limit):
            return
        with self._running(grounds=True) as (ledger, steps):
            for block in _read_back(ledger, steps) if ledger.folder else filter(None, steps):
                lines = block.count("\n")
                if lines >= left:
                    yield "".join(block.splitlines(keepends=True)[: int(left)])
                    return
                left -= lines
                yield block

    def tally(self) -> Tally:
        limit, recipe = self.request.limit, self.method.recipe
        with self._running(grounds=False) as (ledger, steps):
            while ledger.count < limit and next(steps, None) is not None:
                pass
        complete = ledger.count < limit
        statistics: Statistics = {}
        for record in ledger.records.values():
            add_statistics(statistics, record.statistics)
        return Tally(
            count=int(min(ledger.count, limit)),
            digest=total_digest(ledger.records.values()) if complete else None,
            complete=complete,
            seconds=round(time.perf_counter() - self._began, 3),
            core_seconds=ledger.core_seconds,
            cubes=len(ledger.manifest.numbers()),
            statistics={name: round(value, 6) for name, value in statistics.items()},
            period=str(self.problem.period),
            problem=str(self.problem),
            part="{}/{}".format(*self.request.part),
            engine=self.method.engine,
            encoding=recipe.name if recipe else None,
            solver=self.method.solver,
        )


def _read_back(ledger: Ledger, steps: Iterator[str]) -> Iterator[str]:
    """The grounds of the folder in the cubes' order, each cube as soon as it is saved."""
    assert ledger.folder
    for number in ledger.manifest.numbers():
        while number not in ledger.records:
            next(steps)
        for tiles in ledger.folder.tiles(ledger.records[number]):
            yield "\n".join(tiles) + "\n"
