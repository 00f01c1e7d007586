"""Ranking all label rows by their least images, which orders them for the lex-leader test.

A label row is a row with a slab of arcs above it and another below, and codes.py defines its code
and its images. The distinct least images are sorted, and spread evenly over the *positions* from 0
to `MAX_POSITIONS`. A label row's *rank* is twice the position of its least image, plus one unless
it is that image itself. If `MAX_POSITIONS` were 10:

    label row    codes of its images, its own first     least    position    rank
        A              17   42   30   55                  17         5        10
        B              42   17   55   30                  17         5        11
        C               9   25    9   25                   9         0         0

So only a row of even rank can begin a canonical ground, and the leading bits of a rank cut the
label rows into equal shares. Where there are more least images than positions, neighbours share
one. That only makes a few more ties, which the search settles by comparing codes.

Images of each other have the same least image. So it is worked out only under one slab of each
orbit, which is a twelfth of the work at six columns, and looked up for all the others.
"""

from typing import Any

import numpy as np

from lacesat.search.engines.rows.codes import indices_of
from lacesat.search.engines.rows.layers import Array
from lacesat.support.compiled import compiled
from lacesat.support.shared_arrays import shared_array

RANK_BITS = 16
MAX_POSITIONS = (1 << (RANK_BITS - 1)) - 1
NO_RANK = 2 * MAX_POSITIONS + 1
"""Greater than every rank. It is the least rank of no rows at all."""
MAX_PRIVATE_RANKS = 1 << 21
"""A larger table is shared by all the workers of a machine. Only six columns have such tables."""


@compiled
def _fill_least_codes(tables: Any, slabs: Array, bases: Array, least_codes: Array) -> None:
    """Set `least_codes[bases[slab] + link]` for each label row under one of `slabs`."""
    for slab in slabs:
        upper = tables.slab_codes[0, slab]
        profile = tables.slab_below[slab]
        for link in range(tables.first_link[profile], tables.first_link[profile + 1]):
            middle = tables.row_codes[tables.link_rows[link]]
            lower = tables.slab_codes[1, tables.link_slabs[link]]
            least = upper[0] + middle[0] + lower[0]
            for image in range(len(lower)):
                least = min(least, upper[image] + middle[image] + lower[image])
            least_codes[bases[slab] + link] = least


@compiled
def _fill_ranks(
    tables: Any,
    to_first: Array,
    slab_images: Array,
    row_images: Array,
    bases: Array,
    least_codes: Array,
    positions: Array,
    ranks: Array,
) -> None:
    """Rank each label row by that image of it which lies under the first slab of an orbit.

    `to_first[slab]` is the image that takes a slab to the first of its orbit, and `slab_images` and
    `row_images` are indexed by [image, layer]. `least_codes` is from `_fill_least_codes`, and
    `positions` runs parallel to it.
    """
    for slab in range(len(to_first)):
        image = to_first[slab]
        base = bases[slab_images[image, slab]]
        profile = tables.slab_below[slab]
        for link in range(tables.first_link[profile], tables.first_link[profile + 1]):
            row = tables.link_rows[link]
            below = tables.link_slabs[link]
            known = base + tables.link_bases[row_images[image, row]] + slab_images[image, below]
            code = tables.slab_codes[0, slab, 0] + tables.row_codes[row, 0]
            code += tables.slab_codes[1, below, 0]
            rank = 2 * positions[known] + (code != least_codes[known])
            ranks[tables.rank_bases[slab] + link] = rank


def _upright_images(names: Array) -> Array:
    """Return, by [image, layer], the layer's image under each map that keeps it upright."""
    return indices_of(np.ascontiguousarray(names[:, : names.shape[1] // 2].T), names[:, 0])


def ranks_of(tables: Any, slab_names: Array, row_names: Array, pairs: int) -> Array:
    """Return the rank of every label row, as a read-only array for `Tables.ranks`.

    The names are numbers by [layer, image] that tell each layer from all others.
    """
    links_of_slab = np.diff(tables.first_link)[tables.slab_below]

    def build() -> Array:
        slab_images = _upright_images(slab_names)
        to_first = slab_images.argmin(axis=0)
        is_first = to_first == 0
        # The label rows under these first slabs are laid end to end, at `bases[slab] + link`.
        ends = (links_of_slab * is_first).cumsum()
        bases = ends - tables.first_link[1:][tables.slab_below]
        least_codes = np.empty(ends[-1], np.int64)
        _fill_least_codes(tables, np.flatnonzero(is_first), bases, least_codes)

        distinct, positions = np.unique(least_codes, return_inverse=True)
        positions = (positions * MAX_POSITIONS // len(distinct)).astype(np.uint16)
        ranks = np.empty(links_of_slab.sum(), np.uint16)
        images = to_first, slab_images, _upright_images(row_names)
        _fill_ranks(tables, *images, bases, least_codes, positions, ranks)
        ranks.flags.writeable = False
        return ranks

    if links_of_slab.sum() <= MAX_PRIVATE_RANKS:
        return build()
    # The names fix the layers and their images, and so all that the ranks depend on.
    return shared_array(f"ranks-{pairs}-pairs", [slab_names, row_names], build, np.uint16)


def slabs_that_can_begin(tables: Any) -> Array:
    """Return the slabs under which some label row is its own least image, with an even rank."""
    rank_starts = tables.rank_bases + tables.first_link[tables.slab_below]
    common_bits = np.bitwise_and.reduceat(tables.ranks, rank_starts)  # of the ranks under each slab
    return np.flatnonzero(common_bits % 2 == 0)
