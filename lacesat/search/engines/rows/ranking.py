"""The kernels that list the label rows of a width, and rank them."""

from typing import Any

import numpy as np

from lacesat.search.engines.rows.packing import (
    CROSSING,
    LEADS,
    RANK,
    ROW,
    SYMMETRIC,
    Array,
    mix,
)
from lacesat.support.compiled import compiled


@compiled
def label_rows(
    tables: Any,
    strip_below: Array,
    row_below: Array,
    first_row: Array,
    rows: Array,
    first_strip: Array,
    strips: Array,
    least_codes: Array,
) -> None:
    """Fill the edges, all but their ranks. `rows` and `strips` are grouped by the profile above."""
    for above in range(len(strip_below)):
        at, profile = tables.first_edge[above], strip_below[above]
        if at == tables.first_edge[above + 1]:
            continue
        for row in rows[first_row[profile] : first_row[profile + 1]]:
            upper, middle = tables.strip_codes[0, above], tables.row_codes[row]
            for below in strips[first_strip[row_below[row]] : first_strip[row_below[row] + 1]]:
                lower = tables.strip_codes[1, below]
                own = least = upper[0] + middle[0] + lower[0]
                equal = 0
                for image in range(len(lower)):
                    code = upper[image] + middle[image] + lower[image]
                    least, equal = min(least, code), equal + (code == own)
                crossing = tables.row_crossing[row] + tables.strip_crossing[below] + 2
                flags = LEADS * (own == least) | SYMMETRIC * (equal > 1)
                tables.edges[at] = flags | crossing << CROSSING | row << ROW | below
                least_codes[at] = least
                at += 1


@compiled
def ranked(edges: Array, least_codes: Array, codes: Array, places: Array) -> None:
    """Give each edge the place of its least code among `codes`. `places` is an empty hash table."""
    mask = len(places) - 1
    for rank in range(len(codes)):
        slot = np.int64(mix(np.uint64(codes[rank]))) & mask
        while places[slot] >= 0:
            slot = slot + 1 & mask
        places[slot] = rank
    for at in range(len(edges)):
        slot = np.int64(mix(np.uint64(least_codes[at]))) & mask
        while codes[places[slot]] != least_codes[at]:
            slot = slot + 1 & mask
        edges[at] |= np.int64(places[slot]) << RANK
