"""Every row and every strip of one width, on a subset of the paper's steps.

A row is a line of points with its horizontal arcs. A strip is what lies between two rows. Each is
described by the part that it has in the labels of the points: a number for each of the directions
SE, S, SW, W, NW, N, NE and E, which is -k where an arc of length k leaves and k where one arrives.

    strip      \\ /     |          it gives the row below   NW, N, NE:   1 0 1     0 1 0
    row         o ----> o         the row has              W, E:        0 -1      1 0
    strip       |      / \\        it gives the row above   SE, S, SW:   0 -1 0    -1 0 -1

A row and a strip fit if their *profiles* agree: at each point 0, 1 or 2 arcs, or `THROUGH`.
"""

from typing import NamedTuple

import numpy as np

from lacesat.model.steps import StepSet

Array = np.ndarray

SE, S, SW, W, NW, N, NE, E = range(8)
THROUGH = 3
"""In a profile, the middle of a (0,2) step."""

_SHORT, _STARTS, _ENDS = 1, 2, 3
"""A strip's vertical: the step (0,1), or the upper or the lower half of (0,2)."""


class Layers(NamedTuple):
    """Rows or strips, sorted by their number of pairs."""

    labels: Array
    """[layer, x, direction]. A strip's first three belong to the row above it."""
    above: Array
    below: Array
    """The profiles, with the first point most significant."""
    pairs: Array
    crossing: Array
    """How many arcs, -1, 0 or 1, go rightwards from the last column to the first."""
    turned: Array
    """The layer that a half turn makes of each."""


def _strings(symbols: list[int], width: int) -> Array:
    """Every string of these symbols, in order."""
    places = np.indices((len(symbols),) * width, np.int8).reshape(width, -1).T
    return np.array(symbols, np.int8)[places]


def _products(left: Array, right: Array, fits: Array) -> tuple[Array, Array]:
    i, j = np.nonzero(fits)
    return left[i], right[j]


def _before(values: Array, by: int = 1) -> Array:
    """At each point, the value `by` points to its left."""
    return np.roll(values, by, axis=-1)


def _reflected(values: Array) -> Array:
    """At each x, the value at -x."""
    return _before(values[:, ::-1])


def number(digits: Array, base: int) -> Array:
    """Each string of digits as one number, the first digit most significant."""
    return digits.astype(np.int64) @ base ** np.arange(digits.shape[-1])[::-1]


def arcs_in(profile: Array) -> Array:
    return np.where(profile == THROUGH, 1, profile)


def _layers(
    labels: Array, profiles: list[Array], crossing: Array, names: Array, turned_names: Array
) -> Layers:
    pairs = arcs_in(profiles[0]).sum(axis=1)
    order = np.argsort(pairs, kind="stable")
    by_name = np.argsort(names[order])
    turned = by_name[np.searchsorted(names[order][by_name], turned_names[order])]
    above, below = (number(profile[order], 4) for profile in profiles)
    return Layers(labels[order], above, below, pairs[order], crossing[order], turned)


def strips(width: int, steps: StepSet) -> Layers:
    """Each column has at most one vertical, and each square at most one diagonal."""
    kinds = [0] + [_SHORT] * ((0, 1) in steps) + [_STARTS, _ENDS] * ((0, 2) in steps)
    verticals = _strings(kinds, width)
    diagonals = _strings([0, *(dx for dx in (1, -1) if (dx, 1) in steps)], width)
    leave = (diagonals == 1).astype(np.int8) + (_before(diagonals) == -1)
    arrive = (_before(diagonals) == 1).astype(np.int8) + (diagonals == -1)
    room_above, room_below = np.array([[2, 1, 1, 0], [2, 1, 0, 1]], np.int8)[:, verticals, None]
    fits = (room_above >= leave.T) & (room_below >= arrive.T)
    vertical, diagonal = _products(verticals, diagonals, fits.all(axis=1))

    labels = np.zeros((*vertical.shape, 8), np.int8)
    labels[..., SE], labels[..., SW] = -1 * (diagonal == 1), -1 * (_before(diagonal) == -1)
    labels[..., NW], labels[..., NE] = _before(diagonal) == 1, diagonal == -1
    labels[..., S], labels[..., N] = np.array([[0, -1, -2, 0], [0, 1, 0, 2]])[:, vertical]
    above = np.where(vertical == _ENDS, THROUGH, (labels < 0).sum(axis=2))
    below = np.where(vertical == _STARTS, THROUGH, (labels > 0).sum(axis=2))
    upturned = np.array([0, _SHORT, _ENDS, _STARTS])[_reflected(vertical)]
    names = number(3 * vertical + diagonal, 12), number(3 * upturned + diagonal[:, ::-1], 12)
    return _layers(labels, [above, below], diagonal[:, -1], *names)


def rows(width: int, steps: StepSet) -> Layers:
    """A point that no horizontal arc touches is empty, a vertex, or the middle of a (0,2) step."""
    easts = _strings([0, *(-dx for dx, dy in steps if not dy)], width)
    easts = easts[~((abs(_before(easts)) == 2) & (easts != 0)).any(axis=1)]

    def wests_of(east: Array) -> Array:
        return -_before(east) * (abs(_before(east)) == 1) - _before(east * (abs(east) == 2), 2)

    is_free = (easts == 0) & (_before(easts) == 0) & (wests_of(easts) == 0)
    kinds = _strings([0, 2] + [THROUGH] * ((0, 2) in steps), width)
    east, kind = _products(easts, kinds, (is_free[:, None] | (kinds == 0)).all(axis=2))

    labels = np.zeros((*east.shape, 8), np.int8)
    labels[..., E] = east
    labels[..., W] = west = wests_of(east)
    is_touched = labels.any(axis=2)
    above = np.where(is_touched, 2 - (labels > 0).sum(axis=2), kind)
    below = np.where(is_touched, 2 - (labels < 0).sum(axis=2), kind)
    over_seam = east[:, -1] + _before(east * (abs(east) == 2))[:, -1]
    names = number(4 * east + kind, 20), number(_reflected(-4 * west + kind), 20)
    return _layers(labels, [above, below], -np.sign(over_seam), *names)
