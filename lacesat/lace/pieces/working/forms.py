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
from itertools import product
from math import tau
from typing import NamedTuple

from lacesat.errors import InputError
from lacesat.lace.pieces.motifs.solid import with_trails_cut
from lacesat.lace.pieces.piece import JOINED, Form, Piece
from lacesat.lace.pieces.working.cuts import (
    Line,
    indivisible_parts,
    line_of_join,
    numbered_repeats,
    unrolled_stretch,
)
from lacesat.lace.pieces.working.stretch import Stretch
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


def _possible_mitres(sample: Stretch, form: Form, way: int) -> dict[Mitre, set[str]]:
    """Return the usable mitres in one repeat, each with the names of the parts that it cuts.

    A mitre is usable if it has no stitch on it, and only torchon's diagonals and the edge pairs
    cross it. Raise InputError if there is none.
    """
    last, parts = sample.piece.width - 1, indivisible_parts(sample)
    trails = {placed.name for placed in sample.motifs if placed.trail}  # these end at any mitre
    parts = [(name, points) for name, points in parts if name not in trails]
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
    each other, go squarely across any trail, and be near each other and near row 0.
    """
    assert piece.form
    sample, rows = unrolled_stretch(piece, 0), piece.form.rows
    starts, stops = (_possible_mitres(sample, piece.form, way) for way in (-1, 1))
    rims = {y % rows for placed in piece.motifs for _, y in placed.rim}
    taken = {(x, y % rows) for _, points in indivisible_parts(sample) for x, y in points}
    trail_pins = [point for placed in sample.motifs if placed.trail for point in placed.points]
    along = {mitre: sum(mitre.beyond(p) == -1 for p in trail_pins) for mitre in (*starts, *stops)}

    def cost(start: Mitre, stop: Mitre) -> tuple[int, ...]:
        through_fans = sum(mitre.row % rows not in rims for mitre in (start, stop))
        is_asymmetric = any((x, (start.row + stop.row - y) % rows) not in taken for x, y in taken)
        cut_parts = len(starts[start]) + len(stops[stop])
        apart = abs(stop.row - start.row), abs(start.row)
        return through_fans, cut_parts, is_asymmetric, along[start] + along[stop], *apart

    start, stop = min(product(starts, stops), key=lambda both: cost(*both))
    return start, stop, starts[start] | stops[stop]


def _numbered(piece: Piece, repeats: int, mitre: Mitre | None) -> tuple[Stretch, dict[Point, int]]:
    """Return a stretch that holds a whole side, and the repeat in which each stitch is worked.

    Closed lace counts its repeats from the line of its join, and other lace from the `mitre`'s row.
    The repeats of an endless trail begin at row 0, so with one the lace counts from there.
    """
    assert piece.form
    stretch = unrolled_stretch(piece, (repeats + 1) * piece.form.rows)
    line = line_of_join(piece) if piece.ends == JOINED else Line(mitre.row if mitre else 0)
    if any(placed.trail for placed in piece.motifs):
        line = Line(0)
    return stretch, numbered_repeats(stretch, piece.form.rows, line)


def _numbered_beside_a_corner(
    piece: Piece, repeats: int, mitre: Mitre
) -> tuple[Stretch, dict[Point, int]]:
    """Return `_numbered` for a side that has a corner at one end, and is open at the other.

    The corner takes more from the inner columns than from the outer edge. So the open end moves
    outwards until the side has `repeats` of each motif and gimp.
    """
    assert piece.form
    rows = piece.form.rows
    stretch, numbers = _numbered(piece, repeats, mitre)
    corner = mitre._replace(row=mitre.row + repeats * rows) if mitre.way > 0 else mitre
    trails = {placed.name for placed in stretch.motifs if placed.trail}
    copies = defaultdict(list)
    for name, points in indivisible_parts(stretch):
        if points and name not in trails and all(corner.beyond(point) < 0 for point in points):
            x, y = min(points)
            copies[name, len(points), x, y % rows].append(points)
    for more in range(0, piece.width + 2 * rows, rows if trails else 1):
        if more:
            line = Line((0 if trails else mitre.row) - mitre.way * more)
            numbers = numbered_repeats(stretch, rows, line)
        beyond = _left_out(numbers, None, -mitre.way, repeats)
        if all(sum(map(beyond.isdisjoint, part)) >= repeats for part in copies.values()):
            break
    return stretch, numbers


def repeat_of_join(piece: Piece, start: Mitre, stop: Mitre) -> int | None:
    """Return the repeat of its first side with which a square starts, or None if it has no room.

    The line before that repeat lies clear of both corners.
    """
    assert piece.form
    repeats = piece.form.repeats[0]
    stretch, numbers = _numbered(piece, repeats, start)
    stop = stop._replace(row=stop.row + repeats * piece.form.rows)
    on_side = {point for point in numbers if start.beyond(point) < 0 and stop.beyond(point) < 0}
    by_pair = [[numbers[n.point] for n in chain if n.point in on_side] for chain in stretch.web]
    if not all(by_pair):
        return None
    join = 1 + max(own[0] for own in by_pair)
    return join if all(own[-1] >= join for own in by_pair) else None


def _left_out(numbers: dict[Point, int], mitre: Mitre | None, way: int, repeats: int) -> set[Point]:
    """Return the stitches before the start of a side (`way` is -1), or after its end (1).

    That end is at the `mitre` or, if there is none, between two repeats. `numbers` has the repeat
    in which each stitch is worked.
    """
    if mitre:
        return {point for point in numbers if mitre.beyond(point) >= 0}
    if way < 0:
        return {point for point, number in numbers.items() if number < 0}
    return {point for point, number in numbers.items() if number >= repeats}


def _require_every_pair(stretch: Stretch, kept: set[Point], repeats: int) -> None:
    """Raise InputError if some pair has no stitch among those that are kept for a side."""
    if any(kept.isdisjoint(node.point for node in chain) for chain in stretch.web):
        raise InputError(f"a side of {repeats} repeat(s) is too short for this width; add more")


def _keep_whole_parts(stretch: Stretch, kept: set[Point]) -> set[Point]:
    """Drop the motifs and gimps that do not lie wholly in `kept`, apart from endless trails.

    Return `kept` with both ends of each fan that stays.
    """
    stretch.motifs = [m for m in stretch.motifs if m.trail or kept.issuperset(m.points)]
    stretch.gimps = [outline for outline in stretch.gimps if stretch.within(outline) <= kept]
    fan_ends = {point: placed.name for placed in stretch.motifs for point in placed.rim}
    for point, name in fan_ends.items():
        stretch.nodes[point].part = name
    return kept.union(fan_ends)


def _squared_off(points: set[Point], others: Iterable[Point], way: int) -> set[Point]:
    """Return those `others` that fill the start (`way` -1) or the end (1) up to a level row."""
    last = max(way * y for _, y in points)
    return {(x, y) for x, y in others if way * y <= last}


def _cut_trails(stretch: Stretch, kept: set[Point], corners: list[Mitre]) -> None:
    """End each endless trail at the side's corners, or where the stitches that are kept end."""

    def is_on_the_side(point: Point) -> bool:
        return all(mitre.beyond(point) < 0 for mitre in corners)

    stretch.motifs = list(with_trails_cut(stretch.motifs, is_on_the_side, kept))


