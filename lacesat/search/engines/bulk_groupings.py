"""The groupings of groupings.py as compiled loops, for the engines that list millions of grounds.

A ground comes as a *symbol* for each point, in reading order: a label's number, or a character of
tile notation. Either tells which two steps arrive at the point, and that determines the ground.
"""

from collections import Counter
from collections.abc import Collection, Iterable
from math import atan2

import numpy as np

from lacesat.model.notation import ARRIVALS
from lacesat.model.steps import Step
from lacesat.search.engines.groupings import Histogram
from lacesat.search.problem.torus import Torus
from lacesat.support.compiled import compiled

Array = np.ndarray

_LEFT, _RIGHT = 0, 1
_NO_STEP = -1
_MAX_POINTS_FOR_HOLES = 60
"""A set of sizes is a word with a bit for each. The holes of n vertices have 4n sides in all and
three each at least, so none has more than n + 3."""


@compiled
def _add_up(weights: Array, symbols: Array, sums: Array) -> None:
    """Set each ground's entry of `sums` to the sum of its symbols' weights."""
    for ground in range(len(symbols)):
        total = 0
        for point in range(symbols.shape[1]):
            total += weights[symbols[ground, point]]
        sums[ground] = total


@compiled
def _hole_sizes(
    arriving: Array, starts: Array, symbols: Array, left_out: Array, masks: Array
) -> None:
    r"""Set each ground's entry of `masks` to a word with bit n set if some hole has n sides.

    Each vertex is the bottom of one hole, whose two banks are followed upwards from there:

            top         The left bank starts up the left arc into the bottom. It has reached the
           /   \        top once its arc is the left one out of a vertex. Until then, it goes on up
          o     o       the right arc into that vertex. The right bank is the mirror image.
           \   /
          bottom

    arriving[symbol, side] is the step into that side of a point, and starts[step, point] is where
    that step comes from. Steps are numbered from left to right as they leave a point. `left_out` is
    scratch space, for the left step out of each point.
    """
    for ground in range(len(symbols)):
        at, mask = symbols[ground], np.uint64(0)
        for point in range(len(at)):
            left_out[point] = len(starts)
        for point in range(len(at)):
            for side in range(0 if arriving[at[point], _LEFT] == _NO_STEP else 2):
                step = arriving[at[point], side]
                start = starts[step, point]
                left_out[start] = min(left_out[start], step)
        for bottom in range(len(at)):
            if arriving[at[bottom], _LEFT] == _NO_STEP:
                continue
            sides = 2
            for bank in (_LEFT, _RIGHT):
                step = arriving[at[bottom], bank]
                point = starts[step, bottom]
                while (left_out[point] == step) != (bank == _LEFT):
                    step = arriving[at[point], 1 - bank]
                    point, sides = starts[step, point], sides + 1
            mask |= np.uint64(1) << np.uint64(sides)
        masks[ground] = mask


class BulkGrouping:
    """Counts arrays of grounds by their vertices, pairs or holes."""

    def __init__(self, torus: Torus, arrivals: Iterable[Collection[Step]]) -> None:
        """`arrivals` has, for each symbol in turn, the steps that arrive: two, or none."""
        self.period, arrivals = torus.period, list(arrivals)
        steps = sorted(torus.steps, key=lambda step: atan2(*step))
        self._starts = np.array([torus.shifted(-dx, -dy) for dx, dy in steps], np.uint32)
        # Of two arcs into a point, the one that heads further right arrives on the left.
        self._arriving = np.array(
            [sorted(map(steps.index, two), reverse=True) or [_NO_STEP] * 2 for two in arrivals]
        )
        self._weights = {
            "vertices": np.array([len(two) // 2 for two in arrivals]),
            "pairs": np.array([sum(dy for _, dy in two) for two in arrivals]),
        }

    @classmethod
    def of_labels(cls, torus: Torus) -> "BulkGrouping":
        """Return the grouping for grounds that come as rows of labels."""
        slots, labels = torus.alphabet.slots, torus.alphabet.labels
        return cls(torus, ([slots[i].step for i in ends if not slots[i].leaves] for ends in labels))

    @classmethod
    def of_characters(cls, torus: Torus) -> "BulkGrouping":
        """Return the grouping for grounds that come as the bytes of tiles, without the commas."""
        arrivals = (ARRIVALS.get(chr(byte), ()) for byte in range(256))
        return cls(torus, (two if set(two) <= set(torus.steps) else () for two in arrivals))

    def takes(self, by: str) -> bool:
        """Say whether `histogram` can do the named grouping on this period."""
        return by in self._weights or (by == "holes" and self.period.area <= _MAX_POINTS_FOR_HOLES)

    def histogram(self, by: str, symbols: Array) -> Histogram:
        """Count some valid grounds, one in each row of `symbols`, by the named grouping."""
        if by == "holes":
            masks, scratch = np.empty(len(symbols), np.uint64), np.empty(self.period.area, np.int64)
            _hole_sizes(self._arriving, self._starts, symbols, scratch, masks)
            found = zip(*(side.tolist() for side in np.unique(masks, return_counts=True)))
            return Counter({_bits_of(mask): count for mask, count in found})
        sums = np.empty(len(symbols), np.int64)
        _add_up(self._weights[by], symbols, sums)
        unit = self.period.rows if by == "pairs" else 1  # each pair goes down through every row
        counts = np.bincount(sums).tolist()
        return Counter({total // unit: count for total, count in enumerate(counts) if count})


def _bits_of(mask: int) -> tuple[int, ...]:
    """Return the positions of a word's set bits.

    >>> _bits_of(0b1011000)
    (3, 4, 6)
    """
    return tuple(bit for bit in range(mask.bit_length()) if mask >> bit & 1)
