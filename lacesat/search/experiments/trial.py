"""One trial of a comparison: one answer, found in a process of its own, within limits."""

import os
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from time import perf_counter, process_time
from typing import Any

from lacesat.backends.external import Library, blamed
from lacesat.errors import LacesatError, WrongVariant
from lacesat.search.encoding.plugin import PluginError
from lacesat.search.engines.base import Statistics, add_statistics
from lacesat.search.engines.method import Method
from lacesat.search.engines.partitions import PARTITIONS, Unit
from lacesat.search.engines.sat.direct import answer
from lacesat.search.experiments import counters
from lacesat.search.experiments.instance import FIND, LIST, OPTIMUM, Instance, kind_of
from lacesat.search.experiments.limits import LimitedRun, Limits, OverLimit, peak_mb
from lacesat.search.experiments.measures import MEASURES
from lacesat.search.experiments.truth import truth
from lacesat.search.problem import digest
from lacesat.search.runs.job import Job
from lacesat.search.runs.search import planned

UNKNOWN_START = "unknown"
"""The start of a trial from before format version 5, when methods did not take turns."""
_STATISTICS = [measure.column for measure in MEASURES.values() if measure.kind == "count"]


@dataclass(frozen=True)
class Trial:
    """One row of a comparison: one method's answer to one instance, on one core.

    Attributes:
        status: "ok", "timeout", "memory", "crash" or "wrong"; or "unread" for a model counter
            whose output has no count in a known form.
        seconds: The time in all, which is `build_seconds` for the formula and `solve_seconds`.
        peak_mb: The most memory that it held, with any program that it called.
        count: The number of grounds that it gave, which is 0 or 1 if only one was asked for.
        digest: The digest of the set of grounds, unless the engine only counts.
        versions: Those of lacesat, Python and the libraries.
        detail: For a crash, what happened. For an unread trial, what the counter printed.
        cpu_seconds: The processor's time, with that of any program that it called.
        solver_seconds: The time inside the solver. An engine with no solver counts its search.
        truth: The right count or optimum, for a model counter's trial and for a wrong one.
        exact: Whether a model counter claims to be exact.
        error: A model counter's relative error.
        checked_by: The engine whose answer this one was held against, or "" if it is unchecked.
        witness: For a wrong trial, a ground that it missed, or a model that is no ground and why.
        formula: A hash of what the user's own variants add to the formula, if there are any.
        constraints: Those of the instance, in words.
        question: "list", "sample N", "find", "minimize MEASURE" or "maximize MEASURE".
        ground: The ground that it found, if only one was asked for.
        optimum: That ground's value, if the best was asked for.
        models: How many models the solver gave, not counting those that a lazy check refused.
        lazy_cuts: How many clauses the lazy checks added.
        whole_count: For a sample, an estimate of the period's number of grounds.
        whole_seconds: For a sample, an estimate of a recipe and solver's time for the whole list.
        started: When the run of `compare` that measured it began.

    A field that was not recorded, as by an earlier format version, is None or empty.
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
    constraints: str = ""
    question: str = LIST
    ground: str = ""
    optimum: int | None = None
    models: int | None = None
    restarts: int | None = None
    lazy_cuts: int | None = None
    whole_count: float | None = None
    whole_seconds: float | None = None
    started: str = ""

    @property
    def method(self) -> str:
        """The name of what was tried: "recipe/solver", or that of an engine."""
        return f"{self.encoding}/{self.solver}" if self.encoding else self.engine

    @property
    def instance(self) -> str:
        """The period, the constraints and any question but "list", as in "6x6, minimize pairs"."""
        question = "" if self.question == LIST else self.question
        return ", ".join(filter(None, [self.period, self.constraints, question]))

    @property
    def turn(self) -> tuple[str, int, int]:
        """The instance, seed and repeat, which trials of different methods have in common."""
        return self.instance, self.seed, self.repeat

    @property
    def kind(self) -> str:
        """The kind of question: "list", "sample", "find" or "optimum"."""
        return kind_of(self.question)

    @property
    def answer(self) -> str:
        """The count, the optimum, "found" or "none" as text, or "" if it gave no answer."""
        if self.count is None:
            return ""
        if self.kind not in (FIND, OPTIMUM):
            return f"{self.count:,}"
        if not self.count:
            return "none"
        return "found" if self.optimum is None else str(self.optimum)


def _cpu_seconds() -> float:
    times = os.times()
    return process_time() + times.children_user + times.children_system


def units_of(instance: Instance, method: Method) -> tuple[str, list[Unit]]:
    """Return the name of a partition, and those of its units that a trial lists."""
    if instance.sample:
        return "cubes", sorted({draw.cube for draw in instance.draws})
    return planned(instance.problem, method)


def _listed(instance: Instance, method: Method) -> tuple[dict[str, Any], Statistics]:
    """Count a whole list or a sample. Return the answer's fields, and the engine's statistics."""
    began = perf_counter()
    partition, units = units_of(instance, method)
    job = Job(instance.problem, method, partition)
    job.start()
    build_seconds = perf_counter() - began
    messages = job(list(enumerate(units)))
    done = {
        units[each.number]: each for news in messages if isinstance(news, list) for each in news
    }
    statistics: Statistics = {}
    for finished in done.values():
        add_statistics(statistics, finished.statistics)
    counts = {unit: finished.count for unit, finished in done.items()}
    fields: dict[str, Any] = {
        "count": PARTITIONS[partition](instance.problem).total(counts).grounds
    }
    if method.capabilities.lists:
        digests = (finished.digest or 0 for finished in done.values())
        fields["digest"] = digest.hexadecimal(digest.combined(digests))
    if instance.sample:
        fields["whole_count"] = round(sum(draw.weight for draw in instance.draws), 0)
    if instance.sample and method.recipe:  # a compiled engine is far slower on cubes so small
        shares = (w * done[cube].seconds / max(counts[cube], 1) for cube, w in instance.draws)
        fields["whole_seconds"] = round(sum(shares), 4)
    return fields, statistics | {"build_seconds": build_seconds}


def _found(instance: Instance, method: Method) -> tuple[dict[str, Any], Statistics]:
    """Find one ground, or the best. Return the answer's fields, and the solver's statistics."""
    ground, statistics = answer(instance.problem, instance.objective, method)
    if ground is None:
        return {"count": 0}, statistics
    optimum = instance.objective.value(ground) if instance.objective else None
    return {"count": 1, "ground": str(ground), "optimum": optimum}, statistics


def _answered(task: tuple[Instance, Method]) -> Iterator[dict[str, Any]]:
    """Answer in the trial's own process. Imports and compiling come before the clock starts."""
    instance, method = task
    method.engine_class().warm_up()
    method.capabilities.check(instance.problem)
    if isinstance(method.external, Library):
        with closing(method.external.start()) as solver:
            solver.add_clause([1])
            solver.solve()
    cpu = _cpu_seconds()
    began = perf_counter()
    fields, statistics = (_listed if instance.lists else _found)(instance, method)
    seconds = perf_counter() - began
    solve_seconds = seconds - statistics["build_seconds"]
    if method.recipe:
        statistics.setdefault("lazy_cuts", 0)
    yield (
        fields
        | {name: statistics.get(name) for name in _STATISTICS}
        | {
            "build_seconds": round(statistics["build_seconds"], 4),
            "solve_seconds": round(solve_seconds, 4),
            "solver_seconds": round(statistics.get("solver_seconds", solve_seconds), 4),
            "seconds": round(seconds, 4),
            "cpu_seconds": round(_cpu_seconds() - cpu, 4),
            "peak_mb": round(peak_mb(os.getpid()), 1),
        }
    )


