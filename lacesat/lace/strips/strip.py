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
from lacesat.lace.strips.pillow import Pillow
from lacesat.model.arc import Arc
from lacesat.model.graph import Graph
from lacesat.model.ground import Ground
from lacesat.model.lattice import LATTICES
from lacesat.model.pattern import Pattern
from lacesat.model.period import Point
from lacesat.structure.embedding import circuits, meetings, pairs
from lacesat.structure.layout import lattice_layout, point_at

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

    A point names a stitch, and `place` says where it lies. Of a graph, `numbers` says which of its
    stitches is worked at each point.
    """

    pattern: Pattern | Graph
    work: tuple[Work, ...]
    paths: tuple[tuple[Point, ...], ...]
    passes: tuple[Pass, ...] = ()
    band: "Band | None" = field(default=None, repr=False, compare=False)
    piece: Finished | None = field(default=None, repr=False, compare=False)
    places: Mapping[Point, complex] = field(default_factory=dict, repr=False, compare=False)
    numbers: Mapping[Point, int] = field(default_factory=dict, repr=False, compare=False)

    def place(self, point: Point) -> complex:
        """As x + yj, in columns and rows. On a lattice it is the point itself."""
        return self.places[point] if point in self.places else complex(*point)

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
    return require_size(width, length)


def require_size(width: int, length: int) -> tuple[int, int]:
    require_whole("the width", width, 1)
    require_whole("the length", length, 1)
    if width * length > MAX_POINTS:
        raise InputError(
            f"{width} columns by {length} rows are past the limit of {MAX_POINTS:,} points"
        )
    return width, length


def in_order(
    chains: Iterable[Sequence[Any]], place: Callable[[Any], complex] = lambda p: complex(*p[:2])
) -> list[Any]:
    """The items of all chains, each after those before it in a chain, and else row by row."""
    order = nx.DiGraph()
    for items in chains:
        order.add_nodes_from(items)
        order.add_edges_from(pairwise(items))

    def key(item: Any) -> tuple[float, float]:
        return round((at := place(item)).imag, 6), at.real

    return list(nx.lexicographical_topological_sort(order, key=key))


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


def _worked(pattern: Pattern, count: int, first: Arc, length: int) -> Strip:
    """So many pairs, of which the leftmost runs along the arc `first`."""
    ground = pattern.ground
    side = 2 * ground.vertices.index(first.start) + (
        meetings(ground)[first.start].left_out != first
    )
    pillow = Pillow(lattice_layout(ground), count, side)
    paths = tuple(tuple(point_at(pillow.place(s)) for s in path) for path in pillow.paths(length))
    points = in_order(path[1:-1] for path in paths)
    return Strip(pattern, work_at(points, paths, pattern.stitch_at), paths)


def strip_of(pattern: Pattern, width: int | None, length: int | None) -> Strip:
    """A strip of a workable ground, with plain edges."""
    pattern = downwards(pattern)
    ground = pattern.ground
    width, length = checked_size(ground, width, length)
    straightest = min(circuits(ground), key=lambda c: sum(abs(arc.dx) for arc in c.arcs))
    count = max(2, -(-width * pairs(ground) // ground.period.columns))
    return _worked(pattern, count, straightest.arcs[0], length)


def strip_of_band(band: "Band", length: int | None) -> Strip:
    ground = band.pattern.ground
    _, length = checked_size(ground, ground.period.columns, length)
    leftmost = meetings(ground)[min(ground.vertices)].left_out
    return replace(_worked(band.pattern, pairs(ground), leftmost, length), band=band)
