"""Turning an external solver's models into grounds, and checking that they fit the formula."""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from functools import cache
from itertools import chain
from typing import Any

from lacesat.backends import builtin
from lacesat.backends.answer import Answer, Model
from lacesat.errors import InputError
from lacesat.model.ground import Ground
from lacesat.model.lattice import SQUARE
from lacesat.model.period import Period
from lacesat.model.verify import check
from lacesat.search.encoding.files.dimacs import exported
from lacesat.search.encoding.files.formula_file import Body
from lacesat.search.encoding.recipe import Recipe, shipped_recipes
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import torus_of

_MAX_GUESSED_AREA = 36
"""The largest area at which it is quick to build the formula of every shipped recipe."""
_NEVER_LAZY = ("2-regular", "non-crossing")
"""The properties that every recipe states as clauses, so that every model must have them."""

log = logging.getLogger("lacesat")


def body_of(problem: Problem, recipe: Recipe) -> Body:
    """Return the variables and clauses of the DIMACS file that `cnf` would write."""
    formula = exported(problem, recipe)
    return Body(formula.size, formula.clauses)


class _ModelChecker:
    """Tests whether a partial model extends to a model of a formula. Omitted arcs are false."""

    def __init__(self, body: Body, arcs: int, stack: ExitStack) -> None:
        self.variables, self.arcs = max(body.variables, arcs), set(range(1, arcs + 1))
        self.solver: Any = stack.enter_context(builtin.new_solver(builtin.DEFAULT_SOLVER))
        self.solver.append_formula(body.clauses)
        self.linear = body.linear

    def __call__(self, model: Model) -> bool:
        if max(map(abs, model), default=0) > self.variables:
            return False
        absent = [-arc for arc in self.arcs.difference(map(abs, model))]
        if not self.solver.solve(assumptions=model + absent):
            return False
        if not self.linear:
            return True
        true = {*model, *self.solver.get_model()}  # the clauses define the vertices by the arcs
        return all(constraint.holds(true) for constraint in self.linear)


def _mismatch_error(answer: Answer, number: int, cause: str) -> InputError:
    return InputError(f"{answer.name} does not fit this formula: model {number} {cause}")


def _shipped_formula(problem: Problem, model: Model, arcs: int) -> Body | None:
    """Return a shipped recipe's formula that has the model's variables and fits it, or None."""
    for recipe in shipped_recipes():
        if (body := body_of(problem, recipe)).variables == max(map(abs, model)):
            with ExitStack() as stack:
                if _ModelChecker(body, arcs, stack)(model):
                    return body
    return None


def _guess_formula(
    problem: Problem, number: int, model: Model, arcs: int, answer: Answer
) -> Body | None:
    """Guess which formula a model answers when only the period is given, or return None.

    The auxiliary variables can reveal that it belongs to another period of the same area, such as
    3x2 for 2x3. That raises InputError.
    """
    area = problem.period.area
    if max(map(abs, model), default=0) <= arcs or area > _MAX_GUESSED_AREA:
        return None
    if body := _shipped_formula(problem, model, arcs):
        return body
    for period in (Period(n, area // n) for n in range(1, area + 1) if area % n == 0):
        other = replace(problem, period=period)
        is_alternative = other != problem and not problem.user_clauses and problem.lattice == SQUARE
        if is_alternative and _shipped_formula(other, model, arcs):
            raise _mismatch_error(answer, number, f"is one of {period}")
    log.info("note: the answer is to no shipped recipe, so only its arcs are checked")
    return None


def _whole_model_test(problem: Problem, body: Body | None, arcs: int) -> Callable[[Model], bool]:
    """Return the test of whether a model assigns every variable of `body`, or of a shipped one."""

    @cache
    def sizes() -> set[int]:
        if body:
            return {body.variables}
        recipes = shipped_recipes() if problem.period.area <= _MAX_GUESSED_AREA else ()
        return {body_of(problem, recipe).variables for recipe in recipes}

    def is_whole(model: Model) -> bool:
        nonlocal body
        if len(model) not in sizes() or len(model) != max(map(abs, model)):
            return False
        if not body and (body := _shipped_formula(problem, model, arcs)):
            sizes.cache_clear()  # the later models answer the same formula
        return body is not None

    return is_whole


def grounds_of(answer: Answer, problem: Problem, body: Body | None) -> Iterator[Ground]:
    """Yield the ground of each model, and raise InputError at one that does not fit.

    Models that an optimiser went on to improve are passed over. With no `body`, the formula is
    guessed. If that fails, only the arcs are checked.
    """
    arcs, models = torus_of(problem).arcs, answer.final_models()
    answer.is_whole = _whole_model_test(problem, body, len(arcs))
    if (first := next(models, None)) is None:
        return
    body = body or _guess_formula(problem, *first, len(arcs), answer)
    with ExitStack() as stack:
        fits = body and _ModelChecker(body, len(arcs), stack)
        for number, model in chain([first], models):
            true = frozenset([arcs[literal - 1] for literal in model if 0 < literal <= len(arcs)])
            ground = Ground(problem.period, true)
            if fits and not fits(model):
                raise _mismatch_error(answer, number, "does not satisfy it")
            for fault in () if fits else check(ground).faults:
                if fault.property in _NEVER_LAZY or not true:
                    raise _mismatch_error(answer, number, f"is {fault}")
            yield ground


def filtered(problem: Problem, grounds: Iterable[Ground]) -> Iterator[Ground]:
    """Keep the valid grounds that meet the constraints, one of each equivalence class.

    This covers everything that a DIMACS header can list as "left to filter".
    """
    seen = set()
    for ground in grounds:
        if check(ground) and problem.accepts(ground, problem.constraints):
            canonical = ground.canonical(problem.steps)
            if str(canonical) not in seen:
                seen.add(str(canonical))
                yield (problem.user_clauses and problem.placed(canonical)) or canonical
