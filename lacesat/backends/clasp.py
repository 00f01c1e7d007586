"""Projected model enumeration by clasp, through the C interface of the library clingo.

clasp enumerates by backtracking, so it needs no blocking clauses. clingo takes a logic program, not
CNF, so the formula is translated: a choice rule leaves every variable free, and each clause becomes
the integrity constraint that its literals are not all false. The program is written in aspif,
clingo's numeric format. This is the clause (1 -2), projected on variable 1:

    asp 1 0 0          the header
    1 1 2 1 2 0 0      choose freely among 2 atoms, 1 and 2
    1 0 0 0 2 -1 2     forbid that the 2 literals -1 and 2 both hold
    4 1 0 1 1          show the number 0 if atom 1 is true
    0                  the end

So a projected variable is reported by its index: 0 for variable 1, 1 for variable 2, and so on.

clingo's Python interface makes an object for each true variable of each model, which would take
several times as long as finding the model. The C interface copies them straight into an array.
"""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import compress
from tempfile import NamedTemporaryFile
from time import perf_counter
from typing import Any

import clingo
import numpy as np
from clingo._internal import _c_call, _ffi, _handle_error, _lib

from lacesat.errors import RunError

Clause = Sequence[int]
Models = np.ndarray
"""One model a row: clingo's 64-bit symbols for its true projected variables, padded with 0."""
LazyClauses = Callable[[list[int]], Sequence[Clause]]
"""Takes the indices of a model's true projected variables. Returns clauses that rule the model
out, or none to accept it."""

_OPTIONS = ["--models=0", "--project", "--enum-mode=bt", "--eq=0", "--warn=none"]
_ZERO = np.uint64(clingo.Number(0)._rep)
"""The symbol of the number 0. `AspifFormula` checks that the number n has the symbol _ZERO + n."""


def true_indices(models: Models) -> tuple[np.ndarray, np.ndarray]:
    """Return the indices of all the models' true variables in one array, and how many each has."""
    is_symbol = models != 0
    return (models[is_symbol] - _ZERO).astype(np.int64), np.count_nonzero(is_symbol, axis=1)


class AspifFormula:
    """A CNF formula, translated to aspif once so that many solvers can be loaded from it.

    Its variables are 1 to `variables`, and models are projected on the first `projected` of them.
    """

    def __init__(self, variables: int, clauses: Iterable[Clause], projected: int) -> None:
        atoms = " ".join(map(str, range(1, variables + 1)))
        self._head = f"asp 1 0 0\n1 1 {variables} {atoms} 0 0\n"
        literals = [*range(variables + 1), *range(-variables, 0)]  # literals[n] == n, also if n < 0
        self._negation_text = [str(-literal) for literal in literals].__getitem__
        self._constraints = list(map(self._constraint, clauses))
        self._shows = [f"4 {len(str(i))} {i} 1 {i + 1}\n" for i in range(projected)]
        zero = int(_ZERO)
        if not zero or any(clingo.Number(i)._rep != zero + i for i in range(projected)):
            raise RunError(f"clingo {clingo.__version__} numbers its symbols in an unknown way")

    def _constraint(self, clause: Clause) -> str:
        """Return the line of aspif that forbids all of a clause's literals to be false."""
        return f"1 0 0 0 {len(clause)} {' '.join(map(self._negation_text, clause))}\n"

    def text(self, extra: Iterable[Clause], kept: Iterable[Any], shown: Iterable[Any]) -> str:
        """Return a program that has the `extra` clauses and some of the formula's own.

        `kept` has a flag for each of the formula's clauses, and `shown` one for each projected
        variable. Each shown variable costs time in every model, so hide those known to be false.
        """
        own, shows = compress(self._constraints, kept), compress(self._shows, shown)
        return "".join([self._head, *map(self._constraint, extra), *own, *shows, "0\n"])


