"""Preparing a formula for an external optimiser, so that its best model is the best ground."""

from lacesat.errors import InputError
from lacesat.search.encoding.constraints import exact_group
from lacesat.search.encoding.costs import Cost
from lacesat.search.encoding.formula import Formula
from lacesat.search.problem.objective import Objective
from lacesat.search.problem.problem import Problem


def prepare(
    formula: Formula, problem: Problem, objective: Objective | None
) -> tuple[Cost | None, list[str]]:
    """Add an objective's variables to a formula, and the clauses that make its group exact.

    Return the cost, if there is an objective, and the constraints that are left to filter.
    """
    left = problem.left_to_filter
    if objective is None:
        return None, left
    if formula.lazy:
        raise InputError(
            f"this encoding leaves a property out of its clauses ({', '.join(formula.lazy)}), so "
            "the best model need not be a ground; choose another"
        )
    cost = Cost.of(formula, objective)
    if problem.symmetry and len(formula.points) <= exact_group.MAX_POINTS:
        exact_group.at_most_group(formula, problem.symmetry)
        left = [name for name in left if name != "symmetry"]
    return cost, left
