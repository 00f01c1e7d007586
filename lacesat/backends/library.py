"""A solver in a shared library. The calls for each literal are made by compiled loops."""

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


def _caller(result: Any) -> Any:
    """In a kernel: calls `f(solver, literal)` at an address, which thus stays out of the cache."""

    @intrinsic
    def call(_: Any, address: Any, solver: Any, literal: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
            kind = ir.FunctionType(result, [_POINTER, _LITERAL]).as_pointer()
            function = builder.inttoptr(given[0], kind)
            value = builder.call(function, [builder.inttoptr(given[1], _POINTER), given[2]])
            return value if result is _LITERAL else _LITERAL(0)

        return numba.int32(numba.int64, numba.int64, numba.int32), build

    return call


_tell, _ask = _caller(ir.VoidType()), _caller(_LITERAL)


@compiled
def _largest(literals: Any, start: int) -> int:
    largest = 0
    for i in range(start, len(literals)):
        largest = max(largest, abs(literals[i]))
    return largest


@compiled
def _give(add: int, solver: int, literals: Any, start: int, known: Any) -> None:
    """Add the literals from `start` on, and note their variables."""
    for i in range(start, len(literals)):
        _tell(add, solver, literals[i])
        known[abs(literals[i])] = 1


@compiled
def _read(val: int, solver: int, known: Any, model: Any) -> None:
    """A value of 0 means that either will do, and is taken as false."""
    for variable in range(1, len(known)):
        is_true = known[variable] and _ask(val, solver, variable) > 0
        model[variable] = variable if is_true else -variable


@inlined
def _file(clause: int, model: Any, literals: Any, following: Any, first: Any) -> bool:
    """Put a clause on the list of its first true literal, if it has one."""
    i = clause
    while model[abs(literals[i])] != literals[i]:  # the closing 0 equals model[0]
        i += 1
    following[clause], first[literals[i]] = first[literals[i]], clause
    return bool(literals[i] != 0)


@compiled
def _satisfies(model: Any, literals: Any, start: int, following: Any, first: Any) -> bool:
    """Whether a model satisfies every clause, given that those before `start` are filed.

    A clause is named by its place in `literals`, and is filed under a literal that was true in the
    last model. So if (-3 5) is under 5, it needs no look until a model has -5. The list under 5 is
    `first[5]`, `following[first[5]]` and so on to -1; that under -5 counts from the end of `first`.
    """
    for variable in range(1, len(model)):
        clause, first[-model[variable]] = first[-model[variable]], -1
        while clause >= 0:
            later = following[clause]
            if not _file(clause, model, literals, following, first):
                return False
            clause = later
    for i in range(start, len(literals)):
        begins = i == start or literals[i - 1] == 0
        if begins and not _file(i, model, literals, following, first):
            return False
    return True


class LibrarySolver(ExternalSolver):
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
        """Every clause so far, each ended by 0. The library has those before `_given`."""
        self._given = self._filed = 0
        self._unit: Sequence[int] = ()
        """A unit clause. Assuming it changes no answer, but spares CaDiCaL its "lucky" guesses at
        every call, which take more than half of its time in an enumeration."""
        self._known, self._model = np.zeros(1, np.uint8), np.zeros(1, np.int32)
        self._following, self._first = np.empty(0, np.int32), np.full(1, -1, np.int32)

    def add_clause(self, clause: Sequence[int]) -> None:
        if len(clause) == 1:
            self._unit = tuple(clause)
        self._literals.extend(clause)
        self._literals.append(0)

    def _make_room(self, variable: int) -> None:
        if (more := variable + 1 - len(self._known)) > 0:
            self._known = np.pad(self._known, (0, more))
            self._model = np.pad(self._model, (0, more))
            self._first, self._filed = np.full(2 * variable + 1, -1, np.int32), 0
        if len(self._following) < len(self._literals):
            self._following = np.pad(self._following, (0, len(self._literals)))

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        literals = np.frombuffer(self._literals, np.int32)
        self._make_room(max([_largest(literals, self._given), *map(abs, assumptions)]))
        _give(self._add or 0, self._solver, literals, self._given, self._known)
        self._given, self._calls = len(literals), self._calls + 1
        for literal in assumptions or self._unit:
            self._known[abs(literal)] = 1
            self._functions["assume"](self._solver, literal)
        if (verdict := self._solve(self._solver)) == ipasir.UNSATISFIABLE:
            return False
        if verdict != ipasir.SATISFIABLE:
            raise self._failure(f"gave no verdict (ipasir_solve returned {verdict})")
        model = self._model
        _read(self._val or 0, self._solver, self._known, model)
        is_model = _satisfies(model, literals, self._filed, self._following, self._first)
        if not is_model or any(model[abs(literal)] != literal for literal in assumptions):
            raise self._failure("gave a model that does not satisfy the formula")
        self._filed = len(literals)
        return True

    def get_model(self) -> list[int]:
        model: list[int] = self._model[1:].tolist()
        return model

    def close(self) -> None:
        self._functions["release"](self._solver)
