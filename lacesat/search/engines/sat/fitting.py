"""Holding an external solver's models against the formula that they are said to satisfy."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import ExitStack
from typing import Any

from lacesat.backends import builtin
from lacesat.backends.interrupts import SLICE_CONFLICTS, in_slices
from lacesat.backends.models import Model
from lacesat.search.encoding.files.formula_file import Body

FIRST_CONFLICTS = 20_000
CONFLICTS_PER_MODEL = 20
"""The budget for proving a list whole is so many conflicts at first, and so many more a model."""


class _LoadedFormula:
    """A formula's clauses in a built-in solver, and its linear constraints beside it."""

    def __init__(self, body: Body, solver: Any) -> None:
        self.body = body
        self.solver = solver
        solver.append_formula(body.clauses)

    def has_model(self, literals: Model) -> bool:
        if max(map(abs, literals)) > self.body.variables or not in_slices(self.solver, literals):
            return False
        if not self.body.linear:
            return True
        true = {*literals, *self.solver.get_model()}  # the clauses define the vertices by the arcs
        return all(constraint.holds(true) for constraint in self.body.linear)


class Fitting:
    """Tests models against a formula, or against several if it is unknown which they answer.

    Each of the `bodies` is loaded only when a model fits none before it. Its solver lives as long
    as the `stack`. In all of them, the variables from 1 to `arcs` are the arcs.
    """

    def __init__(self, bodies: Iterable[Body], arcs: int, stack: ExitStack) -> None:
        self._waiting = iter(bodies)
        self._loaded: list[_LoadedFormula] = []
        self._arcs = range(1, arcs + 1)
        self._stack = stack

    def _formulas(self) -> Iterator[_LoadedFormula]:
        yield from reversed(self._loaded)
        for body in self._waiting:
            solver = self._stack.enter_context(builtin.new_solver(builtin.DEFAULT_SOLVER))
            self._loaded.append(_LoadedFormula(body, solver))
            yield self._loaded[-1]

    def fits(self, model: Model) -> bool:
        """Say whether some literals extend to a model. An arc that they leave out is false."""
        given = set(map(abs, model))
        literals = model + [-arc for arc in self._arcs if arc not in given]
        return any(formula.has_model(literals) for formula in self._formulas())

    def has_no_model_but(self, arc_sets: Collection[int]) -> bool:
        """Try to prove that every model has one of these sets of arcs. `fits` may not follow.

        A set has bit v for the true variable v. The proof uses only the clauses, so it may fail
        for a formula with linear constraints.
        """
        formula = self._loaded[-1]
        solver = formula.solver
        for bits in arc_sets:
            solver.add_clause([-arc if bits >> arc & 1 else arc for arc in self._arcs])
        budget = FIRST_CONFLICTS + CONFLICTS_PER_MODEL * len(arc_sets)
        cubes = list(formula.body.cubes) or [[]]
        while cubes and solver.accum_stats()["conflicts"] < budget:
            solver.conf_budget(SLICE_CONFLICTS)  # Ctrl-C is seen only between calls
            has_model = solver.solve_limited(cubes[-1])
            if has_model:
                return False
            if has_model is False:
                cubes.pop()
        return not cubes
