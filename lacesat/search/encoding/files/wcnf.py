"""Writing a formula as WCNF for MaxSAT solvers, as the MaxSAT Evaluations have it since 2022.

There is no `p` line. A hard clause begins with `h`, and a soft one with its weight:

    h -1 33 0        arc 1 implies the vertex 33
    1 -33 0          that vertex costs 1
"""

from collections import Counter
from collections.abc import Iterator

from lacesat.backends.program import clause_line
from lacesat.search.encoding.costs import Cost
from lacesat.search.encoding.files import header
from lacesat.search.encoding.files.dimacs import exported
from lacesat.search.encoding.recipe import Recipe
from lacesat.search.problem.objective import Objective
from lacesat.search.problem.problem import Problem


def wcnf_lines(problem: Problem, recipe: Recipe, objective: Objective | None) -> Iterator[str]:
    """Yield the lines of WCNF. Without an objective, every clause is hard."""
    formula = exported(problem, recipe)
    cost = Cost.of(formula, objective) if objective else None
    weights = Counter(cost.literals if cost else [])
    yield from (f"c {comment}" for comment in header.comments(problem, recipe, formula))
    if cost:
        yield f"c {header.objective_comment(cost.objective, cost.at(0))}"
    yield f"c {header.SIZE}{len(formula.clauses) + len(weights)}"
    yield from (f"h {clause_line(clause)}" for clause in formula.clauses)
    yield from (f"{weight} {-literal} 0" for literal, weight in weights.items())
