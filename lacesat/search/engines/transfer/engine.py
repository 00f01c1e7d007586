"""The engine `transfer`: it counts grounds by the transfer-matrix method, and lists none."""

from collections.abc import Iterator

from lacesat.search.engines.base import Batch, Engine
from lacesat.search.engines.transfer.plan import Plan, Summand
from lacesat.search.problem.problem import Problem


class TransferEngine(Engine):
    """Computes summands of Burnside's sum.

    A batch's size is the value of one summand, and not a number of grounds. `Plan.counts` combines
    the values into a count.
    """

    @classmethod
    def warm_up(cls) -> None:
        problem = Problem.of("2x2")
        for summand in Plan(problem).summands():
            list(cls(problem).batches(summand, False))

    def batches(self, unit: Summand, text: bool) -> Iterator[Batch]:
        from lacesat.search.engines.transfer.walks import (
            summand_counts,  # Numba takes a moment to load
        )

        yield Batch(sum(summand_counts(self.problem.steps, unit)), None)