class Enumeration:
    """One running search for all models."""

    def __init__(self, handle: Any) -> None:
        self._handle = handle

    def next_models(self, size: int, width: int, lazy: LazyClauses | None) -> tuple[Models, float]:
        """Return the next `size` models, or fewer if the search ends, and the seconds inside clasp.

        No model may have more than `width` true projected variables. A model for which `lazy`
        returns clauses is skipped, and those clauses are added. This is the hot loop.
        """
        models = np.zeros((size, width), np.uint64)
        buffer = _ffi.from_buffer("clingo_symbol_t[]", models)
        model, search = _ffi.new("clingo_model_t**"), self._handle._rep
        resume, get_model = _lib.clingo_solve_handle_resume, _lib.clingo_solve_handle_model
        copy_symbols, shown = _lib.clingo_model_symbols, _lib.clingo_show_type_shown
        found, seconds = 0, 0.0
        while found < size:
            began = perf_counter()
            if not (resume(search) and get_model(search, model)):
                raise RunError("clasp failed in its search")
            seconds += perf_counter() - began
            if not model[0]:
                break
            if not copy_symbols(model[0], shown, buffer + found * width, width):
                raise RunError("clasp failed to give a model")
            if lazy and self._rules_out(lazy, models[found]):
                models[found] = 0
            else:
                found += 1
        return models[:found], seconds

    def _rules_out(self, lazy: LazyClauses, symbols: np.ndarray) -> bool:
        """Add the lazy clauses for a model, and return whether there were any."""
        clauses = lazy((symbols[symbols != 0] - _ZERO).tolist())
        self.add_clauses(clauses)
        return bool(clauses)

    def add_clauses(self, clauses: Sequence[Clause]) -> None:
        """Add clauses for this search alone. clasp takes them only while it stands at a model."""
        if clauses:
            context = self._handle.model().context._rep
            for clause in clauses:
                _handle_error(_lib.clingo_solve_control_add_clause(context, clause, len(clause)))

    def require_exhausted(self) -> None:
        """Raise RunError unless clasp confirms that no model is left."""
        if not self._handle.get().exhausted:
            raise RunError("clasp stopped before the end of its search")


class ClaspSolver:
    """clasp, loaded with a program from `AspifFormula.text`.

    It picks its decisions by the VSIDS heuristic, or with `in_order` by no heuristic at all.
    """

    def __init__(self, aspif: str, in_order: bool) -> None:
        heuristic = "None" if in_order else "Vsids"
        self._control = clingo.Control([*_OPTIONS, f"--heuristic={heuristic}"])
        with NamedTemporaryFile("w", suffix=".aspif", delete=False) as file:
            file.write(aspif)
        try:
            self._control.load_aspif([file.name])
        finally:
            os.unlink(file.name)

    @contextmanager
    def enumeration(self, assumptions: list[int]) -> Iterator[Enumeration]:
        """Start a search for all the models in which the assumptions are true.

        This is clingo's `Control.solve(yield_=True)` without its callback into Python per model.
        """
        handle, null = _ffi.new("clingo_solve_handle_t**"), _ffi.NULL
        literals, mode = _ffi.new("clingo_literal_t[]", assumptions), _lib.clingo_solve_mode_yield
        solve, control = _lib.clingo_control_solve, self._control._rep
        _handle_error(solve(control, mode, literals, len(assumptions), null, null, handle))
        with clingo.SolveHandle(handle[0], None) as search:
            yield Enumeration(search)

    def statistics(self) -> dict[str, int]:
        """Return the numbers of conflicts and decisions in the last enumeration."""
        return {"conflicts": self._statistic("conflicts"), "decisions": self._statistic("choices")}

    def _statistic(self, name: str) -> int:
        """Read one counter from clingo's tree of statistics. `Control.statistics` copies it all."""
        tree = _c_call("clingo_statistics_t*", _lib.clingo_control_statistics, self._control._rep)
        key = _c_call("uint64_t", _lib.clingo_statistics_root, tree)
        for part in ("solving", "solvers", name):
            key = _c_call("uint64_t", _lib.clingo_statistics_map_at, tree, key, part.encode())
        return int(_c_call("double", _lib.clingo_statistics_value_get, tree, key))
