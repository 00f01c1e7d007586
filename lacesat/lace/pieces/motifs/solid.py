"""Working a solid area of any outline, such as a diamond, a heart or a trail, row by row.

In each row a *worker* pair goes round the left pin, through all the *passives*, round the right
pin, and back. Where the outline widens the row takes in a pair, and where it narrows one is left
out. Each top point starts a worker, and each bottom point ends one. Where two lobes meet, so do
their workers, and one becomes a passive. Where the area forks, a passive becomes a second worker.

Here pairs are known by position, as in torchon: the pin in column x stands between the pairs x - 1
and x. So a row whose pins are in the columns 2 and 6 has the pairs 1 to 6:

    pairs   1   2   3   4   5   6
    pins      o   #   .   #   o

The area is given by its cells (#), which `solid_outline` explains. The result is a `Motif`.
"""

from collections.abc import Callable, Iterable, Iterator, Set
from itertools import groupby
from typing import NamedTuple

import networkx as nx

from lacesat.lace.pieces.motifs.motif import OUT, PAUSE, REPEAT, Motif, MotifStep, PlacedMotif
from lacesat.lace.pieces.motifs.solid_outline import SolidOutline, beside
from lacesat.lace.strips.stitches import in_words
from lacesat.model.period import Point

_ROUND_PIN = 0.25j
"""How far below or above its pin a worker passes. Its rows then lie half a row apart throughout."""
_TAKEN_IN = 0.45 - 0.3j
"""Where a worker meets the pair that is taken in on the left, as an offset from the pin there."""


def twists_at_pin(stitch: str) -> int:
    """Return how many twists to give a worker at a pin: two, counting one that ends its stitch."""
    return 1 if stitch.endswith("T") else 2


class _Row(NamedTuple):
    """An unbroken part of row y, between the pins in two columns. At a point, these are one pin."""

    y: int
    left: int
    right: int

    @property
    def pairs(self) -> range:
        return range(self.left - 1, self.right + 1)


def _lobe_by_lobe(rows: list[_Row]) -> list[_Row]:
    """Return the rows in an order of work that goes on with the leftmost worker while it can."""
    order = nx.DiGraph()
    order.add_nodes_from(rows)
    latest: dict[int, _Row] = {}
    for row in sorted(rows):
        order.add_edges_from((latest[pair], row) for pair in row.pairs if pair in latest)
        latest |= dict.fromkeys(row.pairs, row)
    return list(nx.lexicographical_topological_sort(order, key=lambda row: row.left))


