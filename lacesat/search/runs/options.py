"""What a user asks of a search or a count, and the answer."""

import math
from copy import copy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lacesat.backends.external import external_solver
from lacesat.errors import InputError, require_whole, unknown
from lacesat.search.encoding.recipe import RecipeLike
from lacesat.search.engines.groupings import GROUPINGS
from lacesat.search.problem.constraints import Constraints
from lacesat.search.problem.problem import Problem
from lacesat.search.runs.store.manifest import Part, parse_part
from lacesat.support.programs import CommandLike
from lacesat.support.workers.machine import job_count
from lacesat.support.workers.progress import Reporter


class Options(Constraints, total=False):
    """The keywords of a search: the constraints, and how to do the work."""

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
    """A problem, and the options that say how to search it, checked as far as any engine allows.

    `by` names a grouping, if the count is to be broken down.
    """

    def __init__(self, problem: Problem, by: str | None = None, **options: Any) -> None:
        self.problem, self.by = problem, by
        self.engine: str | None = options.get("engine")
        self.encoding: RecipeLike | None = options.get("encoding")
        self.solver: str | None = options.get("solver")
        self.external = external_solver(
            options.get("solver_command"), options.get("solver_library")
        )
        self.jobs = job_count(options.get("jobs"))
        self._names_a_part = options.get("part") is not None
        self.part = parse_part(options.get("part"))
        self.out: str | Path | None = options.get("out")
        self.describe = bool(options.get("describe"))
        self.scheduler: str | None = options.get("scheduler")
        self.report: Reporter = options.get("progress") or (lambda progress: None)
        if (limit := options.get("limit")) is not None:
            require_whole("the limit", limit, 0)
        self.limit: float = math.inf if limit is None else limit
        if by is not None:
            self._check_grouping(by)
        if self.describe and self.out is None:
            raise InputError("describe adds columns to a run folder, so it needs one (--out DIR)")

    def _check_grouping(self, by: str) -> None:
        """Refuse an unknown grouping, and the options that a table cannot honour."""
        if by not in GROUPINGS:
            raise unknown("grouping", by, GROUPINGS)
        reasons = {
            "limit": (self.limit < math.inf, "its rows must add up to the whole count"),
            "part": (self._names_a_part, "its rows must add up to the whole count"),
            "out": (self.out is not None, "a run folder holds no table"),
            "describe": (self.describe, "a run folder holds no table"),
        }
        for option, (is_given, reason) in reasons.items():
            if is_given:
                raise InputError(f"a count by {by} takes no --{option}: {reason}")

    def changed(self, **attributes: Any) -> "Request":
        """Return a copy with other values for some attributes, which are not checked again."""
        other = copy(self)
        vars(other).update(attributes)
        return other

    @property
    def names_a_solver(self) -> bool:
        """Whether the request names a solver or a recipe, which only the engine sat takes."""
        return any(given is not None for given in (self.encoding, self.solver, self.external))

    @property
    def is_plain(self) -> bool:
        """Whether the request is for the whole problem, with no limit, part or folder."""
        return self.limit == math.inf and self.out is None and not self._names_a_part


@dataclass(frozen=True)
class Tally:
    """The outcome of a count, with the fields that `count --json` prints.

    `digest` identifies the set of grounds, whatever their order. `seconds` is the time that the
    call took, and `core_seconds` the sum over its units of work, which number `cubes`.
    `statistics` are the engine's own. A count that stopped at its limit is not `complete`, and has
    no digest.

    The engine transfer gives no digest either. It gives `before_symmetry`, the number of grounds in
    all their positions, and the count `by_pairs`. One part of its count is not `complete`, and
    counts only the numbers of pairs that it has finished alone.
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
