"""Finding the ground with the least or the greatest value of a measure, by linear search.

One incremental solver finds a ground, and is then told that the cost must be lower, until it says
that no model is left. (In MaxSAT this is called SAT-UNSAT search.) A totalizer counts the cost in
unary, so each tighter bound is one unit clause, and all that the solver has learnt stays valid.
"""

import random
from collections.abc import Iterator

from lacesat.backends import builtin
from lacesat.backends.external import External
from lacesat.errors import RunError
from lacesat.model.ground import Ground
from lacesat.model.verify import check
from lacesat.search.encoding import claims
from lacesat.search.encoding.literals import not_all
from lacesat.search.problem.objective import Objective
from lacesat.search.problem.problem import Problem

SOLVER = "cadical195"


class Optimiser:
    """One search for the best ground of a problem.

    The clauses for some constraints admit too much: those for a wallpaper group admit grounds with
    more symmetry. Each such ground is blocked when it is met, and kept in `excluded`.
    """

    def __init__(self, problem: Problem, objective: Objective) -> None:
        self.problem, self.objective = problem, objective
        self.formula, self.cost = claims.with_cost(problem, objective)
        self.formula.add([self.formula.variable()])  # so that models mention every variable
        self.excluded: list[Ground] = []

    def _verified(self, model: list[int]) -> Ground:
        """Return a model's ground, after checking it and its cost without the formula."""
        ground, true = claims.ground_of(self.formula, model), set(model)
        exact = set(self.problem.constraints) - set(self.problem.left_to_filter)
        cost = sum(literal in true for literal in self.cost.literals)
        if (
            not check(ground)
            or not self.problem.accepts(ground, exact)
            or cost != self.cost.at(self.objective.value(ground))
        ):
            raise RunError(f"the solver's ground {ground} fails the verifier; this is a bug")
        return ground

    def _blocking_clauses(self, ground: Ground) -> list[list[int]]:
        """Return a clause against each image of a ground."""
        torus = self.formula.torus
        images, _ = torus.images(torus.rows_of([ground]), least_first=False)
        return list(map(not_all, torus.arcs_of(images)))

    def better_grounds(self, seed: int = 0, external: External | None = None) -> Iterator[Ground]:
        """Yield grounds, each better than the last, until it is proved that none is better.

        A `seed` other than 0 shuffles the clauses, which may lead to another of the best grounds.
        """
        from pysat.card import ITotalizer

        clauses, problem = list(self.formula.clauses), self.problem
        if seed:
            random.Random(seed).shuffle(clauses)
        exceeds: list[int] = []  # exceeds[k] is true if the cost is more than k
        with builtin.new_solver(external or SOLVER) as solver:
            solver.append_formula(clauses)
            while solver.solve():
                ground = self._verified(solver.get_model())
                canonical = ground.canonical(problem.steps)
                if not problem.accepts(ground, problem.left_to_filter):
                    self.excluded.append(canonical)
                    solver.append_formula(self._blocking_clauses(ground))
                    continue
                yield ground if problem.user_clauses else canonical
                if (cost := self.cost.at(self.objective.value(ground))) == 0:
                    return
                if not exceeds:
                    with ITotalizer(self.cost.literals, cost, self.formula.size) as totalizer:
                        solver.append_formula(totalizer.cnf.clauses)
                        exceeds = totalizer.rhs
                solver.add_clause([-exceeds[cost - 1]])
