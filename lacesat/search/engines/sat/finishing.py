"""Completing a sketch, a partial set of arcs, to a ground without moving it.

Each arc of the sketch is an assumption. If there is no completion, an unsatisfiable core then names
the arcs at fault.
"""

import random
from collections.abc import Generator
from typing import Any

from lacesat.backends import builtin
from lacesat.backends.interrupts import in_slices
from lacesat.errors import NoFinish, RunError
from lacesat.model.ground import Ground
from lacesat.model.verify import check
from lacesat.search.encoding.build import plain_formula
from lacesat.search.encoding.claims import blocking_clause, ground_of
from lacesat.search.encoding.constraints import isometries
from lacesat.search.encoding.literals import random_phases
from lacesat.search.problem.problem import Problem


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
    formula = plain_formula(problem.changed(symmetry=None))
    if problem.symmetry:
        formula.is_pinned = True  # by the sketch, so every placement of the group must be tried
        isometries.at_least_group(formula, problem.symmetry)
    formula.add_true()
    arcs = formula.torus.arcs
    rng = random.Random(seed)
    assumptions = [formula.arc(*arc) for arc in sorted(sketch.arcs)]
    with builtin.new_solver(builtin.DEFAULT_SOLVER) as solver:
        solver.append_formula(formula.clauses)
        found = False
        while True:
            solver.set_phases(random_phases(range(1, len(arcs) + 1), rng))
            if not in_slices(solver, assumptions):
                break
            ground = ground_of(formula, solver.get_model())
            if not check(ground) or not sketch.arcs <= ground.arcs:
                raise RunError(f"the solver's ground {ground} fails the verifier; this is a bug")
            yield ground
            solver.add_clause(blocking_clause(formula, ground))
            found = True
        if not found:
            raise NoFinish(tuple(arcs[literal - 1] for literal in _minimal_core(solver)))
