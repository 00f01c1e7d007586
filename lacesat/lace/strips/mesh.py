"""A SAT encoding of "choose some of these arcs so that they make lace", for edges and seams.

There is one variable for each candidate arc, and one for each point that may hold a stitch. Degrees
and crossings are encoded directly. Connectivity is enforced lazily: when a model falls apart, cut
clauses are added and the solver runs again, as in subtour elimination.

The encoding shares no code with the verifiers that check its results.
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


def _intersect(first: Step, offset: Point, second: Step) -> bool:
    """Return whether arcs from the origin and from `offset` share more than an end point."""
    (dx, dy), (x, y), (ex, ey) = first, offset, second
    determinant, along_first, along_second = dx * ey - dy * ex, x * ey - y * ex, x * dy - y * dx
    if determinant:
        # The lines meet at one point, at these fractions of the way along the two arcs.
        fractions = along_first / determinant, along_second / determinant
        return all(0 <= fraction <= 1 for fraction in fractions) and not set(fractions) <= {0, 1}
    # The arcs are parallel. They overlap if they are collinear and their projections overlap.
    ends = sorted([x * dx + y * dy, (x + ex) * dx + (y + ey) * dy])
    return not along_second and max(ends[0], 0) < min(ends[1], dx * dx + dy * dy)


@cache
def _conflicting_offsets(first: Step, second: Step) -> list[Point]:
    """Return the starts from which the step `second` intersects `first` from the origin."""
    xs, ys = (
        range(min(0, a) - max(0, b), max(0, a) - min(0, b) + 1) for a, b in zip(first, second)
    )
    offsets = (offset for offset in product(xs, ys) if (offset, first) != ((0, 0), second))
    return [offset for offset in offsets if _intersect(first, offset, second)]


class Mesh:
    """The variables and clauses for choosing among candidate arcs.

    Each of the `points` must have no arcs, or two in and two out. Other points are unconstrained.
    With `rows`, the mesh is a cylinder: it repeats downwards after that many rows.

    `variable` numbers the sorted arcs from 1. `vertex` goes on to number the points, and a point's
    variable is true if it holds a stitch. `size` is the number of variables. `leaving` and
    `arriving` list the variables of each point's arcs.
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
        """Return the variables of all arcs that leave a point or arrive at it."""
        return self.leaving[point] + self.arriving[point]

    def present(self, model: Sequence[int]) -> set[Arc]:
        """Return the arcs that are true in a model."""
        return {arc for arc, literal in zip(self.arcs, model) if literal > 0}

    def degrees(self) -> Iterator[Clause]:
        """Yield clauses that give a vertex two arcs in and two out, and an unused point none."""
        for point, vertex in self.vertex.items():
            for side in (self.leaving[point], self.arriving[point]):
                # At most two arcs; any arc makes the point a vertex; a vertex has at least two.
                yield from ([-a, -b, -c] for a, b, c in combinations(side, 3))
                yield from ([-arc, vertex] for arc in side)
                yield from ([-vertex, *(b for b in side if b != a)] for a in side or [0])

    def crossings(self) -> Iterator[Clause]:
        """Yield a clause against each two arcs that intersect, or one that meets its own repeat."""
        steps = sorted({arc.step for arc in self.arcs})
        conflicting = {
            first: [
                (i, j, *second) for second in steps for i, j in _conflicting_offsets(first, second)
            ]
            for first in steps
        }
        variables: dict[Any, int] = self.variable
        for (x, y, dx, dy), this in self.variable.items():
            for i, j, ex, ey in conflicting[dx, dy]:
                if (other := variables.get((*self.wrap(x + i, y + j), ex, ey), 0)) >= this:
                    yield [-this, -other] if other > this else [-this]

    def straight(self, x: int, rows: Iterable[int]) -> Iterator[Clause]:
        """Yield clauses that vertical arcs cover column x, from each of `rows` to the next row."""
        for y in rows:
            over = (Arc(*self.wrap(x, y - up), 0, dy) for up, dy in ((0, 1), (0, 2), (1, 2)))
            yield [self.variable[arc] for arc in over if arc in self.variable]

    def crossed_through(self, point: Point) -> Iterator[Clause]:
        """Yield clauses that a pair which reaches a passive from one side goes on to the other."""
        for a, b in product(self.arriving[point], self.leaving[point]):
            if self.arc(a).dx * self.arc(b).dx < 0:
                yield [-a, -b]

    def parts(self, present: Collection[Arc]) -> list[set[Point]]:
        """Return the connected components of the mesh's points, under the arcs `present`."""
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
        """Return a cut clause for each component, or none if the arcs are connected.

        The clause says: if this component's least point and the next component's are both vertices,
        then some arc joins this component to a point outside it.
        """
        parts, clauses = self.parts(present), []
        if len(parts) < 2:
            return []
        for part, other in zip(parts, parts[1:] + parts[:1]):
            near = ((v, self.arc(v)) for point in sorted(part) for v in self.at(point))
            ends = ((v, {arc.start, self.end(arc)} - part) for v, arc in near)
            joins = [v for v, beyond in ends if beyond and beyond <= self.vertex.keys()]
            clauses.append([-self.vertex[min(part)], -self.vertex[min(other)], *joins])
        return clauses

    def solve(self, solver: Any, assumptions: list[int], conflicts: int) -> list[int] | bool | None:
        """Return a connected model, False if there is none, or None if the budget runs out.

        Each call of the solver may take `conflicts` conflicts. The cut clauses stay in the solver.
        """
        while True:
            solver.conf_budget(conflicts)
            if not (answer := solver.solve_limited(assumptions=assumptions)):
                return None if answer is None else False
            model: list[int] = solver.get_model()
            if not (cuts := self.cuts(self.present(model))):
                return model
            solver.append_formula(cuts)
