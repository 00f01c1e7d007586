"""Writing a formula as DIMACS, or with its cubes as iCNF."""

from collections.abc import Iterator

from lacesat.backends.program import clause_line
from lacesat.errors import unknown
from lacesat.search.encoding.build import build
from lacesat.search.encoding.families.lexleader import cube_literals
from lacesat.search.encoding.files import header
from lacesat.search.encoding.formula import Formula
from lacesat.search.encoding.recipe import PROPAGATOR, UNBROKEN, Recipe
from lacesat.search.problem.cubes import plan
from lacesat.search.problem.problem import Problem

PROJECTIONS = {"both": ("p show", "ind"), "show": ("p show",), "ind": ("ind",), "none": ()}
"""The comments that list the arcs. Some tools know only one, and some refuse to see both."""
DECIDED_BY_ARCS = {
    "degree": {"direct"},
    "crossing": {"pairwise"},
    "horizontal": {"on", "off"},
    "conservation": {"one-cut", "every-cut", "lazy"},
    "connectivity": {"gaps-defined", "lazy", PROPAGATOR},
    "symmetry": {"full", "prefix", "none", UNBROKEN, PROPAGATOR},
}
"""The variants of each family in which the arcs decide every auxiliary variable."""


def exported(problem: Problem, recipe: Recipe, cubes: bool = False) -> Formula:
    """Return the whole search as one formula. Cubes need each ground in its canonical position."""
    return build(problem, recipe, canonical=cubes or recipe.has_lex_clauses)


def _needs_projection(problem: Problem, recipe: Recipe) -> bool:
    """Say whether two models of the formula may have the same arcs."""
    choices = recipe.choices()
    is_decided = all(choices[family] in names for family, names in DECIDED_BY_ARCS.items())
    return bool(problem.constraints) or not is_decided


def dimacs_lines(
    problem: Problem, recipe: Recipe, projection: str = "both", cubes: bool = False
) -> Iterator[str]:
    """Yield the lines of DIMACS, or with `cubes` of iCNF, which ends in an `a` line a cube."""
    if projection not in PROJECTIONS:
        raise unknown("projection", projection, PROJECTIONS)
    formula = exported(problem, recipe, cubes)
    comments = header.comments(problem, recipe, formula, problem.left_to_filter)
    yield from (f"c {comment}" for comment in comments)
    if cubes:
        yield "p inccnf"
        yield from map(clause_line, formula.clauses)
        for cube in plan(problem, recipe.keeps_canonical):
            yield f"a {clause_line(dict.fromkeys(cube_literals(formula.torus, cube)))}"
        return
    arcs = range(1, len(formula.torus.arcs) + 1)
    yield f"p cnf {formula.size} {len(formula.clauses)}"
    if PROJECTIONS[projection] and _needs_projection(problem, recipe):
        yield "c t pmc"  # a counter that cannot project aborts at this line
    yield from (f"c {key} {clause_line(arcs)}" for key in PROJECTIONS[projection])
    yield from map(clause_line, formula.clauses)
