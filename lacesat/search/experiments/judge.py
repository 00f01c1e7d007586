"""Holding a trial's answer against the truth, and finding a witness if it is wrong.

The truth comes from an engine that uses no formula, so no mistake in an encoding can reach it. One
that lists gives a digest of the set too, which also shows a trial with the right number of the
wrong grounds. A *witness* is a ground that the trial missed, or a model of it that is no ground.
"""

import logging
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from lacesat.errors import LacesatError, RunError, WrongVariant
from lacesat.model.verify import check
from lacesat.search.engines.base import Engine
from lacesat.search.engines.method import Method
from lacesat.search.engines.sat.direct import method_for
from lacesat.search.engines.table import ENGINES
from lacesat.search.experiments.counters import Count, judged
from lacesat.search.experiments.instance import LIST, Instance
from lacesat.search.experiments.limits import LimitedRun, Limits
from lacesat.search.experiments.scores import grouped
from lacesat.search.experiments.trial import Trial, measure, units_of
from lacesat.search.experiments.truth import TABLES, values_of
from lacesat.search.problem.problem import Problem
from lacesat.search.runs.choice import can_take
from lacesat.search.runs.job import Job
from lacesat.search.runs.options import Request
from lacesat.search.runs.search import Search
from lacesat.search.runs.second_opinion import independent_engine, quick_independent_engine

_SPARE_SECONDS, _SPARE_MB = 60, 1000
"""What the search for a witness may take beyond the trial's own limits, as it lists twice."""


class _Truth(NamedTuple):
    """The right values for these fields of a trial. A digest is None if it is not known.

    Where only one ground is asked for, `grounds` is 1 if there is any, and else 0.
    """

    grounds: int
    digest: str | None = None
    optimum: int | None = None

    def agrees_with(self, row: dict[str, Any]) -> bool:
        digests = {self.digest, row.get("digest")} - {None}
        said = row.get("count"), row.get("optimum")
        return said == (self.grounds, self.optimum) and len(digests) < 2


def _checking_engine(instance: Instance, other_than: str) -> str | None:
    """Return an engine with no formula that has an instance's answer quickly, if there is one."""
    problem = instance.problem
    if instance.sample:
        listers = (name for name in ("rows", "propagate") if name != other_than)
        return next((name for name in listers if can_take(name, problem)), None)
    if not instance.objective:
        return quick_independent_engine(problem, other_than)
    if instance.objective.measure not in TABLES:
        return None
    by, _ = TABLES[instance.objective.measure]
    if by == "vertices" and not problem.vertices:  # it costs more to keep track of them
        problem = problem.changed(vertices=(0, None))
    engine = quick_independent_engine(problem, other_than)
    return engine if engine and ENGINES[engine].groups_by(by) else None


def _missing(ground: str, optimum: int | None) -> str:
    return f"the ground {ground} is missing" + (
        "" if optimum is None else f", whose value is {optimum}"
    )


