"""The kernels that list all label rows of one width, and rank them by their least images.

A label row is a row with a slab of arcs above it and another below. Its *code* is its labels as one
number, and its images are its flips and horizontal shifts (see tables.py). Listing is a nested-loop
join of the three layers on their profiles. Ranking is coordinate compression: it replaces each
least code by its position among them all, which is small enough to pack into the edge's word.

    label row    codes of its images, its own first     least    flags                rank
        A              17   42   30   55                  17     IS_LEAST_IMAGE         1
        B              42   17   55   30                  17                            1
        C               9   25    9   25                   9     IS_LEAST_IMAGE,        0
                                                                 HAS_EQUAL_IMAGE

A and B are images of each other, so they share a rank. Only A and C can begin a canonical ground.
"""

from typing import Any

import numpy as np

from lacesat.search.engines.rows.packing import (
    HAS_EQUAL_IMAGE,
    IS_LEAST_IMAGE,
    RANK_SHIFT,
    ROW_SHIFT,
    WINDING_SHIFT,
    Array,
    mix,
)
from lacesat.support.compiled import compiled


@compiled
def list_edges(
    tables: Any,
    slab_below: Array,
    row_below: Array,
    first_row: Array,
    rows: Array,
    first_slab: Array,
    slabs: Array,
    least_codes: Array,
) -> None:
    """Fill `tables.edges` with every label row, still without ranks, and `least_codes` alongside.

    `slab_below` and `row_below` are the lower profiles of the layers. The rows that fit under
    profile p are `rows[first_row[p] : first_row[p + 1]]`, and `slabs` and `first_slab` work in the
    same way.

        slab `above`  --same profile-->  each `row`  --same profile-->  each slab `below`
    """
    for above in range(len(slab_below)):
        at, profile = tables.first_edge[above], slab_below[above]
        # A slab that was left out, or that nothing fits under, has no edges.
        if at == tables.first_edge[above + 1]:
            continue
        for row in rows[first_row[profile] : first_row[profile + 1]]:
            upper, middle = tables.slab_codes[0, above], tables.row_codes[row]
            for below in slabs[first_slab[row_below[row]] : first_slab[row_below[row] + 1]]:
                lower = tables.slab_codes[1, below]
                own = least = upper[0] + middle[0] + lower[0]
                equal = 0
                for image in range(len(lower)):
                    code = upper[image] + middle[image] + lower[image]
                    least, equal = min(least, code), equal + (code == own)
                winding = tables.row_winding[row] + tables.slab_winding[below] + 2
                flags = IS_LEAST_IMAGE * (own == least) | HAS_EQUAL_IMAGE * (equal > 1)
                tables.edges[at] = flags | winding << WINDING_SHIFT | row << ROW_SHIFT | below
                least_codes[at] = least
                at += 1


@compiled
def add_ranks(edges: Array, least_codes: Array, codes: Array, hash_table: Array) -> None:
    """Set each edge's rank to the position of its least code in the sorted array `codes`.

    `hash_table` maps a code to its position by open addressing with linear probing. It arrives full
    of -1, and its size is a power of two. If `codes` is [9, 17], and both hash to slot 2:

        slot           0    1    2    3
        hash_table    -1   -1    0    1       looking up 17 tries codes[0], then finds codes[1]
    """
    mask = len(hash_table) - 1
    for rank in range(len(codes)):
        slot = np.int64(mix(np.uint64(codes[rank]))) & mask
        while hash_table[slot] >= 0:
            slot = slot + 1 & mask
        hash_table[slot] = rank
    for at in range(len(edges)):
        slot = np.int64(mix(np.uint64(least_codes[at]))) & mask
        while codes[hash_table[slot]] != least_codes[at]:
            slot = slot + 1 & mask
        edges[at] |= np.int64(hash_table[slot]) << RANK_SHIFT
