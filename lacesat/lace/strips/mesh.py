"""A free choice of arcs on a strip or a patch, as clauses. Edges and seams are both found on one.

It shares no code with the verifiers. Arc i of the candidates is variable i + 1.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations, product
from typing import Any

from lacesat.model.arc import Arc
from lacesat.model.period import Point
from lacesat.model.steps import Step

Clause = list[int]
SOLVER = "glucose4"


def _meet(first: Step, offset: Point, second: Step) -> bool:
    """Whether arcs from the origin and from `offset` share more than an end point."""
    (dx, dy), (x, y), (ex, ey) = first, offset, second
    area, along_first, along_second = dx * ey - dy * ex, x * ey - y * ex, x * dy - y * dx
    if area:
        shares = along_first / area, along_second / area
        return all(0 <= share <= 1 for share in shares) and not set(shares) <= {0, 1}
    ends = sorted([x * dx + y * dy, (x + ex) * dx + (y + ey) * dy])
    return not along_second and max(ends[0], 0) < min(ends[1], dx * dx + dy * dy)


@cache
def _rival_starts(first: Step, second: Step) -> list[Point]:
    xs, ys = (
        range(min(0, a) - max(0, b), max(0, a) - min(0, b) + 1) for a, b in zip(first, second)
    )
    offsets = (offset for offset in product(xs, ys) if (offset, first) != ((0, 0), second))
    return [offset for offset in offsets if _meet(first, offset, second)]


class Mesh:
    """Each of the `points` has no arcs, or two in and two out. Other points are not limited.

    With `rows`, it repeats downwards after so many.
    """

    def __init__(self, arcs: Iterable[Arc], points: Iterable[Point], rows: int = 0) -> None:
        self.arcs, self.rows = sorted(set(arcs)), rows
        self.variable = {arc: i for i, arc in enumerate(self.arcs, 1)}
        self.vertex = {point: i for i, point in enumerate(sorted(points), len(self.arcs) + 1)}
        self.size = len(self.arcs) + len(self.vertex)
        self.leaving: dict[Point, list[int]] = defaultdict(list)
        self.arriving: dict[Point, list[int]] = defaultdict(list)
        for arc, variable in self.variable.items():
            self.leaving[arc.start].append(variable)
            self.arriving[self.end(arc)].append(variable)

    def wrap(self, x: int, y: int) -> Point:
        return x, y % self.rows if self.rows else y

    def end(self, arc: Arc) -> Point:
        return self.wrap(arc.x + arc.dx, arc.y + arc.dy)

    def arc(self, variable: int) -> Arc:
        return self.arcs[variable - 1]

    def at(self, point: Point) -> list[int]:
        return self.leaving[point] + self.arriving[point]

    def present(self, model: Sequence[int]) -> set[Arc]:
        return {arc for arc, literal in zip(self.arcs, model) if literal > 0}

    def degrees(self) -> Iterator[Clause]:
        for point, vertex in self.vertex.items():
            for side in (self.leaving[point], self.arriving[point]):
                yield from ([-a, -b, -c] for a, b, c in combinations(side, 3))
                yield from ([-arc, vertex] for arc in side)
                yield from ([-vertex, *(b for b in side if b != a)] for a in side or [0])

    def crossings(self) -> Iterator[Clause]:
        steps = sorted({arc.step for arc in self.arcs})
        rivals = {
            first: [(i, j, *second) for second in steps for i, j in _rival_starts(first, second)]
            for first in steps
        }
        variables: dict[Any, int] = self.variable
        for (x, y, dx, dy), mine in self.variable.items():
            for i, j, ex, ey in rivals[dx, dy]:
                if (theirs := variables.get((*self.wrap(x + i, y + j), ex, ey), 0)) >= mine:
                    yield [-mine, -theirs] if theirs > mine else [-mine]

    def straight(self, x: int, rows: Iterable[int]) -> Iterator[Clause]:
        """Vertical arcs cover the column from each of these rows to the next."""
        for y in rows:
            over = (Arc(*self.wrap(x, y - up), 0, dy) for up, dy in ((0, 1), (0, 2), (1, 2)))
            yield [self.variable[arc] for arc in over if arc in self.variable]

    def crossed_through(self, point: Point) -> Iterator[Clause]:
        """A pair that comes to a passive from one side goes on to the other."""
        for a, b in product(self.arriving[point], self.leaving[point]):
            if self.arc(a).dx * self.arc(b).dx < 0:
                yield [-a, -b]

    def parts(self, present: Collection[Arc]) -> list[set[Point]]:
        """The vertices, as they hang together."""
        beside: dict[Point, list[Point]] = defaultdict(list)
        for arc in sorted(present):
            if (start := arc.start) in self.vertex and (end := self.end(arc)) in self.vertex:
                beside[start].append(end)
                beside[end].append(start)
            else:
                beside[start if start in self.vertex else self.end(arc)] += []
        found = []
        while beside:
            reached = [next(iter(beside))]
            for point in reached:
                reached += beside.pop(point, [])
            found.append(set(reached))
        return found

    def cuts(self, present: Collection[Arc]) -> list[Clause]:
        """If the arcs fall apart: for each part, that it is left, or joined to the rest."""
        parts, clauses = self.parts(present), []
        for part, other in zip(parts, parts[1:] + parts[:1]) if parts[1:] else ():
            near = ((v, self.arc(v)) for point in sorted(part) for v in self.at(point))
            ends = ((v, {arc.start, self.end(arc)} - part) for v, arc in near)
            joins = [v for v, beyond in ends if beyond and beyond <= self.vertex.keys()]
            clauses.append([-self.vertex[min(part)], -self.vertex[min(other)], *joins])
        return clauses

    def solve(self, solver: Any, assumptions: list[int], conflicts: int) -> list[int] | bool | None:
        """A model that hangs together, False if there is none, or None past so many conflicts."""
        while True:
            solver.conf_budget(conflicts)
            if not (answer := solver.solve_limited(assumptions=assumptions)):
                return None if answer is None else False
            model: list[int] = solver.get_model()
            if not (cuts := self.cuts(self.present(model))):
                return model
            solver.append_formula(cuts)
