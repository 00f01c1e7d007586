"""The engine `rows`: it joins whole rows, met in the middle."""

from collections.abc import Iterator

from lacesat.errors import InputError
from lacesat.model.lattice import SQUARE
from lacesat.model.steps import PAPER
from lacesat.search.engines.base import Batch, Engine, Timing, refuse_large_filter
from lacesat.search.problem import digest, tops
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Cube

MAX_COLUMNS = 5
"""Five columns have millions of label rows, and six have twenty times as many."""
WORKER_BYTES = 400e6


class RowsEngine(Engine):
    """Its kernel counts, digests and writes the grounds, and makes no row of labels."""

    pace = 5e7
    prunes = ("pairs", "vertices")
    timing = Timing(0, 0.3)

    def __init__(self, problem: Problem, seed: int = 0) -> None:
        from lacesat.search.engines.rows.search import RowSearch  # Numba takes a moment to load

        super().__init__(problem, seed)
        self._search = RowSearch(problem)

    @classmethod
    def partition(cls, problem: Problem) -> str:
        """A strip's endings serve all grounds of its top. A narrow period has too few of those."""
        return "tops" if problem.period.columns > 2 and problem.lattice == SQUARE else "cubes"

    @classmethod
    def check(cls, problem: Problem) -> None:
        if problem.period.columns > MAX_COLUMNS:
            raise InputError(
                f"the engine rows takes at most {MAX_COLUMNS} columns, and {problem.period} has "
                f"{problem.period.columns}; --engine fastest picks one that takes it"
            )
        for step in (step for step in problem.steps if step not in PAPER):
            raise InputError(
                f"the engine rows takes only the paper's steps, and {step} is not one; "
                "--engine fastest picks one that takes them"
            )
        refuse_large_filter("rows", problem, cls.prunes)

    @classmethod
    def workers_that_fit(cls, problem: Problem, free_bytes: float) -> int:
        return max(1, int(free_bytes // WORKER_BYTES))

    @classmethod
    def time_digits(cls, problem: Problem, count_digits: float) -> float:
        """The widest tables take a second to build and to look through."""
        listing = super().time_digits(problem, count_digits)
        return max(listing, 0) if problem.period.columns == MAX_COLUMNS else listing

    @classmethod
    def warm_up(cls) -> None:
        list(cls(Problem.of("13x1", vertices=7)).batches((), False))  # tall, to need every kernel

    def _top(self, cube: Cube) -> tuple[int, ...]:
        numbers = tops.of_labels(self.problem.steps)
        return tuple(numbers[label] for label in cube[: self.problem.period.columns])

    def timed_unit(self, labels: Cube) -> tops.Top:
        return tops.Top(self._top(labels))

    def batches(self, unit: tops.Top | Cube, text: bool) -> Iterator[Batch]:
        problem, search = self.problem, self._search
        top, cube = (
            (unit.numbers, Cube()) if isinstance(unit, tops.Top) else (self._top(unit), unit)
        )
        codes = search.width.code_ranges(cube)
        filters = set(problem.constraints).difference(self.prunes)
        for strip in search.width.strips_with(top):
            for batch in search.batches(strip, codes, text or bool(filters)):
                if not filters:
                    yield batch
                    continue
                grounds = map(problem.ground, batch.text.decode().split())
                if kept := [ground for ground in grounds if problem.accepts(ground, filters)]:
                    yield Batch(
                        len(kept), digest.of_grounds(kept), self._lines_of(kept) if text else b""
                    )
