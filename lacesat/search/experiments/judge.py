"""Holding a trial's answer against the truth, and finding a witness if it is wrong.

The truth comes from an engine that uses no formula, so no mistake in an encoding can reach it. One
that lists gives a digest of the set too, which also shows a trial with the right number of the
wrong grounds.
"""

import logging
from collections import Counter
from collections.abc import Iterator
from typing import Any

from lacesat.errors import LacesatError
from lacesat.model.verify import check
from lacesat.search.engines.base import Engine
from lacesat.search.engines.method import Method
from lacesat.search.experiments.counters import Count, judged
from lacesat.search.experiments.limits import LimitedRun, Limits
from lacesat.search.problem.problem import Problem
from lacesat.search.runs.choice import independent_engine, quick_independent_engine
from lacesat.search.runs.job import Job
from lacesat.search.runs.options import Request, Tally
from lacesat.search.runs.search import Search, planned

_SPARE_SECONDS, _SPARE_MB = 60, 1000
"""What the search for a witness may take beyond the trial's own limits, as it lists twice."""


class Judge:
    """Checks the trials of one comparison. It works out each truth once, when first needed."""

    def __init__(self, limits: Limits) -> None:
        self._limits = Limits(limits.seconds + _SPARE_SECONDS, limits.memory_mb + _SPARE_MB)
        self._truths: dict[tuple[Problem, str], Tally | None] = {}
        self._witnesses: dict[tuple[Problem, str, str | None], str] = {}

    def verdict(self, problem: Problem, method: Method, row: dict[str, Any]) -> dict[str, Any]:
        """Return the fields to change in a finished trial. There are none if it stays unchecked."""
        engine = quick_independent_engine(problem, other_than=method.engine)
        if not engine or not (truth := self._truth(problem, engine)):
            return {}
        count, digest = row.get("count"), row.get("digest")
        if count == truth.count and (None in (digest, truth.digest) or digest == truth.digest):
            return {"checked_by": engine}
        witness = row.get("witness") or self._witness(problem, method, digest, engine)
        return {"checked_by": engine, "status": "wrong", "truth": truth.count, "witness": witness}

    def doubts(self, problem: Problem, method: Method, row: dict[str, Any]) -> bool:
        """Return whether a stored trial is "ok" and unchecked, but has a count that is not true.

        It may come from a store with no checksums, so the fault need not be the method's.
        """
        if row["status"] != "ok" or row.get("checked_by"):
            return False
        if row.get("truth") is not None:  # a model counter's trial records how far out it was
            return bool(row["error"] != judged(Count(row["count"], None), row["truth"])["error"])
        engine = quick_independent_engine(problem, other_than=method.engine)
        truth = self._truth(problem, engine) if engine else None
        return truth is not None and row["count"] != truth.count

    def _truth(self, problem: Problem, engine: str) -> Tally | None:
        if (problem, engine) not in self._truths:
            try:
                tally = Search(Request(problem, engine=engine), lists=False).tally()
            except LacesatError as error:
                logging.getLogger("lacesat").warning("warning: %s cannot check: %s", engine, error)
                tally = None
            self._truths[problem, engine] = tally
        return self._truths[problem, engine]

    def _witness(self, problem: Problem, method: Method, digest: str | None, engine: str) -> str:
        if not Method.of(engine).capabilities.lists:
            engine = independent_engine(problem, lists=True, other_than=method.engine) or ""
        if not engine or not method.capabilities.lists:
            return ""
        if (key := (problem, str(method), digest)) not in self._witnesses:
            try:
                found = LimitedRun(self._limits).result(_witness, (problem, method, engine))
            except LacesatError as error:
                found = f"the search for a witness was given up ({error})"
            self._witnesses[key] = found
        return self._witnesses[key]


def _lines(engine: Engine, unit: Any) -> Counter[str]:
    return Counter(line for b in engine.batches(unit, True) for line in b.text.decode().split())


def _why_unwanted(problem: Problem, line: str, times: int) -> str:
    ground = problem.ground(line)
    if not (verdict := check(ground)):
        return f"the model {line} is no ground: it is {verdict}"
    if not problem.accepts(ground, problem.constraints):
        return f"the ground {line} breaks a constraint"
    return (
        f"the ground {line} comes {'twice' if times > 1 else 'in a position that is not its own'}"
    )


def _witness(task: tuple[Problem, Method, str]) -> Iterator[str]:
    """List each unit by both engines, until they differ. This runs in a process of its own."""
    problem, method, engine = task
    partition, units = planned(problem, method)
    tried, right = Job(problem, method, partition), Job(problem, Method.of(engine), partition)
    for unit in units:
        found, wanted = (
            sum((_lines(job.engine, part) for part in job.parts_of(unit)), Counter[str]())
            for job in (tried, right)
        )
        for line in found - wanted:
            yield _why_unwanted(problem, line, found[line])
        for line in wanted - found:
            yield f"the ground {line} is missing"
    yield "a second run gave the right grounds, so the method does not always give the same"
