"""One trial of a comparison: a whole count in a process of its own, within limits."""

import os
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from time import perf_counter, process_time
from typing import Any

from lacesat.backends.external import Library, blamed
from lacesat.errors import LacesatError
from lacesat.search.encoding.plugin import PluginError
from lacesat.search.engines.base import Statistics, add_statistics
from lacesat.search.engines.method import Method
from lacesat.search.engines.partitions import PARTITIONS
from lacesat.search.engines.sat.engine import MalformedModel
from lacesat.search.experiments import counters
from lacesat.search.experiments.limits import LimitedRun, Limits, OverLimit, peak_mb
from lacesat.search.experiments.truth import truth
from lacesat.search.problem import digest
from lacesat.search.problem.problem import Problem
from lacesat.search.runs.job import Job
from lacesat.search.runs.search import planned


@dataclass(frozen=True)
class Trial:
    """One row of a comparison: one method's whole count of one period, on one core.

    Attributes:
        status: "ok", "timeout", "memory", "crash" or "wrong"; or "unread" for a model counter
            whose output has no count in a known form.
        seconds: The time in all, which is `build_seconds` for the formula and `solve_seconds`.
        peak_mb: The most memory that it held, with any program that it called.
        digest: The digest of the set of grounds, unless the engine only counts.
        versions: Those of lacesat, Python and the libraries.
        detail: For a crash, what happened. For an unread trial, what the counter printed.
        cpu_seconds: The processor's time, with that of any program that it called.
        solver_seconds: The time inside the solver. An engine with no solver counts its search.
        truth: The right count, for a model counter's trial and for a wrong one.
        exact: Whether a model counter claims to be exact.
        error: A model counter's relative error.
        checked_by: The engine whose answer this one was held against, or "" if it is unchecked.
        witness: For a wrong trial, a ground that it missed, or a model that is no ground and why.
        formula: A hash of what the user's own variants add to the formula, if there are any.

    A field that was not recorded, as by an earlier format version, is None.
    """

    period: str
    engine: str
    encoding: str
    solver: str
    seed: int
    repeat: int
    status: str
    seconds: float
    peak_mb: float
    count: int | None = None
    digest: str | None = None
    variables: int | None = None
    clauses: int | None = None
    build_seconds: float | None = None
    solve_seconds: float | None = None
    conflicts: int | None = None
    decisions: int | None = None
    propagations: int | None = None
    versions: str = ""
    detail: str = ""
    cpu_seconds: float | None = None
    timeout: float | None = None
    solver_seconds: float | None = None
    truth: int | None = None
    exact: bool | None = None
    error: float | None = None
    checked_by: str = ""
    witness: str = ""
    formula: str = ""

    @property
    def method(self) -> str:
        """The name of what was tried: "recipe/solver", or that of an engine."""
        return f"{self.encoding}/{self.solver}" if self.encoding else self.engine

    @property
    def instance(self) -> tuple[str, int, int]:
        """The period, the seed and the repeat, which trials of different methods have in common."""
        return self.period, self.seed, self.repeat


def _cpu_seconds() -> float:
    times = os.times()
    return process_time() + times.children_user + times.children_system


def _count(task: tuple[Problem, Method]) -> Iterator[dict[str, Any]]:
    """Count in the trial's own process. Imports and compiling come before the clock starts."""
    problem, method = task
    method.engine_class().warm_up()
    method.capabilities.check(problem)
    if isinstance(method.external, Library):
        with closing(method.external.start()) as solver:
            solver.add_clause([1])
            solver.solve()
    began, cpu = perf_counter(), _cpu_seconds()
    partition, units = planned(problem, method)
    job = Job(problem, method, partition)
    job.start()
    lists, built = method.capabilities.lists, perf_counter()
    done = [item for news in job(list(enumerate(units))) if isinstance(news, list) for item in news]
    ended = perf_counter()
    statistics: Statistics = {}
    for finished in done:
        add_statistics(statistics, finished.statistics)
    counts = {units[finished.number]: finished.count for finished in done}
    digests = digest.combined(finished.digest or 0 for finished in done)
    names = ("variables", "clauses", "conflicts", "decisions", "propagations")
    yield {name: statistics.get(name) for name in names} | {
        "count": PARTITIONS[partition](problem).total(counts).grounds,
        "digest": digest.hexadecimal(digests) if lists else None,
        "build_seconds": round(built - began, 4),
        "solve_seconds": round(ended - built, 4),
        "solver_seconds": round(statistics.get("solver_seconds", ended - built), 4),
        "seconds": round(ended - began, 4),
        "cpu_seconds": round(_cpu_seconds() - cpu, 4),
        "peak_mb": round(peak_mb(os.getpid()), 1),
    }


def measure(problem: Problem, method: Method, limits: Limits) -> dict[str, Any]:
    """Run a trial, and return the fields of `Trial` that it measures.

    A failure is a result like any other. Only an error in a user's plug-in is raised.
    """
    run, is_counter = LimitedRun(limits), method.engine == counters.COUNTER
    try:
        with blamed(method.external):
            result = run.result(counters.counted if is_counter else _count, (problem, method))
        run.note_memory(result.get("peak_mb", 0))
        result |= {"status": "ok", "peak_mb": round(run.peak_mb, 1)}
        if is_counter and method.recipe:  # only now, as the truth of a large period takes minutes
            result |= counters.judged(result["count"], truth(problem, method.recipe).models)
        return dict(result)
    except PluginError:
        raise
    except OverLimit as limit:
        failure = {"status": str(limit)}
    except MalformedModel as error:
        failure = {"status": "wrong", "witness": str(error)}
    except counters.NoCount as error:
        failure = {"status": "unread", "detail": str(error)}
    except LacesatError as error:
        failure = {"status": "crash", "detail": str(error)}
    return failure | {"seconds": round(run.seconds, 4), "peak_mb": round(run.peak_mb, 1)}
