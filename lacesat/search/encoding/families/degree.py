"""Degree: each point has no arcs, or two in and two out."""

from itertools import combinations

from lacesat.model.labels import Slot
from lacesat.search.encoding.formula import Formula
from lacesat.search.encoding.literals import variable_of


def direct(formula: Formula) -> None:
    """Encode the degrees by plain clauses, with only the variable v, "is a vertex", at each point.

    For the arcs that arrive, and again for those that leave: each arc implies v; no three hold
    together; and v implies one of the others whichever arc is left out, so at least two.
    """
    directions = [Slot(step, True).direction for step in formula.steps]
    for point in formula.points:
        vertex = formula.vertex(point)
        for arc in formula.arriving(point):
            formula.add([-arc, vertex])
        for arcs in (formula.arriving(point), formula.leaving(point)):
            for three in combinations(zip(arcs, directions), 3):
                if len({direction for _, direction in three}) == 3:  # or two of them overlap
                    formula.add(-arc for arc, _ in three)
            for others in combinations(arcs, len(arcs) - 1):
                formula.add([-vertex, *others])


def cardinality(formula: Formula, encoding: str) -> None:
    """Require that the arriving arcs plus twice "no vertex" make exactly 2, and so the leaving."""
    for point in formula.points:
        unused = -formula.vertex(point)
        for arcs in (formula.arriving(point), formula.leaving(point)):
            formula.at_most([*arcs, unused, unused], 2, encoding)
            formula.at_least([*arcs, unused, unused], 2, encoding)


def tiles(formula: Formula) -> None:
    """Give each point a variable for each label, of which one holds, and tie the arcs to it.

    Two labels differ in some arc, so at most one can hold.
    """
    labels = formula.torus.alphabet.labels
    for slots in variable_of(formula.torus.slot_arcs[formula.torus.is_used]).tolist():
        chosen = [formula.variable() for _ in labels]
        formula.add(chosen)
        for slot, arc in enumerate(slots):
            formula.add([-arc, *(tile for tile, label in zip(chosen, labels) if slot in label)])
            for tile, label in zip(chosen, labels):
                formula.add([-tile, arc if slot in label else -arc])