def _cut_to(stretch: Stretch, kept: set[Point]) -> None:
    """Cut a stretch, and the ends of its fans, down to the stitches that are kept."""
    stretch.motifs = [
        placed._replace(rim=tuple(point for point in placed.rim if point in kept))
        for placed in stretch.motifs
    ]
    stretch.cut_to(kept)


def _meet_corner(stretch: Stretch, mitre: Mitre) -> None:
    """Fit one end of a side to its mitre.

    The edge pairs go square across the line, and the outer worker turns at once. If the side stops
    there, the pillow is turned on that line.
    """
    is_stop = mitre.way > 0
    inwards = -1 if mitre.outer else 1
    end = -1 if is_stop else 0
    next_to_end = end - mitre.way
    for edge in (stretch.web[0], stretch.web[-1]):
        edge[end].position = edge[next_to_end].position + complex(inwards, mitre.way)
    outer_worker = stretch.web[-2 if mitre.outer else 1]
    outer_worker[end].part = AT_A_CORNER
    if is_stop:
        along = complex(inwards, -1)
        stretch.turns = ((mitre.tip - along, mitre.tip + stretch.piece.width * along),)


def side(
    piece: Piece,
    repeats: int,
    start: Mitre | None,
    stop: Mitre | None,
    first: int | None = None,
    last: int | None = None,
) -> Stretch:
    """Return one straight side of a repeating piece, `repeats` long, from `start` to `stop`.

    An end whose mitre is None is cut between two repeats, passing round any motif or gimp that is
    in the way. If it is to be finished flat, plain ground then fills it up to a level row.

    Where closed lace is joined, only the repeats from `first`, or those up to `last`, are kept.
    """
    assert piece.form
    corners = list(filter(None, (start, stop)))
    if len(corners) == 1:
        stretch, numbers = _numbered_beside_a_corner(piece, repeats, corners[0])
    else:
        stretch, numbers = _numbered(piece, repeats, start)
    for (x, y), node in stretch.nodes.items():
        node.rank = (numbers[x, y], x + y, y)
    if stop:
        stop = stop._replace(row=stop.row + repeats * piece.form.rows)
    before = _left_out(numbers, start, -1, repeats)
    after = _left_out(numbers, stop, 1, repeats)
    kept = numbers.keys() - before - after
    _require_every_pair(stretch, kept, repeats)
    if first is not None and last is not None:  # a ring has no end, so none of it is cut
        kept = set(numbers)
    kept = _keep_whole_parts(stretch, kept)

    is_flat = piece.ends not in (None, JOINED)
    if is_flat and not start:
        kept |= _squared_off(kept, before - after, -1)
    if is_flat and not stop:
        kept |= _squared_off(kept, after - before, 1)
    _cut_trails(stretch, kept, list(filter(None, (start, stop))))

    if first is not None:
        kept = {point for point in kept if numbers[point] >= first}
        start = None
    if last is not None:
        kept = {point for point in kept if numbers[point] <= last}
        stop = None
    _cut_to(stretch, kept)
    for mitre in filter(None, (start, stop)):
        _meet_corner(stretch, mitre)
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
