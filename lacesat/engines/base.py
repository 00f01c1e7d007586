"""The interface that every engine meets, and the choice of one."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from importlib import import_module
from time import perf_counter
from typing import ClassVar, NamedTuple

import numpy as np

from lacesat.engines import DEFAULT_ENGINE, ENGINES, TRANSFER
from lacesat.engines.sat.solvers import solver_name
from lacesat.errors import InputError, unknown
from lacesat.formula.recipe import Recipe, RecipeLike, load_recipe
from lacesat.space.problem import Problem
from lacesat.space.torus import Cube, Rows, torus

Statistics = dict[str, float]
SIZES = ("variables", "clauses")
"""The statistics that describe the formula. All others add up over cubes."""


def add_statistics(total: Statistics, more: Statistics) -> None:
    for name, value in more.items():
        total[name] = value if name in SIZES else total.get(name, 0) + value


@dataclass(frozen=True)
class Method:
    """How to search. A seed above 0 perturbs the solver, and changes no result."""

    engine: str
    recipe: Recipe | None = None
    solver: str | None = None
    seed: int = 0

    @classmethod
    def of(
        cls,
        engine: str | None = None,
        encoding: RecipeLike | None = None,
        solver: str | None = None,
    ) -> "Method":
        if engine is None or engine == DEFAULT_ENGINE:
            return cls(DEFAULT_ENGINE, load_recipe(encoding), solver_name(solver))
        if engine == TRANSFER:
            raise InputError(
                "the engine transfer counts grounds without listing them; use `count` for their "
                "number, `sample` for random ones, or the engine sat or propagate for a list"
            )
        if engine not in ENGINES:
            raise unknown("engine", engine, [*ENGINES, TRANSFER])
        refuse_solver(engine, encoding, solver)
        return cls(engine)

    def engine_class(self) -> "type[Engine]":
        return engine_class(self.engine)

    def start(self, problem: Problem) -> "Engine":
        began = perf_counter()
        engine = self.engine_class()(problem, self)
        engine.record(build_seconds=perf_counter() - began)
        return engine

    def __str__(self) -> str:
        return f"sat/{self.recipe.name}/{self.solver}" if self.recipe else self.engine


class Timing(NamedTuple):
    """How `estimate` times an engine."""

    open_points: int
    """How many points a timed cube leaves open: about as many as the engine takes in one piece."""
    seconds: float
    """When to stop timing a cube."""


class Engine(ABC):
    """Turns cubes into canonical grounds."""

    pace: ClassVar[float]
    """The order of magnitude of the grounds that one core lists in a second. It is for advice."""
    timing: ClassVar[Timing | None] = None
    """None if a cube's time says little about the whole."""

    def __init__(self, problem: Problem, method: Method) -> None:
        self.problem = problem
        self.torus = torus(problem.period, problem.steps)
        self.statistics: Statistics = {}
        self.unchecked: Collection[str] = problem.constraints
        """The constraints that `_search` leaves to the filter."""

    @classmethod  # noqa: B027
    def check(cls, problem: Problem) -> None:
        """Refuse a problem that this engine cannot take, before any work starts."""

    @classmethod  # noqa: B027
    def warm_up(cls) -> None:
        """Load or compile whatever should not count when the engine is timed."""

    @abstractmethod
    def _search(self, cube: Cube) -> Iterator[Rows]:
        """Each canonical ground of the cube once, in an order that never varies."""

    def solve(self, cube: Cube) -> Iterator[Rows]:
        """The cube's grounds that meet every constraint, in batches that are not empty."""
        for rows in self._search(cube):
            if self.unchecked:
                keep = [self.problem.accepts(g, self.unchecked) for g in self.torus.grounds(rows)]
                rows = rows[np.array(keep, bool)]
            if len(rows):
                yield rows

    def record(self, **statistics: float) -> None:
        add_statistics(self.statistics, statistics)

    def no_rows(self) -> Rows:
        return np.empty((0, self.problem.period.area), np.uint16)


def engine_class(name: str) -> type[Engine]:
    module, _, member = ENGINES[name].rpartition(".")
    found: type[Engine] = getattr(import_module(f"lacesat.engines.{module}"), member)
    return found


def can_take(name: str, problem: Problem) -> bool:
    """Whether an engine accepts a problem."""
    try:
        engine_class(name).check(problem)
    except InputError:
        return False
    return True


def refuse_solver(engine: str, encoding: RecipeLike | None, solver: str | None) -> None:
    if encoding is not None or solver is not None:
        raise InputError(f"the engine {engine} takes no solver and no encoding; only sat does")


def refuse_large_filter(engine: str, problem: Problem) -> None:
    """For engines that meet constraints by filtering all grounds of the period."""
    if problem.constraints and problem.period.area > 25:
        raise InputError(
            f"the engine {engine} cannot prune for {', '.join(problem.constraints)}, and "
            f"{problem.period} has too many grounds to filter; use the engine sat"
        )
