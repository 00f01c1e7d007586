"""Cardinality constraints on the number of vertices and the number of pairs.

Vertices are counted by one variable per point. Every pair crosses a horizontal line round the torus
once, so pairs are counted by the arcs that cross the line just under row 0.
"""

from lacesat.search.encoding.formula import Formula
from lacesat.search.problem.constraints.sizes import Range


def _between(formula: Formula, literals: list[int], bounds: Range) -> None:
    """Require the number of true literals to be within the bounds."""
    # A modulo totalizer stays near linear, where a sequential counter is quadratic in the area.
    encoding = "totalizer" if len(literals) <= 64 else "kmtotalizer"
    formula.at_least(literals, bounds[0], encoding)
    if bounds[1] is not None:
        formula.at_most(literals, bounds[1], encoding)


def vertex_literals(formula: Formula) -> list[int]:
    """Return the variable "is a vertex" of each point."""
    return [formula.vertex(point) for point in formula.points]


def vertices(formula: Formula, bounds: Range) -> None:
    """Require the number of vertices in one period to be within the bounds."""
    _between(formula, vertex_literals(formula), bounds)


def pair_literals(formula: Formula) -> list[int]:
    """Return the arcs that cross the line just under row 0, once for each time they cross it."""
    return [
        formula.arc(x, -above, dx, dy)
        for x in range(formula.period.columns)
        for dx, dy in formula.steps
        for above in range(dy)
        if formula.has(x, above)
    ]


def pairs(formula: Formula, bounds: Range) -> None:
    """Require the number of pairs in one period to be within the bounds."""
    _between(formula, pair_literals(formula), bounds)
