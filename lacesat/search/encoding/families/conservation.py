"""Clauses for conservation: as many arcs cross a vertical cut rightwards as leftwards.

The cut runs between two columns. Arcs that cross it at the same point exclude each other, so each
such point adds -1, 0 or 1 to the net flow:

    o --|-> o     +1
    o   |   o      0        The sum must be 0.
    o <-|-- o     -1

A totalizer adds these terms in a binary tree of unary numbers, and its root is fixed at 0.
"""

from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

from lacesat.model.arc import Arc
from lacesat.search.encoding.formula import Clause, Formula


class _Unary(NamedTuple):
    """An integer in unary, or order, encoding: above[i] is true when it exceeds least + i.

    For example, _Unary(-1, [a, b]) is -1 if neither is true, 0 if only a is, and 1 if both are.
    """

    least: int
    above: list[int]

    def at_least(self, value: int) -> int | bool:
        """Return the literal for "at least this value", or a constant if the range decides it."""
        i = value - self.least - 1
        return True if i < 0 else False if i >= len(self.above) else self.above[i]

    @property
    def most(self) -> int:
        return self.least + len(self.above)


def _add_clause(formula: Formula, true: list[int | bool], false: list[int | bool]) -> None:
    """Require that one of `true` is true or one of `false` is false. Items may be constants."""
    if not any(item is True for item in true) and not any(item is False for item in false):
        formula.add([a for a in true if a is not False] + [-b for b in false if b is not True])


def _require_sum(formula: Formula, a: _Unary, b: _Unary, total: _Unary) -> None:
    """Require a + b = total, by propagating both lower and upper bounds."""
    for i in range(a.least, a.most + 1):
        for j in range(b.least, b.most + 1):
            _add_clause(formula, [total.at_least(i + j)], [a.at_least(i), b.at_least(j)])
            _add_clause(
                formula, [a.at_least(i + 1), b.at_least(j + 1)], [total.at_least(i + j + 1)]
            )


def _totalizer(formula: Formula, terms: list[_Unary], total: _Unary | None = None) -> _Unary:
    """Return the sum of signed terms. If `total` is given, require the sum to equal it."""
    if len(terms) == 1 and total is None:
        return terms[0]
    a, b = (_totalizer(formula, half or [_Unary(0, [])]) for half in _halves(terms))
    total = total or _Unary(a.least + b.least, [formula.variable() for _ in a.above + b.above])
    _require_sum(formula, a, b, total)
    return total


def _halves(terms: list[_Unary]) -> tuple[list[_Unary], list[_Unary]]:
    return terms[: len(terms) // 2], terms[len(terms) // 2 :]


def crossings(formula: Formula, column: int) -> list[tuple[list[int], list[int]]]:
    """Return the rightward and the leftward arcs at each point of the cut right of a column."""
    through: dict[Fraction, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for dx, dy in formula.steps:
        for behind in range(min(0, dx), max(0, dx)):
            for y in (y for y in range(formula.period.rows) if formula.has(column - behind, y)):
                height = (y + Fraction(2 * behind + 1, 2 * dx) * dy) % formula.period.rows
                through[height][dx < 0].append(formula.arc(column - behind, y, dx, dy))
    return [through[height] for height in sorted(through)]


def _balance(formula: Formula, column: int) -> None:
    """Require a net flow of 0 across the cut to the right of a column."""
    terms = []
    for right, left in crossings(formula, column):
        above = [-formula.any_of(left)] if left else []
        above += [formula.any_of(right)] if right else []
        terms.append(_Unary(-1 if left else 0, above))
    _totalizer(formula, terms, _Unary(0, []))


def one_cut(formula: Formula) -> None:
    """Balance one cut. With the degree constraints, that implies all the others."""
    _balance(formula, 0)


def every_cut(formula: Formula) -> None:
    """Balance every cut, for more propagation."""
    for column in range(formula.period.columns):
        _balance(formula, column)


def lazy(formula: Formula) -> None:
    """Add no clauses now, but refute each unbalanced model when it appears.

    Its clause says: drop an arc that crosses the cut in the surplus direction, or add one that
    crosses the other way.
    """
    cut = crossings(formula, 0)
    sides = [[formula.torus.arcs[arc - 1] for point in cut for arc in point[i]] for i in (0, 1)]

    def check(arcs: set[Arc]) -> list[Clause]:
        drift = sum(arc.dx for arc in arcs)
        if not drift:
            return []
        surplus, lacking = sides if drift > 0 else sides[::-1]
        return [
            [-formula.arc(*arc) for arc in surplus if arc in arcs]
            + [formula.arc(*arc) for arc in lacking if arc not in arcs]
        ]

    formula.lazy["conservation"] = check
