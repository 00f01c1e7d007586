"""Estimate the number of a problem's grounds by stochastic enumeration, with a solver as oracle.

The search tree fixes the arcs out of one point after another, and a solver finds just those
children of a node that have a model. A few nodes go down together. At each level all their children
are found, the estimate grows by the ratio of children to parents, and a random few go on:

    level          nodes     their children     estimate
    point 0          1            6             6
    point 1          4            10            6 * 10 / 4 = 15

Unlike the sampler of `propagate`, this never reaches a dead end, so it finds grounds that are rare,
as symmetric ones are. The formula has no lex-leader clauses, which would unbalance the tree. So
several of a ground's images may be leaves, and each of n such leaves counts as 1/n.
"""

from itertools import count
from typing import Any, NamedTuple

import numpy as np

from lacesat.backends import builtin
from lacesat.backends.interrupts import in_slices
from lacesat.search.encoding.build import plain_formula
from lacesat.search.encoding.literals import assignments
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Rows

Model = list[int]
"""A literal for each arc. A node of the tree is the first so many literals of one of its models."""


class _Oracle(NamedTuple):
    """A solver that holds the formula, and the numbers of the variables that it has not seen."""

    solver: Any
    fresh: "count[int]"

    def children(self, model: Model, start: int, stop: int) -> list[Model]:
        """Return a model for each way to set the arcs start..stop, after those that `model` has."""
        found, switch = [model], next(self.fresh)
        while True:
            self.solver.add_clause([-switch, *(-literal for literal in found[-1][start:stop])])
            if not in_slices(self.solver, [*model[:start], switch]):
                self.solver.add_clause([-switch])  # which retires the blocking clauses
                return sorted(found, key=lambda child: child[start:stop])
            found.append(self.solver.get_model()[: len(model)])


class SolverSampler:
    """Draws random grounds of one problem, and estimates from them how many there are."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.formula = plain_formula(problem)
        self.formula.add_true()
        self.torus = self.formula.torus

    def sweep(self, size: int, random: np.random.Generator) -> tuple[float, Rows]:
        """Run up to `size` nodes through all points, and return an unbiased estimate of the count.

        The second result holds the labels of the leaves that are grounds of the problem, which need
        not be distinct or in canonical form.
        """
        arcs, per_point = len(self.torus.arcs), len(self.problem.steps)
        with builtin.new_solver(builtin.DEFAULT_SOLVER) as solver:
            solver.append_formula(self.formula.clauses)
            if not in_slices(solver):
                return 0.0, np.empty((0, self.problem.period.area), np.uint16)
            oracle = _Oracle(solver, count(self.formula.size + 1))
            nodes, estimate = [solver.get_model()[:arcs]], 1.0
            for start in range(0, arcs, per_point):
                children = [c for n in nodes for c in oracle.children(n, start, start + per_point)]
                estimate *= len(children) / len(nodes)
                # Systematic resampling: evenly spaced picks, with one random shift for them all.
                kept = min(size, len(children))
                picks = (np.arange(kept) * len(children) + random.integers(len(children))) // kept
                nodes = [children[pick] for pick in picks]
            present = np.array(nodes) > 0
            rows = self.torus.rows_of_arcs(np.nonzero(present)[1], present.sum(axis=1))
            rows = rows[self.torus.meet(rows, self.problem, self.problem.left_to_filter)]
            weight = sum(1 / self._leaves(solver, row[None]) for row in rows)
        return estimate * weight / len(nodes), rows

    def _leaves(self, solver: Any, row: Rows) -> int:
        """Return how many of one ground's images are models."""
        present = self.torus.has_arcs(self.torus.images(row, least_first=False)[0])
        return sum(map(solver.solve, assignments(present)))
