"""The engine `backtrack`: Irvine and Ruskey's algorithm, which glues lace paths together.

A ground is a union of lace paths, one for each pair, in which two paths touch at every vertex and
none cross. The search adds one path at a time, and keeps the remaining candidates as a bit set.

This is the reference engine, so it is written to be read, and it uses nothing from `encoding/`. The
paper tries the paths column by column. This tries those through a point that still lacks its second
pair, which reaches the same sets of paths with fewer dead ends.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations
from math import atan2
from typing import NamedTuple

from lacesat.model.arc import Arc
from lacesat.model.geometry import clashes
from lacesat.model.ground import Ground
from lacesat.model.period import Point
from lacesat.model.verify import check
from lacesat.search.engines.base import LabelEngine
from lacesat.search.problem.paths import LacePath, LacePaths
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Cube, Rows

PathSet = int
"""A set of paths: bit i stands for path i."""


class Visit(NamedTuple):
    """One passage of a path through a point: the arcs by which it arrives and leaves."""

    arriving: Arc
    leaving: Arc

    def crosses(self, other: "Visit") -> bool:
        """Say whether two paths swap sides at their common point, rather than just touch."""

        def leans_right_of(a: Arc, b: Arc) -> bool:
            return atan2(a.dy, a.dx) < atan2(b.dy, b.dx)

        arrives_left = leans_right_of(self.arriving, other.arriving)
        return arrives_left == leans_right_of(self.leaving, other.leaving)


def _path_set(numbers: Iterable[int]) -> PathSet:
    bits = bytearray()
    for number in numbers:
        bits.extend(bytes(max(0, number // 8 + 1 - len(bits))))
        bits[number // 8] |= 1 << number % 8
    return int.from_bytes(bits, "little")


class BacktrackEngine(LabelEngine):
    """Searches depth first over sets of lace paths, and verifies each ground that they make.

    Its tables give the set of paths that run `along` an arc, that go `through` a point or
    `twice_through` it, and that are `ruled_out` once a chosen path makes a visit.
    """

    def __init__(self, problem: Problem, seed: int = 0) -> None:
        super().__init__(problem, seed)
        self.period = problem.period
        self.clashing: dict[Arc, set[Arc]] = defaultdict(set)
        for first, second in clashes(self.period, self.torus.arcs):
            self.clashing[first].add(second)
            self.clashing[second].add(first)
        placed = (
            self._place(path, column)
            for column in range(self.period.columns)
            for path in LacePaths(self.period.rows, problem.steps)
        )
        self.paths = [path for path in placed if path]

        numbers_with: dict[Visit, list[int]] = defaultdict(list)
        for number, path in enumerate(self.paths):
            for visit in path:
                numbers_with[visit].append(number)
        paths_with = {visit: _path_set(numbers) for visit, numbers in numbers_with.items()}
        self.along: dict[Arc, PathSet] = defaultdict(int)
        self.through: dict[Point, PathSet] = defaultdict(int)
        self.twice_through: dict[Point, PathSet] = defaultdict(int)
        visits_at: dict[Point, list[Visit]] = defaultdict(list)
        for visit, paths in paths_with.items():
            point = visit.leaving.start
            self.along[visit.leaving] |= paths
            self.twice_through[point] |= self.through[point] & paths
            self.through[point] |= paths
            visits_at[point].append(visit)
        self.ruled_out: dict[Visit, PathSet] = {}
        for visit in paths_with:
            point = visit.leaving.start
            paths = self.twice_through[point]
            for arc in {visit.leaving, *self.clashing[visit.leaving]}:
                paths |= self.along[arc]
            for other in filter(visit.crosses, visits_at[point]):
                paths |= paths_with[other]
            self.ruled_out[visit] = paths

    def _place(self, path: LacePath, column: int) -> frozenset[Visit] | None:
        """Return the visits of a path begun in a column, or None if it collides with itself."""
        arcs: list[Arc] = []
        x, y = column, path.row
        for dx, dy in path.steps:
            arc = Arc(x, y, dx, dy).wrapped(self.period)
            if arc in arcs or not self.clashing[arc].isdisjoint([*arcs, arc]):
                return None
            arcs.append(arc)
            x, y = x + dx, y + dy
        visits = [Visit(arcs[i - 1], arc) for i, arc in enumerate(arcs)]
        if max(Counter(arc.start for arc in arcs).values()) > 2 or any(
            a.leaving.start == b.leaving.start and a.crosses(b) for a, b in combinations(visits, 2)
        ):
            return None
        return frozenset(visits)

    def _search(self, cube: Cube) -> Iterator[Rows]:
        needed: set[Arc] = set()
        candidates = (1 << len(self.paths)) - 1
        for label, slots in zip(cube, self.torus.slot_arcs[: len(cube)].tolist()):
            for slot, arc in enumerate(self.torus.arcs[number] for number in slots):
                if slot in self.torus.alphabet.labels[label]:
                    needed.add(arc)
                else:
                    candidates &= ~self.along[arc]
        for arcs in self._glue(frozenset(), set(), candidates, needed):
            ground = Ground(self.period, arcs)
            if ground.canonical(self.problem.steps) == ground and check(ground):
                yield self.torus.rows_of([ground])

    def _glue(
        self, arcs: frozenset[Arc], half_used: set[Point], candidates: PathSet, needed: set[Arc]
    ) -> Iterator[frozenset[Arc]]:
        """Yield every way to add candidate paths to `arcs` until no point is `half_used`.

        A point is half used if just one pair passes it. `needed` has the arcs that the cube
        requires. The search branches on the half-used point or needed arc with fewest candidates.
        """
        self.record(nodes=1)
        if arcs and not half_used:
            # A further path could touch none of these, so the ground would be disconnected.
            if needed <= arcs:
                yield arcs
            return
        requirements = [self.through[p] for p in sorted(half_used)] + [
            self.along[a] for a in sorted(needed - arcs)
        ]
        choices = min(
            (candidates & paths for paths in requirements), key=int.bit_count, default=candidates
        )
        while choices:
            number = choices.bit_length() - 1
            choices ^= 1 << number
            candidates ^= 1 << number
            path, still_half_used, remaining = self.paths[number], set(half_used), candidates
            for visit in path:
                point = visit.leaving.start
                remaining &= ~self.ruled_out[visit]
                if point in still_half_used:
                    remaining &= ~self.through[point]
                still_half_used ^= {point}
            more = arcs.union(visit.leaving for visit in path)
            yield from self._glue(more, still_half_used, remaining, needed)
