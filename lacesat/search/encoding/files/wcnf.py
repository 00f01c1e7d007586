"""Writing a formula as WCNF for MaxSAT solvers, in either form of the MaxSAT Evaluations.

A soft clause begins with its weight. Since 2022 a hard clause begins with `h`. Before that, it
began with a weight above all the soft ones together, which ends the `p` line:

    since 2022     until 2021
                   p wcnf 36 2 5
    h -1 33 0      5 -1 33 0         arc 1 implies the vertex 33
    1 -33 0        1 -33 0           that vertex costs 1
"""

from collections import Counter
from collections.abc import Iterator

from lacesat.backends.program import clause_line
from lacesat.search.encoding.files import header
from lacesat.search.encoding.files.dimacs import exported
from lacesat.search.encoding.files.optimum import prepare
from lacesat.search.encoding.recipe import Recipe
from lacesat.search.problem.objective import Objective
from lacesat.search.problem.problem import Problem


def wcnf_lines(
    problem: Problem, recipe: Recipe, objective: Objective | None, with_p_line: bool = False
) -> Iterator[str]:
    """Yield the lines of WCNF. Without an objective, every clause is hard."""
    formula = exported(problem, recipe)
    cost, left = prepare(formula, problem, objective)
    weights = Counter(cost.literals if cost else [])
    size = len(formula.clauses) + len(weights)
    hard = weights.total() + 1 if with_p_line else "h"
    yield from (f"c {comment}" for comment in header.comments(problem, recipe, formula, left))
    if cost:
        yield f"c {header.objective_comment(cost.objective, cost.at(0))}"
    yield f"p wcnf {formula.size} {size} {hard}" if with_p_line else f"c {header.SIZE}{size}"
    yield from (f"{hard} {clause_line(clause)}" for clause in formula.clauses)
    yield from (f"{weight} {-literal} 0" for literal, weight in weights.items())
