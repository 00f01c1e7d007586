"""Turning an external solver's models into the grounds that answer a formula's question.

A model is an answer if it is lace, meets the constraints and passes the user's lazy checks. With an
objective, only the best answers count. They are the result if they settle the question:

    the solver gives     and then
    one model            it must be an answer
    a list               it must be whole, by the solver's word or by our own proof
    an optimum           the solver must have proved it, and no model may be better
"""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import NamedTuple

from lacesat.backends.answer import FORMS, Answer, Status
from lacesat.errors import InputError
from lacesat.model.ground import Ground
from lacesat.model.verify import check
from lacesat.search.encoding.files.formula_file import Goal
from lacesat.search.engines.sat.fitting import Fitting
from lacesat.search.engines.sat.questions import Question
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import torus_of

GIVE_THE_FILE = "give the formula's file in place of its period"


class Decoded(NamedTuple):
    """The grounds in a solver's answer as text, and a remark on them, which may be empty."""

    texts: list[str]
    remark: str = ""
    is_settled: bool = True
    """Whether they are the result. If not, the remark says what is open."""


def _arc_sets(question: Question, answer: Answer, fitting: Fitting) -> Iterator[int]:
    """Yield each model's arcs, with bit v for the true variable v. Refuse one that does not fit."""
    arcs = question.arcs
    for model in answer:
        if not fitting.fits(model):
            advice = "" if question.is_from_file else f"; {GIVE_THE_FILE}"
            raise InputError(
                f"{answer.name} does not fit this formula: "
                f"model {answer.models} does not satisfy it{advice}"
            )
        yield sum(1 << literal for literal in set(model) if 0 < literal <= arcs)


def _grounds(problem: Problem, arc_sets: Iterable[int]) -> Iterator[Ground]:
    numbered = list(enumerate(torus_of(problem).arcs, 1))
    for bits in arc_sets:
        arcs = frozenset(arc for variable, arc in numbered if bits >> variable & 1)
        yield Ground(problem.period, arcs, problem.lattice.name)


def _is_answer(question: Question, ground: Ground) -> bool:
    problem = question.problem
    if not check(ground) or not problem.accepts(ground, problem.constraints):
        return False
    return not any(lazy_check(set(ground.arcs)) for lazy_check in question.checks)


def _each_once(problem: Problem, grounds: Iterable[Ground]) -> list[str]:
    """Return the text of each ground in the position that `enumerate` lists, without repeats."""
    forms = (ground.canonical(problem.steps) for ground in grounds)
    if problem.user_clauses:
        forms = (problem.placed(ground) or ground for ground in forms)
    return list(dict.fromkeys(map(str, forms)))


def _without_models(answer: Answer) -> Decoded:
    if answer.status is Status.UNSATISFIABLE:
        return Decoded([], "the solver says unsatisfiable: there is no such ground")
    if answer.status is Status.SATISFIABLE:
        return Decoded([], f"the solver says satisfiable, but printed no model; {FORMS}", False)
    return Decoded([], "the solver gave no verdict, so it is unknown if there is a ground", False)


def _none_found(answer: Answer) -> str:
    models = "the solver's model is not" if answer.models == 1 else "none of the solver's models is"
    return f"{models} lace that meets the constraints"


def _best(question: Question, goal: Goal, answer: Answer, models: list[Ground]) -> Decoded:
    """Return the best answers among an optimiser's models, and whether they are the optimum."""
    objective = goal.objective
    values = {ground: objective.value(ground) for ground in models if check(ground)}
    answers = [ground for ground in values if _is_answer(question, ground)]
    if not answers:
        remark = f"{_none_found(answer)}, so the {objective.extreme} is unknown; `find` seeks it"
        return Decoded([], remark, False)
    best = (max if objective.is_maximum else min)(values[ground] for ground in answers)
    texts = _each_once(question.problem, (ground for ground in answers if values[ground] == best))
    # A solver's costs may have another scale, so they can cast doubt but never give the value.
    rivals = [*values.values(), *map(goal.value_at, answer.costs)]
    value = f"{objective.measure} {best}"
    if not answer.is_optimal:
        doubt = "the solver does not say `s OPTIMUM FOUND`"
    elif len(values) < len(models):
        doubt = "the solver's best model may be one that is no lace"
    elif any(objective.is_better(rival, than=best) for rival in rivals):
        doubt = "the solver reached a better value, but printed no wanted ground that has it"
    else:
        return Decoded(texts, f"the solver says that {value} is the {objective.extreme}")
    return Decoded(texts, f"{value} is not proved to be the {objective.extreme}: {doubt}", False)


def _all(question: Question, answer: Answer, arc_sets: list[int], fitting: Fitting) -> Decoded:
    """Return the answers among one model or a list, and whether they settle the question."""
    models = _grounds(question.problem, arc_sets)
    texts = _each_once(question.problem, (each for each in models if _is_answer(question, each)))
    is_one_answer = bool(texts) and not answer.is_list
    if is_one_answer or answer.is_closed or fitting.has_no_model_but(arc_sets):
        return Decoded(texts, "" if texts else f"{_none_found(answer)}: there is no such ground")
    if texts:
        return Decoded(
            texts, "the solver's list is not shown to be whole: there may be more", False
        )
    remark = f"{_none_found(answer)}, but another may be; ask it for all models, or use `find`"
    return Decoded([], remark, False)


def decoded(question: Question, lines: Iterable[str], name: str, filtered: bool) -> Decoded:
    """Read a solver's output to its end. Unless `filtered`, return every model as it is."""
    problem = question.problem
    answer = Answer(lines, name, question.arcs, question.variables)
    with ExitStack() as stack:
        fitting = Fitting(question.bodies, question.arcs, stack)
        arc_sets = list(_arc_sets(question, answer, fitting))
        if not arc_sets:
            return _without_models(answer)
        if not filtered:
            texts = list(map(str, _grounds(problem, arc_sets)))
            gave_up = answer.status is Status.UNKNOWN
            return Decoded(texts, "the solver gave no verdict" if gave_up else "", not gave_up)
        if question.unchecked:
            raise InputError(
                f"the formula leaves a lazy check to your own {question.unchecked}; give its "
                "recipe with --encoding, so that the check is run"
            )
        if (answer.costs or answer.is_optimal) and not question.is_from_file:
            raise InputError(f"{name} is an optimiser's, and needs the objective: {GIVE_THE_FILE}")
        distinct = list(dict.fromkeys(arc_sets))
        if question.goal:
            return _best(question, question.goal, answer, list(_grounds(problem, distinct)))
        return _all(question, answer, distinct, fitting)
