r"""Generate every row and every slab of one width, on a subset of the paper's steps.

As in a transfer-matrix method, a ground is sliced into horizontal *layers* of two kinds. A *row* is
a line of points with its horizontal arcs. A *slab*, or inter-row layer, is the vertical and
diagonal arcs between two rows. Layers are found by generate-and-test, on whole NumPy arrays.

A point's *label* has a number for each of the directions SE, S, SW, W, NW, N, NE and E: -k where an
arc of length k leaves, k where one arrives, and otherwise 0. Each layer supplies some of the eight.
Here are two neighbouring points, p and q:

                                             supplies       to p         to q
    slab above     \ /      |                NW, N, NE      1  0  1      0  1  0
    row             p ----> q                W, E           0 -1         1  0
    slab below      |      / \               SE, S, SW      0 -1  0     -1  0 -1

The upper and the lower side of a layer each have a *profile*. It gives the number of arcs that pass
through that side at each point: 0, 1 or 2, or `THROUGH` in the middle of a (0,2) step. This row has
the profile (2, 1) above and (1, 2) below. Two layers fit together if their profiles agree where
they touch. Each arc carries one pair of threads, so a profile also tells the number of pairs.
"""

from typing import NamedTuple

import numpy as np

from lacesat.model.steps import StepSet

Array = np.ndarray

SE, S, SW, W, NW, N, NE, E = range(8)
THROUGH = 3
"""A profile's symbol for a point that a (0,2) step passes through."""

_UNIT, _UPPER_HALF, _LOWER_HALF = 1, 2, 3
"""The kinds of vertical arc in a slab: the step (0,1), or either half of (0,2). 0 is no arc."""


class LayerSet(NamedTuple):
    """Some rows, or some slabs, as parallel arrays that are sorted by the upper profile."""

    labels: Array
    """[layer, x, direction]: the layer's part of each label. A slab's SE, S and SW belong to the
    row above it, and its NW, N and NE to the row below."""
    above: Array
    """The upper profile, as a number in base 4 with the first point most significant."""
    below: Array
    """The lower profile, in the same form."""
    pairs: Array
    """The number of pairs that pass through the layer."""
    winding: Array
    """1 if an arc crosses rightwards from the last column to the first, -1 if leftwards, or 0."""

    def where(self, keep: Array) -> "LayerSet":
        """Return the layers that a mask or an array of indices selects."""
        return LayerSet(*(field[keep] for field in self))


def _strings(symbols: list[int], width: int) -> Array:
    """Return every string of `width` symbols, one to a row.

    >>> _strings([0, 2], 2).tolist()
    [[0, 0], [0, 2], [2, 0], [2, 2]]
    """
    places = np.indices((len(symbols),) * width, np.int8).reshape(width, -1).T
    return np.array(symbols, np.int8)[places]


def _fitting_pairs(left: Array, right: Array, fits: Array) -> tuple[Array, Array]:
    """Return every `left[i]` and `right[j]` for which `fits[i, j]` holds, as parallel arrays."""
    i, j = np.nonzero(fits)
    return left[i], right[j]


def _from_left(values: Array, by: int = 1) -> Array:
    """Return, at each point, the value `by` points to its left, wrapping round."""
    return np.roll(values, by, axis=-1)


def from_digits(digits: Array, base: int) -> Array:
    """Read the last axis as the digits of a number, most significant first. They may be negative.

    >>> from_digits(np.array([[2, 1], [1, -1]]), 4).tolist()
    [9, 3]
    """
    return digits.astype(np.int64) @ base ** np.arange(digits.shape[-1])[::-1]


def arcs_in(profile: Array) -> Array:
    """Return the number of arcs that each symbol of a profile stands for."""
    return np.where(profile == THROUGH, 1, profile)


def symbols_of(profiles: Array, width: int) -> Array:
    """Return, by [layer, x], the symbols of profiles that are given as numbers.

    >>> symbols_of(np.array([9, 3]), 2).tolist()
    [[2, 1], [0, 3]]
    """
    return profiles[:, None] // 4 ** np.arange(width)[::-1] % 4


