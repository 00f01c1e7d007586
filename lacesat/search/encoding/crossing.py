"""Non-crossing: arcs meet only at their end points."""

from collections.abc import Iterator
from itertools import combinations

from lacesat.search.encoding.formula import Formula
from lacesat.search.problem.places import places


def rivals(formula: Formula) -> Iterator[list[int]]:
    """For each place, the arcs through it and, at a lattice point, the vertex there."""
    points = formula.period.points()
    for arcs, point in places(formula.torus):
        vertex = [] if point is None else [formula.vertex(points[point])]
        yield [arc + 1 for arc in arcs] + vertex


def pairwise(formula: Formula) -> None:
    """One binary clause for each two that conflict."""
    for a, b in sorted({pair for group in rivals(formula) for pair in combinations(group, 2)}):
        formula.add([-a, -b])


def at_most_one(formula: Formula) -> None:
    """One cardinality constraint for each segment and point."""
    for group in rivals(formula):
        formula.at_most(group, 1, "native")
