"""The engine `cpsat`: a model with linear constraints, enumerated by OR-Tools' CP-SAT."""

from collections.abc import Iterator
from time import perf_counter

import numpy as np
from ortools.sat.python import cp_model

from lacesat.errors import RunError
from lacesat.search.encoding.constraints.sizes import pair_literals
from lacesat.search.encoding.families.connectivity import open_side
from lacesat.search.encoding.families.conservation import crossings
from lacesat.search.encoding.families.lexleader import cube_literals, prefix_clauses
from lacesat.search.encoding.formula import Formula
from lacesat.search.engines.base import LabelEngine
from lacesat.search.problem.cubes import children
from lacesat.search.problem.places import places
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Cube, Rows, distinct, in_cube

SOLUTION_POINTS = 100_000
"""Bounds memory: once solutions times area reach this, the solver stops and its cube is split."""


class _Collector(cp_model.CpSolverSolutionCallback):
    """Collects the arcs of each solution, and stops the solver after `most` of them."""

    def __init__(self, arcs: int, most: int | None) -> None:
        super().__init__()
        self.arcs, self.most, self.seconds = arcs, most, 0.0
        self.solutions: list[list[int]] = []

    def on_solution_callback(self) -> None:
        began, values = perf_counter(), self.response_proto.solution
        self.solutions.append([i for i, value in zip(range(self.arcs), values) if value])
        if len(self.solutions) == self.most:
            self.stop_search()
        self.seconds += perf_counter() - began


class CpSatEngine(LabelEngine):
    """Lists grounds with CP-SAT, stating degree, non-crossing and conservation as linear sums.

    CP-SAT lists every assignment, so the model must have no free auxiliary variables. Connectivity,
    and the last check for canonical form, are therefore left to a filter.
    """

    def __init__(self, problem: Problem, seed: int = 0) -> None:
        super().__init__(problem, seed)
        self.model = model = cp_model.CpModel()
        formula, points = Formula(self.torus), problem.period.points()
        arcs = [model.new_bool_var(str(arc)) for arc in self.torus.arcs]
        vertices = [model.new_bool_var(f"vertex {point}") for point in points]

        def total(variables: list[int]) -> cp_model.LinearExpr:
            return cp_model.LinearExpr.sum([arcs[variable - 1] for variable in variables])

        for point, vertex in zip(points, vertices):
            model.add(total(formula.arriving(point)) == 2 * vertex)
            model.add(total(formula.leaving(point)) == 2 * vertex)
        for through, at in places(self.torus):
            model.add(sum(arcs[i] for i in through) + (0 if at is None else vertices[at]) <= 1)
        for column in range(problem.period.columns):
            cut = crossings(formula, column)
            model.add(sum(total(right) - total(left) for right, left in cut) == 0)
        model.add_bool_or(vertices)
        for value, bounds in (
            (cp_model.LinearExpr.sum(vertices), problem.vertices),
            (total(pair_literals(formula)), problem.pairs),
        ):
            if bounds:
                model.add(value >= bounds[0])
            if bounds and bounds[1] is not None:
                model.add(value <= bounds[1])
        self.record(variables=len(model.proto.variables), clauses=len(model.proto.constraints))

    def _search(self, cube: Cube) -> Iterator[Rows]:
        """Yield a cube's grounds. Split a cube that has too many, and skip those already given."""
        pending = [(cube, self.no_rows())]
        while pending:
            cube, known = pending.pop()
            solutions, is_complete = self._solutions(cube)
            rows = np.concatenate([known, self._canonical(solutions, cube)])
            first = distinct(rows)
            yield rows[first[first >= len(known)]]
            if not is_complete:
                known = rows[first]
                smaller = reversed(children(self.torus, cube))
                pending += [(child, known[in_cube(known, child)]) for child in smaller]

    def _solutions(self, cube: Cube) -> tuple[list[list[int]], bool]:
        """Return the arc numbers of solutions in the cube, and whether those are all of them."""
        model = self.model.clone()
        units = [[literal] for literal in cube_literals(self.torus, cube)]
        for clause in units + prefix_clauses(self.torus, cube):
            model.proto.constraints.add().bool_or.literals.extend(
                [literal - 1 if literal > 0 else literal for literal in clause]
            )
        solver = cp_model.CpSolver()
        solver.parameters.enumerate_all_solutions = True
        solver.parameters.num_workers = 1
        solver.parameters.linearization_level = 0
        solver.parameters.catch_sigint_signal = False
        solver.parameters.random_seed = self.seed % 2**31
        area = self.problem.period.area
        most = SOLUTION_POINTS // area if len(cube) < area else None
        collector = _Collector(len(self.torus.arcs), most)
        status = solver.solve(model, collector)
        stopped = most is not None and len(collector.solutions) >= most
        if not stopped and status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
            raise RunError(f"CP-SAT stopped early, with the status {solver.status_name(status)}")
        self.record(
            solver_seconds=max(0, solver.wall_time - collector.seconds),
            models=len(collector.solutions),
            conflicts=solver.num_conflicts,
            decisions=solver.num_branches,
            propagations=solver.response_proto.num_binary_propagations,
        )
        return collector.solutions, not stopped

    def _canonical(self, solutions: list[list[int]], cube: Cube) -> Rows:
        """Return the canonical forms of the connected solutions, where they lie in the cube."""
        period, steps, arcs = self.problem.period, self.problem.steps, self.torus.arcs
        kept = [s for s in solutions if not open_side(period, steps, {arcs[i] for i in s})]
        flat = np.array([arc for solution in kept for arc in solution], np.int64)
        rows = self.torus.canonical(self.torus.rows_of_arcs(flat, list(map(len, kept))))
        return rows[in_cube(rows, cube)]
