"""The engine `propagate`: a compiled constraint search over vertex labels."""

from collections.abc import Iterator

import numpy as np

from lacesat.engines.base import Engine, Method, Timing, refuse_large_filter
from lacesat.engines.propagate.tables import diagram, domains, restricted, tables
from lacesat.errors import InputError
from lacesat.model.period import Period
from lacesat.space.cubes import children
from lacesat.space.problem import Problem
from lacesat.space.torus import Cube, Rows

MAX_AREA = 64
"""A set of points is one machine word."""

MAX_NODES = 1 << 19
"""A cube whose diagram needs more is split."""

BATCH = 1 << 14


def search_order(period: Period, prefix: int) -> list[int]:
    """The cube's points, then the rest along the long side, which keeps the frontier short."""
    rest = list(range(prefix, period.area))
    if period.columns > period.rows:
        rest.sort(key=lambda point: point % period.columns)
    return [*range(prefix), *rest]


class PropagateEngine(Engine):
    """Compiles each cube to a decision diagram of its conserved grounds, then walks that."""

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
        self._diagram = diagram(self.torus, min(MAX_NODES, 1 << problem.period.area + 4))
        self._least, self._domains = 0, domains(self.torus)
        self._tables = {1: tables(self.torus, search_order(problem.period, 1))}

    def _search(self, cube: Cube) -> Iterator[Rows]:
        from lacesat.engines.propagate import (
            kernel,
        )  # Numba takes a moment, and only workers need it

        g, pending = self._diagram, [cube]
        while pending:
            cube = pending.pop()
            root = self._compile(cube) if cube else kernel.FULL
            if root == kernel.FULL:
                pending += reversed(children(self.torus, cube))
                continue
            g.head[0], g.depth[0] = root, 0
            while g.depth[0] >= 0:
                rows = np.empty((BATCH, self.problem.period.area), np.uint16)
                yield rows[: kernel.walk(self._tables[len(cube)], g, cube[0], rows)]

    def _compile(self, cube: Cube) -> int:
        from lacesat.engines.propagate import kernel

        if cube[0] != self._least:
            self._least, self._domains = cube[0], restricted(self._domains, self.torus, cube[0])
        if len(cube) not in self._tables:
            order = search_order(self.problem.period, len(cube))
            self._tables[len(cube)] = tables(self.torus, order)
        t, d, g = self._tables[len(cube)], self._domains, self._diagram
        if not kernel.start(t, d, g.words[0], np.array(cube)):
            return kernel.DEAD
        root: int = kernel.compile_diagram(t, d, g)
        self.record(diagrams=1, nodes=int(g.nodes[0]), overflows=int(root == kernel.FULL))
        return root
