r"""Clauses that give every hole, or face, of the ground one of the allowed numbers of sides.

A unary counter runs round each hole: from its top down the left side, and back up the right.

               top
    down 1    /   \    up 4      ("down", arc, k): it is side k of the hole on its right
             o     o
    down 2    \   /    up 3      ("up", arc, k): it is side k of the hole on its left
              bottom

With the left and right arcs at a vertex as in sides.py, the rules are:

    always                   ->  left out is down 1        a hole begins
    right in is down k       ->  right out is down k + 1   passing down
    left in is down k        ->  right in is up k + 1      turning at the bottom
    left out is up k         ->  left in is up k + 1       passing up
    right out is up k        ->  k is allowed              back at the top

No side may get a number above the largest allowed size.
"""

from collections.abc import Collection

from lacesat.search.encoding.constraints.sides import arcs_at
from lacesat.search.encoding.formula import Formula
from lacesat.search.problem.constraints.holes import MAX_ENCODED_SIDES


def sizes(formula: Formula, allowed: Collection[int]) -> None:
    """Require each hole's size to be allowed. Past MAX_ENCODED_SIDES, leave that to a filter."""
    if (most := max(allowed)) > MAX_ENCODED_SIDES:
        return

    def numbered(*name: object, k: int) -> list[int]:
        """Return the variable for side number k as a list, which is empty if k is too large."""
        return [formula.variable((*name, k))] if k <= most else []

    for point in formula.points:
        outs, ins = arcs_at(formula, point)
        for arc, left, _ in outs:
            formula.add([-left, *numbered("down", arc, k=1)])
        for k in range(1, most + 1):
            passing_down, turning, passing_up = (formula.variable() for _ in range(3))
            for arc, left, right in ins:
                down = formula.variable(("down", arc, k))
                formula.add([-down, -right, passing_down])
                formula.add([-down, -left, turning])
                formula.add([-turning, -right, *numbered("up", arc, k=k + 1)])
                formula.add([-passing_up, -left, *numbered("up", arc, k=k + 1)])
            for arc, left, right in outs:
                up = formula.variable(("up", arc, k))
                formula.add([-passing_down, -right, *numbered("down", arc, k=k + 1)])
                formula.add([-up, -left, passing_up])
                if k not in allowed:
                    formula.add([-up, -right])
