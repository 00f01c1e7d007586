"""The engine `rows`: a meet-in-the-middle search that builds grounds from whole rows."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from lacesat.search.engines.base import Batch, Engine
from lacesat.search.engines.groupings import Histogram
from lacesat.search.problem import digest, tops
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Cube, torus

if TYPE_CHECKING:
    from lacesat.search.engines.bulk_groupings import BulkGrouping


class RowsEngine(Engine):
    """Lists grounds with a compiled kernel, which also counts, digests and writes them.

    Its usual unit of work is a *top*: the arcs that arrive from above at the first points of a
    canonical form. It takes a cube too, which fixes the whole labels of those points. Unlike a
    `LabelEngine`, it never makes an array of the grounds' labels.
    """

    def __init__(self, problem: Problem, seed: int = 0) -> None:
        from lacesat.search.engines.rows.search import RowSearch  # Numba takes a moment to load

        super().__init__(problem, seed)
        self._search = RowSearch(problem)

    @classmethod
    def warm_up(cls) -> None:
        engine = cls(Problem.of("13x1", vertices=7))  # tall, so that it needs every kernel
        engine.left_to_filter = ()
        list(engine.batches((), False))

    def _top(self, cube: Cube) -> tuple[int, ...]:
        """Return the top that contains a cube."""
        numbers = tops.of_labels(self.problem.steps)
        return tuple(numbers[label] for label in cube[: self.problem.period.columns])

    def timed_unit(self, labels: Cube, open_points: int) -> tops.Top:
        """Return the ground's top. A top cannot be cut finer, so `open_points` has no say."""
        return tops.Top(self._top(labels))

    @cached_property
    def _bulk(self) -> "BulkGrouping":
        from lacesat.search.engines.bulk_groupings import BulkGrouping

        return BulkGrouping.of_characters(torus(self.problem.period, self.problem.steps))

    def histograms(self, unit: tops.Top | Cube, by: str) -> Iterator[Histogram]:
        if not self._bulk.takes(by):
            yield from super().histograms(unit, by)
            return
        for batch in self.batches(unit, text=True):
            characters = np.frombuffer(batch.text.translate(None, b",\n"), np.uint8)
            yield self._bulk.histogram(by, characters.reshape(batch.size, -1))

    def batches(self, unit: tops.Top | Cube, text: bool) -> Iterator[Batch]:
        """Search under each *slab* that has the unit's top: each whole layer of arcs above row 0.

        For a cube, the search is also held to the rows of labels that begin as the cube does.
        """
        problem = self.problem
        top, cube = (
            (unit.numbers, Cube()) if isinstance(unit, tops.Top) else (self._top(unit), unit)
        )
        filters = self.left_to_filter
        for batch in self._search.batches(top, cube, text or bool(filters)):
            if not filters:
                yield batch
                continue
            grounds = map(problem.ground, batch.text.decode().split())
            if kept := [ground for ground in grounds if problem.accepts(ground, filters)]:
                yield Batch(
                    len(kept), digest.of_grounds(kept), self._lines_of(kept) if text else b""
                )
