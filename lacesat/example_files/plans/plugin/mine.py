"""A variant of the family `degree`: each point has no arcs, or two in and two out.

mine.toml names the function below. Edit it and run `lacesat compare` again: only the trials whose
clauses have changed are repeated. `help(lacesat.Formula)` lists what a formula offers.
"""

from lacesat import Formula


def ladder(formula: Formula) -> None:
    """Count in unary along the arcs that arrive at each point, and along those that leave it."""
    for point in formula.points:
        vertex = formula.vertex(point)
        for arcs in (formula.arriving(point), formula.leaving(point)):
            one = arcs[0]  # true if at least one of the arcs so far is present
            two = formula.variable()  # and this if at least two are
            formula.add([-two])
            for arc in arcs[1:]:
                formula.add([-two, -arc])  # never a third
                second = -formula.any_of([-one, -arc])
                one, two = formula.any_of([one, arc]), formula.any_of([two, second])
            formula.add([-one, vertex])
            formula.add([-vertex, two])


# A promise that these clauses hold for a ground in all its positions, or in none. Without it,
# lacesat tries them on every position, which is safe but slow.
ladder.symmetric = True  # type: ignore[attr-defined]
