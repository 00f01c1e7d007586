"""Preparing a formula for an external optimiser, so that its best model is the best ground."""

from typing import NamedTuple

from lacesat.errors import InputError
from lacesat.search.encoding.constraints import exact_group
from lacesat.search.encoding.costs import Cost
from lacesat.search.encoding.formula import Formula
from lacesat.search.problem.objective import Objective
from lacesat.search.problem.problem import Problem


class Prepared(NamedTuple):
    """A formula's cost, if it has an objective, and the constraints that it leaves to filter."""

    cost: Cost | None
    left_to_filter: list[str]


def prepare(formula: Formula, problem: Problem, objective: Objective | None) -> Prepared:
    """Add an objective's variables to a formula, and the clauses that make its group exact."""
    left = problem.left_to_filter
    if objective is None:
        return Prepared(None, left)
    if formula.lazy:
        raise InputError(
            f"this encoding leaves a property out of its clauses ({', '.join(formula.lazy)}), so "
            "the best model need not be a ground; choose another"
        )
    cost = Cost.of(formula, objective)
    if problem.symmetry and len(formula.points) <= exact_group.MAX_POINTS:
        exact_group.at_most_group(formula, problem.symmetry)
        left = [name for name in left if name != "symmetry"]
    return Prepared(cost, left)
