"""Every hole has one of the given sizes."""

from collections.abc import Collection

from lacesat.search.encoding.formula import Formula
from lacesat.search.encoding.sides import arcs_at
from lacesat.search.problem.constraints.holes import MAX_ENCODED_SIDES


def sizes(formula: Formula, allowed: Collection[int]) -> None:
    """Count along each hole's boundary, from its top down the left side and up the right.

    ("down", arc, k) and ("up", arc, k) say that the arc is side number k. The walk turns at the
    hole's bottom, and where it gets back to the top k must be allowed.
    """
    if (most := max(allowed)) > MAX_ENCODED_SIDES:
        return

    def holds(*name: object, k: int) -> list[int]:
        return [formula.variable((*name, k))] if k <= most else []

    for point in formula.points:
        outs, ins = arcs_at(formula, point)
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
