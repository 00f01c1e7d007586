"""Finding a ground, or the best one, with one recipe's formula in one solver.

There are no cubes, no budgets and no second solver, so the time is that of the method alone.

An optimum is found by linear search. The solver finds a ground, and is then told that the cost must
be lower, until it says that no model is left. (In MaxSAT this is called SAT-UNSAT search.) A
totalizer counts the cost in unary, so each tighter bound is one unit clause, and all that the
solver has learnt stays valid.
"""

import random
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from itertools import islice
from time import perf_counter
from typing import Any, NamedTuple

from lacesat.backends import builtin
from lacesat.backends.external import External
from lacesat.backends.interface import Clock, ExternalSolver
from lacesat.errors import RunError
from lacesat.model.ground import Ground
from lacesat.model.verify import check
from lacesat.search.encoding import claims
from lacesat.search.encoding.build import build
from lacesat.search.encoding.costs import Cost
from lacesat.search.encoding.recipe import RecipeLike, recipe_of
from lacesat.search.engines.base import Statistics, add_statistics
from lacesat.search.engines.method import Method
from lacesat.search.engines.sat import propagator
from lacesat.search.engines.sat.soundness import guard_cuts, require_lace, require_sound
from lacesat.search.problem.objective import Objective
from lacesat.search.problem.problem import Problem

DEFAULT_RECIPE = "tuned"
DEFAULT_SOLVER = "cadical195"
"""For one ground or the best one, where the user names none. docs/performance.md has the reason."""


def method_for(
    encoding: RecipeLike | None = None,
    solver: str | None = None,
    external: External | None = None,
    seed: int = 0,
) -> Method:
    """Check the names that a user gave, and fill in the defaults for one ground or the best.

    Unlike `Method.of`, which is for lists, this takes a solver that is not incremental.
    """
    recipe = recipe_of(DEFAULT_RECIPE if encoding is None else encoding)
    method = Method.with_solver(recipe, solver, external, DEFAULT_SOLVER, must_enumerate=False)
    return replace(method, seed=seed)


