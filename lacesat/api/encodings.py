"""The public functions for choosing how the engine sat works: its recipes and its solvers."""

from collections.abc import Callable

from lacesat.backends import builtin
from lacesat.search.encoding.formula import Formula
from lacesat.search.encoding.recipe import (
    Recipe,
    RecipeLike,
    add_variant,
    recipe_of,
    shipped_recipes,
)


def recipes() -> list[Recipe]:
    """Return the recipes that ship with lacesat."""
    return shipped_recipes()


def load_recipe(source: RecipeLike | None = None, **changes: str) -> Recipe:
    """Return a shipped recipe by name, or the one in a TOML file, with any of its choices changed.

    >>> load_recipe("textbook", conservation="lazy").name
    'textbook+conservation=lazy'
    """
    return recipe_of(source, **changes)


def register_variant(
    family: str, name: str, encode: Callable[[Formula], None], *, symmetric: bool = False
) -> None:
    """Add a variant of a family of clauses, which recipes can then pick by name.

    `encode` is given a `Formula` to add to. Unless you promise that it is `symmetric`, so that it
    holds on all images of a ground or on none, a ground is kept if any of its images satisfies the
    variant. That loses nothing to symmetry breaking, but it costs time. A variant of the family
    "symmetry" needs no promise. A recipe can also name a function in a file, as "mine.py:ladder".
    """
    add_variant(family, name, encode, symmetric)


def solvers() -> list[str]:
    """Return the names of the SAT solvers that are installed and can enumerate."""
    return builtin.solvers()
