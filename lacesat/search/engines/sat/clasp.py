"""The engine `sat` with the solver clasp, which backtracks and needs no blocking clauses.

clingo's library takes a logic program, so the formula becomes one: a free choice of every variable,
and for each clause the rule that not all its literals are false. Enumeration is projected on the
arcs. Nothing is blocked, so the images of a ground that share its cube all come, and are dropped.

The search goes through clingo's C interface. Its Python one makes an object for each arc of each
model, which would take several times as long as finding it.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import chain, compress, repeat
from tempfile import NamedTemporaryFile
from time import perf_counter
from typing import Any

import clingo
import numpy as np
from clingo._internal import _c_call, _ffi, _handle_error, _lib

from lacesat.errors import RunError
from lacesat.search.encoding.formula import Clause
from lacesat.search.encoding.lexleader import cube_literals, prefix_clauses
from lacesat.search.engines.method import Method
from lacesat.search.engines.sat.engine import BATCH_POINTS, SatEngine
from lacesat.search.engines.sat.loading import literals_in
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Cube, Rows, distinct

_OPTIONS = ["--models=0", "--project", "--enum-mode=bt", "--eq=0", "--warn=none"]
_IN_ORDER_UP_TO = 36
"""Up to this area, most branches hold grounds, and a heuristic costs more than it saves."""
_SHARED_UP_TO = 18
"""Up to this area, loading a cube takes about as long as solving it. So the cubes with one first
label share a solver, and each one's grounds are sorted, as its history must not show."""


def _solving(control: Any, assumptions: list[int]) -> Any:
    """As `control.solve(yield_=True)`, but with no call back into Python for each model."""
    handle, nothing = _ffi.new("clingo_solve_handle_t**"), _ffi.NULL
    literals, mode = _ffi.new("clingo_literal_t[]", assumptions), _lib.clingo_solve_mode_yield
    solve = _lib.clingo_control_solve
    _handle_error(solve(control._rep, mode, literals, len(assumptions), nothing, nothing, handle))
    return clingo.SolveHandle(handle[0], None)


def _statistic(control: Any, name: str) -> int:
    """`control.statistics` would copy all of them."""
    tree = _c_call("clingo_statistics_t*", _lib.clingo_control_statistics, control._rep)
    key = _c_call("uint64_t", _lib.clingo_statistics_root, tree)
    for part in ("solving", "solvers", name):
        key = _c_call("uint64_t", _lib.clingo_statistics_map_at, tree, key, part.encode())
    return int(_c_call("double", _lib.clingo_statistics_value_get, tree, key))


@contextmanager
def _file_of(text: str) -> Iterator[str]:
    with NamedTemporaryFile("w", suffix=".aspif", delete=False) as file:
        file.write(text)
    try:
        yield file.name
    finally:
        os.unlink(file.name)


