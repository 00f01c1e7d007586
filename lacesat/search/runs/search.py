"""Running a search or a count: plan its units of work, get them solved, and gather the results."""

import time
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from math import inf

from lacesat.errors import InputError, RunError
from lacesat.search.encoding.identity import variants_hash
from lacesat.search.engines.base import Batch, Statistics, add_statistics
from lacesat.search.engines.groupings import Histogram
from lacesat.search.engines.method import Method
from lacesat.search.engines.partitions import PARTITIONS, Unit
from lacesat.search.engines.sat.soundness import require_sound
from lacesat.search.problem.problem import Problem
from lacesat.search.runs.checkpoint import Checkpoint
from lacesat.search.runs.choice import method_for, warn_if_endless
from lacesat.search.runs.job import Job
from lacesat.search.runs.options import Request, Tally
from lacesat.search.runs.second_opinion import quick_counter
from lacesat.search.runs.store.folder import CLAUSES_HASH
from lacesat.search.runs.store.manifest import (
    WHOLE,
    Manifest,
    total_digest,
)
from lacesat.support.workers.machine import free_memory
from lacesat.support.workers.progress import Progress

CLUSTER_BYTES = 1e12
"""What a machine of a cluster is taken to have at most."""


def planned(problem: Problem, method: Method) -> tuple[str, list[Unit]]:
    """Return the name of the engine's partition, and its units.

    There is just one for a `single` solver, and for a recipe that cannot use the usual cubes.
    """
    name = method.capabilities.partition(problem)
    recipe = method.recipe
    is_single = recipe and (recipe.search == "single" or not recipe.keeps_canonical)
    return name, [()] if is_single else PARTITIONS[name](problem).plan()


