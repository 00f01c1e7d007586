"""The public functions for external solvers."""

import logging
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, Unpack

from lacesat.api.problems import problem_of
from lacesat.backends.answer import Answer, Status
from lacesat.errors import InputError, SearchTimeout
from lacesat.model.ground import Ground
from lacesat.search.encoding import dimacs
from lacesat.search.encoding.recipe import RecipeLike, recipe_of
from lacesat.search.engines.sat import decoding
from lacesat.search.problem.constraints import Constraints
from lacesat.search.problem.problem import PeriodLike
from lacesat.support import text


def cnf(
    period: PeriodLike,
    *,
    encoding: RecipeLike | None = None,
    projection: str = "both",
    cubes: bool = False,
    **constraints: Unpack[Constraints],
) -> str:
    """The formula in DIMACS, or with `cubes` in iCNF. Its header says what is left to filter."""
    problem = problem_of(period, constraints)
    lines = dimacs.dimacs_lines(problem, recipe_of(encoding), projection, cubes)
    return "".join(f"{line}\n" for line in lines)


def decode(
    formula: PeriodLike | Path,
    answer: str | Path | BinaryIO,
    *,
    filtered: bool = False,
    encoding: RecipeLike | None = None,
    **constraints: Unpack[Constraints],
) -> Iterator[Ground]:
    """The grounds in the file of a solver's answer. `formula` is the DIMACS file or its period.

    None is given until all are known to fit the formula. With `filtered`, whatever the formula left
    to filter is done here. If the solver gave no verdict, the stream ends with SearchTimeout.
    """
    if isinstance(formula, Path) or (isinstance(formula, str) and Path(formula).is_file()):
        if encoding or any(constraints.values()):
            raise InputError(
                f"{formula} says what the problem is, so it takes no constraints and no encoding"
            )
        with text.opened(formula, "formula") as lines:
            problem = dimacs.problem_of(lines, str(formula))
            body = dimacs.clauses_of(lines, str(formula))
        clauses = decoding.Cnf(*body) if body else None
    else:
        problem = problem_of(formula, constraints)
        clauses = decoding.Cnf.of(problem, recipe_of(encoding)) if encoding else None
    with text.opened(answer, "answer", "formula") as lines:
        said = Answer(lines, text.name_of(answer))
        grounds = decoding.grounds_of(said, problem, clauses)
        texts = list(map(str, decoding.filtered(problem, grounds) if filtered else grounds))
    yield from map(problem.ground, texts)
    if said.models and said.shortfall:
        logging.getLogger("lacesat").warning(
            "warning: this is not the whole list: %s", said.shortfall
        )
    if said.status is Status.UNKNOWN:
        what = "these are all" if said.models else "there is a ground"
        raise SearchTimeout(f"the solver gave no verdict, so it is unknown whether {what}")
    if not said.models and said.status is Status.SATISFIABLE:
        raise SearchTimeout("the solver says satisfiable, but printed no model")
    if not said.models:
        logging.getLogger("lacesat").info("the solver says unsatisfiable: there is no such ground")