class ClaspEngine(SatEngine):
    """It keeps nothing of a model, so no cube is split."""

    def __init__(self, problem: Problem, method: Method) -> None:
        super().__init__(problem, method)
        variables = " ".join(map(str, range(1, self.formula.size + 1)))
        self._head = f"asp 1 0 0\n1 1 {self.formula.size} {variables} 0 0\n"
        literals = [*range(self.formula.size + 1), *range(-self.formula.size, 0)]
        self._negated = [str(-literal) for literal in literals].__getitem__
        self._rules = list(map(self._rule, self.formula.clauses))
        arcs = range(len(self.torus.arcs))
        self._shown = [f"4 {len(str(arc))} {arc} 1 {arc + 1}\n" for arc in arcs]
        self._zero = np.uint64(zero := clingo.Number(0)._rep)
        if not zero or any(clingo.Number(arc)._rep != zero + arc for arc in arcs):
            raise RunError(f"clingo {clingo.__version__} numbers its symbols in an unknown way")
        self._shared = lru_cache(maxsize=1)(self._control)
        in_order = problem.period.area <= _IN_ORDER_UP_TO and not problem.constraints
        self._options = [*_OPTIONS, f"--heuristic={'None' if in_order else 'Vsids'}"]

    def _rule(self, clause: Clause) -> str:
        """In clingo's format aspif."""
        return f"1 0 0 0 {len(clause)} {' '.join(map(self._negated, clause))}\n"

    def _program(self, cube: Cube, true: np.ndarray) -> str:
        """Arcs that the cube rules out are not shown, since each costs time in every model."""
        clauses = [[literal] for literal in literals_in(true)]
        if self.recipe.lex_leader == "prefix":
            clauses += prefix_clauses(self.torus, cube, true)
        rules = compress(self._rules, self.simplifier.clauses.are_open(true))
        shown = compress(self._shown, ~true[: -len(self._shown) - 1 : -1])
        return "".join([self._head, *map(self._rule, clauses), *rules, *shown, "0\n"])

    def _control(self, cube: Cube) -> Any:
        """A fresh solver for a cube, or None if that contradicts itself."""
        true = self.simplifier.implied(cube_literals(self.torus, cube))
        if true is None:
            return None
        control = clingo.Control(self._options)
        with _file_of(self._program(cube, true)) as path:
            control.load_aspif([path])
        self.record(solvers=1)
        return control

    def _search(self, cube: Cube) -> Iterator[Rows]:
        if len(cube) < 2 or self.problem.period.area > _SHARED_UP_TO:
            yield from map(self._canonical, self._backtrack(self._control(cube), ()))
        elif batches := list(self._backtrack(self._shared(cube[:1]), cube)):
            rows = self._canonical(np.concatenate(batches))
            yield rows[distinct(rows)]

    def _canonical(self, symbols: np.ndarray) -> Rows:
        held = symbols != 0
        arcs = (symbols[held] - self._zero).astype(np.int64)
        models = self.torus.rows_of_arcs(arcs, np.count_nonzero(held, axis=1))
        self.record(models=len(models))
        return models[self.torus.are_canonical(models)]

    def _later_prefix(self, cube: Cube, literals: list[int]) -> list[Clause]:
        """Lex-leader on the labels after the first, which a shared solver does not have."""
        if not cube or self.recipe.lex_leader != "prefix":
            return []
        return prefix_clauses(self.torus, cube, self.simplifier.implied(literals), start=1)

    def _backtrack(self, control: Any, assumed: Cube) -> Iterator[np.ndarray]:
        """Batches of models. Clauses for this search alone can only be given once it has one."""
        if control is None:
            return
        most = max(1, 8 * BATCH_POINTS // self.problem.period.area)
        with _solving(control, literals := cube_literals(self.torus, assumed)) as handle:
            for i, size in enumerate(chain([1], repeat(most))):
                if len(symbols := self._next_models(handle, size)):
                    yield symbols
                if len(symbols) < size:
                    break
                if i == 0:
                    self._add(handle, self._later_prefix(assumed, literals))
            if not handle.get().exhausted:
                raise RunError("clasp stopped before the end of its search")
        conflicts, decisions = _statistic(control, "conflicts"), _statistic(control, "choices")
        self.record(conflicts=conflicts, decisions=decisions)

    def _next_models(self, handle: Any, size: int) -> np.ndarray:
        """Up to `size` rows of symbols, padded with 0. In this hot loop, one call fetches a row."""
        width = 2 * self.problem.period.area
        symbols = np.zeros((size, width), np.uint64)
        place = _ffi.from_buffer("clingo_symbol_t[]", symbols)
        model, search, shown = (
            _ffi.new("clingo_model_t**"),
            handle._rep,
            _lib.clingo_show_type_shown,
        )
        resume, get = _lib.clingo_solve_handle_resume, _lib.clingo_solve_handle_model
        fetch, lazy, found = _lib.clingo_model_symbols, self.formula.lazy, 0
        seconds = 0.0
        while found < size:
            began = perf_counter()
            if not (resume(search) and get(search, model)):
                raise RunError("clasp failed in its search")
            seconds += perf_counter() - began
            if not model[0]:
                break
            if not fetch(model[0], shown, place + found * width, width):
                raise RunError("clasp failed to give a model")
            if lazy and self._is_cut(handle, symbols[found]):
                symbols[found] = 0
            else:
                found += 1
        self.record(solver_seconds=seconds)
        return symbols[:found]

    def _is_cut(self, handle: Any, symbols: np.ndarray) -> bool:
        cuts = self._cuts((symbols[symbols != 0] - self._zero).tolist())
        self._add(handle, cuts)
        return bool(cuts)

    @staticmethod
    def _add(handle: Any, clauses: list[Clause]) -> None:
        context = clauses and handle.model().context._rep
        for clause in clauses:
            _handle_error(_lib.clingo_solve_control_add_clause(context, clause, len(clause)))
