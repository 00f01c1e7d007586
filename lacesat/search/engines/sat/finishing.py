"""Completing a sketch where it stands. Each stroke is an assumption, so a core names strokes."""

import random
from collections.abc import Generator
from dataclasses import replace
from typing import Any

from lacesat.backends import builtin
from lacesat.errors import NoFinish, RunError
from lacesat.model.ground import Ground
from lacesat.model.verify import check
from lacesat.search.encoding import isometries
from lacesat.search.encoding.build import build
from lacesat.search.encoding.recipe import recipe_of
from lacesat.search.engines.sat.finder import SOLVER
from lacesat.search.problem.problem import Problem
from lacesat.structure.placements import choices


def _least_core(solver: Any) -> list[int]:
    core = sorted(solver.get_core() or ())
    for stroke in list(core):
        if not solver.solve(rest := [other for other in core if other != stroke]):
            core = rest
    return core


def finishes(problem: Problem, sketch: Ground, seed: int) -> Generator[Ground, None, None]:
    """Every ground with the sketch's arcs and at least the problem's symmetry, in random order."""
    formula = build(problem.changed(symmetry=None), recipe_of("tuned"), canonical=False)
    if problem.symmetry:
        isometries.some_placement(
            formula, choices(problem.symmetry, problem.period, problem.lattice)
        )
    formula.add([formula.variable()])  # so that every model is full length
    arcs, chance = formula.torus.arcs, random.Random(seed)
    strokes, found = [formula.arc(*arc) for arc in sorted(sketch.arcs)], False
    with builtin.new_solver(SOLVER) as solver:
        solver.append_formula(formula.clauses)
        while True:
            solver.set_phases([i if chance.random() < 0.3 else -i for i in range(1, len(arcs) + 1)])
            if not solver.solve(strokes):
                break
            true = [literal for literal in solver.get_model()[: len(arcs)] if literal > 0]
            ground = replace(sketch, arcs=frozenset(arcs[literal - 1] for literal in true))
            if not check(ground) or not sketch.arcs <= ground.arcs:
                raise RunError(f"the solver's ground {ground} fails the verifier; this is a bug")
            yield ground
            solver.add_clause([-literal for literal in true])
            found = True
        if not found:
            raise NoFinish(tuple(arcs[literal - 1] for literal in _least_core(solver)))
