"""The engine `propagate`: a compiled constraint search over vertex labels."""

from collections.abc import Iterator

import numpy as np

from lacesat.engines.base import Engine, Method, Timing, refuse_large_filter
from lacesat.engines.propagate import tables
from lacesat.errors import InputError
from lacesat.space.problem import Problem
from lacesat.space.torus import Cube, Rows

MAX_AREA = 64
"""A set of points is one machine word."""

DIAGRAM_BYTES = 250 << 20
BATCH = 1 << 14


class PropagateEngine(Engine):
    """Searches the first points of each cube, and finishes in a diagram that all cubes share."""

    pace = 1e6
    timing = Timing(20, 3.0)  # most work comes before a cube's first ground, so let it finish

    @classmethod
    def warm_up(cls) -> None:
        list(cls(Problem.of("1x1"), Method("propagate")).solve(()))

    @classmethod
    def check(cls, problem: Problem) -> None:
        if problem.period.area > MAX_AREA:
            raise InputError(
                f"the engine propagate takes at most {MAX_AREA} points, and {problem.period} has "
                f"{problem.period.area}"
            )
        refuse_large_filter("propagate", problem)

    def __init__(self, problem: Problem, method: Method) -> None:
        super().__init__(problem, method)
        self._order: list[int] = []

    def _prepare(self, order: list[int]) -> None:
        from lacesat.engines.propagate import kernel  # Numba takes a moment to load

        self._order = order
        self._moves, self._labels = (
            tables.moves(self.torus, order),
            tables.labels(self.torus, order),
        )
        self._diagram = tables.diagram(self._moves, DIAGRAM_BYTES)
        self._trail = tables.trail(self._moves)
        self._rows = np.empty((BATCH, len(order)), np.uint16)
        kernel.clear(self._diagram, len(order) - 1)

    def _search(self, cube: Cube) -> Iterator[Rows]:
        from lacesat.engines.propagate import kernel

        if (order := tables.search_order(self.problem.period, len(cube))) != self._order:
            self._prepare(order)
        arrays = self._moves, self._labels, self._diagram, self._trail, np.array(cube, np.uint16)
        self._trail.position[0], built = 0, int(self._diagram.ledger[kernel.BUILT])
        while True:
            yield self._rows[: kernel.walk(*arrays, self._rows)].copy()
            if not self._trail.position[0]:
                break
        self.record(nodes=int(self._diagram.ledger[kernel.BUILT]) - built)
