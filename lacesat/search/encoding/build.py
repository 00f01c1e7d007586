"""From a problem and a recipe to a formula."""

from collections.abc import Collection

from lacesat.errors import InputError
from lacesat.model.graph import Graph
from lacesat.search.encoding import holes, isometries, like, sizes
from lacesat.search.encoding.anywhere import add_user_clauses, on_some_image
from lacesat.search.encoding.formula import Formula
from lacesat.search.encoding.recipe import PROPAGATOR, Recipe
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import torus_of
from lacesat.structure.placements import choices, placements

MAX_FULL_LEX_AREA = 200


def left_to_filter(problem: Problem) -> list[str]:
    """The constraints that the formula prunes for but does not decide."""
    names = ["symmetry"] if problem.symmetry else []
    return [*names, "holes"] if problem.holes and max(problem.holes) > holes.MAX_SIDES else names


def build(
    problem: Problem,
    recipe: Recipe,
    *,
    native: bool = False,
    canonical: bool = True,
    without: Collection[str] = (),
) -> Formula:
    """The formula, less the families named in `without`.

    With `canonical`, each wanted ground is a model in its canonical position. Otherwise it is a
    model in some position, which takes far fewer clauses.
    """
    if recipe.lex_leader in ("full", PROPAGATOR) and problem.period.area > MAX_FULL_LEX_AREA:
        raise InputError(
            f"full lex-leader grows with the square of the area, and is limited to "
            f"{MAX_FULL_LEX_AREA} points; choose another encoding for {problem.period}"
        )
    formula = Formula(torus_of(problem), native)
    lopsided = Formula(formula.torus) if canonical else formula
    for family, variant in recipe.variants.items():
        if family not in without:
            variant.encode(formula if variant.invariant else lopsided)
    add_user_clauses(lopsided, problem.user_clauses)
    if canonical and (lopsided.clauses or lopsided.lazy):
        on_some_image(formula, lopsided)
    if problem.vertices:
        sizes.vertices(formula, problem.vertices)
    if problem.pairs:
        sizes.pairs(formula, problem.pairs)
    if problem.primitive:
        isometries.primitive(formula)
    if problem.holes and "holes" not in left_to_filter(problem):
        holes.sizes(formula, problem.holes)
    if problem.like:
        like.drawing_of(formula, Graph.parse(problem.like).links)
    if problem.symmetry:
        if canonical or pins_position(problem, recipe):
            options = choices(problem.symmetry, problem.period, problem.lattice)
        else:
            found = placements(problem.symmetry, problem.period, problem.lattice)
            options = [[[motion] for motion in placement] for placement in found]
        isometries.some_placement(formula, options)
    return formula


def pins_position(problem: Problem, recipe: Recipe) -> bool:
    """Whether some constraint may hold on one image of a ground and not on another."""
    return bool(problem.user_clauses) or not all(v.invariant for v in recipe.variants.values())