def measure(instance: Instance, method: Method, limits: Limits) -> dict[str, Any]:
    """Run a trial, and return the fields of `Trial` that it measures.

    A failure is a result like any other. Only an error in a user's plug-in is raised.
    """
    problem = instance.problem
    run = LimitedRun(limits)
    is_counter = method.engine == counters.COUNTER
    try:
        with blamed(method.external):
            if is_counter:
                result = run.result(counters.counted, (problem, method))
            else:
                result = run.result(_answered, (instance, method))
        run.note_memory(result.get("peak_mb", 0))
        result |= {"status": "ok", "peak_mb": round(run.peak_mb, 1)}
        if is_counter and method.recipe:  # only now, as the truth of a large period takes minutes
            result |= counters.judged(result["count"], truth(problem, method.recipe).models)
        return dict(result)
    except PluginError:
        raise
    except OverLimit as limit:
        failure = {"status": str(limit)}
    except WrongVariant as error:
        failure = {"status": "wrong", "witness": str(error)}
    except counters.NoCount as error:
        failure = {"status": "unread", "detail": str(error)}
    except LacesatError as error:
        failure = {"status": "crash", "detail": str(error)}
    return failure | {"seconds": round(run.seconds, 4), "peak_mb": round(run.peak_mb, 1)}
