"""From an external solver's models to grounds, having checked that they belong to the formula."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

from lacesat.backends import builtin
from lacesat.backends.answer import Answer, Model
from lacesat.errors import InputError
from lacesat.model.ground import Ground
from lacesat.model.lattice import SQUARE
from lacesat.model.period import Period
from lacesat.model.verify import check
from lacesat.search.encoding.dimacs import exported
from lacesat.search.encoding.formula import Clause
from lacesat.search.encoding.recipe import Recipe, shipped_recipes
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import torus_of

_MAX_GUESSED_AREA = 36
"""Up to here it is quick to build every shipped recipe's formula."""
_NEVER_LAZY = ("2-regular", "non-crossing")

log = logging.getLogger("lacesat")


class Cnf(NamedTuple):
    variables: int
    clauses: list[Clause]

    @classmethod
    def of(cls, problem: Problem, recipe: Recipe) -> "Cnf":
        formula = exported(problem, recipe)
        return cls(formula.size, formula.clauses)


class _Fit:
    """Whether a model can be completed to one of a formula. An arc that it omits is absent."""

    def __init__(self, cnf: Cnf, arcs: int, stack: ExitStack) -> None:
        self.variables, self.arcs = max(cnf.variables, arcs), set(range(1, arcs + 1))
        self.solver: Any = stack.enter_context(builtin.new_solver(builtin.DEFAULT_SOLVER))
        self.solver.append_formula(cnf.clauses)

    def __call__(self, model: Model) -> bool:
        if max(map(abs, model), default=0) > self.variables:
            return False
        absent = [-arc for arc in self.arcs.difference(map(abs, model))]
        return bool(self.solver.solve(assumptions=model + absent))


def _misfit(answer: Answer, cause: str) -> InputError:
    return InputError(f"{answer.name} does not fit this formula: model {answer.models} {cause}")


def _shipped_formula(problem: Problem, model: Model, arcs: int) -> Cnf | None:
    """The formula of a shipped recipe that has the model's variables and is satisfied by it."""
    for recipe in shipped_recipes():
        if (cnf := Cnf.of(problem, recipe)).variables == max(map(abs, model)):
            with ExitStack() as stack:
                if _Fit(cnf, arcs, stack)(model):
                    return cnf
    return None


def _guessed(problem: Problem, model: Model, arcs: int, answer: Answer) -> Cnf | None:
    """Given only the period, the helper variables may still tell 2x3 from 3x2."""
    area = problem.period.area
    if max(map(abs, model), default=0) <= arcs or area > _MAX_GUESSED_AREA:
        return None
    if cnf := _shipped_formula(problem, model, arcs):
        return cnf
    for period in (Period(n, area // n) for n in range(1, area + 1) if area % n == 0):
        other = replace(problem, period=period)
        is_rival = other != problem and not problem.user_clauses and problem.lattice == SQUARE
        if is_rival and _shipped_formula(other, model, arcs):
            raise _misfit(answer, f"is one of {period}")
    log.info("note: the answer is to no shipped recipe, so only its arcs are checked")
    return None


def grounds_of(answer: Answer, problem: Problem, cnf: Cnf | None) -> Iterator[Ground]:
    arcs, models = torus_of(problem).arcs, iter(answer)

    def is_whole(model: Model) -> bool:
        is_guessed = not cnf and problem.period.area <= _MAX_GUESSED_AREA
        formula = _shipped_formula(problem, model, len(arcs)) if is_guessed else cnf
        return formula is not None and len(model) == max(map(abs, model)) == formula.variables

    answer.is_whole = is_whole
    if (first := next(models, None)) is None:
        return
    cnf = cnf or _guessed(problem, first, len(arcs), answer)
    with ExitStack() as stack:
        fits = cnf and _Fit(cnf, len(arcs), stack)
        for model in chain([first], models):
            true = frozenset([arcs[literal - 1] for literal in model if 0 < literal <= len(arcs)])
            ground = Ground(problem.period, true)
            if fits and not fits(model):
                raise _misfit(answer, "does not satisfy it")
            for fault in () if fits else check(ground).faults:
                if fault.property in _NEVER_LAZY or not true:
                    raise _misfit(answer, f"is {fault}")
            yield ground


def filtered(problem: Problem, grounds: Iterable[Ground]) -> Iterator[Ground]:
    """Do whatever a header can leave to filter."""
    seen = set()
    for ground in grounds:
        if check(ground) and problem.accepts(ground, problem.constraints):
            canonical = ground.canonical(problem.steps)
            if str(canonical) not in seen:
                seen.add(str(canonical))
                yield (problem.user_clauses and problem.placed(canonical)) or canonical
