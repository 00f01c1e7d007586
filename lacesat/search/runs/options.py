"""What a user asks of a search or a count, and the answer."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lacesat.backends.external import external_solver
from lacesat.errors import InputError, require_whole
from lacesat.search.encoding.recipe import RecipeLike
from lacesat.search.problem.problem import Constraints, PeriodLike, Problem
from lacesat.search.runs.store.manifest import Part, parse_part
from lacesat.support.programs import CommandLike
from lacesat.support.workers.machine import job_count
from lacesat.support.workers.progress import Reporter


class Options(Constraints, total=False):
    """The keywords of a search; docs/api.md explains each."""

    engine: str | None
    solver: str | None
    solver_command: CommandLike | None
    solver_library: str | Path | None
    encoding: RecipeLike | None
    jobs: int | None
    limit: int | None
    out: str | Path | None
    describe: bool
    part: str | Part | None
    scheduler: str | None
    progress: Reporter | None


class Request:
    """A period and its options, checked as far as can be without knowing the engine."""

    def __init__(self, period: PeriodLike, options: Options) -> None:
        rest: dict[str, Any] = dict(options)
        self.engine: str | None = rest.pop("engine", None)
        self.encoding: RecipeLike | None = rest.pop("encoding", None)
        self.solver: str | None = rest.pop("solver", None)
        self.external = external_solver(
            rest.pop("solver_command", None), rest.pop("solver_library", None)
        )
        self.jobs = job_count(rest.pop("jobs", None))
        self.part = parse_part(rest.pop("part", None))
        self.out: str | Path | None = rest.pop("out", None)
        self.describe = bool(rest.pop("describe", False))
        self.scheduler: str | None = rest.pop("scheduler", None)
        self.report: Reporter = rest.pop("progress", None) or (lambda progress: None)
        if (limit := rest.pop("limit", None)) is not None:
            require_whole("the limit", limit, 0)
        self.limit: float = math.inf if limit is None else limit
        if self.describe and self.out is None:
            raise InputError("describe adds columns to a run folder, so it needs one (--out DIR)")
        self.problem = Problem.of(period, **rest)

    @classmethod
    def of(cls, problem: Problem, engine: str | None, jobs: int | None) -> "Request":
        """For the whole of a problem that is checked already."""
        request = cls(problem.period, {"engine": engine, "jobs": jobs})
        request.problem = problem
        return request

    @property
    def names_a_method(self) -> bool:
        return any(x is not None for x in (self.engine, self.encoding, self.solver, self.external))


@dataclass(frozen=True)
class Tally:
    """The outcome of a count. One that stopped at its limit is not `complete` and has no digest.

    The engine transfer gives no digest, but the last two fields. One part of its count is not
    `complete`, and counts only the numbers of pairs that it has finished alone.
    """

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
    before_symmetry: int | None = None
    by_pairs: dict[int, int] | None = None
