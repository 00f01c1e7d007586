"""The engine `backtrack`: the paper's algorithm, which glues lace paths together.

It is the reference, so it is written to be read, and it uses nothing from `encoding/`. The paper
tries the paths column by column. This tries those through a point that still lacks its second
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
    """A path passing a point."""

    arriving: Arc
    leaving: Arc

    def crosses(self, other: "Visit") -> bool:
        """Whether two visits to one point change sides there, in a transverse intersection."""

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
    """Searches depth first over sets of lace paths, and verifies each ground that they make."""

    def __init__(self, problem: Problem, seed: int = 0) -> None:
        super().__init__(problem, seed)
        self.period = problem.period
        self.clashing: dict[Arc, set[Arc]] = defaultdict(set)
        for first, second in clashes(self.period, self.torus.arcs):
            self.clashing[first].add(second)
            self.clashing[second].add(first)
        laid = (
            self._lay(path, column)
            for column in range(self.period.columns)
            for path in LacePaths(self.period.rows, problem.steps)
        )
        self.paths = [path for path in laid if path]

        making: dict[Visit, list[int]] = defaultdict(list)
        for number, path in enumerate(self.paths):
            for visit in path:
                making[visit].append(number)
        paths_with = {visit: _path_set(numbers) for visit, numbers in making.items()}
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

    def _lay(self, path: LacePath, column: int) -> frozenset[Visit] | None:
        """The path from that column, or None if it runs into itself round the torus."""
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
        self, arcs: frozenset[Arc], lone: set[Point], candidates: PathSet, needed: set[Arc]
    ) -> Iterator[frozenset[Arc]]:
        """Every way to add candidates until no point is `lone`, passed by just one pair."""
        self.record(nodes=1)
        if arcs and not lone:
            # A further path could touch none of these, so the ground would fall apart.
            if needed <= arcs:
                yield arcs
            return
        wants = [self.through[p] for p in sorted(lone)] + [
            self.along[a] for a in sorted(needed - arcs)
        ]
        choices = min((candidates & want for want in wants), key=int.bit_count, default=candidates)
        while choices:
            number = choices.bit_length() - 1
            choices ^= 1 << number
            candidates ^= 1 << number
            path, still_lone, remaining = self.paths[number], set(lone), candidates
            for visit in path:
                point = visit.leaving.start
                remaining &= ~self.ruled_out[visit]
                if point in still_lone:
                    remaining &= ~self.through[point]
                still_lone ^= {point}
            more = arcs.union(visit.leaving for visit in path)
            yield from self._glue(more, still_lone, remaining, needed)
