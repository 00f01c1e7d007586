"""A whole search: its cubes, who solves them, and where the results go."""

import math
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple, Unpack

from lacesat.engines.base import Method, Statistics, add_statistics
from lacesat.errors import InputError, require_whole
from lacesat.formula.recipe import RecipeLike
from lacesat.runs.job import Finished, Job, Message, tasks
from lacesat.runs.pool import cores, in_processes
from lacesat.space.cubes import plan
from lacesat.space.problem import Constraints, PeriodLike, Problem
from lacesat.space.torus import Cube
from lacesat.store import digest
from lacesat.store.manifest import Manifest, Part, Record, parse_part

MAX_JOBS = 1024


class Progress(NamedTuple):
    """`done` of `total` pieces of work are finished, and `grounds` have been found."""

    done: int
    total: int
    grounds: int = 0


Reporter = Callable[[Progress], None]


class Options(Constraints, total=False):
    """The keywords of a search; docs/api.md explains each."""

    engine: str | None
    solver: str | None
    encoding: RecipeLike | None
    jobs: int | None
    limit: int | None
    out: str | Path | None
    describe: bool
    part: str | Part | None
    scheduler: str | None
    progress: Reporter | None


@dataclass(frozen=True)
class Tally:
    """The outcome of a count. One that stopped at its limit is not `complete` and has no digest."""

    count: int
    digest: str | None
    complete: bool
    seconds: float
    core_seconds: float
    cubes: int
    statistics: dict[str, float]
    period: str
    problem: str
    part: str
    engine: str
    encoding: str | None
    solver: str | None


def job_count(jobs: int | None) -> int:
    """The number of worker processes: every core, unless told."""
    if jobs is None:
        return cores()
    require_whole("jobs", jobs, 1)
    if jobs > MAX_JOBS:
        raise InputError(f"{jobs} jobs are past the limit of {MAX_JOBS}; use a scheduler")
    return jobs


def cubes_for(problem: Problem, method: Method) -> list[Cube]:
    """The planned cubes, or the whole search as one for a recipe with a single solver."""
    return [()] if method.recipe and method.recipe.search == "single" else plan(problem)


def execute(
    job: Job,
    cubes: Iterable[tuple[int, Cube]],
    jobs: int,
    scheduler: str | None = None,
    watch: Callable[[list[int]], None] | None = None,
) -> Generator[Message, None, None]:
    """Solve cubes here, in worker processes or on a cluster. Text comes in the cubes' order."""
    work, ordered = tasks(cubes), job.output == "text"
    if scheduler is not None and work:
        from lacesat.runs.cluster import on_cluster

        yield from on_cluster(job, work, scheduler, ordered)
    elif job.problem.period.area <= 9:  # done before a worker would have started
        for task in work:
            yield from job(task)
    else:
        yield from in_processes(job, work, jobs, ordered, watch)


