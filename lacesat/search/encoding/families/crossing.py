"""Non-crossing: arcs meet only at their end points, so at most one passes any other place."""

from itertools import combinations

from lacesat.search.encoding.formula import Formula


def pairwise(formula: Formula) -> None:
    """Add the clause (¬a ∨ ¬b) for each two literals a and b that conflict."""
    groups = formula.conflicts()
    for a, b in sorted({pair for group in groups for pair in combinations(group, 2)}):
        formula.add([-a, -b])


def at_most_one(formula: Formula) -> None:
    """Add one cardinality constraint for each place, as the solver's own if it has them."""
    for group in formula.conflicts():
        formula.at_most(group, 1, "native")


def ladder(formula: Formula) -> None:
    """Encode at-most-one for each place by a ladder of auxiliary variables.

    The rungs y₁, y₂, … are true up to some point and false after it: yᵢ₊₁ → yᵢ. The literal xᵢ
    holds only where the ladder turns, xᵢ ↔ (yᵢ₋₁ ∧ ¬yᵢ), and it can turn only once. For n literals
    that takes about n variables and 4n clauses, where `pairwise` takes n(n − 1)/2 clauses.
    """
    for group in formula.conflicts():
        formula.at_most(group, 1, "ladder")


def bitwise(formula: Formula) -> None:
    """Encode at-most-one for each place by the binary digits of the literal that holds.

    There are ⌈log₂ n⌉ auxiliary bits, and the literal xᵢ implies that they spell the number i.
    Two literals differ in some bit, so they cannot both hold. That takes n⌈log₂ n⌉ clauses.
    """
    for group in formula.conflicts():
        formula.at_most(group, 1, "bitwise")
