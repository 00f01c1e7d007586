"""A strip of lace: which pairs meet, in which order, and the braid that they make.

The plane splits into the non-crossing paths of single pairs. A strip takes some neighbouring ones,
so its number of pairs cannot change. Where an outer pair would have met a pair beyond the edge, it
is twisted round an edge pin.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import networkx as nx

from lacesat.errors import InputError, require_whole
from lacesat.formats.facts import read_valid
from lacesat.formats.reader import Source
from lacesat.model.arc import Arc
from lacesat.model.embedding import circuits, meetings, pairs
from lacesat.model.ground import Ground
from lacesat.model.pattern import Pattern
from lacesat.model.period import Point

EDGE_STITCH = "TpT"
MAX_POINTS = 100_000

Generator = tuple[int, int]
"""(i, 1) is σ_i: thread i passes over its right neighbour. (i, -1) passes under."""


class Work(NamedTuple):
    """A stitch of two neighbouring pairs at a point, or one outer pair at an edge pin."""

    point: Point
    pairs: tuple[int, ...]
    stitch: str

    def crossings(self, action: str) -> list[Generator]:
        """What one letter of the stitch does. Pair i holds the threads 2i and 2i + 1."""
        twists = [(2 * pair, -1) for pair in self.pairs]
        cross = [(2 * self.pairs[0] + 1, 1)]
        return {"C": cross, "T": twists, "L": twists[:1], "R": twists[1:], "p": []}[action]


@dataclass(frozen=True)
class Strip:
    """The work in order, and each pair's path from above the strip to below it.

    Pairs and threads are numbered by position, from 0 at the left.
    """

    pattern: Pattern
    work: tuple[Work, ...]
    paths: tuple[tuple[Point, ...], ...]

    @property
    def pairs(self) -> int:
        return len(self.paths)

    @property
    def braid(self) -> list[Generator]:
        return [g for work in self.work for action in work.stitch for g in work.crossings(action)]

    @property
    def braid_word(self) -> str:
        """The braid as text, in which s1 is σ_1 and s0^-1 the inverse of σ_0."""
        return " ".join(f"s{i}" if sign > 0 else f"s{i}^-1" for i, sign in self.braid)


def downwards(pattern: Pattern) -> Pattern:
    """The pattern, turned round if it was drawn to be worked upwards."""
    period = pattern.ground.period
    if sum(arc.dy for arc in pattern.ground.arcs) > 0:
        return pattern
    ground = Ground.from_arcs(period, [(-x, -y, -dx, -dy) for x, y, dx, dy in pattern.ground.arcs])
    stitches = {period.wrap(-x, -y): word for (x, y), word in pattern.stitches.items()}
    return replace(pattern, ground=ground, stitches=stitches)


def _end(arc: Arc) -> Point:
    return arc.x + arc.dx, arc.y + arc.dy


class _Plane:
    """Following pairs through the repeats. Arcs here are not wrapped."""

    def __init__(self, ground: Ground) -> None:
        self.period, self.meetings = ground.period, meetings(ground)
        # A vertex that a pair reaches by going up is worked with the lowest row that it waits for.
        self._delay = dict.fromkeys(self.meetings, 0)
        pending = [arc for arc in ground.arcs if arc.dy < 0]
        while pending:
            arc = pending.pop()
            end = arc.end(self.period)
            if self._delay[arc.start] - arc.dy > self._delay[end]:
                self._delay[end] = self._delay[arc.start] - arc.dy
                pending += [self.meetings[end].left_out, self.meetings[end].right_out]

    def row(self, point: Point) -> int:
        return point[1] + self._delay[self.period.wrap(*point)]

    def arrives_left(self, arc: Arc) -> bool:
        return self.meetings[arc.end(self.period)].left_in.step == arc.step

    def after(self, arc: Arc, left: bool | None = None) -> Arc:
        meeting = self.meetings[arc.end(self.period)]
        left = self.arrives_left(arc) if left is None else left
        return Arc(*_end(arc), *(meeting.left_out if left else meeting.right_out).step)

    def before(self, arc: Arc) -> Arc:
        meeting = self.meetings[self.period.wrap(*arc.start)]
        dx, dy = (meeting.left_in if meeting.left_out.step == arc.step else meeting.right_in).step
        return Arc(arc.x - dx, arc.y - dy, dx, dy)

    def neighbour(self, arc: Arc) -> Arc:
        """An arc of the next pair to the right."""
        while not self.arrives_left(arc):
            arc = self.after(arc)
        return self.after(arc, left=False)

    def entering(self, arc: Arc) -> Arc:
        """The arc by which this pair reaches row 0."""
        while self.row(_end(arc)) < 0:
            arc = self.after(arc)
        while self.row(arc.start) >= 0:
            arc = self.before(arc)
        return arc

    def path(self, arc: Arc, length: int) -> Iterator[Point]:
        yield from (arc.start, _end(arc))
        while self.row(_end(arc)) < length:
            arc = self.after(arc)
            yield _end(arc)


def default_size(side: int, least: int = 8) -> int:
    """Whole repeats, two if they are not large, and at least `least` points."""
    return side * max(2 if side <= 16 else 1, -(-least // side))


def checked_size(ground: Ground, width: int | None, length: int | None) -> tuple[int, int]:
    width = default_size(ground.period.columns) if width is None else width
    length = default_size(ground.period.rows) if length is None else length
    require_whole("the width", width, 1)
    require_whole("the length", length, 1)
    if width * length > MAX_POINTS:
        raise InputError(
            f"{width} columns by {length} rows are past the limit of {MAX_POINTS:,} points"
        )
    return width, length


def strip(source: Source, *, width: int | None = None, length: int | None = None) -> Strip:
    """A strip of about `width` columns and of `length` rows.

    >>> piece = strip(read_valid("torchon").with_stitches("CT"), width=2, length=1)
    >>> piece.pairs, piece.braid_word
    (2, 's1 s0^-1 s2^-1')
    """
    pattern = downwards(read_valid(source))
    ground = pattern.ground
    width, length = checked_size(ground, width, length)
    plane = _Plane(ground)
    straightest = min(circuits(ground), key=lambda c: sum(abs(arc.dx) for arc in c.arcs))
    arc, paths = straightest.arcs[0], []
    for _ in range(max(2, -(-width * pairs(ground) // ground.period.columns))):
        arc = plane.entering(arc)
        paths.append(tuple(plane.path(arc, length)))
        arc = plane.neighbour(arc)

    order = nx.DiGraph()
    meeting: dict[Point, list[int]] = {}
    for pair, path in enumerate(paths):
        for point in path[1:-1]:
            meeting.setdefault(point, []).append(pair)
        order.add_nodes_from(path[1:-1])
        order.add_edges_from(pairwise(path[1:-1]))
    work = (
        Work(p, tuple(meeting[p]), pattern.stitch_at(p) if meeting[p][1:] else EDGE_STITCH)
        for p in nx.lexicographical_topological_sort(order, key=lambda p: (plane.row(p), p[0]))
    )
    return Strip(pattern, tuple(work), tuple(paths))
