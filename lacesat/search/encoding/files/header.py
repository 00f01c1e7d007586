"""The comments at the head of an exported formula, which say what its variables and models mean.

They are the same in every format, after its mark for a comment: `c` in DIMACS and WCNF, `*` in OPB.
formula_file.py reads them back.
"""

import json
from collections.abc import Iterator, Mapping

from lacesat.search.encoding.formula import Formula
from lacesat.search.encoding.recipe import Recipe
from lacesat.search.problem.objective import Objective
from lacesat.search.problem.problem import Problem

VERSION = 1
PROBLEM = "lacesat-cnf "
OBJECTIVE = "objective: "
OWN_VARIANTS = "own variants, whose models need not be lace: "
LAZY = "left to filter: drop models that break "
SIZE = "clauses: "
"""WCNF may have no line that counts its clauses, so this comment shows whether a file is whole."""


def problem_comment(problem: Problem) -> str:
    """Return the first comment, which holds the format's version and the problem."""
    return f"{PROBLEM}{VERSION} {json.dumps(problem.to_json())}"


def objective_comment(objective: Objective, value_at_no_cost: int) -> str:
    """Return the comment that names the objective, and says how to get its value from the cost.

    >>> objective_comment(Objective("vertices", is_maximum=True), 9)
    'objective: maximize vertices = 9 - cost'
    """
    sign = "-" if objective.is_maximum else "+"
    return f"{OBJECTIVE}{objective} = {value_at_no_cost} {sign} cost"


def own_variants(recipe: Recipe) -> str:
    """Return the user's own variants as a header lists them, or "" if the recipe has none."""
    return ascii(", ".join(recipe.own_variants()))[1:-1]


def comments(
    problem: Problem,
    recipe: Recipe,
    formula: Formula,
    inexact: list[str],
    replaced: Mapping[str, str] | None = None,
) -> Iterator[str]:
    """Yield the comments on the problem, the encoding and the variables.

    `inexact` names the constraints that the formula does not fully decide. `replaced` names, for
    some families, what is written in place of the recipe's variant.
    """
    left = [f"{LAZY}{family}, which is lazy" for family in formula.lazy]
    left += [f"left to filter: keep models with exactly the wanted {name}" for name in inexact]
    if not recipe.has_only_canonical_models:
        left.append("left to filter: take each model's canonical form, and drop repeats")
    choices = {**recipe.choices(), **(replaced or {})}
    yield problem_comment(problem)
    yield f"lace grounds: {problem}"
    yield f"encoding {recipe.name!a}: " + " ".join(
        f"{key}={ascii(name)[1:-1]}" for key, name in choices.items()
    )
    yield from left
    if recipe.own_families:
        yield OWN_VARIANTS + own_variants(recipe)
    elif not left:
        yield "nothing to filter: the models, projected on the arcs, are the canonical grounds"
    yield "arc VARIABLE X Y DX DY is the arc from (X, Y) to (X + DX, Y + DY), with y downwards"
    for variable, (x, y, dx, dy) in enumerate(formula.torus.arcs, 1):
        yield f"arc {variable} {x} {y} {dx} {dy}"
    if vertices := formula.vertex_variables():
        yield "vertex VARIABLE X Y is true if (X, Y) is a vertex"
        yield from (f"vertex {variable} {x} {y}" for (x, y), variable in vertices.items())
