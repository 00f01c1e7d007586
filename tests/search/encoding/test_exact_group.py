"""The clauses that leave a drawing exactly one wallpaper group, against the groups of a list."""

from collections import defaultdict

import pytest
from conftest import in_process, long, slow
from pysat.solvers import Minisat22

import lacesat
from lacesat.search.encoding.constraints.exact_group import at_most_group
from lacesat.search.encoding.files.dimacs import exported
from lacesat.search.problem.problem import Problem
from lacesat.structure.groups import groups_on
from lacesat.structure.wallpaper import wallpaper_group


def grounds_of_models(problem, encoding="tuned"):
    """Return the canonical grounds of the formula that asks for exactly the problem's group."""
    formula = exported(problem, lacesat.load_recipe(encoding))
    at_most_group(formula, problem.symmetry)
    found = set()
    with Minisat22(bootstrap_with=formula.clauses) as solver:
        while solver.solve():
            true = {v: arc for v, arc in zip(solver.get_model(), formula.torus.arcs) if v > 0}
            found.add(lacesat.Ground(problem.period, frozenset(true.values())).canonical())
            solver.add_clause([-v for v in true])
    return found


@in_process
@pytest.mark.parametrize(
    "period, lattice",
    [
        ("2x2", "square"),
        long("2x4", "square"),
        long("2x6", "triangular"),
        slow("3x3", "square"),
        slow("4x2", "square"),
        slow("4x4", "triangular"),
    ],
)
def test_the_models_are_the_grounds_of_each_group(period, lattice):
    by_group = defaultdict(set)
    for ground in lacesat.enumerate_grounds(period, lattice=lattice):
        by_group[wallpaper_group(ground)].add(ground)
    for group in groups_on(Problem.of(period, lattice=lattice).lattice):
        problem = Problem.of(period, lattice=lattice, symmetry=group)
        assert grounds_of_models(problem) == by_group[group], group
        assert grounds_of_models(problem, "textbook") == by_group[group], group


@in_process
@pytest.mark.parametrize(
    "period, group",
    [long("4x4", "p4g"), long("6x6", "p31m"), long("6x6", "p3m1"), slow("12x12", "p3m1")],
)
def test_the_groups_that_need_a_larger_period(period, group):
    wanted = set(lacesat.enumerate_grounds(period, symmetry=group))
    assert grounds_of_models(Problem.of(period, symmetry=group)) == wanted
