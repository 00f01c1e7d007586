"""Completing a sketch, a partial set of arcs, to a ground without moving it.

Each arc of the sketch is an assumption. If there is no completion, an unsatisfiable core then names
the arcs at fault.
"""

import random
from collections.abc import Generator
from dataclasses import replace
from typing import Any

from lacesat.backends import builtin
from lacesat.backends.interrupts import in_slices
from lacesat.errors import NoFinish, RunError
from lacesat.model.ground import Ground
from lacesat.model.verify import check
from lacesat.search.encoding.build import build
from lacesat.search.encoding.constraints import isometries
from lacesat.search.encoding.recipe import recipe_of
from lacesat.search.engines.sat.finder import SOLVER
from lacesat.search.problem.problem import Problem
from lacesat.structure.placements import choices


def _minimal_core(solver: Any) -> list[int]:
    """Shrink the solver's unsatisfiable core by deletion, until every assumption is needed."""
    core = sorted(solver.get_core() or ())
    for assumption in list(core):
        rest = [other for other in core if other != assumption]
        if not in_slices(solver, rest):
            core = rest
    return core


def finishes(problem: Problem, sketch: Ground, seed: int) -> Generator[Ground, None, None]:
    """Yield every ground with the sketch's arcs and at least the problem's symmetry.

    The order is random. If there is none, raise NoFinish with a minimal set of arcs at fault.
    """
    formula = build(problem.changed(symmetry=None), recipe_of("tuned"), canonical=False)
    if problem.symmetry:
        isometries.some_placement(
            formula, choices(problem.symmetry, problem.period, problem.lattice)
        )
    formula.add([formula.variable()])  # so that models mention every variable
    arcs, rng = formula.torus.arcs, random.Random(seed)
    assumptions, found = [formula.arc(*arc) for arc in sorted(sketch.arcs)], False
    with builtin.new_solver(SOLVER) as solver:
        solver.append_formula(formula.clauses)
        while True:
            solver.set_phases([i if rng.random() < 0.3 else -i for i in range(1, len(arcs) + 1)])
            if not in_slices(solver, assumptions):
                break
            true = [literal for literal in solver.get_model()[: len(arcs)] if literal > 0]
            ground = replace(sketch, arcs=frozenset(arcs[literal - 1] for literal in true))
            if not check(ground) or not sketch.arcs <= ground.arcs:
                raise RunError(f"the solver's ground {ground} fails the verifier; this is a bug")
            yield ground
            solver.add_clause([-literal for literal in true])
            found = True
        if not found:
            raise NoFinish(tuple(arcs[literal - 1] for literal in _minimal_core(solver)))
