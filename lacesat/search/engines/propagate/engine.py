"""The engine `propagate`: compiled backtracking over vertex labels, with constraint propagation."""

from collections.abc import Iterator
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from lacesat.search.engines.base import LabelEngine
from lacesat.search.engines.groupings import Histogram
from lacesat.search.engines.propagate import tables
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Cube, Rows

if TYPE_CHECKING:
    from lacesat.search.engines.bulk_groupings import BulkGrouping

MEMO_BYTES = 250 << 20
"""The memory for one worker's memo."""
BATCH = 1 << 14
"""The most grounds that one call of the kernel returns."""


class PropagateEngine(LabelEngine):
    """Searches the first points of each cube, and completes them from a memo shared by cubes."""

    @classmethod
    def warm_up(cls) -> None:
        list(cls(Problem.of("1x1")).solve(()))

    def __init__(self, problem: Problem, seed: int = 0) -> None:
        super().__init__(problem, seed)
        self._order: list[int] = []

    def _prepare(self, order: list[int]) -> None:
        """Build the kernel's tables, and an empty memo, for visiting the points in this order."""
        from lacesat.search.engines.propagate import kernel
        from lacesat.support.compiled import specialised  # Numba takes a moment to load

        moves, labels = tables.moves(self.torus, order), tables.labels(self.torus, order)
        self._order, self._stack = order, tables.stack(moves)
        self._memo = tables.memo(moves, self.problem.period, MEMO_BYTES)
        self._rows = np.empty((BATCH, len(order)), np.uint16)
        arrays = moves, labels, self._memo, self._stack, self._rows
        self._next_grounds = partial(
            specialised(kernel.next_grounds, *arrays, np.empty(0, np.uint16)), *arrays
        )

    @cached_property
    def _bulk(self) -> "BulkGrouping":
        from lacesat.search.engines.bulk_groupings import BulkGrouping

        return BulkGrouping.of_labels(self.torus)

    def histograms(self, unit: Cube, by: str) -> Iterator[Histogram]:
        if not self._bulk.takes(by):
            return super().histograms(unit, by)
        return (self._bulk.histogram(by, rows) for rows in self.solve(unit))

    def _search(self, cube: Cube) -> Iterator[Rows]:
        if (order := tables.search_order(self.problem.period, len(cube))) != self._order:
            self._prepare(order)
        position, status = self._stack.position, self._memo.status
        position[0], built = 0, status[tables.NODES_BUILT]
        while found := self._next_grounds(np.array(cube, np.uint16)):
            yield self._rows[:found].copy()
            if not position[0]:
                break
        self.record(nodes=int(status[tables.NODES_BUILT] - built))