def _sorted_layers(labels: Array, above: Array, below: Array, winding: Array) -> LayerSet:
    """Return a `LayerSet` of layers whose profiles are given as symbols, by [layer, x]."""
    pairs = arcs_in(above).sum(axis=1)
    layers = LayerSet(labels, from_digits(above, 4), from_digits(below, 4), pairs, winding)
    return layers.where(np.argsort(layers.above, kind="stable"))


def slabs(width: int, steps: StepSet) -> LayerSet:
    """Return every slab of this width in which no arcs cross and no point has too many.

    A slab chooses at most one vertical in each column, and at most one diagonal in each square.
    `diagonal[x]` is the dx of the diagonal in the square to the right of column x, or 0.
    """
    kinds = [0] + [_UNIT] * ((0, 1) in steps) + [_UPPER_HALF, _LOWER_HALF] * ((0, 2) in steps)
    verticals = _strings(kinds, width)
    diagonals = _strings([0, *(dx for dx in (1, -1) if (dx, 1) in steps)], width)
    # Count the diagonals that leave each point above, and that arrive at each point below.
    leave = (diagonals == 1).astype(np.int8) + (_from_left(diagonals) == -1)
    arrive = (_from_left(diagonals) == 1).astype(np.int8) + (diagonals == -1)
    # A point takes two arcs, less one for a vertical, and none if a (0,2) step passes through it.
    room_above, room_below = np.array([[2, 1, 1, 0], [2, 1, 0, 1]], np.int8)[:, verticals, None]
    fits = (room_above >= leave.T) & (room_below >= arrive.T)
    vertical, diagonal = _fitting_pairs(verticals, diagonals, fits.all(axis=1))

    labels = np.zeros((*vertical.shape, 8), np.int8)
    labels[..., SE], labels[..., SW] = -1 * (diagonal == 1), -1 * (_from_left(diagonal) == -1)
    labels[..., NW], labels[..., NE] = _from_left(diagonal) == 1, diagonal == -1
    labels[..., S], labels[..., N] = np.array([[0, -1, -2, 0], [0, 1, 0, 2]])[:, vertical]
    above = np.where(vertical == _LOWER_HALF, THROUGH, (labels < 0).sum(axis=2))
    below = np.where(vertical == _UPPER_HALF, THROUGH, (labels > 0).sum(axis=2))
    return _sorted_layers(labels, above, below, diagonal[:, -1])


def rows(width: int, steps: StepSet) -> LayerSet:
    """Return every row of this width in which no horizontal arcs overlap.

    A row chooses the E entry of each label, and these fix the W entries. Each point that no
    horizontal arc meets or passes then chooses its symbol in both profiles: 0 if it is empty, 2 if
    it is a vertex, or `THROUGH`.
    """
    easts = _strings([0, *(-dx for dx, dy in steps if not dy)], width)
    # No arc may start or end in the middle of an arc of length 2.
    easts = easts[~((abs(_from_left(easts)) == 2) & (easts != 0)).any(axis=1)]

    def wests_of(east: Array) -> Array:
        short, long = east * (abs(east) == 1), east * (abs(east) == 2)
        return -_from_left(short) - _from_left(long, 2)

    is_free = (easts == 0) & (_from_left(easts) == 0) & (wests_of(easts) == 0)
    kinds = _strings([0, 2] + [THROUGH] * ((0, 2) in steps), width)
    east, kind = _fitting_pairs(easts, kinds, (is_free[:, None] | (kinds == 0)).all(axis=2))

    labels = np.zeros((*east.shape, 8), np.int8)
    labels[..., E] = east
    labels[..., W] = wests_of(east)
    # A vertex has two arcs in and two out. Those that are not horizontal are in its profiles.
    is_touched = labels.any(axis=2)
    above = np.where(is_touched, 2 - (labels > 0).sum(axis=2), kind)
    below = np.where(is_touched, 2 - (labels < 0).sum(axis=2), kind)
    wrapping = east[:, -1] + _from_left(east * (abs(east) == 2))[:, -1]
    return _sorted_layers(labels, above, below, -np.sign(wrapping))


def vertices_of(rows: LayerSet) -> Array:
    """Return, by [row, x], whether the point is a vertex."""
    is_vertex: Array = rows.labels.any(axis=2) | (symbols_of(rows.above, rows.labels.shape[1]) == 2)
    return is_vertex
