"""Every hole has one of the given sizes."""

from collections.abc import Collection

from lacesat.formula.formula import Formula
from lacesat.space.sides import leaving_order

MAX_SIDES = 32
"""Larger holes would make the formula too large, and are left to the filter."""


def _sides(formula: Formula, arcs: list[int], end: str) -> list[tuple[int, int, int]]:
    """For arcs from left to right: each arc, and literals that hold if it is the left or right."""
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


def sizes(formula: Formula, allowed: Collection[int]) -> None:
    """Count along each hole's boundary, from its top down the left side and up the right.

    ("down", arc, k) and ("up", arc, k) say that the arc is side number k. The walk turns at the
    hole's bottom, and where it gets back to the top k must be allowed.
    """
    most = max(allowed)
    order = leaving_order(formula.steps)

    def holds(*name: object, k: int) -> list[int]:
        return [formula.variable((*name, k))] if k <= most else []

    for x, y in formula.points:
        outs = _sides(formula, [formula.arc(x, y, *step) for step in order], "start")
        ins = _sides(
            formula, [formula.arc(x - dx, y - dy, dx, dy) for dx, dy in order[::-1]], "end"
        )
        for arc, left, _ in outs:
            formula.add([-left, *holds("down", arc, k=1)])
        for k in range(1, most + 1):
            passing_down, turning, passing_up = (formula.variable() for _ in range(3))
            for arc, left, right in ins:
                down = formula.variable(("down", arc, k))
                formula.add([-down, -right, passing_down])
                formula.add([-down, -left, turning])
                formula.add([-turning, -right, *holds("up", arc, k=k + 1)])
                formula.add([-passing_up, -left, *holds("up", arc, k=k + 1)])
            for arc, left, right in outs:
                up = formula.variable(("up", arc, k))
                formula.add([-passing_down, -right, *holds("down", arc, k=k + 1)])
                formula.add([-up, -left, passing_up])
                if k not in allowed:
                    formula.add([-up, -right])
