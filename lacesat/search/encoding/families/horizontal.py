"""Redundant clauses that forbid a pair to take two horizontal steps in a row.

A vertex pairs its left arc in with its left arc out, and right with right. So it may have a
horizontal arc in and one out, provided that they belong to different pairs:

          |
      --> o -->      One pair comes from the left and goes down.
          |          The other comes from above and goes right.

Degree and non-crossing imply this, so the clauses can only help propagation.
"""

from lacesat.search.encoding.formula import Formula


def on(formula: Formula) -> None:
    """Require an arc from above and one going down, wherever horizontal arcs go in and out."""
    is_horizontal = [dy == 0 for _, dy in formula.steps]
    for point in formula.points:
        arriving = list(zip(formula.arriving(point), is_horizontal))
        leaving = list(zip(formula.leaving(point), is_horizontal))
        for into in (arc for arc, horizontal in arriving if horizontal):
            for out in (arc for arc, horizontal in leaving if horizontal):
                for side in (arriving, leaving):
                    formula.add([-into, -out, *(arc for arc, horizontal in side if not horizontal)])


def off(formula: Formula) -> None:
    """Add no clauses, and leave the rule implied by the others."""
