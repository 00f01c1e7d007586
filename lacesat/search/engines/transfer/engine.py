"""The engine `transfer`: it counts with the transfer matrix of `counting`, and lists nothing."""

from collections.abc import Iterator
from math import log10

from lacesat.errors import InputError
from lacesat.search.engines.base import Batch, Engine
from lacesat.search.engines.transfer.plan import MAX_WIDTH, Plan, Summand
from lacesat.search.problem.problem import Problem


def _gigabytes(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size < 1e15 else f"{size / 1e9:.0e} GB"


class TransferEngine(Engine):
    """Its units are pieces of Burnside's sum, so what it finds for one is no number of grounds."""

    lists = False
    prunes = ("pairs", "primitive")

    @classmethod
    def partition(cls, problem: Problem) -> str:
        return "pieces"

    @classmethod
    def check(cls, problem: Problem) -> None:
        Plan(problem)

    @classmethod
    def workers_that_fit(cls, problem: Problem, free_bytes: float, sampling: bool = False) -> int:
        plan, period = Plan(problem), problem.period
        if (needed := plan.memory(sampling)) > free_bytes:
            raise InputError(
                f"the transfer tables for {period} would need about {_gigabytes(needed)} of "
                f"memory, and {_gigabytes(free_bytes)} is free. Columns cost far more than rows; a "
                "flat period can be listed with the engine propagate, and `find` gives a few "
                "grounds of any period"
            )
        if any(term.width > MAX_WIDTH for term, _ in plan.blocks):
            raise InputError(f"the engine transfer takes at most {MAX_WIDTH} columns, not {period}")
        return max(1, int(free_bytes // max(needed, 1)))

    @classmethod
    def is_quick(cls, problem: Problem) -> bool:
        return Plan(problem).seconds() < 0.05

    @classmethod
    def time_digits(cls, problem: Problem, count_digits: float) -> float:
        return log10(Plan(problem).seconds() + 0.01)

    @classmethod
    def warm_up(cls) -> None:
        problem = Problem.of("2x2")
        for piece in Plan(problem).summands():
            list(cls(problem).batches(piece, False))

    def batches(self, unit: Summand, text: bool) -> Iterator[Batch]:
        from lacesat.search.engines.transfer.walks import (
            summand_counts,  # Numba takes a moment to load
        )

        yield Batch(sum(summand_counts(self.problem.steps, unit)), None)
