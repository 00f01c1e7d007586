"""Connectivity and lex-leader as user propagators, which CaDiCaL calls during its search.

This uses the IPASIR-UP interface. A constraint's clauses are not in the formula from the start:
each is added when a partial assignment makes it unit or false.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from pysat.engines import Propagator

from lacesat.backends.interrupts import signals_held
from lacesat.search.encoding.formula import Clause, Formula
from lacesat.search.encoding.images import strings as image_strings
from lacesat.search.encoding.literals import variable_of
from lacesat.search.encoding.recipe import Recipe
from lacesat.search.problem.torus import Torus

Check = Callable[[np.ndarray], Clause | None]
"""A function from a partial assignment to a clause that is unit or false under it, or None.

The assignment is an array indexed by literal, so negative literals count from its end.
"""


def connectivity(formula: Formula) -> Check:
    """Return a check that gives a connectivity cut once the true arcs border a gap all along."""
    cuts_of, arcs = formula.lazy["connectivity"], formula.torus.arcs

    def check(true: np.ndarray) -> Clause | None:
        present = {arcs[i] for i in np.flatnonzero(true[1 : len(arcs) + 1]).tolist()}
        for clause in cuts_of(present):
            literals = np.unique(clause)
            if not true[literals].any() and (~true[-literals]).sum() <= 1:
                return list(literals.tolist())
        return None

    return check


def minimality(torus: Torus) -> Check:
    """Return a check that refutes a partial ground if one of its images is sure to be smaller.

    The ground and each image are strings of literals, in which true (1) comes before false (0). An
    image is sure to be smaller if it wins at some position, and can lose at none before it:

        own     1 0 ? 0        However the open positions (?) are filled, the image is smaller.
        image   1 ? 1 1        The clause has a literal for each earlier position, two for the last.
    """
    strings = image_strings(torus)
    own, images = strings[0], strings[1:]
    same = images == own

    def check(true: np.ndarray) -> Clause | None:
        own_is_false, image_is_true = true[-own], true[images]
        wins = own_is_false & image_is_true
        stop = (wins | ~(own_is_false | image_is_true | same)).argmax(axis=1)
        winners = np.flatnonzero(wins[np.arange(len(images)), stop])
        if not len(winners):
            return None
        i = winners[stop[winners].argmin()]
        position = stop[i]
        earlier = np.where(own_is_false, own, -images[i])[:position][~same[i, :position]]
        return list(np.unique([*earlier, own[position], -images[i, position]]).tolist())

    return check


def checks_of(recipe: Recipe, formula: Formula) -> list[Check]:
    """Return a check for each family that the recipe leaves to a user propagator.

    A lazy check that one of these replaces is taken out of the formula.
    """
    checks = [minimality(formula.torus)] if "symmetry" in recipe.propagators else []
    if "connectivity" in recipe.propagators:
        checks.append(connectivity(formula))
        del formula.lazy["connectivity"]
    return checks


class Watcher(Propagator):
    """A propagator that tracks the assignment of the arcs, and adds the checks' clauses."""

    def __init__(self, arcs: int, checks: list[Check]) -> None:
        super().__init__()
        self._arcs = arcs
        self._checks = checks
        self._true = np.zeros(2 * arcs + 1, bool)
        self._fixed = self._true.copy()
        self._trail: list[int] = []
        self._levels: list[int] = []
        self._has_changed = False
        self._pending: Clause = []
        self.clauses = 0

    def connect(self, solver: Any) -> None:
        """Have a solver that has no clauses yet call this propagator about every arc."""
        solve = solver.solve

        def solve_undisturbed(assumptions: Sequence[int] = ()) -> bool:
            with signals_held():
                return bool(solve(assumptions))

        solver.solve = solve_undisturbed
        solver.connect_propagator(self)
        for arc in range(self._arcs):
            solver.observe(variable_of(arc))

    def on_assignment(self, lit: int, fixed: bool = False) -> None:
        self._true[lit] = self._has_changed = True
        if fixed:
            self._fixed[lit] = True
        else:
            self._trail.append(lit)

    def on_new_level(self) -> None:
        self._levels.append(len(self._trail))

    def on_backtrack(self, to: int) -> None:
        if to < len(self._levels):
            undone = self._trail[self._levels[to] :]
            self._true[undone] = self._fixed[undone]
            del self._trail[self._levels[to] :], self._levels[to:]

    def _is_refuted(self, true: np.ndarray) -> bool:
        """Run the checks, keep the first clause for `add_clause`, and say if there was one."""
        self._pending = next(filter(None, (check(true) for check in self._checks)), [])
        return bool(self._pending)

    def propagate(self) -> list[int]:
        if self._has_changed and not self._pending:
            self._has_changed = False
            self._is_refuted(self._true)
        return []

    def check_model(self, model: list[int]) -> bool:
        """Accept or reject a full model. It ignores the trail, so a bug there costs only time."""
        true = np.zeros_like(self._true)
        true[model] = True
        return not self._is_refuted(true)

    def decide(self) -> int:
        return 0

    def provide_reason(self, lit: int) -> Clause:
        raise AssertionError("it gives whole clauses, and propagates no literal itself")

    def add_clause(self) -> Clause:
        clause, self._pending = self._pending, []
        self.clauses += bool(clause)
        return clause
