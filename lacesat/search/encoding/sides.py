"""Which arc at a point is the left one, and which the right."""

from lacesat.model.period import Point
from lacesat.search.encoding.formula import Formula
from lacesat.search.problem.sides import leaving_order

Sided = list[tuple[int, int, int]]
"""Each arc, and literals that hold if it is the left one or the right."""


def _sides(formula: Formula, arcs: list[int], end: str) -> Sided:
    """The arcs are given from left to right."""
    found = []
    for i, arc in enumerate(arcs):
        left, right = formula.variable((end, "left", arc)), formula.variable((end, "right", arc))
        for side, others in ((left, arcs[i + 1 :]), (right, arcs[:i])):
            formula.add([-side, arc])
            formula.add([-side, *others])
            for other in others:
                formula.add([-arc, -other, side])
        found.append((arc, left, right))
    return found


def arcs_at(formula: Formula, point: Point) -> tuple[Sided, Sided]:
    """Those that leave, and those that arrive."""
    (x, y), order = point, leaving_order(formula.steps)
    outs = _sides(formula, [formula.arc(x, y, *step) for step in order], "start")
    ins = _sides(formula, [formula.arc(x - dx, y - dy, dx, dy) for dx, dy in order[::-1]], "end")
    return outs, ins
