"""Working out what an external solver was asked, from the formula's file or from its period."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from lacesat.errors import InputError
from lacesat.search.encoding.files import header
from lacesat.search.encoding.files.dimacs import exported
from lacesat.search.encoding.files.formula_file import Body, Goal, read_formula
from lacesat.search.encoding.formula import Formula, LazyCheck
from lacesat.search.encoding.recipe import DEFAULT_RECIPE, Recipe, shipped_recipes
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import torus_of

MAX_GUESSED_LEX_AREA = 36
"""The largest area at which it is quick to build the formulas with lex-leader too."""


class Question(NamedTuple):
    """A problem, and the formulas for it of which a solver was given one."""

    problem: Problem
    bodies: Iterable[Body]
    variables: int
    """How many variables the formula has, or only its arcs if it is unknown which it is."""
    checks: Sequence[LazyCheck] = ()
    """The lazy checks of the user's own variants."""
    unchecked: str = ""
    """The user's own variants, if one of them has a lazy check that is not at hand."""
    goal: Goal | None = None
    is_from_file: bool = False
    """Without the file, it is unknown whether there was a goal."""

    @property
    def arcs(self) -> int:
        """The number of arcs, which are the first variables."""
        return len(torus_of(self.problem).arcs)


def _own_checks(formula: Formula, recipe: Recipe) -> list[LazyCheck]:
    """Return the user's lazy checks. The verifier covers the shipped ones."""
    return list(formula.lazy_checks_of(recipe.own_families).values())


def _shipped_bodies(problem: Problem) -> Iterator[Body]:
    """Yield the shipped recipes' formulas, the default's first."""
    for recipe in sorted(shipped_recipes(), key=lambda recipe: recipe.name != DEFAULT_RECIPE):
        if problem.period.area <= MAX_GUESSED_LEX_AREA or not recipe.breaks_symmetry:
            formula = exported(problem, recipe)
            yield Body(formula.size, formula.clauses)


def of_period(problem: Problem, recipe: Recipe | None) -> Question:
    """Return the question in a recipe's DIMACS file, or with no recipe, in any shipped one's."""
    if recipe is None:
        return Question(problem, _shipped_bodies(problem), len(torus_of(problem).arcs))
    formula = exported(problem, recipe)
    body = Body(formula.size, formula.clauses)
    return Question(problem, [body], body.variables, _own_checks(formula, recipe))


def of_file(lines: Iterator[str], name: str, recipe: Recipe | None) -> Question:
    """Return the question in an exported formula. The recipe supplies the user's lazy checks.

    The file only names them, and the code that a file names is never run.
    """
    problem, body, goal, lazy_variants = read_formula(lines, name)
    question = Question(problem, [body], body.variables, goal=goal, is_from_file=True)
    if recipe is None:
        return question._replace(unchecked=lazy_variants)
    if not lazy_variants:
        raise InputError(f"{name} has all of its encoding, so it takes no other")
    if header.own_variants(recipe) != lazy_variants:
        raise InputError(f"{name} was made with {lazy_variants}, not with the recipe {recipe.name}")
    return question._replace(checks=_own_checks(exported(problem, recipe), recipe))
