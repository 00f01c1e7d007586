"""The built-in solvers that take no more clauses once they have answered: kissat and clasp.

Each is wrapped so that it acts as an incremental solver, as a program is: every call to `solve`
starts it afresh on all the clauses so far.
"""

from abc import abstractmethod
from collections import Counter
from collections.abc import Sequence

from lacesat.backends.interface import ExternalSolver

Clauses = list[Sequence[int]]


class _OneShot(ExternalSolver):
    """Keeps the clauses. A subclass solves them once."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._clauses: Clauses = []
        self._model: list[int] | None = None
        self._statistics = Counter[str]()

    @abstractmethod
    def _model_of(self, clauses: Clauses) -> list[int] | None:
        """Return a model of the clauses, or None if they have none."""

    def add_clause(self, clause: Sequence[int]) -> None:
        self._clauses.append(clause)

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        self._calls += 1
        self._model = self._model_of([*self._clauses, *([literal] for literal in assumptions)])
        return self._model is not None

    def get_model(self) -> list[int]:
        return self._model or []

    def accum_stats(self) -> dict[str, int]:
        return super().accum_stats() | self._statistics

    def close(self) -> None:
        self._clauses = []


class OneShotPysat(_OneShot):
    """A solver of python-sat's that is not incremental."""

    def _model_of(self, clauses: Clauses) -> list[int] | None:
        from pysat.solvers import Solver

        with Solver(name=self._name, bootstrap_with=clauses) as solver:
            return solver.get_model() if self.clock.timed(solver.solve)() else None


class OneShotClasp(_OneShot):
    """clasp, stopped at the first model of its enumeration."""

    def _model_of(self, clauses: Clauses) -> list[int] | None:
        from lacesat.backends.clasp import AspifFormula, ClaspSolver, true_indices

        size = max(abs(literal) for clause in clauses for literal in clause)
        aspif = AspifFormula(size, [], projected=size).text(clauses, [], shown=[True] * size)
        solver = ClaspSolver(aspif, in_order=False)
        with solver.enumeration([]) as search:
            models, seconds = search.next_models(1, size, None)
            if not len(models):
                search.require_exhausted()
        self.clock.seconds += seconds
        self._statistics.update(solver.statistics())
        true = set(true_indices(models)[0].tolist())
        model = [index + 1 if index in true else -index - 1 for index in range(size)]
        return model if len(models) else None
