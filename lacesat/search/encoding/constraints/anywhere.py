"""Making constraints that depend on a ground's position compatible with symmetry breaking.

Lex-leader keeps one image of each ground, but a constraint such as "this arc is present" may hold
only on another image. So the constraint is put on a copy of the arc variables, and a selector
variable for each equivalence e says which image the copy is:

    some selector[e] is true
    selector[e]  ->  (copy[a] <-> arc[e(a)])    for each arc a that the constraint mentions
"""

from lacesat.errors import InputError
from lacesat.model.arc import Arc, ArcClause
from lacesat.model.equivalence import equivalences
from lacesat.search.encoding.constraints.isometries import MAX_CLAUSES
from lacesat.search.encoding.formula import Formula


def add_user_clauses(formula: Formula, clauses: tuple[ArcClause, ...]) -> None:
    """Add the user's clauses, whose literals are arcs and negated arcs, just as they stand."""
    for clause in clauses:
        formula.add(formula.arc(*c) if isinstance(c, Arc) else -formula.arc(*c.arc) for c in clause)


def on_some_image(formula: Formula, other: Formula) -> None:
    """Require that some image of the ground satisfies `other`, a formula on the same torus."""
    offset, arcs = formula.size, formula.torus.arcs
    used = sorted({abs(literal) for clause in other.clauses for literal in clause})
    copies = {variable: offset + i for i, variable in enumerate(used, 1)}
    formula.size += len(used)
    for clause in other.clauses:
        formula.add(copies[literal] if literal > 0 else -copies[-literal] for literal in clause)
    tied = [(copies[variable], arcs[variable - 1]) for variable in used if variable <= len(arcs)]
    group = [e for e in equivalences(formula.period, formula.steps) if formula.has(e.x, e.y)]
    if 2 * len(tied) * len(group) > MAX_CLAUSES:
        raise InputError(
            f"{formula.period} is too large to try the given arcs in every position; "
            "`find` completes them where they stand"
        )
    selectors = [formula.variable() for _ in group]
    formula.add(selectors)
    for selector, equivalence in zip(selectors, group):
        for copy, arc in tied:
            source = formula.arc(*equivalence(arc))
            formula.add([-selector, -copy, source])
            formula.add([-selector, copy, -source])
