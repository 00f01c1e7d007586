"""A strip of lace: which pairs meet, in which order, and the braid that they make.

The plane splits into the non-crossing paths of single pairs. A strip takes some neighbouring ones,
so its number of pairs cannot change. Where an outer pair would have met a pair beyond the edge, it
is twisted round an edge pin.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import networkx as nx

from lacesat.errors import InputError, require_whole
from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.lattice import LATTICES
from lacesat.model.pattern import Pattern
from lacesat.model.period import Point
from lacesat.structure.embedding import Meeting, circuits, meetings, pairs

if TYPE_CHECKING:
    from lacesat.lace.strips.edges import Band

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


class Pass(NamedTuple):
    """A gimp goes between the two threads of a pair, once so many stitches are `done`."""

    done: int
    gimp: int
    pair: int
    rightwards: bool
    arc: Arc


class Finished(Protocol):
    """What the pictures need of the piece that a strip works."""

    @property
    def stitches(self) -> Mapping[Point, str]: ...

    @property
    def outlines(self) -> list[tuple[complex, ...]]: ...


@dataclass(frozen=True)
class Strip:
    """The work in order, and each pair's path from above the strip to below it.

    Pairs and threads are numbered by position, from 0 at the left. With edges, it has a `band`, and
    `pattern` is the whole width of that. Of a composed `piece`, `pattern` is the background.
    """

    pattern: Pattern
    work: tuple[Work, ...]
    paths: tuple[tuple[Point, ...], ...]
    passes: tuple[Pass, ...] = ()
    band: "Band | None" = field(default=None, repr=False, compare=False)
    piece: Finished | None = field(default=None, repr=False, compare=False)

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
    return replace(pattern, ground=ground.on(pattern.ground.lattice), stitches=stitches)


def end_of(arc: Arc) -> Point:
    return arc.x + arc.dx, arc.y + arc.dy


class _Pillow:
    """Neighbouring pairs in the plane, each hanging on an arc. Arcs here are not wrapped."""

    def __init__(self, ground: Ground, count: int, first: Arc) -> None:
        self.period, self.meetings = ground.period, meetings(ground)
        arcs = [first]
        while len(arcs) < count:
            arcs.append(self._neighbour(arcs[-1]))
        up = (max(arc.y for arc in arcs) // self.period.rows + 2) * self.period.rows
        self.hanging = [arc._replace(y=arc.y - up) for arc in arcs]

    def _meeting(self, point: Point) -> Meeting:
        return self.meetings[self.period.wrap(*point)]

    def _arrives_left(self, arc: Arc) -> bool:
        return self._meeting(end_of(arc)).left_in.step == arc.step

    def _after(self, arc: Arc) -> Arc:
        meeting = self._meeting(end_of(arc))
        out = meeting.left_out if self._arrives_left(arc) else meeting.right_out
        return Arc(*end_of(arc), *out.step)

    def _neighbour(self, arc: Arc) -> Arc:
        """Where the next pair to the right can hang: by a stitch of the two, towards row 0."""
        if arc.y < 0:
            while not self._arrives_left(arc):
                arc = self._after(arc)
            return _arriving(end_of(arc), self._meeting(end_of(arc)).right_in)
        while (meeting := self._meeting(arc.start)).left_out.step != arc.step:
            arc = _arriving(arc.start, meeting.right_in)
        return Arc(*arc.start, *meeting.right_out.step)

    def work_down_to(self, row: int) -> list[list[Point]]:
        """Work what lies above a row, and whatever that waits for. Returns each pair's path."""
        hanging = self.hanging
        paths = [[arc.start, end_of(arc)] for arc in hanging]
        for first in range(len(hanging)):
            waiting: list[int] = []
            while waiting or end_of(hanging[first])[1] < row:
                pair = waiting.pop() if waiting else first
                other = pair + 1 if self._arrives_left(hanging[pair]) else pair - 1
                inside = 0 <= other < len(hanging)
                if inside and end_of(hanging[other]) != end_of(hanging[pair]):
                    waiting += [pair, other]
                    continue
                for moved in (pair, other) if inside else (pair,):
                    hanging[moved] = self._after(hanging[moved])
                    paths[moved].append(end_of(hanging[moved]))
        return paths


def _arriving(point: Point, like: Arc) -> Arc:
    return Arc(point[0] - like.dx, point[1] - like.dy, *like.step)


def default_size(side: int, least: int = 8) -> int:
    """Whole repeats, two if they are not large, and at least `least` points."""
    return side * max(2 if side <= 16 else 1, -(-least // side))


def checked_size(ground: Ground, width: int | None, length: int | None) -> tuple[int, int]:
    width = (
        default_size(ground.period.columns, 8 * LATTICES[ground.lattice].spacing)
        if width is None
        else width
    )
    length = default_size(ground.period.rows) if length is None else length
    require_whole("the width", width, 1)
    require_whole("the length", length, 1)
    if width * length > MAX_POINTS:
        raise InputError(
            f"{width} columns by {length} rows are past the limit of {MAX_POINTS:,} points"
        )
    return width, length


def in_order(chains: Iterable[Sequence[Any]]) -> list[Any]:
    """The places of all chains, each after those before it in a chain, and else row by row."""
    order = nx.DiGraph()
    for places in chains:
        order.add_nodes_from(places)
        order.add_edges_from(pairwise(places))
    return list(nx.lexicographical_topological_sort(order, key=lambda place: (place[1], place[0])))


def work_at(
    points: Iterable[Point], paths: Sequence[Sequence[Point]], stitch_at: Callable[[Point], str]
) -> tuple[Work, ...]:
    meeting: dict[Point, list[int]] = {}
    for pair, path in enumerate(paths):
        for point in path[1:-1]:
            meeting.setdefault(point, []).append(pair)
    return tuple(
        Work(p, tuple(meeting[p]), stitch_at(p) if meeting[p][1:] else EDGE_STITCH) for p in points
    )


def _worked(pattern: Pattern, pillow: _Pillow, length: int) -> Strip:
    pillow.work_down_to(0)
    paths = tuple(map(tuple, pillow.work_down_to(length)))
    points = in_order(path[1:-1] for path in paths)
    return Strip(pattern, work_at(points, paths, pattern.stitch_at), paths)


def strip_of(pattern: Pattern, width: int | None, length: int | None) -> Strip:
    """A strip of a workable ground, with plain edges."""
    pattern = downwards(pattern)
    ground = pattern.ground
    width, length = checked_size(ground, width, length)
    straightest = min(circuits(ground), key=lambda c: sum(abs(arc.dx) for arc in c.arcs))
    count = max(2, -(-width * pairs(ground) // ground.period.columns))
    return _worked(pattern, _Pillow(ground, count, straightest.arcs[0]), length)


def strip_of_band(band: "Band", length: int | None) -> Strip:
    ground = band.pattern.ground
    _, length = checked_size(ground, ground.period.columns, length)
    leftmost = meetings(ground)[min(ground.vertices)].left_out
    return replace(
        _worked(band.pattern, _Pillow(ground, pairs(ground), leftmost), length), band=band
    )
