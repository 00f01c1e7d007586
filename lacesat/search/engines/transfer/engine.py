"""The engine `transfer`: it counts grounds by the transfer-matrix method, and lists none."""

from collections.abc import Iterator
from functools import cached_property

from lacesat.search.engines.base import Batch, Engine
from lacesat.search.engines.groupings import Histogram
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

    @cached_property
    def _plan(self) -> Plan:
        return Plan(self.problem)

    def batches(self, unit: Summand, text: bool) -> Iterator[Batch]:
        from lacesat.search.engines.transfer import walks  # Numba takes a moment to load

        vertices = self._plan.vertices(unit.term)
        yield Batch(sum(walks.summand_counts(self.problem.steps, unit, vertices)), None)

    def histograms(self, unit: Summand, by: str) -> Iterator[Histogram]:
        """Split the summand's value by pairs, or by vertices if the problem has that constraint."""
        from lacesat.search.engines.transfer import walks

        plan, vertices = self._plan, self._plan.vertices(unit.term)
        values = walks.summand_table(self.problem.steps, unit, vertices).sum(axis=0).tolist()
        if by == "pairs":
            yield Histogram({plan.pairs_in_period(unit.term, unit.pairs): sum(values)})
        else:
            assert vertices is not None
            repeats = plan.repeats(unit.term)
            yield Histogram({number * repeats: value for number, value in zip(vertices, values)})
