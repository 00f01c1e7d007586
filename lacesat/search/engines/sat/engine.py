"""The engine `sat`: incremental enumeration with blocking clauses."""

import random
from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Any

import numpy as np

from lacesat.backends import builtin
from lacesat.backends.external import Clock
from lacesat.search.encoding.build import build
from lacesat.search.encoding.formula import Clause
from lacesat.search.encoding.lexleader import cube_literals, prefix_clauses
from lacesat.search.encoding.literals import arc_of, not_all, variable_of
from lacesat.search.engines.base import LabelEngine
from lacesat.search.engines.method import Method
from lacesat.search.engines.sat.loading import Simplifier, literals_in
from lacesat.search.problem.cubes import children
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Cube, Rows, distinct, in_cube

MODELS_PER_SOLVER = 4000
"""Blocking clauses slow a solver and fill memory, so past this many the cube is split."""

BATCH_POINTS = 4096
"""Models are turned into labels in batches of up to this many lattice points in all."""


class SatEngine(LabelEngine):
    """One fresh solver for each cube, so that a cube's order does not depend on what ran before."""

    def __init__(self, problem: Problem, method: Method) -> None:
        super().__init__(problem, method.seed)
        assert method.recipe and method.solver
        self.recipe, self.external = method.recipe, method.external
        self.solver = "" if self.external else method.solver
        self.formula = build(
            problem, self.recipe, native=builtin.has_native_cardinality(self.solver)
        )
        self.torus = self.formula.torus
        # A solver leaves variables that it never saw out of its models.
        last = self.formula.variable()
        self.formula.add([last])
        if method.seed:
            random.Random(method.seed).shuffle(self.formula.clauses)
        self.simplifier = Simplifier(self.formula)
        self.warm = self.recipe.start == "warm" and builtin.has_warm_start(self.solver)
        self.checks = self._checks() if self.recipe.propagators else []
        clauses = len(self.formula.clauses) + len(self.formula.at_mosts)
        self.record(variables=self.formula.size, clauses=clauses)

    def _checks(self) -> list[Any]:
        from lacesat.search.engines.sat import propagator

        checks = (
            [propagator.minimality(self.torus)] if "symmetry" in self.recipe.propagators else []
        )
        if "connectivity" in self.recipe.propagators:
            checks.append(propagator.connectivity(self.formula))
            del self.formula.lazy["connectivity"]
        return checks

    @contextmanager
    def _new_solver(self) -> Iterator[Any]:
        with builtin.new_solver(self.external or self.solver) as solver:
            # One from external times itself, since our checks of its models are no part of it.
            clock = solver.clock if self.external else Clock()
            self._solve = solver.solve if self.external else clock.timed(solver.solve)
            if self.checks:
                from lacesat.search.engines.sat.propagator import Watcher

                watcher = Watcher(len(self.torus.arcs), self.checks)
                solver.connect_propagator(watcher)
                for arc in range(len(self.torus.arcs)):
                    solver.observe(variable_of(arc))
            yield solver
            self.record(
                solvers=1, solver_seconds=clock.seconds, **builtin.statistics(self.solver, solver)
            )
            if self.checks:
                self.record(propagator_clauses=watcher.clauses)

    def _search(self, cube: Cube) -> Iterator[Rows]:
        pending = [(cube, self.no_rows())]
        while pending:
            cube, known = pending.pop()
            true = self.simplifier.implied(cube_literals(self.torus, cube))
            if true is None:
                continue
            with self._new_solver() as solver:
                self._load(solver, cube, true, known)
                pending += reversed((yield from self._enumerate(solver, cube, known)))

    def _load(self, solver: Any, cube: Cube, true: np.ndarray, known: Rows) -> None:
        """The units go first, so that the solver shortens the clauses as it reads them."""
        units = [[literal] for literal in literals_in(true)]
        clauses = [units, self.simplifier.clauses.unsatisfied(true)]
        if self.recipe.lex_leader == "prefix":
            clauses.append(prefix_clauses(self.torus, cube, true))
            known = self._images(known, cube)[0]
        add = solver.add_clause
        for clause in chain(*clauses, self._blocking(known)):
            add(clause)
        for literals, bound in self.formula.at_mosts:
            solver.add_atmost(literals, bound)

    def _start(self, solver: Any, warm: bool) -> None:
        """A warm solver goes on from its last model. Setting the mode always undoes that model.

        python-sat made the mode for blocking the last model, so all else is done cold.
        """
        if self.warm:
            solver.start_mode(warm=warm)

    def _enumerate(
        self, solver: Any, cube: Cube, known: Rows
    ) -> Generator[Rows, None, list[tuple[Cube, Rows]]]:
        """Yield new grounds. If there are many, return the smaller cubes that hold the rest."""
        area = self.problem.period.area
        splits = self.recipe.search == "cubes" and len(cube) < area
        found, models, size = [known], 0, 1
        while not splits or models < MODELS_PER_SOLVER:
            rows = self._models(solver, size)
            if len(rows):
                grounds = self._grounds(solver, rows, cube)
                found += [grounds] if splits else []
                yield grounds
            if len(rows) < size:
                return []
            models, size = models + size, min(4 * size, max(1, BATCH_POINTS // area))
        known = np.concatenate(found)
        return [
            (child, known[in_cube(known, child)])
            for child in children(self.torus, cube)
            if self._solve(cube_literals(self.torus, child))
        ]

    def _models(self, solver: Any, size: int) -> Rows:
        """Up to `size` further models, each blocked as it is found. This is the hot loop."""
        arcs, lazy = len(self.torus.arcs), self.formula.lazy
        on_all = self.recipe.blocking == "all-arcs"
        solve, get_model, add = self._solve, solver.get_model, solver.add_clause
        true_arcs = frozenset(map(variable_of, range(arcs))).intersection
        flat: list[int] = []
        sizes: list[int] = []
        self._start(solver, warm=True)
        while len(sizes) < size and solve():
            model = get_model()[:arcs]
            blocking = [-literal for literal in true_arcs(model)]
            if lazy and (cuts := self._cuts(map(arc_of, blocking))):
                self._start(solver, warm=True)
                for clause in cuts:
                    add(clause)
                continue
            add([-literal for literal in model] if on_all else blocking)
            flat += blocking
            sizes.append(len(blocking))
        self._start(solver, warm=False)
        self.record(models=len(sizes))
        return self.torus.rows_of_arcs(arc_of(np.array(flat, np.int64)), sizes)

    def _cuts(self, numbers: Iterable[int]) -> list[Clause]:
        """The cuts of the first lazy family that these arcs break, if there is one."""
        arcs = {self.torus.arcs[number] for number in numbers}
        cuts = next(filter(None, (check(arcs) for check in self.formula.lazy.values())), [])
        self.record(lazy_cuts=len(cuts))
        return cuts

    def _grounds(self, solver: Any, models: Rows, cube: Cube) -> Rows:
        """The canonical grounds that these models stand for, none of which can come again."""
        if self.recipe.lex_leader == "full":
            return models
        if self.recipe.lex_leader != "prefix":
            return models[self.torus.are_canonical(models)]
        # The prefix is least, so each model's canonical form is in the cube. Take it now, and
        # block the other images there, which saves the solver finding them.
        images, owners = self._images(models, cube)
        if len(images) > len(models):
            unseen = distinct(np.concatenate([models, images])) - len(models)
            for clause in self._blocking(images[unseen[unseen >= 0]]):
                solver.add_clause(clause)
        canonical = images[np.unique(owners, return_index=True)[1]]
        return canonical[np.sort(distinct(canonical))]

    def _images(self, rows: Rows, cube: Cube) -> tuple[Rows, np.ndarray]:
        images, owners = self.torus.images(rows, least_first=bool(cube))
        inside = in_cube(images, cube)
        return images[inside], owners[inside]

    def _blocking(self, rows: Rows) -> list[Clause]:
        """The true arcs are enough, because no connected ground contains another."""
        grounds = self.torus.arcs_of(rows)
        if self.recipe.blocking == "true-arcs":
            return list(map(not_all, grounds))
        every = [(arc, variable_of(arc)) for arc in range(len(self.torus.arcs))]
        return [[-v if arc in arcs else v for arc, v in every] for arcs in map(set, grounds)]
