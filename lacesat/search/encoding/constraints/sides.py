"""Auxiliary variables that say whether an arc is the left or the right one at a vertex.

A vertex has two arcs out and two arcs in. With the possible arcs out (or in) ordered from left to
right as a[0], a[1], ..., the clauses define

    left[i]   <->  a[i] and some a[j] with j > i
    right[i]  <->  a[i] and some a[j] with j < i
"""

from lacesat.model.period import Point
from lacesat.search.encoding.formula import Formula
from lacesat.search.problem.sides import leaving_order

SidedArcs = list[tuple[int, int, int]]
"""For each arc, three variables: it is present, it is the left one, it is the right one."""


def _define_sides(formula: Formula, arcs: list[int], end: str) -> SidedArcs:
    """Define `left` and `right` for arcs listed from left to right, at their "start" or "end"."""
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


def arcs_at(formula: Formula, point: Point) -> tuple[SidedArcs, SidedArcs]:
    """Add the definitions for a point, and return its leaving arcs and its arriving arcs."""
    (x, y), order = point, leaving_order(formula.steps)
    outs = _define_sides(formula, [formula.arc(x, y, *step) for step in order], "start")
    ins = _define_sides(
        formula, [formula.arc(x - dx, y - dy, dx, dy) for dx, dy in order[::-1]], "end"
    )
    return outs, ins
