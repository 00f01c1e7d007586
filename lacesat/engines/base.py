"""The interface that every engine meets, and the choice of one."""

import shlex
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from importlib import import_module
from time import perf_counter
from typing import ClassVar, NamedTuple

import numpy as np

from lacesat.engines import DEFAULT_ENGINE, ENGINES, TRANSFER
from lacesat.engines.sat.solvers import CLASP, WITH_PROPAGATORS, solver_name
from lacesat.errors import InputError, unknown
from lacesat.formula.recipe import Recipe, RecipeLike, load_recipe
from lacesat.programs import CommandLike, Words, words_of
from lacesat.space.problem import Problem
from lacesat.space.torus import Cube, Rows, torus

Statistics = dict[str, float]
SIZES = ("variables", "clauses")
"""The statistics that describe the formula. All others add up over cubes."""


def add_statistics(total: Statistics, more: Statistics) -> None:
    for name, value in more.items():
        total[name] = value if name in SIZES else total.get(name, 0) + value


class Mismatch(InputError):
    """A recipe and a solver that do not go together."""


@dataclass(frozen=True)
class Method:
    """How to search. A seed above 0 perturbs the solver, and changes no result."""

    engine: str
    recipe: Recipe | None = None
    solver: str | None = None
    seed: int = 0
    command: Words = ()
    """A program to call. Then `solver` is its command line."""

    @classmethod
    def of(
        cls,
        engine: str | None = None,
        encoding: RecipeLike | None = None,
        solver: str | None = None,
        command: CommandLike | None = None,
    ) -> "Method":
        if engine is None or engine == DEFAULT_ENGINE:
            return cls._with_a_solver(load_recipe(encoding), solver, command)
        if engine == TRANSFER:
            raise InputError(
                "the engine transfer counts grounds without listing them; use `count` for their "
                "number, `sample` for random ones, or the engine sat or propagate for a list"
            )
        if engine not in ENGINES:
            raise unknown("engine", engine, [*ENGINES, TRANSFER])
        refuse_solver(engine, encoding, solver, command)
        return cls(engine)

    @classmethod
    def _with_a_solver(
        cls, recipe: Recipe, solver: str | None, command: CommandLike | None
    ) -> "Method":
        if solver is not None and command is not None:
            raise InputError("give a solver or a solver's command, not both")
        words = () if command is None else words_of(command, "the solver")
        default = WITH_PROPAGATORS if recipe.propagators else None
        name = shlex.join(words) or solver_name(default if solver is None else solver)
        if recipe.propagators and (words or name != WITH_PROPAGATORS):
            raise Mismatch(
                f"the encoding {recipe.name} has a propagator, which needs the solver "
                f"{WITH_PROPAGATORS}, not {name}"
            )
        return cls(DEFAULT_ENGINE, recipe, name, command=words)

    def engine_class(self) -> "type[Engine]":
        if self.solver == CLASP and not self.command:
            return _class_at("sat.clasp.ClaspEngine")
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


def _class_at(path: str) -> type[Engine]:
    module, _, member = path.rpartition(".")
    found: type[Engine] = getattr(import_module(f"lacesat.engines.{module}"), member)
    return found


def engine_class(name: str) -> type[Engine]:
    return _class_at(ENGINES[name])


def can_take(name: str, problem: Problem) -> bool:
    """Whether an engine accepts a problem."""
    try:
        engine_class(name).check(problem)
    except InputError:
        return False
    return True


def refuse_solver(engine: str, *options: object) -> None:
    if any(option is not None for option in options):
        raise InputError(f"the engine {engine} takes no solver and no encoding; only sat does")


def refuse_large_filter(engine: str, problem: Problem) -> None:
    """For engines that meet constraints by filtering all grounds of the period."""
    if problem.constraints and problem.period.area > 25:
        raise InputError(
            f"the engine {engine} cannot prune for {', '.join(problem.constraints)}, and "
            f"{problem.period} has too many grounds to filter; use the engine sat"
        )
