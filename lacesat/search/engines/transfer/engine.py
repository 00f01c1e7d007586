"""The engine `transfer`: it counts grounds by the transfer-matrix method, and lists none."""

from collections.abc import Iterator
from functools import cached_property

from lacesat.search.engines.base import Batch, Engine
from lacesat.search.engines.groupings import Histogram
from lacesat.search.engines.transfer.plan import Plan, Summand, SummandByStart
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

    def _values(self, summand: Summand) -> list[int]:
        """Return a summand's value for each wanted number of vertices, or for all together."""
        from lacesat.search.engines.transfer import version_2, walks  # Numba is slow to load

        method = version_2 if isinstance(summand, SummandByStart) else walks
        vertices = self._plan.vertices(summand.term)
        return list(method.summand_values(self.problem.steps, summand, vertices))

    def batches(self, unit: Summand, text: bool) -> Iterator[Batch]:
        yield Batch(sum(self._values(unit)), None)

    def histograms(self, unit: Summand, by: str) -> Iterator[Histogram]:
        """Split the summand's value by pairs, or by vertices if the problem has that constraint."""
        plan = self._plan
        values = self._values(unit)
        if by == "pairs":
            yield Histogram({plan.pairs_in_period(unit.term, unit.pairs): sum(values)})
        else:
            vertices = plan.vertices(unit.term)
            assert vertices is not None
            repeats = plan.repeats(unit.term)
            yield Histogram({number * repeats: value for number, value in zip(vertices, values)})