class _Solid:
    """A solid area's rows and their steps. Its `cells` may go on above and below its `rows`."""

    def __init__(self, cells: Set[Point], stitch: str, rows: range) -> None:
        self.cells, self.stitch, self.last_row = cells, stitch, rows[-1]
        self.pins = {pin for cell in cells for pin in beside(*cell) if pin[1] in rows}
        in_order = sorted(self.pins, key=lambda pin: pin[::-1])
        lefts = [(x, y) for x, y in in_order if (x - 1, y) not in cells]
        rights = [x for x, y in in_order if (x + 1, y) not in cells]
        self.rows = [_Row(y, left, right) for (left, y), right in zip(lefts, rights)]

    def _across(self, start: int, stop: int, pin: complex, next_pin: complex) -> list[MotifStep]:
        """Return the stitches that take the worker from one position to another, between two pins.

        The passives are spread evenly. The worker passes just below one pin and above the next.
        """
        lefts = range(start, stop) if start < stop else range(start - 1, stop - 1, -1)
        first, last = pin + _ROUND_PIN, next_pin - _ROUND_PIN
        places = (first + (last - first) * (i + 0.5) / len(lefts) for i in range(len(lefts)))
        return [
            MotifStep((left, left + 1), self.stitch, complex(round(at.real, 2), round(at.imag, 2)))
            for left, at in zip(lefts, places)
        ]

    def _enclosed_pin(self, x: int, y: int, twist: str) -> MotifStep:
        """Return a stitch, a pin and a stitch. `twist` is L, R or T: the pairs that are workers."""
        word = f"{self.stitch}{twist * twists_at_pin(self.stitch)}p{self.stitch}"
        return MotifStep((x - 1, x), word, complex(x, y))

    def _forwards(self, row: _Row) -> Iterator[MotifStep]:
        """Yield the steps from a row's left pin to its right one."""
        y, left, right = row
        if left == right:
            yield self._enclosed_pin(left, y, "R" if (left, y + 1) in self.cells else "L")
            return
        round_pin, worker, pin = "T" * twists_at_pin(self.stitch) + "p", left - 1, complex(left, y)
        if (left, y - 1) not in self.cells:  # the outline widens
            yield MotifStep((worker, left), self.stitch, pin + _TAKEN_IN)
        yield MotifStep((worker,), round_pin, pin, pin=1)
        for x in range(left + 2, right, 2):
            if not {(x, y - 1), (x, y + 1)} <= self.cells:  # two lobes meet here, or two legs part
                yield from self._across(worker, x - 1, pin, complex(x, y))
                yield self._enclosed_pin(x, y, "T")
                worker, pin = x, complex(x, y)
        yield from self._across(worker, right, pin, complex(right, y))
        yield MotifStep((right,), round_pin, complex(right, y), pin=-1)

    def _back(self, row: _Row) -> Iterator[MotifStep]:
        """Yield the steps that take each of a row's workers back towards its next pin.

        A worker goes only through this row's pairs. One that the next row takes in is left to that.
        """
        y, left, right = row
        forks = [x for x in range(left + 2, right, 2) if (x, y + 1) not in self.cells]
        for first, last in zip([left, *forks], [*forks, right]) if left < right else ():
            pin = first - 1 if (first, y + 1) in self.cells else first + 1
            # A pin with a cell on its left, or none on its right, stands between two pairs.
            is_enclosed = (pin - 1, y + 1) in self.cells or (pin + 1, y + 1) not in self.cells
            start, stop = last if last == right else last - 1, pin if is_enclosed else pin - 1
            steps = self._across(start, stop, complex(last, y), complex(pin, y + 1))
            yield from (step for step in steps if step.pairs[0] in row.pairs)

    def _left_out(self, row: _Row) -> dict[int, Point]:
        """Return the pairs that leave after a row, each with the pin that it comes to next."""
        y, left, right = row
        ends = ((left, left - 1, left - 1), (right, right, right + 1))
        return {pair: (to, y + 1) for x, pair, to in ends if (x, y + 1) not in self.cells}

    def _sections(self) -> Iterator[list[_Row]]:
        """Yield the rows in groups, each of which can be worked with no ground in between.

        A new band of rows begins wherever a pair that was left out comes back, as after the notch
        of a heart. The parts of a band that have no pair in common are worked one by one.
        """
        bands, out = list[list[_Row]]([[]]), set[int]()
        for _, group in groupby(self.rows, key=lambda row: row.y):
            level = list(group)
            if any(out.intersection(row.pairs) for row in level):
                bands.append([])
                out.clear()
            bands[-1] += level
            out.update(pair for row in level for pair in self._left_out(row))
        for band in bands:
            parts: list[list[_Row]] = []
            for row in sorted(band, key=lambda row: row.left):
                if not parts or row.pairs[0] > max(other.right for other in parts[-1]):
                    parts.append([])
                parts[-1].append(row)
            yield from map(_lobe_by_lobe, parts)

    def _steps(self) -> Iterator[MotifStep]:
        """Yield all the steps. A pair gets a twist as it leaves, unless its stitch ends in one."""
        last_rows = {pair: row.y for row in self.rows for pair in row.pairs}
        for number, section in enumerate(self._sections()):
            if number:
                yield MotifStep((), PAUSE)
            for row in section:
                yield from self._forwards(row)
                yield from self._back(row)
                for pair, next_pin in self._left_out(row).items():
                    if not self.stitch.endswith("T"):
                        yield MotifStep((pair,), "T")
                    if next_pin not in self.pins and last_rows[pair] > row.y:
                        yield MotifStep((pair,), OUT)
        if any(y > self.last_row for _, y in self.cells):
            yield MotifStep((), REPEAT)

    def motif(self, kind: str, centre: Point) -> Motif:
        """Return the area as a motif, whose pairs count from 0 and whose places from `centre`."""
        first, last = min(row.pairs[0] for row in self.rows), max(row.right for row in self.rows)
        steps = (
            step._replace(
                pairs=tuple(pair - first for pair in step.pairs),
                at=None if step.at is None else step.at - complex(*centre),
            )
            for step in self._steps()
        )
        return Motif.of(kind, last - first + 1, map(str, steps))


def solid(name: str, outline: SolidOutline, stitch: str, centre: Point = (0, 0)) -> Motif:
    """Return the motif that fills an outline with a stitch. `name` says what shape that is.

    >>> from lacesat.lace.pieces.motifs.solid_outline import diamond_outline
    >>> for step in solid("diamond", diamond_outline(1), "CT").steps[:4]:
    ...     print(step)
    2+3 CTRpCT at 0,-1
    1+2 CT at -0.55,-0.3
    1 Tp right at -1,0
    1+2 CT at -0.67,0.17
    """
    _, top, _, bottom = outline.bounds
    rows, cells = range(top, bottom + 1), outline.cells
    if outline.is_endless:
        cells = _with_neighbours(cells, len(rows))
    return _Solid(cells, stitch, rows).motif(f"{name} in {in_words(stitch)}", centre)


def _with_neighbours(points: Iterable[Point], rows: int) -> frozenset[Point]:
    """Return the points of one repeat, with those of the repeats before and after it."""
    return frozenset((x, y + offset) for x, y in points for offset in (-rows, 0, rows))


def with_trails_cut(
    motifs: Iterable[PlacedMotif], is_on_side: Callable[[Point], bool], kept: Set[Point]
) -> Iterator[PlacedMotif]:
    """Yield the motifs, with each repeat of an endless trail cut down to what is worked of it.

    At a corner, past which no point `is_on_side`, a trail ends in a row of pins along the turning
    line. At the start and the end of the lace, it has only those rows whose points are all `kept`.
    """
    for placed in motifs:
        if not (stitch := placed.trail) or kept.isdisjoint(placed.points):
            yield placed
            continue
        own_rows = {y for _, y in placed.points}
        near = _with_neighbours(placed.points, len(own_rows))
        if kept >= near:
            yield placed
            continue
        pins = set(filter(is_on_side, near))
        cells = {(x + 1, y) for x, y in pins if pins.issuperset(beside(x + 1, y))}
        rows = own_rows - {y for _, y in pins - kept}
        if rows and (area := _Solid(cells, stitch, range(min(rows), max(rows) + 1))).pins:
            motif = area.motif(placed.motif.kind, placed.centre)
            yield placed._replace(motif=motif, points=tuple(sorted(area.pins)))
