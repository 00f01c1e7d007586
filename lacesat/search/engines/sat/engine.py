"""The engine `sat`: all-solutions SAT by an incremental solver and blocking clauses.

A point's *label* says which arcs meet there, and a *cube* fixes the labels of the first few points.
For each cube a fresh solver gets the *residual* formula, which is what unit propagation leaves (see
residual.py). Each model that it finds is blocked by a clause, until there are no more. Models
become rows of labels in batches, and only then is it settled which are new canonical grounds.

The usual cubes break much of the symmetry themselves, as they hold canonical forms only. A recipe
that breaks none, or breaks it in a user's own way, gets cubes that hold every position instead.
"""

import random
from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from lacesat.backends import builtin
from lacesat.errors import InputError
from lacesat.model.ground import Ground
from lacesat.search.encoding.build import build
from lacesat.search.encoding.families.lexleader import cube_literals, prefix_blocks
from lacesat.search.encoding.formula import Clause
from lacesat.search.encoding.literals import variable_of
from lacesat.search.engines.base import LabelEngine
from lacesat.search.engines.method import Method
from lacesat.search.engines.sat import propagator
from lacesat.search.engines.sat.residual import FlatClauses, Residual, UnitPropagator, literals_in
from lacesat.search.engines.sat.soundness import guard_cuts, require_lace
from lacesat.search.problem.cubes import children, plan
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Cube, Rows, distinct, in_cube

MODELS_PER_SOLVER = 4000
"""Blocking clauses slow a solver and fill memory, so past this many the cube is split.

A dense cube may have three times as many, since its clauses are short.
"""

BATCH_POINTS = 4096
"""Models are turned into labels in batches of up to this many lattice points in all."""

_DENSE_UP_TO = 25


def _unseen(rows: Rows, seen: set[bytes]) -> Rows:
    """Return the rows that are not in `seen`, each once, and add them to it."""
    is_new = np.zeros(len(rows), bool)
    for i, row in enumerate(map(bytes, rows)):
        is_new[i] = row not in seen
        seen.add(row)
    return rows[is_new]


class _CubeSolver(NamedTuple):
    """One cube's solver, the calls of its hot loop, and its numbering of the variables."""

    solver: Any
    calls: builtin.Calls
    residual: Residual

    def add(self, clauses: FlatClauses) -> None:
        """Add clauses that are written in the formula's own variables."""
        add_clause = self.calls.add_clause
        for clause in self.residual.clauses(clauses):
            add_clause(clause)


