"""What the exported formulas should give, worked out by engines that use no formula."""

from functools import lru_cache
from typing import Any, NamedTuple

from lacesat.model.lattice import SQUARE
from lacesat.search.encoding.build import pins_position
from lacesat.search.encoding.recipe import PROPAGATOR, Recipe
from lacesat.search.engines.table import ENGINES
from lacesat.search.problem.problem import Problem
from lacesat.search.runs.breakdown import table_of
from lacesat.search.runs.choice import independent_engine
from lacesat.search.runs.options import Request, Tally
from lacesat.search.runs.search import Search

MAX_POINTS_BY_VERTICES, MAX_POINTS_BY_HOLES = 49, 12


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


class Known(NamedTuple):
    """The values that a measure takes among a problem's grounds, and the method that found them."""

    values: set[int]
    known_by: str


def known_values(problem: Problem, jobs: int | None = None) -> dict[str, Known]:
    """Return the values of each measure that can be had in minutes, without a formula."""

    def keys(by: str, engine: str) -> set[Any]:
        return set(table_of(Request(problem, by, engine=engine, jobs=jobs)))

    by_pairs = tally_of(problem, jobs).by_pairs or {}
    known = {"pairs": Known(set(by_pairs), "transfer matrix, by pairs")}
    if problem.period.area <= MAX_POINTS_BY_VERTICES:
        known["vertices"] = Known(keys("vertices", "transfer"), "transfer matrix, by vertices")
    if problem.period.area <= MAX_POINTS_BY_HOLES:
        sizes = keys("holes", "backtrack")
        known["largest-hole"] = Known(set(map(max, sizes)), "listed by backtrack")
        known["hole-kinds"] = Known(set(map(len, sizes)), "listed by backtrack")
    return known
