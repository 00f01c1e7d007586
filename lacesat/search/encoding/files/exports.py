"""The formats in which a formula is exported, and the options that suit each."""

from collections.abc import Callable, Iterator
from functools import partial

from lacesat.errors import InputError, unknown
from lacesat.search.encoding.files.dimacs import dimacs_lines
from lacesat.search.encoding.files.opb import opb_lines
from lacesat.search.encoding.files.wcnf import wcnf_lines
from lacesat.search.encoding.recipe import Recipe
from lacesat.search.problem.objective import Objective
from lacesat.search.problem.problem import Problem

Writer = Callable[[Problem, Recipe, Objective | None], Iterator[str]]

WITH_OBJECTIVES: dict[str, Writer] = {
    "opb": opb_lines,
    "opb24": partial(opb_lines, all_sizes=True),
    "wcnf": wcnf_lines,
    "wcnf21": partial(wcnf_lines, with_p_line=True),
}
FORMATS = ("dimacs", *WITH_OBJECTIVES)


def export_lines(
    problem: Problem,
    recipe: Recipe,
    format: str,
    objective: Objective | None = None,
    projection: str = "both",
    cubes: bool = False,
) -> Iterator[str]:
    """Return the lines of a formula in one of the FORMATS. Refuse what that format cannot say."""
    name = format.lower()
    if name not in FORMATS:
        raise unknown("format", format, FORMATS)
    if name == "dimacs":
        if objective:
            raise InputError(f"DIMACS cannot {objective}; give --format opb or --format wcnf")
        return dimacs_lines(problem, recipe, projection, cubes)
    if cubes or projection not in ("both", "none"):
        raise InputError(f"{name.upper()} has neither cubes nor a projection; those need DIMACS")
    return WITH_OBJECTIVES[name](problem, recipe, objective)
