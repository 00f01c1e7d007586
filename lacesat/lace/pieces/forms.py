"""Laying out a piece that repeats: straight on, round corners, or in a ring.

At a corner the work goes down to a *mitre*, a diagonal line with no stitch (o) on it, which each
pair crosses once:

    . o . o . o
    \\ . o . o .
      \\ . o . o
        \\ . o .

The next side starts on the opposite diagonal, and is rotated by a quarter, so that the two lines
coincide. Any two such cuts have the same number of pairs, so the sides can always be joined. A ring
is a straight piece mapped onto a polar grid.

Positions are complex numbers, column + row * 1j. A `Stretch` is a straight run of the piece, held
as the stitches of each pair.
"""

import cmath
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import pairwise, product
from math import tau
from typing import NamedTuple

from lacesat.errors import InputError
from lacesat.lace.pieces.piece import Form, Piece
from lacesat.lace.pieces.stretch import Stretch
from lacesat.lace.strips.footside_work import AT_A_CORNER
from lacesat.lace.strips.strip import end_of
from lacesat.model.period import Point

MAX_GROWTH = 3
"""A ring's outer pins are at most this many times as far apart as its inner ones."""
MAX_INNER_PASSIVES = 3
"""The most passives that fit in the inner footside of a corner or a ring."""

Bend = Callable[[complex], complex]
"""A map from a position on the straight lattice to its place in the finished lace."""


class Mitre(NamedTuple):
    """The diagonal line along which a side of the piece meets a corner.

    `outer` is the column of the outer edge, and `row` the row of the side's nearest pin on that
    edge. The line meets the edge one row after that pin if it ends a side (`way` is 1), and one row
    before if it starts one (`way` is -1).
    """

    row: int
    way: int
    outer: int

    def beyond(self, point: Point) -> int:
        """Return how many rows a point lies past the line: negative on the side that is worked."""
        return self.way * (point[1] - self.row) + abs(point[0] - self.outer) - 1

    @property
    def tip(self) -> complex:
        """The point at which the line meets the outer edge."""
        return complex(self.outer, self.row + self.way)


def _indivisible_parts(stretch: Stretch) -> list[tuple[str, set[Point]]]:
    """Return the name and points of each motif and gimp region. No cut should divide these."""
    parts = [(placed.name, set(placed.points)) for placed in stretch.motifs]
    return parts + [(area.name, stretch.within(area.gimp)) for area in stretch.piece.gimps]


def _unrolled_stretch(piece: Piece, form: Form, last: int) -> Stretch:
    """Return rows 0 to `last` of a repeating piece, with a wide margin before and after.

    The margin holds any motif, gimp or mitre that reaches past those rows.
    """
    spare = 3 * form.rows + 2 * piece.width
    return Stretch.of(piece.unrolled(-spare, last + spare))


