r"""The transfer matrices of one width and one number of pairs, in compressed sparse row form.

A *cut* is the horizontal line between two layers (see points.py), and its *profile* is the string
of symbols along it. A profile is stored as an integer with two bits a column, column 0 lowest. A
matrix has one entry for each layer, which leads from the profile above it to the profile below.

The *wrap-around* is the vertical line where the last column meets the first. A layer's *winding* is
1 if an arc crosses that line rightwards, -1 if one crosses leftwards, and otherwise 0. The two
profiles and the winding determine the layer.

The arcs through a cut are numbered from the wrap-around, so a layer that winds renumbers them. The
pairs of threads keep their numbers along a whole walk of layers. The *offset* of a cut relates the
two: pair i is arc i + offset, modulo the number of pairs. Each layer adds its winding to it.

    column       0     1     2   : 0
    above        1     0     1   :         offset 0: pair a is arc 0, and pair b is arc 1
                 a           b   :
                   \           \ :         an inter-row layer with winding 1
                     \           \
                       a         : b
    below        1     1     0   :         offset 1: pair a is arc 1, and pair b is arc 0

A *state* of a walk is a profile together with an offset.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from lacesat.model.steps import StepSet
from lacesat.search.engines.transfer.points import (
    ARCS_OF_SYMBOL,
    INTER_ROW,
    ROW,
    PointConfig,
    point_configs,
)

Array = np.ndarray

_ARCS_OF_SYMBOL = np.array(ARCS_OF_SYMBOL)
_PROFILES_AT_ONCE = 1024
"""Inter-row layers are built for this many lower profiles at a time, to bound the memory."""


class LayerMatrix(NamedTuple):
    """A sparse transfer matrix, whose entries are layers, grouped by the profile below them.

    Profiles are given by their index in `Block.profiles`.
    """

    indptr: Array
    """The layers that end on profile p are the entries from indptr[p] up to indptr[p + 1]."""
    above: Array
    """The profile above each layer."""
    winding: Array
    """The winding of each layer: -1, 0 or 1."""
    closed_gaps: Array
    """For each row layer, a mask with bit i set if a vertex closes the gap right of arc i above.

    The array is empty for inter-row layers, which have no vertices.
    """

    def below(self) -> Array:
        """Return the profile below each layer."""
        return np.repeat(np.arange(len(self.indptr) - 1, dtype=np.int32), np.diff(self.indptr))

    def filtered(self, keep: Array) -> "LayerMatrix":
        """Return the matrix of just those layers for which `keep` is true."""
        indptr = np.concatenate([[0], keep.cumsum()])[self.indptr]
        closed_gaps = self.closed_gaps[keep] if len(self.closed_gaps) else self.closed_gaps
        return LayerMatrix(indptr, self.above[keep], self.winding[keep], closed_gaps)


class _LayerList(NamedTuple):
    """Layers as parallel arrays, with the profiles themselves in place of their indices."""

    above: Array
    below: Array
    winding: Array
    closed_gaps: Array


def _enumerate_layers(
    configs: list[PointConfig], width: int, pairs: int, ending_on: Array | None = None
) -> _LayerList:
    """List the layers that are made of these configurations and have `pairs` arcs at each cut.

    Given the profiles `ending_on`, list only the layers that end on one of them, in their order.
    The search is breadth-first: all partial layers grow by one column at a time, as arrays.
    """
    side_arcs = sorted({side for config in configs for side in (config.left, config.right)})
    lefts = np.array([side_arcs.index(config.left) for config in configs])
    rights = np.array([side_arcs.index(config.right) for config in configs])
    aboves, belows = np.array([(config.above, config.below) for config in configs]).T
    is_vertex = np.array([config.closed_gap is not None for config in configs], np.int64)
    closed_gap = np.array([config.closed_gap or 0 for config in configs])

    # Each of these arrays has an entry for each partial layer. `first_side` is the side arc at the
    # wrap-around, `last_side` the one at the growing end, and `arcs` counts the arcs above so far.
    below = np.repeat([0] if ending_on is None else ending_on, len(side_arcs))
    first_side = last_side = np.arange(len(below)) % len(side_arcs)
    above = arcs = closed_gaps = np.zeros(len(below), np.int64)
    for x in range(width):
        fits = last_side[:, None] == lefts  # fits[partial layer, configuration]
        if ending_on is None:  # each remaining column can supply at most two arcs
            missing = pairs - arcs[:, None] - _ARCS_OF_SYMBOL[aboves]
            fits &= (missing >= 0) & (missing <= 2 * (width - 1 - x))
        else:
            fits &= ((below >> 2 * x) & 3)[:, None] == belows
        if x == width - 1:
            fits &= first_side[:, None] == rights
        parent, chosen = np.nonzero(fits)
        if is_vertex.any():
            gap = (arcs[parent] + closed_gap[chosen]) % pairs
            closed_gaps = closed_gaps[parent] | (is_vertex[chosen] << gap)
            arcs = arcs[parent] + _ARCS_OF_SYMBOL[aboves[chosen]]
        above = above[parent] | (aboves[chosen] << 2 * x)
        below = below[parent] | (belows[chosen] << 2 * x)
        first_side, last_side = first_side[parent], rights[chosen]
    winding = np.array([side.direction for side in side_arcs], np.int8)[first_side]
    return _LayerList(above, below, winding, closed_gaps)


class Block:
    """The profiles and layers of one width whose cuts have `pairs` arcs.

    No layer changes the number of arcs through a cut. So the whole transfer matrix is block
    diagonal, and this is one of its blocks.
    """

    def __init__(self, steps: StepSet, width: int, pairs: int) -> None:
        self.width, self.pairs = width, pairs
        self._images: dict[tuple[int, int], Array] = {}
        rows = _enumerate_layers(point_configs(ROW, steps), width, pairs)
        self.profiles = np.union1d(rows.above, rows.below)
        """The profiles above or below some row layer, sorted. No ground has any other."""
        order = np.argsort(rows.below, kind="stable")
        self.matrices = [
            LayerMatrix(
                np.append(np.searchsorted(rows.below[order], self.profiles), len(order)),
                self.index_of(rows.above[order]),
                rows.winding[order],
                rows.closed_gaps[order],
            ),
            self._inter_row_matrix(steps),
        ]
        """The two transfer matrices, indexed by ROW and INTER_ROW."""

    def _inter_row_matrix(self, steps: StepSet) -> LayerMatrix:
        """Build the matrix of the inter-row layers that join two of the block's profiles."""
        configs = point_configs(INTER_ROW, steps)
        sizes, aboves, windings = [[0]], [np.empty(0, np.int32)], [np.empty(0, np.int8)]
        for start in range(0, len(self.profiles), _PROFILES_AT_ONCE):
            ending_on = self.profiles[start : start + _PROFILES_AT_ONCE]
            layers = _enumerate_layers(configs, self.width, self.pairs, ending_on)
            above = self.index_of(layers.above)
            keep = above >= 0
            below = np.searchsorted(ending_on, layers.below[keep])
            sizes.append(np.bincount(below, minlength=len(ending_on)).tolist())
            aboves.append(above[keep])
            windings.append(layers.winding[keep])
        indptr = np.concatenate(sizes).cumsum()
        return LayerMatrix(
            indptr, np.concatenate(aboves), np.concatenate(windings), np.empty(0, np.int64)
        )

    def index_of(self, profiles: Array) -> Array:
        """Return the index of each profile in `self.profiles`, or -1 where it is not there."""
        found = np.searchsorted(self.profiles, profiles).clip(max=len(self.profiles) - 1)
        return np.where(self.profiles[found] == profiles, found, -1).astype(np.int32)

    @cached_property
    def symbols(self) -> Array:
        """The profiles unpacked: symbols[p, x] is the symbol of profile p in column x."""
        return ((self.profiles[:, None] >> 2 * np.arange(self.width)) & 3).astype(np.int8)

    @cached_property
    def column_sum(self) -> Array:
        """For each profile, the sum of the columns in which its arcs cross the cut.

        With the torus unrolled into the plane, the pairs' columns sum to column_sum + width *
        offset. The change in that value along a walk is its *drift*: the sum of its arcs' dx.
        """
        return _ARCS_OF_SYMBOL[self.symbols] @ np.arange(self.width)

    def profile_images(self, x_sign: int, shift: int) -> Array:
        """Return the index of each profile's image under x -> x_sign * x + shift, or else -1.

        The array is kept for later calls, and must not be changed.
        """
        if (x_sign, shift) not in self._images:
            new_columns = (x_sign * np.arange(self.width) + shift) % self.width
            self._images[x_sign, shift] = self.index_of(self.symbols @ 4**new_columns)
        return self._images[x_sign, shift]

    def pair_columns(self, profile: int, offset: int) -> Array:
        """Return the column in which each pair crosses a cut, with the torus unrolled."""
        arc_columns = np.repeat(np.arange(self.width), _ARCS_OF_SYMBOL[self.symbols[profile]])
        wraps, arcs = np.divmod(np.arange(self.pairs) + offset, self.pairs)
        return arc_columns[arcs] + self.width * wraps
