"""One trial of a comparison: a whole count in a process of its own, within limits."""

import os
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from time import perf_counter, process_time
from typing import Any

import psutil

from lacesat.backends.external import Library, blamed
from lacesat.errors import LacesatError, unknown
from lacesat.search.engines.base import Statistics, add_statistics
from lacesat.search.engines.method import Method
from lacesat.search.engines.partitions import PARTITIONS
from lacesat.search.experiments import counters
from lacesat.search.experiments.truth import truth
from lacesat.search.problem import digest
from lacesat.search.problem.problem import Problem
from lacesat.search.runs.job import Job
from lacesat.search.runs.search import planned
from lacesat.support.workers.pool import in_processes


@dataclass(frozen=True)
class Trial:
    """One row of a comparison. `status` is ok, timeout, memory, crash or wrong."""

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
    """With that of any program that it called. Trials stored by format version 1 have none."""
    timeout: float | None = None
    solver_seconds: float | None = None
    """Inside the solver's search. An engine with no solver counts all of its own search here."""
    truth: int | None = None
    exact: bool | None = None
    error: float | None = None
    """Of a model counter: the right count, whether it claims to be exact, and its error.

    Any other trial has the right count here only if it is wrong."""
    checked_by: str = ""
    """The engine whose answer this one was held against. It is empty if the trial is unchecked."""
    witness: str = ""
    """For a wrong trial: a ground that it missed, or a model that is no ground, and why not."""
    formula: str = ""
    """A hash of what the user's own variants add to the formula, if the recipe has any."""

    @property
    def method(self) -> str:
        return f"{self.encoding}/{self.solver}" if self.encoding else self.engine

    @property
    def instance(self) -> tuple[str, int, int]:
        return self.period, self.seed, self.repeat


TIMES = {"total": "seconds", "solver": "seconds inside the solver"}


def require_time(by: str) -> None:
    if by not in TIMES:
        raise unknown("time to rank by", by, TIMES)


def timed_by(trials: Sequence[Trial], by: str) -> list[Trial]:
    """The trials with that time as their `seconds`, of those methods that always have it."""
    require_time(by)
    if by == "total":
        return list(trials)
    lacking = {t.method for t in trials if t.status == "ok" and t.solver_seconds is None}
    return [
        trial if trial.status != "ok" else replace(trial, seconds=trial.solver_seconds or 0)
        for trial in trials
        if trial.method not in lacking
    ]


def peak_mb(pid: int) -> float:
    """The most memory that a live process has held, or where that is not kept, what it holds."""
    with suppress(OSError, IndexError):
        return int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
    with suppress(psutil.Error):
        memory = psutil.Process(pid).memory_info()
        return float(getattr(memory, "peak_wset", memory.rss)) / 2**20
    return 0.0


def _cpu_seconds() -> float:
    times = os.times()
    return process_time() + times.children_user + times.children_system


def _family_mb(pid: int) -> float:
    """With all that it has started. On Windows, a venv's Python only launches the real one."""
    with suppress(psutil.Error):
        return sum(map(peak_mb, [pid, *(p.pid for p in psutil.Process(pid).children(True))]))
    return 0.0


def _count(task: tuple[Problem, Method]) -> Iterator[dict[str, Any]]:
    """Runs in the trial's process. Imports and Numba's compiling happen before the clock starts."""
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
        "peak_mb": round(peak_mb(psutil.Process().pid), 1),
    }


class _OverLimit(Exception):
    pass


def measure(problem: Problem, method: Method, seconds: float, memory_mb: float) -> dict[str, Any]:
    """The measured fields of a `Trial`. A failure is a result, not an error."""
    began, peak = perf_counter(), 0.0

    def watch(pids: list[int]) -> None:
        nonlocal peak
        peak = max(peak, _family_mb(pids[0]))
        if peak > memory_mb:
            raise _OverLimit("memory")
        if perf_counter() - began > seconds:
            raise _OverLimit("timeout")

    try:
        work = counters.counted if method.engine == counters.COUNTER else _count
        with (
            blamed(method.external),
            closing(in_processes(work, [(problem, method)], 1, watch=watch)) as messages,
        ):
            result = next(messages)
        peak = result["peak_mb"] = round(max(peak, result.get("peak_mb", 0)), 1)
        if peak <= memory_mb:
            if work is _count:
                return result | {"status": "ok"}
            assert method.recipe  # only now, as the truth of a large period takes minutes
            return result | counters.judged(result["count"], truth(problem, method.recipe).models)
        failure = {"status": "memory"}
    except _OverLimit as limit:
        failure = {"status": str(limit)}
    except LacesatError as error:
        failure = {"status": "crash", "detail": str(error)}
    return failure | {"seconds": round(perf_counter() - began, 4), "peak_mb": round(peak, 1)}
