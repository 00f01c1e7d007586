"""Exporting a formula for an external solver, and reading its answer back as grounds."""

import logging
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, Unpack

from lacesat.api.problems import problem_of
from lacesat.errors import InputError, SearchTimeout
from lacesat.model.ground import Ground
from lacesat.search.encoding.files.exports import export_lines
from lacesat.search.encoding.recipe import RecipeLike, recipe_of
from lacesat.search.engines.sat import questions
from lacesat.search.engines.sat.decoding import decoded
from lacesat.search.engines.sat.soundness import require_sound
from lacesat.search.problem.constraints import Constraints
from lacesat.search.problem.objective import Objective
from lacesat.search.problem.problem import PeriodLike
from lacesat.support import text

log = logging.getLogger("lacesat")


def cnf(
    period: PeriodLike,
    *,
    encoding: RecipeLike | None = None,
    projection: str = "both",
    cubes: bool = False,
    format: str = "dimacs",
    minimize: str | None = None,
    maximize: str | None = None,
    **constraints: Unpack[Constraints],
) -> str:
    """Return the SAT formula of a period's grounds as text, by default in DIMACS.

    The comments at its head say which arc or vertex each variable is, and what is left to filter.

    Args:
        period: The period, as "3x4", (3, 4) or a `Period`.
        encoding: A `Recipe`, the name of a shipped one, or the path of its TOML file.
        projection: How to list the arcs for a model counter to project on: "show" for a line
            `c p show`, "ind" for `c ind`, "both" or "none".
        cubes: Write iCNF instead, with a line of assumptions for each cube of the search.
        format: "dimacs", "opb" for pseudo-Boolean solvers, or "wcnf" for MaxSAT solvers. "opb24"
            is OPB with the longer first line that its competition has had since 2024, and
            "wcnf21" is WCNF with the `p wcnf` line that it had until 2021.
        minimize, maximize: For OPB and WCNF, a measure to optimise, as for `find`.
        **constraints: The constraints, as for `enumerate_grounds`.

    Raises:
        WrongVariant: A variant of yours loses grounds by a false promise or its symmetry breaking.

    >>> "p cnf " in cnf("2x2")
    True
    """
    problem = problem_of(period, constraints)
    objective = Objective.of(minimize, maximize)
    recipe = recipe_of(encoding)
    lines = export_lines(problem, recipe, format, objective, projection, cubes)
    require_sound(problem, recipe)
    return "".join(f"{line}\n" for line in lines)


def _question_of(
    formula: PeriodLike | Path, encoding: RecipeLike | None, constraints: Constraints
) -> questions.Question:
    """Read an exported formula, or else make what is known of it from its period."""
    recipe = recipe_of(encoding) if encoding else None
    if isinstance(formula, Path) or (isinstance(formula, str) and Path(formula).is_file()):
        if any(constraints.values()):
            raise InputError(f"{formula} says what the problem is, so it takes no constraints")
        with text.opened(formula, "formula") as lines:
            return questions.of_file(lines, str(formula), recipe)
    return questions.of_period(problem_of(formula, constraints), recipe)


def decode(
    formula: PeriodLike | Path,
    answer: str | Path | BinaryIO,
    *,
    filtered: bool = True,
    encoding: RecipeLike | None = None,
    **constraints: Unpack[Constraints],
) -> Iterator[Ground]:
    """Yield the wanted grounds in an external solver's answer to a formula from `cnf`, each once.

    They are valid, meet the constraints, and stand as `enumerate_grounds` gives them. If the
    formula has an objective, they are the best. None is yielded until every model is known to fit.

    Args:
        formula: The path of the file that `cnf` wrote, or else the period that it was made for.
        answer: The solver's output, as a path or a binary stream.
        filtered: With False, yield each model as it is, even if it is no lace or a repeat.
        encoding: The recipe that the formula was made with. A period needs it unless it is a
            shipped one, and a file only if it has a lazy check of yours.
        **constraints: With a period, the constraints that the formula was made with.

    Raises:
        InputError: A model does not fit, or the answer is cut short or in an unknown form.
        SearchTimeout: After the grounds, if the answer leaves the question open: the solver gave
            up, its one model is unwanted, its list may not be whole, or the optimum is unproved.
    """
    question = _question_of(formula, encoding, constraints)
    with text.opened(answer, "answer", "formula") as lines:
        result = decoded(question, lines, text.name_of(answer), filtered)
    yield from map(question.problem.ground, result.texts)
    if not result.is_settled:
        raise SearchTimeout(result.remark)
    if result.remark:
        log.info("%s", result.remark)
