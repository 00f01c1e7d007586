"""A finished piece of lace, and the order in which it is worked."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from math import atan2
from typing import Any, NamedTuple

from lacesat.lace.strips.strip import Pass, Strip, end_of, in_order, work_at
from lacesat.model.arc import Arc
from lacesat.model.pattern import Pattern
from lacesat.model.period import Point

MAX_WIDTH, MAX_LENGTH, MAX_POINTS = 64, 400, 8000


class Area(NamedTuple):
    """A region as it was worked. `gimp` is its outline, clockwise from the top, if it has one."""

    name: str
    ground: str
    gimp: tuple[complex, ...] = ()


@dataclass(frozen=True)
class Piece:
    """Arcs in the plane, and the stitch at each vertex.

    An arc that starts at no vertex is a pair that is hung, and one that ends at none is tied off.
    """

    title: str
    background: Pattern
    arcs: frozenset[Arc]
    stitches: Mapping[Point, str] = field(hash=False)
    regions: tuple[Area, ...]
    angle: float
    pin_distance: float

    @property
    def pairs(self) -> int:
        return sum(arc.start not in self.stitches for arc in self.arcs)

    @property
    def gimps(self) -> list[Area]:
        return [area for area in self.regions if area.gimp]

    @property
    def outlines(self) -> list[tuple[complex, ...]]:
        """The line of each gimp."""
        return [area.gimp for area in self.gimps]


def paths_of(piece: Piece) -> list[list[Arc]]:
    """Each pair's arcs, left in to left out. The pairs are in the order in which they hang."""
    arriving: dict[Point, list[Arc]] = defaultdict(list)
    leaving: dict[Point, list[Arc]] = defaultdict(list)
    for arc in sorted(piece.arcs, key=lambda arc: atan2(arc.dy, arc.dx)):
        arriving[end_of(arc)].append(arc)
        leaving[arc.start].insert(0, arc)
    onward = {a: b for point in piece.stitches for a, b in zip(arriving[point], leaving[point])}
    hung = (arc for arc in piece.arcs if arc.start not in piece.stitches)
    paths = [[arc] for arc in sorted(hung, key=lambda arc: (2 * arc.x + arc.dx, arc))]
    for path in paths:
        while path[-1] in onward:
            path.append(onward[path[-1]])
    return paths


class Crossing(NamedTuple):
    """Where an arc meets a gimp: the point, how far round the outline, and which way it goes."""

    x: float
    y: float
    share: float
    inwards: bool


def _cross(a: complex, b: complex) -> float:
    return (a.conjugate() * b).imag


def crossing(outline: tuple[complex, ...], arc: Arc) -> Crossing | None:
    """For a convex outline. An arc crosses it if one end is inside."""
    sides = list(pairwise([*outline, outline[0]]))
    start, step = complex(arc.x, arc.y), complex(arc.dx, arc.dy)
    inside = [all(_cross(b - a, end - a) > 0 for a, b in sides) for end in (start, start + step)]
    if inside[0] == inside[1]:
        return None
    inner, way = (start, step) if inside[0] else (start + step, -step)
    share, i = min(
        (_cross(b - a, a - inner) / _cross(b - a, way), i)
        for i, (a, b) in enumerate(sides)
        if _cross(b - a, way) < 0
    )
    point, lengths = inner + share * way, [abs(b - a) for a, b in sides]
    along = (sum(lengths[:i]) + abs(point - sides[i][0])) / sum(lengths)
    return Crossing(point.real, point.imag, along, inside[1])


def strip_of_piece(piece: Piece) -> Strip:
    """A gimp is two bobbins, which go down either side of their region."""
    arcs = paths_of(piece)
    chains: list[list[Any]] = []
    sides: dict[tuple[int, bool], list[tuple[float, Any]]] = defaultdict(list)
    for pair, path in enumerate(arcs):
        chains.append([])
        for arc in path:
            found = [(crossing(area.gimp, arc), gimp) for gimp, area in enumerate(piece.gimps)]
            for at, gimp in sorted(((at, g) for at, g in found if at), key=lambda c: c[0].inwards):
                is_right = at.share < 0.5
                place = at.x, at.y, Pass(0, gimp, pair, is_right == at.inwards, arc)
                chains[-1].append(place)
                sides[gimp, is_right].append((min(at.share, 1 - at.share), place))
            chains[-1] += [end_of(arc)] if end_of(arc) in piece.stitches else []
    chains += [[place for _, place in sorted(side)] for side in sides.values()]
    points: list[Point] = []
    passes = []
    for place in in_order(chains):
        if len(place) == 2:
            points.append(place)
        else:
            passes.append(place[2]._replace(done=len(points)))
    paths = tuple((path[0].start, *map(end_of, path)) for path in arcs)
    work = work_at(points, paths, piece.stitches.__getitem__)
    return Strip(piece.background, work, paths, tuple(passes), piece=piece)
