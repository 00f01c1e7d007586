"""A piece that repeats: straight on, round corners, or in a ring.

. o . o . o        At a corner the work goes down to a diagonal with no stitch on it (\\), which
\\ . o . o .        each pair crosses once. The next side starts on the other diagonal, and is
  \\ . o . o        turned a quarter, so that the two lines become one. Any two such cuts have
    \\ . o .        the same number of pairs, so the sides can always be joined.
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
"""A ring's outer pins are at most so many times as far apart as its inner ones."""
MAX_INNER_PASSIVES = 3

Bend = Callable[[complex], complex]


class Mitre(NamedTuple):
    """The line that comes one row after (`way` 1) or before (-1) the outer pin in `row`."""

    row: int
    way: int
    outer: int

    def beyond(self, point: Point) -> int:
        """Less than 0 on the side that is worked."""
        return self.way * (point[1] - self.row) + abs(point[0] - self.outer) - 1

    @property
    def tip(self) -> complex:
        return complex(self.outer, self.row + self.way)


def _whole_things(stretch: Stretch) -> list[tuple[str, set[Point]]]:
    """The motifs and the regions with gimps, which a cut should not part."""
    things = [(placed.name, set(placed.points)) for placed in stretch.motifs]
    return things + [(area.name, stretch.within(area.gimp)) for area in stretch.piece.gimps]


def _sample(piece: Piece, form: Form, last: int) -> Stretch:
    """With room for whatever reaches over the first row or the last."""
    spare = 3 * form.rows + 2 * piece.width
    return Stretch.of(piece.unrolled(-spare, last + spare))


def _mitres(sample: Stretch, form: Form, way: int) -> dict[Mitre, set[str]]:
    """Those in one repeat that only torchon's own arcs cross, and the things that each parts."""
    last, things = sample.piece.width - 1, _whole_things(sample)
    outer = 0 if form.outside == "left" else last
    across = (way if outer == 0 else -way), 1
    found = {}
    for row in range(-(form.rows // 2), form.rows - form.rows // 2):
        mitre = Mitre(row, way, outer)
        sides = ((mitre.beyond(a.start) * mitre.beyond(end_of(a)), a) for a in sample.piece.arcs)
        if all(
            both == -1 and (arc.step == across or (arc.step == (0, 2) and arc.x in (0, last)))
            for both, arc in sides
            if both <= 0
        ):
            found[mitre] = {n for n, at in things if len({mitre.beyond(p) < 0 for p in at}) > 1}
    if not found:
        raise InputError(
            "a corner needs a diagonal across the whole width with only torchon beside it; "
            "lengthen the repeat, or make its other grounds smaller"
        )
    return found


@lru_cache(maxsize=1)
def mitres(piece: Piece) -> tuple[Mitre, Mitre, set[str]]:
    """Where a side starts, where it stops less its whole repeats, and what they part.

    Best are those between two fans, that part the fewest things, and that mirror each other.
    """
    assert piece.form
    sample, rows = _sample(piece, piece.form, 0), piece.form.rows
    starts, stops = (_mitres(sample, piece.form, way) for way in (-1, 1))
    rims = {y % rows for placed in piece.motifs for _, y in placed.rim}
    taken = {(x, y % rows) for _, points in _whole_things(sample) for x, y in points}

    def cost(start: Mitre, stop: Mitre) -> tuple[int, ...]:
        in_fans = sum(mitre.row % rows not in rims for mitre in (start, stop))
        is_lopsided = any((x, (start.row + stop.row - y) % rows) not in taken for x, y in taken)
        parted = len(starts[start]) + len(stops[stop])
        return in_fans, parted, is_lopsided, abs(stop.row - start.row), abs(start.row)

    start, stop = min(product(starts, stops), key=lambda both: cost(*both))
    return start, stop, starts[start] | stops[stop]


def _number_repeats(stretch: Stretch, rows: int, first: int) -> dict[Point, int]:
    """A repeat is its rows, the rest of each thing that begins in them, and what these await."""
    awaited: dict[Point, set[Point]] = defaultdict(set)
    for arc in stretch.piece.arcs:
        awaited[end_of(arc)].add(arc.start)
    for _, points in _whole_things(stretch):
        for a, b in pairwise([*points, *list(points)[:1]]):
            awaited[a].add(b)
    numbers: dict[Point, int] = {}
    for point in sorted(stretch.nodes, key=lambda point: point[1]):
        waiting = [point]
        for other in waiting:
            if other in stretch.nodes and other not in numbers:
                numbers[other] = (point[1] - first) // rows
                waiting += awaited[other]
    if any(numbers[x, y] < (y - first) // rows - 2 for x, y in numbers):
        raise InputError("the gimps and motifs leave no place for one repeat to end; part them")
    return numbers


def side(piece: Piece, repeats: int, start: Mitre | None, stop: Mitre | None) -> Stretch:
    """So many repeats. An end with no mitre goes across, round whatever is in the way."""
    assert piece.form
    rows, first = piece.form.rows, start.row if start else stop.row if stop else 0
    stretch = _sample(piece, piece.form, (repeats + 1) * rows)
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
    kept |= set() if piece.form.name == "ring" else {point for _, point in rims}
    stretch.cut_to(kept)
    if piece.form.name == "ring":  # the pin between two fans is worked once, with the later one
        stretch.motifs = [
            m._replace(rim=tuple(p for p in m.rim if p in kept))
            for m in dict.fromkeys([*stretch.motifs, *(m for m, _ in rims)])
        ]
        ends = {(x, y % (repeats * rows)): m.name for m, (x, y) in rims}
        for (x, y), node in stretch.nodes.items():
            node.part = ends.get((x, y % (repeats * rows)), "")
    if stop:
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
    """Where each side's points go."""
    quarter = -1j if form.outside == "left" else 1j
    turn, origin = 1 + 0j, 0j
    for repeats in form.sides:
        yield lambda point, turn=turn, origin=origin: origin + turn * point  # type: ignore[misc]
        origin += turn * (stop.tip + 1j * repeats * form.rows - quarter * start.tip)
        turn *= quarter


def ring(form: Form, width: int) -> Bend:
    """A polar grid that keeps all angles. The inner edge keeps the pin distance."""
    radius = form.rows * form.repeats[0] / tau
    if form.outside == "left":
        return lambda point: -radius * cmath.exp((width - 1 - point) / radius)
    return lambda point: radius * cmath.exp(point / radius)
