"""A method of search: an engine, and for `sat` also a recipe and a solver."""

from dataclasses import dataclass
from pkgutil import resolve_name
from time import perf_counter
from typing import Any

from lacesat.backends.builtin import CLASP, WITH_PROPAGATORS, solver_name
from lacesat.backends.external import External
from lacesat.errors import InputError, unknown
from lacesat.search.encoding.recipe import Recipe, RecipeLike, recipe_of
from lacesat.search.engines.base import Engine
from lacesat.search.engines.table import DEFAULT_ENGINE, ENGINES, FASTEST, Capabilities
from lacesat.search.problem.problem import Problem

LIST_RECIPE = "circuits"
"""The recipe for any list, unless the user names one."""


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
        """Check the names that a user gave, and fill in the defaults."""
        if engine is None or engine == DEFAULT_ENGINE:
            return cls.with_solver(recipe_of(encoding or LIST_RECIPE), solver, external)
        if engine == FASTEST:
            raise InputError(f"name an engine here, and not {FASTEST}: {', '.join(ENGINES)}")
        if engine not in ENGINES:
            raise unknown("engine", engine, [*ENGINES, FASTEST])
        if any(option is not None for option in (encoding, solver, external)):
            raise InputError(f"the engine {engine} takes no solver and no encoding; only sat does")
        return cls(engine)

    @classmethod
    def with_solver(
        cls,
        recipe: Recipe,
        solver: str | None,
        external: External | None,
        default: str | None = None,
        must_enumerate: bool = True,
    ) -> "Method":
        """Return the method of `sat` with a recipe, and the solver that is named or the default."""
        if solver is not None and external is not None:
            raise InputError("give a solver by its name, or your own command or library, not both")
        if solver is None:
            solver = WITH_PROPAGATORS if recipe.propagators else default
        name = str(external) if external else solver_name(solver, must_enumerate=must_enumerate)
        if recipe.propagators and (external or name != WITH_PROPAGATORS):
            raise Mismatch(
                f"the encoding {recipe.name} has a propagator, which needs the solver "
                f"{WITH_PROPAGATORS}, not {name}"
            )
        return cls(DEFAULT_ENGINE, recipe, name, external=external)

    @property
    def capabilities(self) -> Capabilities:
        return ENGINES[self.engine]

    def engine_class(self) -> type[Engine]:
        """Import the engine's class, and with it any library that it needs."""
        is_clasp = self.solver == CLASP and not self.external
        path = "sat.clasp:ClaspEngine" if is_clasp else self.capabilities.class_path
        found: type[Engine] = resolve_name(f"{__package__}.{path}")
        return found

    def start(self, problem: Problem) -> Any:
        """Return an instance of `engine_class`. Only `sat` is told more than the seed."""
        kind: Any = self.engine_class()
        began = perf_counter()
        engine = kind(problem, self if self.recipe else self.seed)
        engine.left_to_filter = self.capabilities.left_to_filter(problem)
        engine.record(build_seconds=perf_counter() - began)
        return engine

    def __str__(self) -> str:
        return f"{self.engine}/{self.recipe.name}/{self.solver}" if self.recipe else self.engine
