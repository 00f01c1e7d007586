"""Sparse factorisation of the inter-row transfer matrix, by way of a broken profile.

An inter-row *layer* is all the arcs between two rows. The matrix takes the *profile* above it to
the one below: for each column, a *symbol* that says how many arcs cross there.

A whole layer is a left half and a right half, so there are far more layers than halves. For wide
periods it is cheaper to multiply by two matrices: one that adds the left half, and one that adds
the right. Between the two, the cut has a step in it:

    column       0   1   2   3
               :         +--------:    the symbols above the right half
               :  left   | right  :
               :---------+        :    the symbols below the left half
               ^         ^        ^
      wrap-around      middle     wrap-around

This *broken profile* holds those symbols, and the directions of the diagonals (see points.py) at
the wrap-around and in the middle, on which the two halves must agree.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from lacesat.model.steps import StepSet
from lacesat.search.engines.transfer.layers import Array, Block, LayerMatrix
from lacesat.search.engines.transfer.points import INTER_ROW, PointConfig, point_configs


class Factor(NamedTuple):
    """One matrix of a product, and the order in which to compute the entries of its result."""

    matrix: LayerMatrix
    order: Array
    """The lower profiles. It spares the cache if neighbours read the same upper profiles."""

    @classmethod
    def in_index_order(cls, matrix: LayerMatrix) -> "Factor":
        return cls(matrix, np.arange(len(matrix.indptr) - 1))


class _HalfLayers(NamedTuple):
    """Half layers as parallel arrays: the diagonals' directions at both ends, and the symbols."""

    left_end: Array
    right_end: Array
    above: Array
    below: Array


def _half_layers(configs: list[PointConfig], width: int) -> _HalfLayers:
    """List every way to fill `width` neighbouring columns of an inter-row layer."""
    found = {(config.left.direction, config.left.direction, 0, 0) for config in configs}
    for x in range(width):
        found = {
            (left_end, new.right.direction, above | new.above << 2 * x, below | new.below << 2 * x)
            for (left_end, right_end, above, below), new in product(found, configs)
            if new.left.direction == right_end
        }
    return _HalfLayers(*np.array(sorted(found)).T)


def _join(keys: Array, other_keys: Array) -> tuple[Array, Array]:
    """Return all the indices i and j for which keys[i] == other_keys[j], sorted by i.

    >>> [side.tolist() for side in _join(np.array([7, 5, 9]), np.array([5, 7, 5]))]
    [[0, 1, 1], [1, 0, 2]]
    """
    order = np.argsort(other_keys, kind="stable")
    start, end = (np.searchsorted(other_keys[order], keys, side) for side in ("left", "right"))
    matches = end - start
    i = np.repeat(np.arange(len(keys)), matches)
    # The ranges from start to end, concatenated.
    in_sorted = np.arange(len(i)) + (end - matches.cumsum())[i]
    return i, order[in_sorted]


def _matrix(above: Array, below: Array, below_count: int, winding: Array) -> LayerMatrix:
    """Build a matrix from its entries, given in any order. It has `below_count` lower profiles."""
    order = np.argsort(below, kind="stable")
    indptr = np.searchsorted(below[order], np.arange(below_count + 1))
    return LayerMatrix(
        indptr, above[order].astype(np.int32), winding[order].astype(np.int8), np.empty(0, np.int64)
    )


def inter_row_factors(steps: StepSet, block: Block) -> list[Factor]:
    """Return the two factors of a block's inter-row matrix. The second holds all the winding."""
    split, configs = (block.width + 1) // 2, point_configs(INTER_ROW, steps)
    lefts, rights = _half_layers(configs, split), _half_layers(configs, block.width - split)
    left_symbols = block.profiles & ((1 << 2 * split) - 1)
    right_symbols = block.profiles >> 2 * split

    def broken_profile(below_left: Array, above_right: Array, wrap: Array, middle: Array) -> Array:
        return ((above_right << 2 * split | below_left) * 3 + wrap) * 3 + middle

    # Put each left half under each profile that it fits, and each right half over each.
    above, i = _join(left_symbols, lefts.above)
    reached = broken_profile(
        lefts.below[i], right_symbols[above], lefts.left_end[i], lefts.right_end[i]
    )
    below, j = _join(right_symbols, rights.below)
    needed = broken_profile(
        left_symbols[below], rights.above[j], rights.right_end[j], rights.left_end[j]
    )
    # Keep the broken profiles that both sides have.
    shared = np.intersect1d(reached, needed)
    keep_left, keep_right = np.isin(reached, shared), np.isin(needed, shared)
    left = _matrix(
        above=above[keep_left],
        below=shared.searchsorted(reached[keep_left]),
        below_count=len(shared),
        winding=np.zeros_like(above[keep_left]),
    )
    right = _matrix(
        above=shared.searchsorted(needed[keep_right]),
        below=below[keep_right],
        below_count=len(block.profiles),
        winding=rights.right_end[j][keep_right],
    )
    return [Factor.in_index_order(left), Factor(right, np.argsort(left_symbols, kind="stable"))]
