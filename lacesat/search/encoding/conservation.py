"""Conservation: as many arcs cross a vertical cut rightwards as leftwards."""

from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

from lacesat.model.arc import Arc
from lacesat.search.encoding.formula import Clause, Formula


class _Sum(NamedTuple):
    """A whole number in unary: it is `least`, plus one for each literal that holds, in order."""

    least: int
    above: list[int]

    def at_least(self, value: int) -> int | bool:
        i = value - self.least - 1
        return True if i < 0 else False if i >= len(self.above) else self.above[i]

    @property
    def most(self) -> int:
        return self.least + len(self.above)


def _require(formula: Formula, true: list[int | bool], false: list[int | bool]) -> None:
    """Add a clause whose literals may be constants."""
    if not any(item is True for item in true) and not any(item is False for item in false):
        formula.add([a for a in true if a is not False] + [-b for b in false if b is not True])


def _tie(formula: Formula, a: _Sum, b: _Sum, total: _Sum) -> None:
    """a + b = total."""
    for i in range(a.least, a.most + 1):
        for j in range(b.least, b.most + 1):
            _require(formula, [total.at_least(i + j)], [a.at_least(i), b.at_least(j)])
            _require(formula, [a.at_least(i + 1), b.at_least(j + 1)], [total.at_least(i + j + 1)])


def _sum(formula: Formula, terms: list[_Sum], total: _Sum | None = None) -> _Sum:
    """A totalizer over signed terms."""
    if len(terms) == 1 and total is None:
        return terms[0]
    a, b = (_sum(formula, half or [_Sum(0, [])]) for half in _halves(terms))
    total = total or _Sum(a.least + b.least, [formula.variable() for _ in a.above + b.above])
    _tie(formula, a, b, total)
    return total


def _halves(terms: list[_Sum]) -> tuple[list[_Sum], list[_Sum]]:
    return terms[: len(terms) // 2], terms[len(terms) // 2 :]


def crossings(formula: Formula, column: int) -> list[tuple[list[int], list[int]]]:
    """The rightward and leftward arcs through each point of the cut to the right of a column."""
    through: dict[Fraction, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for dx, dy in formula.steps:
        for behind in range(min(0, dx), max(0, dx)):
            for y in (y for y in range(formula.period.rows) if formula.has(column - behind, y)):
                height = (y + Fraction(2 * behind + 1, 2 * dx) * dy) % formula.period.rows
                through[height][dx < 0].append(formula.arc(column - behind, y, dx, dy))
    return [through[height] for height in sorted(through)]


def _balance(formula: Formula, column: int) -> None:
    """Arcs through one point exclude each other, so each point of the cut adds -1, 0 or 1."""
    terms = []
    for right, left in crossings(formula, column):
        above = [-formula.any_of(left)] if left else []
        above += [formula.any_of(right)] if right else []
        terms.append(_Sum(-1 if left else 0, above))
    _sum(formula, terms, _Sum(0, []))


def one_cut(formula: Formula) -> None:
    """Balance one cut. With the degree constraints, that implies all the others."""
    _balance(formula, 0)


def every_cut(formula: Formula) -> None:
    """Balance every cut, for more propagation."""
    for column in range(formula.period.columns):
        _balance(formula, column)


def lazy(formula: Formula) -> None:
    """When a model drifts one way: drop an arc that crosses that way, or add one that returns."""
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