class SatEngine(LabelEngine):
    """Lists each cube with a fresh solver, so that its order does not depend on earlier cubes."""

    def __init__(self, problem: Problem, method: Method) -> None:
        super().__init__(problem, method.seed)
        assert method.recipe and method.solver
        self.recipe, self.external = method.recipe, method.external
        self.solver = "" if self.external else method.solver
        self.formula = build(
            problem, self.recipe, native=builtin.has_native_cardinality(self.solver)
        )
        self.torus = self.formula.torus
        self.formula.add_true()
        if method.seed:
            random.Random(method.seed).shuffle(self.formula.clauses)
        self.clauses = FlatClauses.of(self.formula.clauses)
        self.propagation = UnitPropagator(self.formula)
        self.warm = self.recipe.start == "warm" and builtin.has_warm_start(self.solver)
        self.checks = propagator.checks_of(self.recipe, self.formula)
        self._verifies = False
        self._record_size(())

    def distrust_variants(self) -> None:
        self._verifies = True
        guard_cuts(self.formula, self.problem, self.recipe)

    def _record_size(self, cube: Cube) -> None:
        """Record the size of the formula, with the lex-leader clauses that a cube adds to it."""
        clauses = len(self.formula.clauses) + len(self.formula.at_mosts)
        if self.recipe.symmetry == "prefix":
            clauses += sum(map(len, prefix_blocks(self.torus, cube)))
        self.record(variables=self.formula.size, clauses=clauses)

    def _is_dense(self, cube: Cube) -> bool:
        """Say whether models come quickly in this cube, and few of them are images of each other.

        That holds for a small period once two labels are fixed. The loop is then tuned for many
        models. Otherwise it is tuned to give each ground soon, with as few models as can be.
        """
        return self.problem.period.area <= _DENSE_UP_TO and len(cube) > 1 and not self.external

    def _takes_any_image(self, cube: Cube) -> bool:
        """Say whether a ground is given with its first model, or only with its canonical one."""
        return self.recipe.symmetry == "prefix" and not self._is_dense(cube)

    def _search(self, cube: Cube) -> Iterator[Rows]:
        self._record_size(cube)
        is_usual = self.recipe.keeps_canonical
        for rows in self._search_cube(cube) if is_usual else self._search_every_position(cube):
            if self._verifies:
                for ground in self.torus.grounds(rows):
                    require_lace(ground)
            yield rows

    def _search_every_position(self, cube: Cube) -> Iterator[Rows]:
        """Yield each ground once, in canonical form, from models that may be any of its images."""
        is_own = "symmetry" in self.recipe.own_families
        if cube and is_own:
            raise InputError(
                f"symmetry={self.recipe.symmetry} may keep any image of a ground, so it can only "
                "list a whole period, and no single cube"
            )
        is_split = not cube and self.recipe.search == "cubes"
        seen: set[bytes] = set()
        for part in plan(self.problem, canonical=False) if is_split else [cube]:
            for models in self._search_cube(part):
                if is_own:
                    yield _unseen(self.torus.canonical(models), seen)
                else:  # every image is a model, so nothing need be remembered
                    yield models[self.torus.are_canonical(models)]

    def _search_cube(self, cube: Cube) -> Iterator[Rows]:
        """Yield what `_grounds` makes of the cube's models."""
        pending = [(cube, self.no_rows())]  # each cube, and its grounds that were given already
        while pending:
            cube, known = pending.pop()
            true = self.propagation.implied(cube_literals(self.torus, cube))
            if true is None:
                continue
            with self._new_solver(cube, true) as solver:
                self._load(solver, cube, true, known)
                pending += reversed((yield from self._enumerate(solver, cube, known)))

    @contextmanager
    def _new_solver(self, cube: Cube, true: np.ndarray) -> Iterator[_CubeSolver]:
        """Start an empty solver for a cube, given its truth table, and record its work."""
        arcs = len(self.torus.arcs)
        with builtin.new_solver(self.external or self.solver) as solver:
            if not self.checks:
                residual = Residual(true, arcs, negated=self._is_dense(cube))
                yield _CubeSolver(solver, builtin.calls(self.solver, solver), residual)
            else:
                # A propagator speaks of the formula's own variables, so none is renumbered.
                watcher = propagator.Watcher(arcs, self.checks)
                watcher.connect(solver)
                for literal in literals_in(true):
                    solver.add_clause([literal])
                nothing_fixed = Residual(np.zeros_like(true), arcs)
                yield _CubeSolver(solver, builtin.methods(solver), nothing_fixed)
                self.record(propagator_clauses=watcher.clauses)
            self.record(solvers=1, **builtin.statistics(self.solver, solver))
            if self.external:  # it times itself, since our checks of its models are no part of it
                self.record(solver_seconds=solver.clock.seconds)

    def _load(self, solver: _CubeSolver, cube: Cube, true: np.ndarray, known: Rows) -> None:
        """Give a solver the cube's residual formula, and block the grounds that are known."""
        clauses = self.clauses
        if self.recipe.symmetry == "prefix":
            clauses = clauses.extended(prefix_blocks(self.torus, cube))
        solver.calls.add_clause([solver.residual.last])
        solver.add(clauses)
        at_once = max(1, BATCH_POINTS // self.problem.period.area)  # which keeps the arrays small
        for start in range(0, len(known), at_once):
            rows = known[start : start + at_once]
            rows = self._images(rows, cube)[0] if self._takes_any_image(cube) else rows
            solver.add(self._blocking(rows))
        for constraint in self.formula.at_mosts:
            literals, bound = solver.residual.at_most(*constraint)
            if bound < len(literals):
                solver.solver.add_atmost(literals, bound)

    def _start(self, solver: _CubeSolver, warm: bool) -> None:
        """Say whether the next call goes on from the last model. This always undoes that model.

        python-sat made the warm mode for blocking the last model, so all else is done cold.
        """
        if self.warm:
            solver.solver.start_mode(warm=warm)

    def _enumerate(
        self, solver: _CubeSolver, cube: Cube, known: Rows
    ) -> Generator[Rows, None, list[tuple[Cube, Rows]]]:
        """Yield new grounds. If there are many, return the smaller cubes that hold the rest."""
        area = self.problem.period.area
        splits = self.recipe.search == "cubes" and len(cube) < area
        is_dense = self._is_dense(cube)
        enough = MODELS_PER_SOLVER * (3 if is_dense else 1)
        most = max(1, min(BATCH_POINTS // area, enough))
        found, models, size = [known], 0, most if is_dense else 1
        while not splits or models < enough:
            rows = self._models(solver, size)
            is_last = len(rows) < size
            if len(rows):
                grounds, to_block = self._grounds(rows, cube)
                if len(to_block) and not is_last:
                    solver.add(self._blocking(to_block))
                found += [grounds] if splits else []
                yield grounds
            if is_last:
                return []
            models, size = models + size, min(4 * size, most)
        known = np.concatenate(found)
        return [
            (child, known[in_cube(known, child)])
            for child in children(self.torus, cube, self.recipe.keeps_canonical)
            if self._has_a_model(solver, child)
        ]

    def _has_a_model(self, solver: _CubeSolver, cube: Cube) -> bool:
        assumptions = solver.residual.assumptions(cube_literals(self.torus, cube))
        began = perf_counter()
        answer = solver.solver.solve(assumptions)
        self._record_time(perf_counter() - began)
        return bool(answer)

    def _record_time(self, seconds: float) -> None:
        if not self.external:
            self.record(solver_seconds=seconds)

    def _models(self, solver: _CubeSolver, size: int) -> Rows:
        """Return up to `size` further models, each blocked as it is found. This is the hot loop."""
        (solve, get_model, add), residual = solver.calls, solver.residual
        lazy, blocks_all_arcs = self.formula.lazy, self.recipe.blocking == "all-arcs"
        arcs, contradiction, seconds = len(residual.absences), [-residual.last], 0.0
        # The literals "arc absent" that a model does not have are those of its own arcs. As a
        # clause they say that one of those is absent, which blocks the model.
        absences_not_in = residual.absences.difference
        literals: list[int] = []  # of all the blocking clauses, one after another
        sizes: list[int] = []
        self._start(solver, warm=True)
        while len(sizes) < size:
            began = perf_counter()
            has_model = solve()
            seconds += perf_counter() - began
            if not has_model:
                break
            model = get_model()[:arcs]
            blocking = absences_not_in(model)
            if lazy and (cuts := self._cuts([*residual.arcs_in(blocking), *residual.present_arcs])):
                self._start(solver, warm=True)
                solver.add(FlatClauses.of(cuts))
                continue
            if blocks_all_arcs:
                add([-literal for literal in model] or contradiction)
            else:
                add(blocking or contradiction)
            literals += blocking
            sizes.append(len(blocking))
        self._start(solver, warm=False)
        self._record_time(seconds)
        self.record(models=len(sizes))
        return self._rows(residual.arcs_in(literals), sizes, residual.present_arcs)

    def _rows(self, arcs: np.ndarray, sizes: Any, shared: np.ndarray | None = None) -> Rows:
        """Call `rows_of_arcs`. If a model is too broken for that, say which, and what is wrong."""
        try:
            return self.torus.rows_of_arcs(arcs, sizes, shared)
        except ValueError:
            for own in np.split(arcs, np.cumsum(sizes)[:-1]):
                numbers = [*own, *(() if shared is None else shared)]
                ground = Ground(self.torus.period, frozenset(self.torus.arcs[n] for n in numbers))
                require_lace(ground)
            raise

    def _cuts(self, numbers: Iterable[int]) -> list[Clause]:
        """Return the formula's lazy cuts for the model with these arcs, and count them."""
        cuts = self.formula.cuts({self.torus.arcs[number] for number in numbers})
        self.record(lazy_cuts=len(cuts))
        return cuts

    def _grounds(self, models: Rows, cube: Cube) -> tuple[Rows, Rows]:
        """Return the canonical grounds that these models stand for, and the images to block.

        Once those are blocked, none of the grounds can come again. If the recipe does not keep the
        canonical image, the models are returned as they are.
        """
        if self.recipe.has_only_canonical_models or not self.recipe.keeps_canonical:
            return models, self.no_rows()
        if not self._takes_any_image(cube):
            return models[self.torus.are_canonical(models)], self.no_rows()
        # No image begins with less than the cube, so each model's canonical form is in the cube.
        # Take it now. Blocking the other images there saves the solver from finding them.
        images, owners = self._images(models, cube)
        if len(images) == len(models):
            return models, self.no_rows()
        # With the models put first, a row that first occurs after them is no model.
        firsts = distinct(np.concatenate([models, images]))
        to_block = images[firsts[firsts >= len(models)] - len(models)]
        canonical = images[np.unique(owners, return_index=True)[1]]
        return canonical[np.sort(distinct(canonical))], to_block

    def _images(self, rows: Rows, cube: Cube) -> tuple[Rows, np.ndarray]:
        """Return the images of these rows that lie in the cube, and the row that each is of."""
        images, owners = self.torus.images(rows, least_first=bool(cube))
        inside = in_cube(images, cube)
        return images[inside], owners[inside]

    def _blocking(self, rows: Rows) -> FlatClauses:
        """Return a clause against each row. Its own arcs suffice, as no ground contains another."""
        present = self.torus.has_arcs(rows)
        # The formula's last variable is true. Its negation keeps a clause from being empty.
        false = np.full((len(rows), 1), -self.formula.size, np.int32)
        variables = variable_of(np.arange(len(self.torus.arcs), dtype=np.int32))
        absent = variables if self.recipe.blocking == "all-arcs" else 0
        literals = np.hstack([np.where(present, -variables, absent), false])
        return FlatClauses(literals[literals != 0], np.count_nonzero(literals, axis=1))