class DirectSearch:
    """One search for the grounds of a problem, or with an `objective` for ever better ones.

    The clauses for some constraints admit too much: those for a wallpaper group admit grounds with
    more symmetry. Each such ground is blocked when it is met, and kept in `excluded`.

    A seed other than 0 shuffles the clauses, which may lead to other grounds.
    """

    def __init__(self, problem: Problem, objective: Objective | None, method: Method) -> None:
        assert method.recipe and method.solver
        began = perf_counter()
        self.problem = problem
        self.recipe = method.recipe
        self.excluded: list[Ground] = []
        self._external = method.external
        self._name = "" if method.external else method.solver
        self._clock = Clock()
        self._exceeds: list[int] = []  # _exceeds[k] is true if the cost is more than k
        self._cost: Cost | None = None
        native = builtin.has_native_cardinality(self._name)
        if objective:
            self.formula, self._cost = claims.with_cost(problem, objective, self.recipe, native)
        else:
            canonical = self.recipe.breaks_symmetry
            self.formula = build(problem, self.recipe, native=native, canonical=canonical)
        self.formula.add_true()
        if method.seed:
            random.Random(method.seed).shuffle(self.formula.clauses)
        self._checks = propagator.checks_of(self.recipe, self.formula)
        self.statistics: Statistics = {
            "variables": self.formula.size,
            "clauses": len(self.formula.clauses) + len(self.formula.at_mosts),
            "models": 0,
            "build_seconds": perf_counter() - began,
        }

    def distrust_variants(self) -> None:
        """Test a user's own variants now, and their lazy cuts as they come. That costs time."""
        require_sound(self.problem, self.recipe)
        guard_cuts(self.formula, self.problem, self.recipe)

    def _record(self, **statistics: float) -> None:
        add_statistics(self.statistics, statistics)

    @contextmanager
    def _loaded_solver(self) -> Iterator[Any]:
        """Start the solver on the formula, and record its work when the block ends."""
        with builtin.new_solver(self._external or self._name) as solver:
            watcher = propagator.Watcher(len(self.formula.torus.arcs), self._checks)
            if self._checks:
                watcher.connect(solver)
            solver.append_formula(self.formula.clauses)
            for literals, bound in self.formula.at_mosts:
                solver.add_atmost(literals, bound)
            try:
                yield solver
            finally:
                # A wrapped solver times itself, since our work round it is no part of its time.
                clock = solver.clock if isinstance(solver, ExternalSolver) else self._clock
                self._record(solvers=1, solver_seconds=clock.seconds)
                self._record(**builtin.statistics(self._name, solver))
                if self._checks:
                    self._record(propagator_clauses=watcher.clauses)

    def _verify(self, ground: Ground, model: list[int]) -> None:
        """Check a model's ground, its constraints and its cost, all without the formula."""
        if self.recipe.own_families:
            require_lace(ground)
        exact = set(self.problem.constraints) - set(self.problem.left_to_filter)
        is_right = bool(check(ground)) and self.problem.accepts(ground, exact)
        if is_right and self._cost:
            true = set(model)
            paid = sum(literal in true for literal in self._cost.literals)
            is_right = paid == self._cost.of_ground(ground)
        if not is_right:
            raise RunError(f"the solver's ground {ground} fails the verifier; this is a bug")

    def _next_ground(self, solver: Any) -> Ground | None:
        """Return the verified ground of a model that passes the lazy checks, or None at the end."""
        while self._clock.timed(solver.solve)():
            model = solver.get_model()
            ground = claims.ground_of(self.formula, model)
            cuts = self.formula.cuts(set(ground.arcs))
            if not cuts:
                self._record(models=1)
                self._verify(ground, model)
                return ground
            self._record(lazy_cuts=len(cuts))
            solver.append_formula(cuts)
        return None

    def _require_less(self, solver: Any, literals: list[int], cost: int) -> None:
        """Tell the solver that fewer than `cost` of the literals are true."""
        from pysat.card import ITotalizer

        if not self._exceeds:
            with ITotalizer(literals, cost, self.formula.size) as totalizer:
                solver.append_formula(totalizer.cnf.clauses)
                self._exceeds = totalizer.rhs
        solver.add_clause([-self._exceeds[cost - 1]])

    def grounds(self) -> Generator[Ground, None, None]:
        """Yield inequivalent grounds, until it is proved that there are no more.

        With an objective, each is better than the last.
        """
        problem = self.problem
        torus = self.formula.torus
        seen: set[Ground] = set()
        with self._loaded_solver() as solver:
            while (ground := self._next_ground(solver)) is not None:
                canonical = ground.canonical(problem.steps)
                is_wanted = problem.accepts(ground, problem.left_to_filter)
                if not is_wanted:
                    self.excluded.append(canonical)
                if canonical in seen or not is_wanted:
                    solver.append_formula(claims.blocking_clauses(torus, torus.rows_of([ground])))
                    continue
                seen.add(canonical)
                placed = problem.placed(ground) if problem.user_clauses else None
                yield placed or canonical
                if not self._cost:
                    # A large period has thousands of images. They are blocked only if one comes.
                    solver.add_clause(claims.blocking_clause(self.formula, ground))
                elif cost := self._cost.of_ground(ground):
                    self._require_less(solver, self._cost.literals, cost)
                else:
                    return


class Answer(NamedTuple):
    """A verified ground, or None if the solver says that there is none, and what that took."""

    ground: Ground | None
    statistics: Statistics


def answer(problem: Problem, objective: Objective | None, method: Method) -> Answer:
    """Find one ground, or the best one, in this process and with no time limit."""
    search = DirectSearch(problem, objective, method)
    with closing(search.grounds()) as grounds:
        found = list(grounds if objective else islice(grounds, 1))
    return Answer(found[-1] if found else None, search.statistics)
