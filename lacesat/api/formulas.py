"""Exporting a formula for an external solver, and reading its answer back as grounds."""

import logging
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, Unpack

from lacesat.api.problems import problem_of
from lacesat.backends.answer import Answer, Status
from lacesat.errors import InputError, SearchTimeout
from lacesat.model.ground import Ground
from lacesat.model.verify import check
from lacesat.search.encoding.files.exports import export_lines
from lacesat.search.encoding.files.formula_file import FormulaFile, Goal, read_formula
from lacesat.search.encoding.recipe import RecipeLike, recipe_of
from lacesat.search.engines.sat import decoding
from lacesat.search.problem.constraints import Constraints
from lacesat.search.problem.objective import Objective
from lacesat.search.problem.problem import PeriodLike, Problem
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
        projection: How to tell a model counter to project on the arcs: "show" for a line
            `c p show`, "ind" for `c ind`, "both" or "none".
        cubes: Write iCNF instead, with a line of assumptions for each cube of the search.
        format: "dimacs", "opb" for pseudo-Boolean solvers, or "wcnf" for MaxSAT solvers. "opb24"
            is OPB with the longer first line that its competition has had since 2024.
        minimize, maximize: For OPB and WCNF, a measure to optimise, as for `find`.
        **constraints: The constraints, as for `enumerate_grounds`.

    >>> "p cnf " in cnf("2x2")
    True
    """
    problem, objective = problem_of(period, constraints), Objective.of(minimize, maximize)
    lines = export_lines(problem, recipe_of(encoding), format, objective, projection, cubes)
    return "".join(f"{line}\n" for line in lines)


def _formula_of(
    formula: PeriodLike | Path, encoding: RecipeLike | None, constraints: Constraints
) -> FormulaFile:
    """Read an exported formula, or else make what is known of it from its period."""
    if isinstance(formula, Path) or (isinstance(formula, str) and Path(formula).is_file()):
        if encoding or any(constraints.values()):
            raise InputError(
                f"{formula} says what the problem is, so it takes no constraints and no encoding"
            )
        with text.opened(formula, "formula") as lines:
            return read_formula(lines, str(formula))
    problem = problem_of(formula, constraints)
    if not encoding:
        return FormulaFile(problem, None)
    recipe = recipe_of(encoding)
    own = ", ".join(recipe.own_variants())
    return FormulaFile(problem, decoding.body_of(problem, recipe), own_variants=own)


def _optimum_verdict(answer: Answer, goal: Goal, problem: Problem, last: Ground) -> str:
    """Say what an optimiser's last model shows. Refuse an optimum whose stated cost is false."""
    objective = goal.objective
    if not check(last):
        return "the solver's best model is no lace"
    value = objective.value(last)
    if answer.is_optimal and answer.cost is not None and goal.value_at(answer.cost) != value:
        raise InputError(
            f"{answer.name} does not fit this formula: its cost {answer.cost} stands for "
            f"{objective.measure} {goal.value_at(answer.cost)}, but its model has {value}"
        )
    if not answer.is_optimal:
        return f"{objective.measure} {value} is not proved to be the {objective.extreme}"
    verdict = f"the solver says that {objective.measure} {value} is the {objective.extreme}"
    if not problem.accepts(last.on(problem.lattice.name), problem.left_to_filter):
        left = " and ".join(problem.left_to_filter)
        return f"{verdict}, but that is only a bound: its ground lacks exactly the wanted {left}"
    return verdict


def _warning_of_own_variants(
    grounds: Iterator[Ground], own: str, filtered: bool
) -> Iterator[Ground]:
    """Pass on the models of a user's encoding, and then say what the filter would hide."""
    invalid = 0
    for ground in grounds:
        invalid += not check(ground)
        yield ground
    fate = ", and were dropped" if filtered else ""
    log.warning(
        "warning: the formula has your own %s. No lazy check of yours is applied here%s",
        own,
        f"; {invalid} models are no lace{fate}" if invalid else "",
    )


def decode(
    formula: PeriodLike | Path,
    answer: str | Path | BinaryIO,
    *,
    filtered: bool = False,
    encoding: RecipeLike | None = None,
    **constraints: Unpack[Constraints],
) -> Iterator[Ground]:
    """Yield the grounds in an external solver's answer to a formula from `cnf`.

    No ground is yielded until every model is known to fit the formula.

    Args:
        formula: The path of the file that `cnf` wrote, or else the period that it was made for.
        answer: The solver's output, as a path or a binary stream.
        filtered: Also do what the formula left to filter: drop invalid and unwanted grounds,
            and yield one of each equivalence class.
        encoding: With a period, the recipe that the formula was made with. Without it, the
            shipped recipes are tried on small periods, and otherwise only the arcs are checked.
        **constraints: With a period, the constraints that the formula was made with.

    Raises:
        InputError: A model does not fit, the answer is cut short, or a file was given with an
            encoding or constraints.
        SearchTimeout: After the grounds, if the solver gave no verdict. Also if it said
            satisfiable but printed no model, or did not prove the optimum that was asked for.
    """
    problem, body, goal, own = _formula_of(formula, encoding, constraints)
    verdict = None
    with text.opened(answer, "answer", "formula") as lines:
        parsed = Answer(lines, text.name_of(answer))
        grounds = decoding.grounds_of(parsed, problem, body)
        if goal and (models := list(grounds)):
            verdict, grounds = _optimum_verdict(parsed, goal, problem, models[-1]), iter(models)
        if own:
            grounds = _warning_of_own_variants(grounds, own, filtered)
        texts = list(map(str, decoding.filtered(problem, grounds) if filtered else grounds))
    yield from map(problem.ground, texts)
    if verdict and not parsed.is_optimal:
        raise SearchTimeout(verdict)
    if verdict:
        log.info("%s", verdict)
    if parsed.models and parsed.shortfall:
        verb = "may not be" if parsed.is_open_ended else "is not"
        log.warning("warning: this %s the whole list: %s", verb, parsed.shortfall)
    elif parsed.is_open_ended and parsed.status is None:
        log.info("note: %s has no status line to say that these are all", parsed.name)
    if parsed.status is Status.UNKNOWN:
        what = "these are all" if parsed.models else "there is a ground"
        raise SearchTimeout(f"the solver gave no verdict, so it is unknown whether {what}")
    if not parsed.models and parsed.status is Status.SATISFIABLE:
        raise SearchTimeout("the solver says satisfiable, but printed no model")
    if not parsed.models:
        log.info("the solver says unsatisfiable: there is no such ground")
