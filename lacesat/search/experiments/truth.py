"""What a formula should give, worked out by engines that use no formula."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from lacesat.model.lattice import SQUARE
from lacesat.search.encoding.build import pins_position
from lacesat.search.encoding.recipe import PROPAGATOR, Recipe
from lacesat.search.engines.table import ENGINES
from lacesat.search.problem.problem import Problem
from lacesat.search.runs.breakdown import table_of
from lacesat.search.runs.options import Request, Tally
from lacesat.search.runs.search import Search
from lacesat.search.runs.second_opinion import independent_engine

TABLES: dict[str, tuple[str, Callable[[Any], int]]] = {
    "pairs": ("pairs", int),
    "vertices": ("vertices", int),
    "largest-hole": ("holes", max),
    "hole-kinds": ("holes", len),
}
"""For a measure of grounds, the grouping of `count --by` that shows it, and its value for a key."""


class Truth(NamedTuple):
    """A formula's number of models, projected on the arcs, and the grounds that they stand for."""

    models: int
    grounds: int


def why_unknown(problem: Problem, recipe: Recipe) -> str | None:
    """Say why the number of a formula's models cannot be known without solving it, if so."""
    if {"lazy", PROPAGATOR} & {recipe.conservation, recipe.connectivity}:
        return f"the encoding {recipe.name} leaves a property out of its clauses"
    if recipe.own_variants():
        return f"the encoding {recipe.name} has a variant of your own"
    if names := problem.left_to_filter:
        return f"the formula leaves {names[0]} to a filter"
    if (engine := independent_engine(problem)) is None:
        return f"only sat can count {problem}"
    counts_positions = not ENGINES[engine].lists and problem.lattice == SQUARE
    if recipe.has_lex_clauses and not recipe.has_only_canonical_models:
        return f"the encoding {recipe.name} breaks symmetry only in part"
    if not recipe.has_lex_clauses and (not counts_positions or pins_position(problem, recipe)):
        return (
            f"the encoding {recipe.name} has each ground in every position, and those of "
            f"{problem} cannot be counted; textbook has each once"
        )
    return None


@lru_cache(maxsize=64)
def tally_of(problem: Problem, jobs: int | None = None) -> Tally:
    """Count a problem's grounds with an engine that uses no formula."""
    request = Request(problem, engine=independent_engine(problem), jobs=jobs)
    return Search(request, lists=False).tally()


def truth(problem: Problem, recipe: Recipe, jobs: int | None = None) -> Truth:
    """Count a formula's models: one a ground with full lex-leader, and else one a position."""
    tally = tally_of(problem, jobs)
    models = tally.count if recipe.has_only_canonical_models else tally.before_symmetry
    assert models is not None
    return Truth(models, tally.count)


@lru_cache(maxsize=64)
def values_of(problem: Problem, measure: str, engine: str, jobs: int | None = None) -> set[int]:
    """Return the values that one of the measures in TABLES takes among a problem's grounds."""
    by, value_of = TABLES[measure]
    return set(map(value_of, table_of(Request(problem, by, engine=engine, jobs=jobs))))
