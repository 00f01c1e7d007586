"""The matrix of strips as the product of two sparser ones: its left half, and then its right.

Between the two lies a stepped cut. It shows the symbols below the left half, those above the right
half, and the two carries where the halves meet:

                        +--- above ---+
    seam carry   left   | middle      right     seam carry
               +- below +  carry
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from lacesat.model.steps import StepSet
from lacesat.search.engines.transfer.layers import Array, Block, Layers
from lacesat.search.engines.transfer.points import STRIP, Point, points


class Factor(NamedTuple):
    """A matrix, and an order of its targets in which neighbours read the same sources."""

    layers: Layers
    order: Array

    @classmethod
    def of(cls, layers: Layers) -> "Factor":
        return cls(layers, np.arange(len(layers.first) - 1))


def _half_strips(choices: list[Point], width: int) -> Array:
    """A line for each: the flows at its left and its right end, and the symbols above and below."""
    found = {(p.left.flow, p.left.flow, 0, 0) for p in choices}
    for x in range(width):
        found = {
            (first, p.right.flow, above | p.above << 2 * x, below | p.below << 2 * x)
            for (first, last, above, below), p in product(found, choices)
            if p.left.flow == last
        }
    return np.array(sorted(found))


def _matches(wanted: Array, offered: Array) -> tuple[Array, Array]:
    """All i and j for which wanted[i] equals offered[j], by rising i."""
    order = np.argsort(offered, kind="stable")
    start, end = (np.searchsorted(offered[order], wanted, side) for side in ("left", "right"))
    i = np.repeat(np.arange(len(wanted)), end - start)
    return i, order[np.arange(len(i)) + (end - (end - start).cumsum())[i]]


def _matrix(sources: Array, targets: Array, size: int, crossing: Array) -> Layers:
    order = np.argsort(targets, kind="stable")
    first = np.searchsorted(targets[order], np.arange(size + 1))
    above = sources[order].astype(np.int32)
    return Layers(first, above, crossing[order].astype(np.int8), np.empty(0, np.int64))


def halves(steps: StepSet, block: Block) -> list[Factor]:
    """The two matrices. Only the second has crossings."""
    split, choices = (block.width + 1) // 2, points(STRIP, steps)
    lefts, rights = _half_strips(choices, split), _half_strips(choices, block.width - split)
    left_part, right_part = block.profiles & (1 << 2 * split) - 1, block.profiles >> 2 * split

    def cut(below_left: Array, above_right: Array, seam: Array, middle: Array) -> Array:
        return ((above_right << 2 * split | below_left) * 3 + seam) * 3 + middle

    above, i = _matches(left_part, lefts[:, 2])
    reached = cut(lefts[i, 3], right_part[above], lefts[i, 0], lefts[i, 1])
    below, j = _matches(right_part, rights[:, 3])
    needed = cut(left_part[below], rights[j, 2], rights[j, 1], rights[j, 0])
    cuts = np.intersect1d(reached, needed)
    first, second = np.isin(reached, cuts), np.isin(needed, cuts)
    left = _matrix(above[first], cuts.searchsorted(reached[first]), len(cuts), 0 * above[first])
    sources, crossing = cuts.searchsorted(needed[second]), rights[j, 1][second]
    right = _matrix(sources, below[second], len(left_part), crossing)
    return [Factor.of(left), Factor(right, np.argsort(left_part, kind="stable"))]