class Search:
    """One search, whose request is checked at once.

    Call `tally`, or `texts` if it `lists`, or `histogram` if the request has a grouping.
    """

    def __init__(self, request: Request, lists: bool, number_only: bool = False) -> None:
        self._began = time.perf_counter()
        self.request, self.problem = request, request.problem
        self.method = method_for(request, lists, number_only)
        engine = self.method.capabilities
        if not engine.lists:
            self._refuse_lists(lists, number_only)
            if request.by == "vertices" and not self.problem.vertices:
                # Such an engine keeps track of the vertices only when they are constrained.
                self.problem = self.problem.changed(vertices=(0, None))
        engine.check(self.problem)
        if self.method.recipe:
            require_sound(self.problem, self.method.recipe)
        free = free_memory() if request.scheduler is None else CLUSTER_BYTES
        self.jobs = min(request.jobs, engine.workers_that_fit(self.problem, free))
        warn_if_endless(request, engine.name)

    def _refuse_lists(self, lists: bool, number_only: bool) -> None:
        """Refuse whatever an engine that only counts cannot give."""
        request, name = self.request, self.method.engine
        if lists:
            raise InputError(
                f"the engine {name} counts grounds without listing them; use `count` for their "
                "number, `sample` for random ones, or another engine for a list"
            )
        if not self.method.capabilities.groups_by(request.by):
            raise InputError(
                f"the engine {name} lists no grounds, so it cannot count them by {request.by}; "
                "name no engine, or one that lists"
            )
        if request.describe or request.limit < inf:
            option = "describe" if request.describe else "limit"
            raise InputError(f"the engine {name} lists no grounds, so it takes no {option}")
        is_split = self.method.capabilities.partition(self.problem) != "whole"
        if not is_split and (request.out is not None or request.part != WHOLE):
            raise InputError(f"the engine {name} counts in one step, so it takes no out or part")
        if request.part != WHOLE and number_only:
            raise InputError(
                f"a part of a {name} count is no count of grounds; save it with `tally`"
            )
        if request.part != WHOLE and request.out is None:
            raise InputError(
                f"a part of a {name} count is no count of grounds, so it needs a folder "
                "(--out DIR) that `merge` can join to the others"
            )

    def _variants(self) -> list[str]:
        """Return the user's own variants as a manifest names them, with a hash of their clauses."""
        if not (recipe := self.method.recipe) or not (names := recipe.own_variants()):
            return []
        if self.request.out is None:
            return names
        return [*names, CLAUSES_HASH + variants_hash(self.problem, recipe)]

    @contextmanager
    def _running(self, grounds: bool) -> Iterator[tuple[Checkpoint, Iterator[Batch | None]]]:
        """Open the checkpoint, and give it with an iterator that does the remaining work."""
        request, variants = self.request, self._variants()
        partition, units = planned(self.problem, self.method)
        wanted = Manifest(
            self.problem,
            units,
            request.part,
            grounds or request.describe,
            request.describe,
            variants,
            units=partition,
        )
        with Checkpoint.opened(request, wanted) as checkpoint:
            manifest = checkpoint.manifest
            # For a list, that check needs a solver, and is left to `audit`.
            if not manifest.partition.lists and any(manifest.partition.faults(manifest.cubes)):
                raise RunError(f"the summands in {request.out} do not make up the whole count")
            job = Job(self.problem, self.method, manifest.units, describe=manifest.describe)
            job.verifies = bool(variants)
            if manifest.grounds:
                job.output = "parquet" if checkpoint.folder else "text"
            if not checkpoint.folder:  # a folder holds whole units only
                job.limit = request.limit
            with closing(checkpoint.solve(job, self.jobs)) as steps:
                yield checkpoint, steps

    def texts(self) -> Generator[Batch, None, None]:
        """Yield the grounds as blocks of whole lines, up to the limit."""
        if not (left := self.request.limit):
            return
        with self._running(grounds=True) as (checkpoint, steps):
            for batch in (
                _read_back(checkpoint, steps) if checkpoint.folder else filter(None, steps)
            ):
                if batch.size >= left:
                    lines = batch.text.splitlines(keepends=True)[: int(left)]
                    yield Batch(len(lines), None, b"".join(lines))
                    return
                left -= batch.size
                yield batch

    def histogram(self) -> Histogram:
        """Count the grounds by the request's grouping. Each worker tallies those that it finds."""
        request, (partition, units) = self.request, planned(self.problem, self.method)
        job = Job(self.problem, self.method, partition, by=request.by)
        job.verifies = bool(self._variants())
        found: dict[Unit, Histogram] = {}
        grounds = 0

        def tell(_: object = None) -> None:
            request.report(Progress(len(found), len(units), grounds))

        with closing(job.messages(enumerate(units), self.jobs, request.scheduler, tell)) as news:
            for message in news:
                for result in message if isinstance(message, list) else []:
                    found[units[result.number]] = result.histogram
                    grounds += result.count if self.method.capabilities.lists else 0
                tell()
        return PARTITIONS[partition](self.problem).histogram(found)

    def tally(self) -> Tally:
        """Count the grounds, up to the limit."""
        limit, recipe = self.request.limit, self.method.recipe
        with self._running(grounds=False) as (checkpoint, steps):
            for _ in steps if checkpoint.count < limit else ():
                if checkpoint.count >= limit:
                    break
        records, lists = checkpoint.records.values(), checkpoint.manifest.partition.lists
        complete = checkpoint.count < limit if lists else self.request.part == WHOLE
        statistics: Statistics = {}
        for record in records:
            add_statistics(statistics, record.statistics)
        total = checkpoint.manifest.total(records)
        return Tally(
            count=int(min(total.grounds, limit)),
            digest=total_digest(records) if complete and lists else None,
            complete=complete,
            seconds=round(time.perf_counter() - self._began, 3),
            core_seconds=checkpoint.core_seconds,
            cubes=len(checkpoint.manifest.numbers()),
            statistics={name: round(value, 6) for name, value in statistics.items()},
            period=str(self.problem.period),
            problem=str(self.problem),
            part="{}/{}".format(*self.request.part),
            engine=self.method.engine,
            encoding=recipe.name if recipe else None,
            solver=self.method.solver,
            before_symmetry=total.before_symmetry,
            by_pairs=total.by_pairs,
        )


def _read_back(checkpoint: Checkpoint, steps: Iterator[object]) -> Iterator[Batch]:
    """Yield the folder's grounds in the units' order, each unit as soon as it is saved."""
    assert checkpoint.folder
    earlier = set(checkpoint.records)
    for number in checkpoint.manifest.numbers():
        while number not in checkpoint.records:
            next(steps)
        for text in checkpoint.folder.texts(checkpoint.records[number], verify=number in earlier):
            yield Batch(text.count(b"\n"), None, text)


def quick_count(problem: Problem, jobs: int) -> int | None:
    """Count without listing, as a second opinion on a list, if that can be done in seconds."""
    if engine := quick_counter(problem):
        return Search(Request(problem, engine=engine, jobs=jobs), lists=False).tally().count
    return None