class Search:
    """Checks its arguments at once. Use it for one `tally` or one `texts`."""

    def __init__(self, period: PeriodLike, **options: Unpack[Options]) -> None:
        self._began = time.perf_counter()
        rest: dict[str, Any] = dict(options)
        engine, encoding, solver = (rest.pop(key, None) for key in ("engine", "encoding", "solver"))
        self.jobs, self.part = job_count(rest.pop("jobs", None)), parse_part(rest.pop("part", None))
        limit, self.out = rest.pop("limit", None), rest.pop("out", None)
        self.describe, self.scheduler = (
            bool(rest.pop("describe", False)),
            rest.pop("scheduler", None),
        )
        self._report: Reporter = rest.pop("progress", None) or (lambda progress: None)
        if limit is not None:
            require_whole("the limit", limit, 0)
        if self.describe and self.out is None:
            raise InputError("describe adds columns to a run folder, so it needs one (--out DIR)")
        self.limit: float = math.inf if limit is None else limit
        self.problem = Problem.of(period, **rest)
        self.method = Method.of(engine, encoding, solver)
        self.method.engine_class().check(self.problem)
        self._job = Job(self.problem, self.method, limit=self.limit)
        self._sum, self._done, self._total = Finished(0), 0, 0

    def _manifest(self, grounds: bool) -> Manifest:
        recipe = self.method.recipe
        cubes = cubes_for(self.problem, self.method)
        variants = recipe.own_variants() if recipe else []
        return Manifest(
            self.problem, cubes, self.part, grounds, grounds and self.describe, variants
        )

    def _add(self, finished: Finished | Record) -> None:
        total = self._sum
        value = int(finished.digest, 16) if isinstance(finished, Record) else finished.digest
        total.count += finished.count
        total.digest = digest.combined([total.digest, value])
        total.seconds += finished.seconds
        add_statistics(total.statistics, finished.statistics)
        self._done += 1
        self._tell()

    def _tell(self, _: object = None) -> None:
        """Also called while workers are busy, so that a long cube does not freeze the report."""
        self._report(Progress(self._done, self._total, self._sum.count))

    def _unstored(self, text: bool) -> Generator[str, None, None]:
        """Solve every cube. Yields text, and an empty one whenever the tally has grown."""
        manifest = self._manifest(text)
        self._total = len(manifest.numbers())
        job = replace(self._job, output="text") if text else self._job
        cubes = ((number, manifest.cubes[number]) for number in manifest.numbers())
        with closing(execute(job, cubes, self.jobs, self.scheduler, self._tell)) as messages:
            for message in messages:
                for finished in [] if isinstance(message, str) else message:
                    self._add(finished)
                yield message if isinstance(message, str) else ""

    def _stored(self, text: bool) -> Generator[str, None, None]:
        """As `_unstored`, but only cubes that the folder lacks are solved, and those are saved."""
        from lacesat.store.folder import RunFolder

        with RunFolder.writing(self.out, self._manifest(text or self.describe)) as folder:
            manifest, records = folder.manifest, folder.survey().records
            self._total = len(manifest.numbers())
            for record in records.values():
                self._add(record)
            unread = list(reversed(manifest.numbers())) if text else []

            def readable() -> Iterator[str]:
                while unread and unread[-1] in records:
                    for tiles in folder.tiles(records[unread.pop()]):
                        yield "\n".join(tiles) + "\n"
                yield ""

            yield from readable()
            job = Job(self.problem, self.method, "parquet" if manifest.grounds else "tally")
            job.describe = manifest.describe
            cubes = [(n, manifest.cubes[n]) for n in manifest.numbers() if n not in records]
            with closing(execute(job, cubes, self.jobs, self.scheduler, self._tell)) as messages:
                for message in messages:
                    assert not isinstance(message, str)
                    for finished in message:
                        records[finished.number] = record = self._record(manifest, finished)
                        folder.save(record, finished.parquet)
                        self._add(record)
                    yield from readable()

    def _record(self, manifest: Manifest, finished: Finished) -> Record:
        return Record(
            run=manifest.run,
            number=finished.number,
            count=finished.count,
            digest=digest.hexadecimal(finished.digest),
            method=str(self.method),
            seconds=round(finished.seconds, 6),
            finished=round(time.time(), 3),
            statistics=finished.statistics,
            sha256=sha256(finished.parquet).hexdigest() if finished.parquet else None,
        )

    def _run(self, text: bool) -> "closing[Generator[str, None, None]]":
        return closing(self._unstored(text) if self.out is None else self._stored(text))

    def texts(self) -> Generator[str, None, None]:
        """The grounds, as blocks of whole lines."""
        left = self.limit
        with self._run(text=True) as blocks:
            for block in filter(None, blocks if left else ()):
                lines = block.count("\n")
                if lines >= left:
                    yield "".join(block.splitlines(keepends=True)[: int(left)])
                    return
                left -= lines
                yield block

    def tally(self) -> Tally:
        total = self._sum
        with self._run(text=False) as steps:
            for _ in steps if self.limit else ():
                if total.count >= self.limit:
                    break
        complete, recipe = total.count < self.limit, self.method.recipe
        statistics: Statistics = {name: round(value, 6) for name, value in total.statistics.items()}
        return Tally(
            count=int(min(total.count, self.limit)),
            digest=digest.hexadecimal(total.digest) if complete else None,
            complete=complete,
            seconds=round(time.perf_counter() - self._began, 3),
            core_seconds=round(total.seconds, 3),
            cubes=self._total,
            statistics=statistics,
            period=str(self.problem.period),
            problem=str(self.problem),
            part="{}/{}".format(*self.part),
            engine=self.method.engine,
            encoding=recipe.name if recipe else None,
            solver=self.method.solver,
        )
