"""The residual formula of a cube: what is left of the clauses once its literals are propagated.

A cube has a few hundred models, and the whole formula a few thousand clauses. Each clause costs a
call from Python, and each variable a little in every model. So a cube's solver is given only the
clauses that are still open, shortened, each once, and over the free variables, numbered afresh:

    clauses    (1 ∨ 2)   (¬1 ∨ 3 ∨ 5)   (2 ∨ 3 ∨ 5)   (¬3 ∨ ¬4)        the cube says 1 and ¬2
    left                 (3 ∨ 5)        (3 ∨ 5)       (¬3 ∨ ¬4)
    residual             (1 ∨ 3)                      (¬1 ∨ ¬2)        3, 4, 5 become 1, 2, 3

A *truth table* here is an array of booleans that is indexed by literal, so that a negative literal
counts from its end. It says which literals are known to be true.
"""

from collections.abc import Collection, Iterable, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
from pysat.solvers import Minisat22

from lacesat.search.encoding.formula import Formula


class FlatClauses(NamedTuple):
    """Clauses, none of them empty, as all their literals in a row and the length of each."""

    literals: np.ndarray
    lengths: np.ndarray

    @classmethod
    def of(cls, clauses: Sequence[Sequence[int]]) -> "FlatClauses":
        literals = np.fromiter(chain.from_iterable(clauses), np.int32)
        return cls(literals, np.fromiter(map(len, clauses), np.int32))

    def extended(self, blocks: Sequence[np.ndarray]) -> "FlatClauses":
        """Return these clauses followed by those of some arrays, which have one clause a row."""
        counts, widths = [len(block) for block in blocks], [block.shape[1] for block in blocks]
        return FlatClauses(
            np.concatenate([self.literals, *(block.ravel() for block in blocks)]),
            np.concatenate([self.lengths, np.repeat(np.array(widths, np.int32), counts)]),
        )

    def marked_in_each(self, marked: np.ndarray) -> np.ndarray:
        """Return for each clause how many of its literals are marked, given a mark for each."""
        if not len(self.lengths):
            return self.lengths
        return np.add.reduceat(marked, np.cumsum(self.lengths) - self.lengths, dtype=np.int32)

    def are_open(self, true: np.ndarray) -> np.ndarray:
        """Say for each clause whether none of its literals is true in a truth table."""
        return np.asarray(self.marked_in_each(true[self.literals]) == 0)


class UnitPropagator:
    """Unit propagation on a formula. It never searches, so it learns nothing between cubes."""

    def __init__(self, formula: Formula) -> None:
        self._size = formula.size
        self._solver = Minisat22(bootstrap_with=formula.clauses)

    def implied(self, literals: list[int]) -> np.ndarray | None:
        """Return the truth table of these literals and all that follows, or None on a conflict."""
        consistent, implied = self._solver.propagate(assumptions=literals)
        true = np.zeros(2 * self._size + 1, bool)
        true[literals + implied] = True
        return true if consistent else None


def literals_in(true: np.ndarray) -> list[int]:
    """Return the literals that a truth table holds."""
    places = np.flatnonzero(true)
    literals: list[int] = np.where(2 * places < len(true), places, places - len(true)).tolist()
    return literals


class Residual:
    """Translates between a formula's variables and the numbers that one cube's solver has for them.

    The free variables keep their order, so the free arcs come first. One more variable, `last`,
    follows them all. A unit clause makes it true, which has two uses. A solver leaves out of its
    models any variable above the highest that it has seen. And ¬last stands for the empty clause,
    which not every solver takes.

    With `negated`, each of the solver's variables stands for the negation of the formula's. Most
    arcs are absent, so a model then has mostly small positive numbers, which Python has ready made.
    """

    def __init__(self, true: np.ndarray, arcs: int, negated: bool = False) -> None:
        self._true, variables = true, np.arange(1, len(true) // 2 + 1)
        free = variables[~(true[variables] | true[-variables])]
        self._numbers = np.zeros(len(true), np.int32)
        self._numbers[free] = np.arange(1, len(free) + 1) * (-1 if negated else 1)
        self._numbers[-free] = -self._numbers[free]
        self.last = len(free) + 1
        free_arcs = free[free <= arcs]
        self.absences = frozenset(self._numbers[-free_arcs].tolist())
        """For each free arc, the solver's literal which says that it is absent."""
        self._arc_of = np.concatenate([[-1], free_arcs - 1])
        self.present_arcs = np.flatnonzero(true[1 : arcs + 1])
        """The arcs that every model of the cube has."""

    def arcs_in(self, literals: Collection[int]) -> np.ndarray:
        """Return, for each of these literals of the solver, the number of its arc on the torus."""
        return self._arc_of[np.abs(np.fromiter(literals, np.int64, len(literals)))]

    def clauses(self, given: FlatClauses) -> Iterable[Sequence[int]]:
        """Return what is left of some clauses, in the solver's numbers."""
        is_open, numbers = given.are_open(self._true), self._numbers[given.literals]
        is_kept = (numbers != 0) & np.repeat(is_open, given.lengths)
        literals = tuple(numbers[is_kept].tolist())
        ends = np.cumsum(given.marked_in_each(is_kept)[is_open]).tolist()
        contradiction = (-self.last,)
        return dict.fromkeys([literals[a:b] or contradiction for a, b in pairwise([0, *ends])])

    def assumptions(self, literals: list[int]) -> list[int]:
        """Return what is left of some literals that are all to hold, in the solver's numbers."""
        return [unit for (unit,) in self.clauses(FlatClauses.of([[x] for x in literals]))]

    def at_most(self, literals: list[int], bound: int) -> tuple[list[int], int]:
        """Return what is left of a cardinality constraint, in the solver's numbers."""
        numbers, left = self._numbers[literals], bound - int(self._true[literals].sum())
        return (numbers[numbers != 0].tolist(), left) if left >= 0 else ([self.last], 0)
