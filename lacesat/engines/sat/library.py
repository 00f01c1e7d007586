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

from lacesat.compiled import compiled
from lacesat.engines.sat import ipasir
from lacesat.engines.sat.outside import OutsideSolver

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
def _give(add: int, solver: int, literals: Any, start: int, known: Any) -> None:
    """Add the literals from `start` on, and note their variables."""
    for i in range(start, len(literals)):
        _tell(add, solver, literals[i])
        known[abs(literals[i])] = 1


@compiled
def _read(val: int, solver: int, known: Any, model: Any, literals: Any, starts: Any) -> bool:
    """Fill in the model, and say whether it satisfies every clause.

    A value of 0 means that either will do, and is taken as false. A clause's true literal is moved
    to its front, where it is likely to serve the next model too.
    """
    for variable in range(1, len(known)):
        is_true = known[variable] and _ask(val, solver, variable) > 0
        model[variable] = variable if is_true else -variable
    for clause in range(len(starts)):
        first = i = np.uint32(starts[clause])
        while model[np.uint32(abs(literals[i]))] != literals[i]:
            i += np.uint32(1)
        if literals[i] == 0:  # which equals model[0], and so ends the search
            return False
        literals[first], literals[i] = literals[i], literals[first]
    return True


class LibrarySolver(OutsideSolver):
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
        self._literals, self._starts = array("i"), array("i")
        """Every clause so far, each ended by 0. The library has those before `_given`."""
        self._given = 0
        self._known, self._model = np.zeros(1, np.uint8), np.zeros(1, np.int32)

    def add_clause(self, clause: Sequence[int]) -> None:
        self._starts.append(len(self._literals))
        self._literals.extend(clause)
        self._literals.append(0)

    def _make_room(self, literals: np.ndarray) -> None:
        if len(literals) and (more := int(abs(literals).max()) + 1 - len(self._known)) > 0:
            self._known = np.pad(self._known, (0, more))
            self._model = np.pad(self._model, (0, more))

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        literals, starts = (np.frombuffer(a, np.int32) for a in (self._literals, self._starts))
        self._make_room(literals[self._given :])
        _give(self._add or 0, self._solver, literals, self._given, self._known)
        self._given, self._calls = len(literals), self._calls + 1
        if assumptions:
            self._make_room(np.array(assumptions))
            self._known[np.abs(assumptions)] = 1
        for literal in assumptions:
            self._functions["assume"](self._solver, literal)
        if (verdict := self._solve(self._solver)) == ipasir.UNSATISFIABLE:
            return False
        if verdict != ipasir.SATISFIABLE:
            raise self._failure(f"gave no verdict (ipasir_solve returned {verdict})")
        is_model = _read(self._val or 0, self._solver, self._known, self._model, literals, starts)
        if not is_model or any(self._model[abs(literal)] != literal for literal in assumptions):
            raise self._failure("gave a model that does not satisfy the formula")
        return True

    def get_model(self) -> list[int]:
        model: list[int] = self._model[1:].tolist()
        return model

    def close(self) -> None:
        self._functions["release"](self._solver)
