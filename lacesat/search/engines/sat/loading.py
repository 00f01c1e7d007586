"""Giving a solver only the clauses that a cube leaves open.

A cube has a few hundred models and the formula a few thousand clauses, each a call from Python.
"""

from itertools import chain, compress

import numpy as np
from pysat.solvers import Minisat22

from lacesat.search.encoding.formula import Clause, Formula


class Clauses:
    """A list of clauses, with a flat copy for asking which ones some literals satisfy."""

    def __init__(self, clauses: list[Clause]) -> None:
        self._clauses = clauses
        self._starts = np.cumsum([0, *map(len, clauses)])[:-1]
        self._literals = np.fromiter(chain.from_iterable(clauses), np.int32)

    def are_open(self, true: np.ndarray) -> list[bool]:
        """Which are not satisfied. `true` is indexed by literal, a negative one from its end."""
        if not self._clauses:
            return []
        satisfied = np.logical_or.reduceat(true[self._literals], self._starts)
        return list((~satisfied).tolist())

    def unsatisfied(self, true: np.ndarray) -> list[Clause]:
        return list(compress(self._clauses, self.are_open(true)))


class Simplifier:
    """Unit propagation on a formula. It never searches, so it learns nothing between cubes."""

    def __init__(self, formula: Formula) -> None:
        self._size = formula.size
        self.clauses = Clauses(formula.clauses)
        self._solver = Minisat22(bootstrap_with=formula.clauses)

    def implied(self, literals: list[int]) -> np.ndarray | None:
        """The table of the literals and what follows from them, or None for a contradiction."""
        consistent, implied = self._solver.propagate(assumptions=literals)
        true = np.zeros(2 * self._size + 1, bool)
        true[literals + implied] = True
        return true if consistent else None


def literals_in(true: np.ndarray) -> list[int]:
    """The literals of a table that `Simplifier.implied` made."""
    places = np.flatnonzero(true)
    literals: list[int] = np.where(2 * places < len(true), places, places - len(true)).tolist()
    return literals