def _possible_mitres(sample: Stretch, form: Form, way: int) -> dict[Mitre, set[str]]:
    """Return the usable mitres in one repeat, each with the names of the parts that it cuts.

    A mitre is usable if it has no stitch on it, and only torchon's diagonals and the edge pairs
    cross it. Raise InputError if there is none.
    """
    last, parts = sample.piece.width - 1, _indivisible_parts(sample)
    outer = 0 if form.outside == "left" else last
    across = (way if outer == 0 else -way), 1
    found = {}
    for row in range(-(form.rows // 2), form.rows - form.rows // 2):
        mitre = Mitre(row, way, outer)
        # The product is negative if an arc crosses the line, and 0 if it has an end on it.
        sides = ((mitre.beyond(a.start) * mitre.beyond(end_of(a)), a) for a in sample.piece.arcs)
        if all(
            sign == -1 and (arc.step == across or (arc.step == (0, 2) and arc.x in (0, last)))
            for sign, arc in sides
            if sign <= 0
        ):
            found[mitre] = {n for n, at in parts if len({mitre.beyond(p) < 0 for p in at}) > 1}
    if not found:
        raise InputError(
            "a corner needs a diagonal across the whole width with only torchon beside it; "
            "lengthen the repeat, or make its other grounds smaller"
        )
    return found


@lru_cache(maxsize=1)
def mitres(piece: Piece) -> tuple[Mitre, Mitre, set[str]]:
    """Choose the mitres for a piece's corners.

    Return the one at which a side starts, the one at which it stops, and the names of the motifs
    and gimps that they cut. The second is still to be moved down by the side's repeats.

    In order of importance, the mitres should lie between two fans, cut the fewest parts, mirror
    each other, and be near each other and near row 0.
    """
    assert piece.form
    sample, rows = _unrolled_stretch(piece, piece.form, 0), piece.form.rows
    starts, stops = (_possible_mitres(sample, piece.form, way) for way in (-1, 1))
    rims = {y % rows for placed in piece.motifs for _, y in placed.rim}
    taken = {(x, y % rows) for _, points in _indivisible_parts(sample) for x, y in points}

    def cost(start: Mitre, stop: Mitre) -> tuple[int, ...]:
        through_fans = sum(mitre.row % rows not in rims for mitre in (start, stop))
        is_asymmetric = any((x, (start.row + stop.row - y) % rows) not in taken for x, y in taken)
        cut_parts = len(starts[start]) + len(stops[stop])
        return through_fans, cut_parts, is_asymmetric, abs(stop.row - start.row), abs(start.row)

    start, stop = min(product(starts, stops), key=lambda both: cost(*both))
    return start, stop, starts[start] | stops[stop]


def _number_repeats(stretch: Stretch, rows: int, first: int) -> dict[Point, int]:
    """Return, for each stitch, the number of the repeat in which it is worked.

    Repeat 0 begins at row `first`. A repeat takes its own `rows` rows, the whole of each motif or
    gimp region that begins in them, and every stitch that must be worked before these.
    """
    predecessors: dict[Point, set[Point]] = defaultdict(set)
    for arc in stretch.piece.arcs:
        predecessors[end_of(arc)].add(arc.start)
    for _, points in _indivisible_parts(stretch):
        # A cycle through its points keeps a motif, or a region with a gimp, in one repeat.
        for a, b in pairwise([*points, *list(points)[:1]]):
            predecessors[a].add(b)
    numbers: dict[Point, int] = {}
    for point in sorted(stretch.nodes, key=lambda point: point[1]):
        waiting = [point]
        for other in waiting:  # breadth-first search: the list grows while it is read
            if other in stretch.nodes and other not in numbers:
                numbers[other] = (point[1] - first) // rows
                waiting += predecessors[other]
    if any(numbers[x, y] < (y - first) // rows - 2 for x, y in numbers):
        raise InputError(
            "the gimps and motifs leave no place for one repeat to end; move them further apart"
        )
    return numbers


def side(piece: Piece, repeats: int, start: Mitre | None, stop: Mitre | None) -> Stretch:
    """Return one straight side of a repeating piece, `repeats` long, from `start` to `stop`.

    An end whose mitre is None is cut across the lace between two repeats, passing round any motif
    or gimp that is in the way.
    """
    assert piece.form
    rows, first = piece.form.rows, start.row if start else stop.row if stop else 0
    stretch = _unrolled_stretch(piece, piece.form, (repeats + 1) * rows)
    numbers = _number_repeats(stretch, rows, first)
    stop = stop and stop._replace(row=stop.row + repeats * rows)
    kept = {
        point
        for point, number in numbers.items()
        if (start.beyond(point) < 0 if start else number >= 0)
        and (stop.beyond(point) < 0 if stop else number < repeats)
    }
    if any(kept.isdisjoint(node.point for node in chain) for chain in stretch.web):
        raise InputError(f"a side of {repeats} repeat(s) is too short for this width; add more")
    for (x, y), node in stretch.nodes.items():
        node.rank = (numbers[x, y], x + y, y)
    rims = [(m, p) for m in stretch.motifs if kept.issuperset(m.points) for p in m.rim]
    if piece.form.name != "ring":  # keep both ends of each whole fan
        kept |= {point for _, point in rims}
    stretch.cut_to(kept)
    if piece.form.name == "ring":  # the pin between two fans is worked once, with the later one
        stretch.motifs = [
            m._replace(rim=tuple(p for p in m.rim if p in kept))
            for m in dict.fromkeys([*stretch.motifs, *(m for m, _ in rims)])
        ]
        ends = {(x, y % (repeats * rows)): m.name for m, (x, y) in rims}
        for (x, y), node in stretch.nodes.items():
            node.part = ends.get((x, y % (repeats * rows)), "")
    if stop:  # record the line at which the pillow is turned
        inwards = complex(-1 if stop.outer else 1, -1)
        stretch.turns = ((stop.tip - inwards, stop.tip + piece.width * inwards),)
    for mitre, end, inner in ((start, 0, 1), (stop, -1, -2)):
        if mitre:  # the edge pairs go square across the line, and the outer worker turns at once
            for edge in (stretch.web[0], stretch.web[-1]):
                step = complex(1 if mitre.outer == 0 else -1, mitre.way)
                edge[end].position = edge[inner].position + step
            stretch.web[1 if mitre.outer == 0 else -2][end].part = AT_A_CORNER
    return stretch


def turns(form: Form, start: Mitre, stop: Mitre) -> Iterable[Bend]:
    """Yield, for each side of a corner or a square, the map that moves it into place.

    Each side is rotated a quarter further than the last, and its `start` is laid on the last one's
    `stop`.
    """
    quarter = -1j if form.outside == "left" else 1j
    turn, origin = 1 + 0j, 0j
    for repeats in form.sides:
        yield lambda point, turn=turn, origin=origin: origin + turn * point  # type: ignore[misc]
        origin += turn * (stop.tip + 1j * repeats * form.rows - quarter * start.tip)
        turn *= quarter


def ring(form: Form, width: int) -> Bend:
    """Return the map that bends the piece into a ring.

    It is the complex exponential, which preserves angles. Distances along the inner edge stay as
    they are, and grow towards the outer edge.
    """
    radius = form.rows * form.repeats[0] / tau
    if form.outside == "left":
        return lambda point: -radius * cmath.exp((width - 1 - point) / radius)
    return lambda point: radius * cmath.exp(point / radius)
