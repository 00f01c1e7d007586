"""An external solver in a shared library, driven through the incremental interface IPASIR.

IPASIR takes one call for each literal, which is slow from Python, so loops compiled by Numba make
those calls. Each model is checked against all the clauses, with one watched literal a clause.
"""

import ctypes
from array import array
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from lacesat.backends import ipasir
from lacesat.backends.interface import ExternalSolver
from lacesat.support.compiled import compiled, inlined

_LITERAL, _POINTER = ir.IntType(32), ir.IntType(8).as_pointer()


def _call_by_address(result: Any) -> Any:
    """Make a Numba intrinsic `(address, solver, literal)` that calls the C function at `address`.

    `result` is that function's return type in LLVM. The address differs from process to process, so
    it is passed as an argument, which keeps it out of the cached machine code.
    """

    @intrinsic
    def call(_: Any, address: Any, solver: Any, literal: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            kind = ir.FunctionType(result, [_POINTER, _LITERAL]).as_pointer()
            function = builder.inttoptr(arguments[0], kind)
            value = builder.call(function, [builder.inttoptr(arguments[1], _POINTER), arguments[2]])
            return value if result is _LITERAL else _LITERAL(0)

        return numba.int32(numba.int64, numba.int64, numba.int32), build

    return call


_call_add, _call_val = _call_by_address(ir.VoidType()), _call_by_address(_LITERAL)


@compiled
def _largest_variable(literals: Any, start: int) -> int:
    """Return the largest variable in `literals[start:]`, or 0 if there is none."""
    largest = 0
    for i in range(start, len(literals)):
        largest = max(largest, abs(literals[i]))
    return largest


@compiled
def _add_literals(add: int, solver: int, literals: Any, start: int, is_used: Any) -> None:
    """Pass `literals[start:]` to `ipasir_add`, and mark their variables in `is_used`."""
    for i in range(start, len(literals)):
        _call_add(add, solver, literals[i])
        is_used[abs(literals[i])] = 1


@compiled
def _read_model(val: int, solver: int, is_used: Any, model: Any) -> None:
    """Fill `model` from `ipasir_val`, so that `model[v]` is v or -v.

    A variable is taken as false if the solver never saw it, or says that either value will do.
    """
    for variable in range(1, len(is_used)):
        is_true = is_used[variable] and _call_val(val, solver, variable) > 0
        model[variable] = variable if is_true else -variable


@inlined
def _watch(clause: int, model: Any, literals: Any, next_watcher: Any, first_watcher: Any) -> bool:
    """Put a clause on the watch list of its first true literal. Return False if it has none."""
    i = clause
    while model[abs(literals[i])] != literals[i]:  # stops at the final 0 too, as model[0] == 0
        i += 1
    next_watcher[clause], first_watcher[literals[i]] = first_watcher[literals[i]], clause
    return bool(literals[i] != 0)


@compiled
def _satisfies(
    model: Any, literals: Any, start: int, next_watcher: Any, first_watcher: Any
) -> bool:
    """Return whether a model satisfies every clause, and bring the watch lists up to date.

    A clause is named by the index in `literals` at which it begins. Each clause before `start`
    watches one literal that was true in the last model; the later clauses are new. If (-3 5)
    watches 5, it need not be visited until a model has -5. The watch lists are linked lists:

        first_watcher[5] -> next_watcher[that clause] -> ... -> -1

    A negative literal indexes `first_watcher` from its end, as in Python.
    """
    for variable in range(1, len(model)):
        clause, first_watcher[-model[variable]] = first_watcher[-model[variable]], -1
        while clause >= 0:
            later = next_watcher[clause]
            if not _watch(clause, model, literals, next_watcher, first_watcher):
                return False
            clause = later
    for i in range(start, len(literals)):
        starts_clause = i == start or literals[i - 1] == 0
        if starts_clause and not _watch(i, model, literals, next_watcher, first_watcher):
            return False
    return True


class LibrarySolver(ExternalSolver):
    """One instance of an IPASIR library's solver. Clauses are buffered until the next `solve`."""

    def __init__(self, path: Path, name: str) -> None:
        super().__init__(name)
        self._functions = functions = ipasir.functions_of(path, name)
        self._add, self._val = (
            ctypes.cast(functions[f], ctypes.c_void_p).value for f in ("add", "val")
        )
        self._solve = self.clock.timed(functions["solve"])
        self._solver = functions["init"]()
        if not self._solver:
            raise self._failure("could not be started")
        self._literals = array("i")
        """Every clause so far, each ended by 0. The library has been sent those before the index
        `_sent`, and those before `_watched` are on the watch lists of `_satisfies`."""
        self._sent = self._watched = 0
        self._unit: Sequence[int] = ()
        """The last unit clause. Assuming it changes no answer, but makes CaDiCaL skip the "lucky
        phases" that it tries at every call, which take over half of its time in an enumeration."""
        self._is_used, self._model = np.zeros(1, np.uint8), np.zeros(1, np.int32)
        self._next_watcher, self._first_watcher = np.empty(0, np.int32), np.full(1, -1, np.int32)

    def add_clause(self, clause: Sequence[int]) -> None:
        if len(clause) == 1:
            self._unit = tuple(clause)
        self._literals.extend(clause)
        self._literals.append(0)

    def _grow_arrays(self, variable: int) -> None:
        """Make room for variables up to `variable`, and for all the clauses so far.

        A new variable empties the watch lists, so the next check visits every clause.
        """
        if (more := variable + 1 - len(self._is_used)) > 0:
            self._is_used = np.pad(self._is_used, (0, more))
            self._model = np.pad(self._model, (0, more))
            self._first_watcher, self._watched = np.full(2 * variable + 1, -1, np.int32), 0
        if len(self._next_watcher) < len(self._literals):
            self._next_watcher = np.pad(self._next_watcher, (0, len(self._literals)))

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        literals = np.frombuffer(self._literals, np.int32)
        self._grow_arrays(max([_largest_variable(literals, self._sent), *map(abs, assumptions)]))
        _add_literals(self._add or 0, self._solver, literals, self._sent, self._is_used)
        self._sent, self._calls = len(literals), self._calls + 1
        for literal in assumptions or self._unit:
            self._is_used[abs(literal)] = 1
            self._functions["assume"](self._solver, literal)
        if (verdict := self._solve(self._solver)) == ipasir.UNSATISFIABLE:
            return False
        if verdict != ipasir.SATISFIABLE:
            raise self._failure(f"gave no verdict (ipasir_solve returned {verdict})")
        model = self._model
        _read_model(self._val or 0, self._solver, self._is_used, model)
        is_model = _satisfies(
            model, literals, self._watched, self._next_watcher, self._first_watcher
        )
        if not is_model or any(model[abs(literal)] != literal for literal in assumptions):
            raise self._failure("gave a model that does not satisfy the formula")
        self._watched = len(literals)
        return True

    def get_model(self) -> list[int]:
        model: list[int] = self._model[1:].tolist()
        return model

    def close(self) -> None:
        self._functions["release"](self._solver)
