"""Bounds on how a walk can still be closed, by dynamic programming, with which `rows` prunes.

For each row y after row 0, and each slab above it, they describe the ways to go on from there to
the slab at which the walk began: the least and the greatest offset from which these end at offset
0, and the fewest and the most vertices that they add. Both ranges are empty if there is no way.

Exact bounds heed the rank of row 0, and cost a pass over all label rows for each y. Without them,
the search of a tall period could stay in dead ends almost for ever. Coarse bounds ignore the ranks,
so that all slabs with one lower profile are alike. They cost far less, and serve many searches.
"""

from typing import NamedTuple

import numpy as np

from lacesat.search.engines.rows.layers import Array
from lacesat.search.engines.rows.tables import Tables
from lacesat.support.compiled import compiled

_INFINITY = 1 << 12
_Classes = tuple[Array, Array]
"""The class of each slab, and one slab of each class."""


class Bounds(NamedTuple):
    """The ranges for each row and each *class*, which is a set of slabs that are taken as alike."""

    classes: Array
    """The class of each slab."""
    ranges: Array
    """[y, class]: the least and the greatest offset, and the fewest and the most vertices."""


NO_BOUNDS = Bounds(np.empty(0, np.uint16), np.empty((0, 0, 4), np.int16))


@compiled
def _fill(tables: Tables, last_slab: int, rank: int, examples: Array, bounds: Bounds) -> None:
    """Fill in the ranges for walks that end at `last_slab`, by rows of at least `rank`.

    `examples` has one slab of each class. The table is filled from the bottom up, and each
    entry spans what its links give:

        link                            ranges[y + 1] of its slab           gives
        winding  1, 3 vertices          offsets  0..0, vertices 4..4        -1..-1, 7..7
        winding -1, 2 vertices          offsets -1..0, vertices 3..5         0..1,  5..7
                                                         ranges[y, class] = -1..1,  5..7
    """
    classes, ranges = bounds
    last_row = len(ranges) - 2
    for y in range(last_row, 0, -1):
        for number, slab in enumerate(examples):
            low = fewest = _INFINITY
            high = most = -_INFINITY
            profile = tables.slab_below[slab]
            for link in range(tables.first_link[profile], tables.first_link[profile + 1]):
                below = tables.link_slabs[np.uint32(link)]
                after = ranges[y + 1, classes[below]]
                if after[0] > after[1] or (y == last_row and below != last_slab):
                    continue
                if tables.ranks[np.uint32(tables.rank_bases[slab] + link)] < rank:
                    continue
                row = tables.link_rows[np.uint32(link)]
                winding = tables.row_winding[row] + tables.slab_winding[below]
                low = min(low, after[0] - winding)
                high = max(high, after[1] - winding)
                fewest = min(fewest, after[2] + tables.row_vertices[row])
                most = max(most, after[3] + tables.row_vertices[row])
            here = ranges[y, number]
            here[0], here[1], here[2], here[3] = low, high, fewest, most


def _bounds(tables: Tables, height: int, last_slab: int, rank: int, classes: _Classes) -> Bounds:
    of_slabs, examples = classes
    bounds = Bounds(of_slabs, np.zeros((height + 1, len(examples), 4), np.int16))
    _fill(tables, last_slab, rank, examples, bounds)
    return bounds


def _classes(keys: Array) -> _Classes:
    """Put the slabs with equal keys into one class.

    >>> [part.tolist() for part in _classes(np.array([7, 2, 7]))]
    [[1, 0, 1], [1, 0]]
    """
    _, examples, of_slabs = np.unique(keys, return_index=True, return_inverse=True)
    return of_slabs.astype(np.uint16), examples


def exact(tables: Tables, height: int, last_slab: int, rank: int) -> Bounds:
    """Return the bounds for the walks that end at `last_slab`, by rows of at least `rank`."""
    each_by_itself = _classes(np.arange(len(tables.slab_below)))
    return _bounds(tables, height, last_slab, rank, each_by_itself)


class CoarseBounds:
    """The coarse bounds of one set of tables, each worked out when it is first needed."""

    def __init__(self, tables: Tables, height: int) -> None:
        self._tables = tables
        self._height = height
        self._classes = _classes(tables.slab_below)
        self._known: dict[tuple[int, int], Bounds] = {}

    def towards(self, last_slab: int) -> Bounds:
        """Return the bounds for the walks that end at this slab."""
        tables = self._tables
        key = tables.slab_above[last_slab], tables.slab_winding[last_slab]  # nothing else counts
        if key not in self._known:
            self._known[key] = _bounds(tables, self._height, last_slab, 0, self._classes)
        return self._known[key]
