"""The choice of an engine, and for `sat`, of its recipe and its solver."""

from dataclasses import dataclass
from importlib import import_module
from time import perf_counter
from typing import Any

from lacesat.backends.builtin import CLASP, WITH_PROPAGATORS, solver_name
from lacesat.backends.external import External
from lacesat.errors import InputError, unknown
from lacesat.search.encoding.recipe import Recipe, RecipeLike, load_recipe
from lacesat.search.engines import DEFAULT_ENGINE, ENGINES, FASTEST
from lacesat.search.engines.base import Engine
from lacesat.search.problem.problem import Problem
from lacesat.support.workers.machine import free_memory


class Mismatch(InputError):
    """A recipe and a solver that do not go together."""


@dataclass(frozen=True)
class Method:
    """How to search. A seed above 0 perturbs the solver, and changes no result."""

    engine: str
    recipe: Recipe | None = None
    solver: str | None = None
    seed: int = 0
    external: External | None = None
    """A user's program or library. Then `solver` is its name."""

    @classmethod
    def of(
        cls,
        engine: str | None = None,
        encoding: RecipeLike | None = None,
        solver: str | None = None,
        external: External | None = None,
    ) -> "Method":
        if engine is None or engine == DEFAULT_ENGINE:
            return cls._with_a_solver(load_recipe(encoding), solver, external)
        if engine == FASTEST:
            raise InputError(f"name an engine here, and not {FASTEST}: {', '.join(ENGINES)}")
        if engine not in ENGINES:
            raise unknown("engine", engine, [*ENGINES, FASTEST])
        if any(option is not None for option in (encoding, solver, external)):
            raise InputError(f"the engine {engine} takes no solver and no encoding; only sat does")
        return cls(engine)

    @classmethod
    def _with_a_solver(
        cls, recipe: Recipe, solver: str | None, external: External | None
    ) -> "Method":
        if solver is not None and external is not None:
            raise InputError("give a solver by its name, or your own command or library, not both")
        default = WITH_PROPAGATORS if recipe.propagators else None
        name = str(external) if external else solver_name(default if solver is None else solver)
        if recipe.propagators and (external or name != WITH_PROPAGATORS):
            raise Mismatch(
                f"the encoding {recipe.name} has a propagator, which needs the solver "
                f"{WITH_PROPAGATORS}, not {name}"
            )
        return cls(DEFAULT_ENGINE, recipe, name, external=external)

    def engine_class(self) -> type[Engine]:
        if self.solver == CLASP and not self.external:
            return _class_at("sat.clasp.ClaspEngine")
        return engine_class(self.engine)

    def start(self, problem: Problem) -> Any:
        """An instance of `engine_class`. Only `sat` is told more than the seed."""
        kind: Any = self.engine_class()
        began = perf_counter()
        engine = kind(problem, self if self.recipe else self.seed)
        engine.record(build_seconds=perf_counter() - began)
        return engine

    def __str__(self) -> str:
        return f"{self.engine}/{self.recipe.name}/{self.solver}" if self.recipe else self.engine


def _class_at(path: str) -> type[Engine]:
    module, _, member = path.rpartition(".")
    found: type[Engine] = getattr(import_module(f"lacesat.search.engines.{module}"), member)
    return found


def engine_class(name: str) -> type[Engine]:
    return _class_at(ENGINES[name])


def can_take(name: str, problem: Problem) -> bool:
    """Whether an engine accepts a problem, and has room for it on this machine."""
    try:
        engine_class(name).check(problem)
        engine_class(name).workers_that_fit(problem, free_memory())
    except InputError:
        return False
    return True
