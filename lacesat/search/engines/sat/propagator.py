"""Families that CaDiCaL asks about during its search, as user propagators."""

from collections.abc import Callable

import numpy as np
from pysat.engines import Propagator

from lacesat.search.encoding import lexleader
from lacesat.search.encoding.formula import Clause, Formula
from lacesat.search.problem.torus import Torus

Check = Callable[[np.ndarray], Clause | None]
"""Given a table of the true literals: a clause of the family with at most one literal left open."""


def connectivity(formula: Formula) -> Check:
    """The lazy family's cut, as soon as the arcs so far close the bank of a gap."""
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
    """An image is sure to come first if it wins at some place, and can lose at none before.

    own     1 0 ? 0        No choice for the open places can save `own`. The clause names one
    image   1 ? 1 1        literal for each earlier place, and both at the last.
    """
    strings = lexleader.strings(torus)
    own, images = strings[0], strings[1:]
    same = images == own

    def check(true: np.ndarray) -> Clause | None:
        own_is_late, image_is_early = true[-own], true[images]
        wins = own_is_late & image_is_early
        stop = (wins | ~(own_is_late | image_is_early | same)).argmax(axis=1)
        winners = np.flatnonzero(wins[np.arange(len(images)), stop])
        if not len(winners):
            return None
        i = winners[stop[winners].argmin()]
        place = stop[i]
        earlier = np.where(own_is_late, own, -images[i])[:place][~same[i, :place]]
        return list(np.unique([*earlier, own[place], -images[i, place]]).tolist())

    return check


class Watcher(Propagator):
    """Follows the solver's assignment of the arcs, and hands it the clauses of the checks."""

    def __init__(self, arcs: int, checks: list[Check]) -> None:
        super().__init__()
        self._checks = checks
        self._true = np.zeros(2 * arcs + 1, bool)
        self._fixed = self._true.copy()
        self._trail: list[int] = []
        self._levels: list[int] = []
        self._has_changed = False
        self._pending: Clause = []
        self.clauses = 0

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
        self._pending = next(filter(None, (check(true) for check in self._checks)), [])
        return bool(self._pending)

    def propagate(self) -> list[int]:
        if self._has_changed and not self._pending:
            self._has_changed = False
            self._is_refuted(self._true)
        return []

    def check_model(self, model: list[int]) -> bool:
        """This does not rely on the trail, so a slip there can cost only time."""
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
