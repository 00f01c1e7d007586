"""The interface that every external solver meets, and the clock that times a solver."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from time import perf_counter
from typing import Any

from lacesat.errors import RunError


class Clock:
    """A stopwatch that adds up the wall-clock seconds spent inside a solver."""

    def __init__(self) -> None:
        self.seconds = 0.0

    def timed(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """Wrap `function` so that the time of each call is added to `seconds`."""

        def call(*arguments: object) -> Any:
            began = perf_counter()
            try:
                return function(*arguments)
            finally:
                self.seconds += perf_counter() - began

        return call


class ExternalSolver(ABC):
    """A user's incremental SAT solver, behind the methods of python-sat's solvers that we call.

    The solver is not trusted: a subclass checks each model against every clause, and raises
    RunError if one is false. `clock` times the solver alone, without those checks. Unlike
    python-sat's solvers, it takes neither preferred phases nor a budget of conflicts.
    """

    def __init__(self, name: str) -> None:
        self._name, self._calls, self.clock = name, 0, Clock()

    @abstractmethod
    def add_clause(self, clause: Sequence[int]) -> None: ...

    def append_formula(self, clauses: Iterable[Sequence[int]]) -> None:
        for clause in clauses:
            self.add_clause(clause)

    @abstractmethod
    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        """Return whether the clauses so far have a model in which the assumptions are true."""

    @abstractmethod
    def get_model(self) -> list[int]:
        """Return the model that `solve` last found: one literal for each variable, from 1 up."""

    def accum_stats(self) -> dict[str, int]:
        """Return the only statistic that is known: how often the solver was called."""
        return {"calls": self._calls}

    @abstractmethod
    def close(self) -> None:
        """Free the solver's memory, or end its process."""

    def _failure(self, cause: str) -> RunError:
        return RunError(f"the solver `{self._name}` {cause}, so there is no result")