class Judge:
    """Checks the trials of one comparison. It works out each truth once, when first needed."""

    def __init__(self, limits: Limits) -> None:
        self._limits = Limits(limits.seconds + _SPARE_SECONDS, limits.memory_mb + _SPARE_MB)
        self._truths: dict[tuple[Instance, str], _Truth | None] = {}
        self._witnesses: dict[tuple[Instance, str, str | None], str] = {}

    def verdict(self, instance: Instance, method: Method, row: dict[str, Any]) -> dict[str, Any]:
        """Return the fields to change in a finished trial. There are none if it stays unchecked."""
        if row.get("ground"):
            if fault := _why_unwanted(instance.problem, row["ground"]):
                return {"checked_by": "verifier", "status": "wrong", "witness": fault}
            if not instance.objective:
                return {"checked_by": "verifier"}
        engine = _checking_engine(instance, other_than=method.engine)
        if not engine or not (truth := self._truth(instance, engine)):
            return self._verdict_on_models(instance, method) if row["status"] == "ok" else {}
        if truth.agrees_with(row):
            return {"checked_by": engine}
        witness = row.get("witness") or self._witness(instance, method, row.get("digest"), engine)
        right = truth.optimum if instance.objective else truth.grounds
        return {"checked_by": engine, "status": "wrong", "truth": right, "witness": witness}

    def _verdict_on_models(self, instance: Instance, method: Method) -> dict[str, Any]:
        """With no truth to be had, list again with a user's variant, and verify each model."""
        if not (instance.lists and method.recipe and method.recipe.own_families):
            return {}
        key = instance, method.recipe.name, "verified"
        if key not in self._witnesses:
            self._witnesses[key] = ""
            with suppress(LacesatError):  # then the trial stays unchecked
                self._witnesses[key] = LimitedRun(self._limits).result(_no_lace, (instance, method))
        witness = self._witnesses[key]
        return {"checked_by": "verifier", "status": "wrong", "witness": witness} if witness else {}

    def doubts(self, instance: Instance, method: Method, row: dict[str, Any]) -> bool:
        """Return whether a stored trial is "ok" and unchecked, but has a count that is not true.

        It may come from a store with no checksums, so the fault need not be the method's.
        """
        if row["status"] != "ok" or row.get("checked_by") or row["question"] != LIST:
            return False
        if row.get("truth") is not None:  # a model counter's trial records how far out it was
            return bool(row["error"] != judged(Count(row["count"], None), row["truth"])["error"])
        engine = _checking_engine(instance, other_than=method.engine)
        truth = self._truth(instance, engine) if engine else None
        return truth is not None and row["count"] != truth.grounds

    def _truth(self, instance: Instance, engine: str) -> _Truth | None:
        if (instance, engine) not in self._truths:
            try:
                self._truths[instance, engine] = self._worked_out(instance, engine)
            except LacesatError as error:
                logging.getLogger("lacesat").warning("warning: %s cannot check: %s", engine, error)
                self._truths[instance, engine] = None
        return self._truths[instance, engine]

    def _worked_out(self, instance: Instance, engine: str) -> _Truth:
        if instance.sample:
            row = measure(instance, Method.of(engine), self._limits)
            if row["status"] != "ok":
                raise RunError(row.get("detail") or row["status"])
            return _Truth(row["count"], row["digest"])
        if instance.objective:
            values = values_of(instance.problem, instance.objective.measure, engine)
            best = max if instance.objective.is_maximum else min
            return _Truth(1, optimum=best(values)) if values else _Truth(0)
        tally = Search(Request(instance.problem, engine=engine), lists=False).tally()
        return _Truth(min(tally.count, 1)) if instance.find else _Truth(tally.count, tally.digest)

    def _witness(self, instance: Instance, method: Method, digest: str | None, engine: str) -> str:
        key = instance, str(method), digest
        if key not in self._witnesses:
            try:
                self._witnesses[key] = self._sought(instance, method, engine)
            except LacesatError as error:
                self._witnesses[key] = f"the search for a witness was given up ({error})"
        return self._witnesses[key]

    def _sought(self, instance: Instance, method: Method, engine: str) -> str:
        if not instance.lists:  # a ground is verified, so any method may find it
            row = measure(instance, method_for(), self._limits)
            return _missing(row["ground"], row["optimum"]) if row.get("ground") else ""
        if not ENGINES[engine].lists:
            engine = independent_engine(instance.problem, True, other_than=method.engine) or ""
        if not engine or not method.capabilities.lists:
            return ""
        return str(LimitedRun(self._limits).result(_difference, (instance, method, engine)))


def refuted_by_each_other(trials: Sequence[Trial]) -> Iterator[Trial]:
    """Yield the trials, but mark a "none" or an optimum wrong if another's ground refutes it.

    This needs no engine, so it also works on instances that are too large for one.
    """

    def cost(trial: Trial) -> float:
        sign = -1 if trial.question.startswith("maximize") else 1
        return sign * (trial.optimum or 0) if trial.ground else float("inf")

    found = grouped((t for t in trials if t.status == "ok" and t.ground), lambda t: t.instance)
    best = {instance: min(group, key=cost) for instance, group in found.items()}
    for trial in trials:
        rival = best.get(trial.instance)
        if trial.status == "ok" and rival and cost(rival) < cost(trial):
            yield replace(trial, status="wrong", witness=_missing(rival.ground, rival.optimum))
        else:
            yield trial


def _lines(engine: Engine, unit: Any) -> Counter[str]:
    return Counter(line for b in engine.batches(unit, True) for line in b.text.decode().split())


def _why_unwanted(problem: Problem, line: str) -> str:
    """Return why a ground is no answer to a problem, or "" if it is one."""
    ground = problem.ground(line)
    if not (verdict := check(ground)):
        return f"the model {line} is no ground: it is {verdict}"
    if not problem.accepts(ground, problem.constraints):
        return f"the ground {line} breaks a constraint"
    return ""


def _no_lace(task: tuple[Instance, Method]) -> Iterator[str]:
    """Yield what is wrong with a method's first model that is no lace, or else ""."""
    instance, method = task
    partition, units = units_of(instance, method)
    try:
        list(Job(instance.problem, method, partition, verifies=True)(list(enumerate(units))))
    except WrongVariant as error:
        yield str(error)
    yield ""


def _difference(task: tuple[Instance, Method, str]) -> Iterator[str]:
    """List each unit by both engines, until they differ. This runs in a process of its own."""
    instance, method, engine = task
    problem = instance.problem
    partition, units = units_of(instance, method)
    tried, right = Job(problem, method, partition), Job(problem, Method.of(engine), partition)
    for unit in units:
        found, wanted = (
            sum((_lines(job.engine, part) for part in job.parts_of(unit)), Counter[str]())
            for job in (tried, right)
        )
        for line in found - wanted:
            fault = "twice" if found[line] > 1 else "in a position that is not its own"
            yield _why_unwanted(problem, line) or f"the ground {line} comes {fault}"
        for line in wanted - found:
            yield _missing(line, None)
    yield "a second run gave the right grounds, so the method does not always give the same"
