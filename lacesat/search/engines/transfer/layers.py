"""The transfer matrices: every row and every strip of one width and one number of pairs.

A profile is the symbols along a cut, as a number with two bits a point and the first point lowest.
A layer is fixed by the profiles above and below it and by its crossing: the number of arcs, -1, 0
or 1, that it takes rightwards over the seam between the last column and the first.

A cut's arcs are numbered from the seam, and a walk of layers numbers its pairs once and for all.
At an offset of o, pair i is arc i + o. So each layer adds its crossing to the offset.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from lacesat.model.steps import StepSet
from lacesat.search.engines.transfer.points import ARCS, ROW, STRIP, Point, points

Array = np.ndarray

_ARCS = np.array(ARCS)
_PROFILES_AT_ONCE = 1024


class Layers(NamedTuple):
    """A sparse matrix. The layers that end on profile p are those from first[p] to first[p + 1]."""

    first: Array
    above: Array
    """The profile above each layer, by its position in `Block.profiles`."""
    crossing: Array
    closed: Array
    """For rows, a bit for each gap that a vertex closes, numbered as above. Empty for strips."""

    def below(self) -> Array:
        return np.repeat(np.arange(len(self.first) - 1, dtype=np.int32), np.diff(self.first))

    def only(self, keep: Array) -> "Layers":
        first = np.concatenate([[0], keep.cumsum()])[self.first]
        closed = self.closed[keep] if len(self.closed) else self.closed
        return Layers(first, self.above[keep], self.crossing[keep], closed)


class _Laid(NamedTuple):
    above: Array
    below: Array
    crossing: Array
    closed: Array


def _lay(choices: list[Point], width: int, pairs: int, onto: Array | None = None) -> _Laid:
    """All layers of these points, or those that end on a profile of `onto`, in its order."""
    carries = sorted({carry for point in choices for carry in (point.left, point.right)})
    lefts, rights = np.array([(carries.index(p.left), carries.index(p.right)) for p in choices]).T
    aboves, belows = np.array([(point.above, point.below) for point in choices]).T
    is_vertex = np.array([point.closes is not None for point in choices], np.int64)
    closes = np.array([point.closes or 0 for point in choices])

    below = np.repeat([0] if onto is None else onto, len(carries))
    seam = carry = np.arange(len(below)) % len(carries)
    above = arcs = closed = np.zeros(len(below), np.int64)
    for x in range(width):
        fits = carry[:, None] == lefts
        if onto is None:
            missing = pairs - arcs[:, None] - _ARCS[aboves]
            fits &= (missing >= 0) & (missing <= 2 * (width - 1 - x))
        else:
            fits &= (below >> 2 * x & 3)[:, None] == belows
        if x == width - 1:
            fits &= seam[:, None] == rights
        old, point = np.nonzero(fits)
        if is_vertex.any():
            closed = closed[old] | is_vertex[point] << (arcs[old] + closes[point]) % pairs
            arcs = arcs[old] + _ARCS[aboves[point]]
        above = above[old] | aboves[point] << 2 * x
        below = below[old] | belows[point] << 2 * x
        seam, carry = seam[old], rights[point]
    return _Laid(above, below, np.array([c.flow for c in carries], np.int8)[seam], closed)


class Block:
    """The layers whose cuts have `pairs` arcs. No walk leaves its block."""

    def __init__(self, steps: StepSet, width: int, pairs: int) -> None:
        self.width, self.pairs = width, pairs
        rows = _lay(points(ROW, steps), width, pairs)
        self.profiles = np.union1d(rows.above, rows.below)
        """Those that some row has, sorted. A strip with any other is in no ground."""
        order = np.argsort(rows.below, kind="stable")
        self.layers = [
            Layers(
                np.append(np.searchsorted(rows.below[order], self.profiles), len(order)),
                self.find(rows.above[order]),
                rows.crossing[order],
                rows.closed[order],
            ),
            self._strips(steps),
        ]
        """Indexed by ROW and STRIP."""

    def _strips(self, steps: StepSet) -> Layers:
        sizes, aboves, crossings = [[0]], [np.empty(0, np.int32)], [np.empty(0, np.int8)]
        for start in range(0, len(self.profiles), _PROFILES_AT_ONCE):
            onto = self.profiles[start : start + _PROFILES_AT_ONCE]
            strips = _lay(points(STRIP, steps), self.width, self.pairs, onto)
            above = self.find(strips.above)
            below = np.searchsorted(onto, strips.below[above >= 0])
            sizes.append(np.bincount(below, minlength=len(onto)).tolist())
            aboves.append(above[above >= 0])
            crossings.append(strips.crossing[above >= 0])
        first = np.concatenate(sizes).cumsum()
        return Layers(
            first, np.concatenate(aboves), np.concatenate(crossings), np.empty(0, np.int64)
        )

    def find(self, profiles: Array) -> Array:
        """The position of each profile, or -1."""
        found = np.searchsorted(self.profiles, profiles).clip(max=len(self.profiles) - 1)
        return np.where(self.profiles[found] == profiles, found, -1).astype(np.int32)

    @cached_property
    def symbols(self) -> Array:
        """symbols[p, x] is what profile p shows in column x."""
        return (self.profiles[:, None] >> 2 * np.arange(self.width) & 3).astype(np.int8)

    @cached_property
    def moment(self) -> Array:
        """The sum of the columns of each profile's arcs. An offset of 1 adds `width` to it.

        So the dx of a walk's arcs sum to the change in moment + width * offset.
        """
        return _ARCS[self.symbols] @ np.arange(self.width)

    def moved(self, sign: int, shift: int) -> Array:
        """What becomes of each profile, or -1, when column x goes to sign * x + shift."""
        return self.find(self.symbols @ 4 ** ((sign * np.arange(self.width) + shift) % self.width))

    def columns(self, profile: int, offset: int) -> Array:
        """Where each pair crosses a cut, in the plane."""
        turns, arcs = np.divmod(np.arange(self.pairs) + offset, self.pairs)
        return np.repeat(np.arange(self.width), _ARCS[self.symbols[profile]])[arcs] + (
            self.width * turns
        )
