"""Bounds on the number of vertices and of pairs."""

from lacesat.search.encoding.formula import Formula
from lacesat.search.problem.constraints.sizes import Range


def _between(formula: Formula, literals: list[int], bounds: Range) -> None:
    # A modulo totalizer stays near linear, where a counter would be quadratic in the area.
    encoding = "totalizer" if len(literals) <= 64 else "kmtotalizer"
    formula.at_least(literals, bounds[0], encoding)
    if bounds[1] is not None:
        formula.at_most(literals, bounds[1], encoding)


def vertices(formula: Formula, bounds: Range) -> None:
    _between(formula, [formula.vertex(point) for point in formula.points], bounds)


def pair_literals(formula: Formula) -> list[int]:
    """The arcs that cross the line just under row 0, once for each crossing."""
    return [
        formula.arc(x, -above, dx, dy)
        for x in range(formula.period.columns)
        for dx, dy in formula.steps
        for above in range(dy)
        if formula.has(x, above)
    ]


def pairs(formula: Formula, bounds: Range) -> None:
    _between(formula, pair_literals(formula), bounds)
