"""From a problem and a recipe to a formula."""

from collections.abc import Collection
from pkgutil import resolve_name

from lacesat.errors import InputError
from lacesat.search.encoding.constraints.anywhere import add_user_clauses, on_some_image
from lacesat.search.encoding.formula import MAX_FULL_LEX_AREA, Formula
from lacesat.search.encoding.recipe import PROPAGATOR, Recipe, recipe_of
from lacesat.search.problem.constraints import CONSTRAINTS
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import torus_of

_STORED_ORDER = ("vertices", "pairs", "primitive", "holes", "like", "symmetry")
"""Stored certificates have these constraints' clauses in this order. Any others follow them."""


def build(
    problem: Problem,
    recipe: Recipe,
    *,
    native: bool = False,
    canonical: bool = True,
    without: Collection[str] = (),
) -> Formula:
    """Return the formula of a problem, leaving out the families that are named in `without`.

    With `canonical`, each wanted ground is a model in its canonical position. Otherwise it is a
    model in some position, which takes far fewer clauses. `native` says that the solver has
    cardinality constraints of its own.
    """
    compares_all = recipe.has_only_canonical_models or recipe.symmetry == PROPAGATOR
    if compares_all and problem.period.area > MAX_FULL_LEX_AREA:
        raise InputError(
            f"full lex-leader grows with the square of the area, and is limited to "
            f"{MAX_FULL_LEX_AREA} points; choose another encoding for {problem.period}"
        )
    formula = Formula(torus_of(problem), native)
    # Clauses that may hold on one image of a ground and not on another are gathered apart, and are
    # then required of some image, which need not be the canonical one.
    positional = Formula(formula.torus) if canonical else formula
    for family, variant in recipe.variants.items():
        if family not in without:
            target = formula if variant.invariant else positional
            target.family = family
            variant.encode(target)
    add_user_clauses(positional, problem.user_clauses)
    if canonical and positional.lazy:
        raise InputError(
            "a variant with a lazy check must promise to be symmetric: register it with "
            "symmetric=True, or in its file set FUNCTION.symmetric = True"
        )
    if canonical and positional.clauses:
        on_some_image(formula, positional)
    formula.is_pinned = canonical or pins_position(problem, recipe)
    for name in dict.fromkeys([*_STORED_ORDER, *problem.constraints]):
        encoder, value = CONSTRAINTS[name].encoder, problem.value(name)
        if encoder and value is not None:
            resolve_name(encoder)(formula, value)
    return formula


def plain_formula(problem: Problem) -> Formula:
    """Return a formula with no lazy check and no symmetry breaking, which any solver can take."""
    return build(problem, recipe_of("tuned"), canonical=False)


def pins_position(problem: Problem, recipe: Recipe) -> bool:
    """Say whether some clause may hold on one image of a ground and not on another."""
    return bool(problem.user_clauses) or not all(v.invariant for v in recipe.variants.values())
