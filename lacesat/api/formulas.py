"""The public functions for outside solvers."""

from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, Unpack

from lacesat import text
from lacesat.errors import InputError
from lacesat.formula import dimacs
from lacesat.formula.recipe import RecipeLike, load_recipe
from lacesat.model.ground import Ground
from lacesat.space.problem import Constraints, PeriodLike, Problem


def cnf(
    period: PeriodLike, *, encoding: RecipeLike | None = None, **constraints: Unpack[Constraints]
) -> str:
    """The formula in DIMACS. Its header says what, if anything, is left to filter."""
    problem = Problem.of(period, **constraints)
    return "".join(f"{line}\n" for line in dimacs.dimacs_lines(problem, load_recipe(encoding)))


def decode(
    formula: PeriodLike | Path,
    answer: str | Path | BinaryIO,
    *,
    filtered: bool = False,
    **constraints: Unpack[Constraints],
) -> Iterator[Ground]:
    """The grounds in a solver's `v` lines. `formula` is the period, or the DIMACS file.

    `answer` is a file. With `filtered`, whatever the formula left to filter is done here.
    """
    if isinstance(formula, Path) or (isinstance(formula, str) and Path(formula).is_file()):
        if any(constraints.values()):
            raise InputError(f"{formula} says what the problem is, so it takes no constraints")
        with text.opened(formula) as lines:
            problem = dimacs.problem_of(lines, str(formula))
    else:
        problem = Problem.of(formula, **constraints)
    with text.opened(answer) as lines:
        grounds = dimacs.models(problem, lines, text.name_of(answer))
        yield from dimacs.filtered(problem, grounds) if filtered else grounds
