"""The engine `sat` with the solver clasp: enumeration by backtracking, with no blocking clauses.

Models are projected on the arc variables. Since nothing is blocked, clasp may also find equivalent
copies of a ground within its cube. Those that are not in canonical form are dropped afterwards.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import chain, repeat

import numpy as np

from lacesat.backends.clasp import AspifFormula, ClaspSolver, Models, true_indices
from lacesat.search.encoding.families.lexleader import cube_literals, prefix_clauses
from lacesat.search.encoding.formula import Clause
from lacesat.search.engines.method import Method
from lacesat.search.engines.sat.engine import BATCH_POINTS, SatEngine
from lacesat.search.engines.sat.residual import literals_in
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Cube, Rows, distinct

_IN_ORDER_UP_TO = 36
"""Up to this area, most branches hold grounds, so a decision heuristic costs more than it saves."""
_SHARED_UP_TO = 18
"""Up to this area, loading a cube takes about as long as solving it, so cubes with the same first
label share a solver. Each cube's grounds are then sorted, so that their order does not depend on
what that solver did before."""


class ClaspEngine(SatEngine):
    """Lists a cube's grounds with clasp. No blocking clauses pile up, so no cube is ever split."""

    def __init__(self, problem: Problem, method: Method) -> None:
        super().__init__(problem, method)
        self._aspif = AspifFormula(self.formula.size, self.formula.clauses, len(self.torus.arcs))
        self._shared_solver = lru_cache(maxsize=1)(self._solver_for)
        self._in_order = problem.period.area <= _IN_ORDER_UP_TO and not problem.constraints

    def _solver_for(self, cube: Cube) -> ClaspSolver | None:
        """Return a fresh solver for a cube, or None if unit propagation refutes the cube."""
        true = self.propagation.implied(cube_literals(self.torus, cube))
        if true is None:
            return None
        extra = [[literal] for literal in literals_in(true)]
        if self.recipe.symmetry == "prefix":
            extra += prefix_clauses(self.torus, cube, true)
        is_absent = true[: -len(self.torus.arcs) - 1 : -1]  # at the literals -1, -2, and so on
        text = self._aspif.text(extra, self.clauses.are_open(true).tolist(), shown=~is_absent)
        solver = ClaspSolver(text, self._in_order)
        self.record(solvers=1)
        return solver

    def _search_cube(self, cube: Cube) -> Iterator[Rows]:
        if len(cube) < 2 or self.problem.period.area > _SHARED_UP_TO:
            yield from map(self._canonical_grounds, self._backtrack(self._solver_for(cube), ()))
        elif batches := list(self._backtrack(self._shared_solver(cube[:1]), cube)):
            rows = self._canonical_grounds(np.concatenate(batches))
            yield rows[distinct(rows)]

    def _canonical_grounds(self, models: Models) -> Rows:
        """Turn models into rows of labels. Drop those that are not canonical, if others will be."""
        rows = self._rows(*true_indices(models))
        self.record(models=len(rows))
        return rows[self.torus.are_canonical(rows)] if self.recipe.keeps_canonical else rows

    def _later_prefix_clauses(self, cube: Cube, literals: list[int]) -> list[Clause]:
        """Return the lex-leader clauses that a shared solver lacks: those after the first label."""
        if not cube or self.recipe.symmetry != "prefix":
            return []
        return prefix_clauses(self.torus, cube, self.propagation.implied(literals), start=1)

    def _backtrack(self, solver: ClaspSolver | None, assumed: Cube) -> Iterator[Models]:
        """Yield in batches all the solver's models that lie in the cube `assumed`."""
        if solver is None:
            return
        area, literals = self.problem.period.area, cube_literals(self.torus, assumed)
        batch_size = max(1, 8 * BATCH_POINTS // area)
        most_arcs = len(self.torus.arcs) if self.recipe.own_families else 2 * area
        lazy = self._cuts if self.formula.lazy else None
        with solver.enumeration(literals) as search:
            # The first model comes alone, since clasp takes no clauses until it has found one.
            for i, size in enumerate(chain([1], repeat(batch_size))):
                models, seconds = search.next_models(size, most_arcs, lazy)
                self.record(solver_seconds=seconds)
                if len(models):
                    yield models
                if len(models) < size:
                    break
                if i == 0:
                    search.add_clauses(self._later_prefix_clauses(assumed, literals))
            search.require_exhausted()
        self.record(**solver.statistics())
