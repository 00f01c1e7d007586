"""The state that the kernels of `rows` share, a query and a stack, and their steps on it.

search.py defines the terms. Throughout the kernels, an index in an inner loop is unsigned, or is
cast to be, to spare Numba's test for a negative one.
"""

from typing import Any, NamedTuple

import numpy as np

from lacesat.search.engines.rows.layers import Array
from lacesat.search.engines.rows.tables import Tables
from lacesat.support.compiled import inlined

IMAGE_LESS = -1
"""What `compare_images` returns if an image is less, so that the ground is not canonical."""

NEXT, STOP, SLAB, OFFSET, GAPS, VERTICES, HASH_SUM, FIRST_TIE, ROW, RANK, TEXT = range(11)
"""The columns of the stack. Its entry y belongs to row y of the ground:

    NEXT, STOP                  the range of the choices for row y that are still to be tried
    SLAB, OFFSET                the slab above row y, and the offset below that slab
    GAPS, VERTICES, HASH_SUM    the closed gaps, the vertices and the hash sum of the rows above
    FIRST_TIE                   what `compare_images` said of the rows above, or else y
    ROW, RANK, TEXT             the row that is now chosen, and its label row's rank and text

One further entry holds the slab below the last row.
"""
STACK_COLUMNS = 11

OFFSET_BIAS = 128
"""Added to an offset, which may be negative, to make an index of it."""


class Query(NamedTuple):
    """The kernels' parameters for the search under one slab."""

    slab: int
    """The slab above row 0, at which every walk starts and ends."""
    codes: Array
    """The least and the greatest code allowed, for row 0 and any further rows that a cube fixes."""
    all_gaps: int
    """A mask with a bit for each gap."""
    gap_shifts: Array
    """Each offset modulo the number of pairs, indexed by the offset plus `OFFSET_BIAS`."""
    fewest_vertices: int
    most_vertices: int
    height: int
    width: int
    writes_text: bool
    batch: int
    """The number of grounds after which the forward search returns."""


class Workspace(NamedTuple):
    """The state of the forward search, which lasts between batches, and the join's buffer."""

    depth: Array
    """One number: the row at which the search goes on, or -1 when it is over."""
    stack: Array
    """An entry for each row, with the columns that are listed above."""
    outcomes: Array
    """An entry for each candidate of one bucket."""


@inlined
def rank_of(tables: Tables, above: int, row: int, below: int) -> Any:
    """Return the rank of the label row that consists of these three layers."""
    return tables.ranks[np.uint32(tables.rank_bases[above] + tables.link_bases[row] + below)]


@inlined
def ties_with(rank: int, first_rank: int) -> bool:
    """Say whether a label row may have the same least image as row 0, whose rank is even."""
    return rank >> 1 == first_rank >> 1


@inlined
def code_of(tables: Tables, stack: Array, y: int, image: int) -> Any:
    """Return the code of one image of the label row that the stack has as row y."""
    here, below = stack[np.uint32(y)], stack[np.uint32(y + 1)]
    upper = tables.slab_codes[0, np.uint32(here[SLAB]), np.uint32(image)]
    middle = tables.row_codes[np.uint32(here[ROW]), np.uint32(image)]
    lower = tables.slab_codes[1, np.uint32(below[SLAB]), np.uint32(image)]
    return upper + middle + lower


@inlined
def is_in_unit(tables: Tables, query: Query, stack: Array, y: int) -> Any:
    """Say whether the unit of work allows the label row that the stack has as row y."""
    if y >= len(query.codes):
        return True
    if y == 0 and stack[0, RANK] & 1:  # it is not its own least image
        return False
    return query.codes[y, 0] <= code_of(tables, stack, y, 0) <= query.codes[y, 1]


@inlined
def gaps_of(tables: Tables, query: Query, row: int, offset: int) -> Any:
    """Return the mask of the ground's gaps that a row closes. `offset` is the one above the row.

    The tables number a row's gaps from its left side, but the ground numbers them as they lay above
    row 0. Each pair that has wrapped round from the last column to the first has moved the others
    one place to the right, so the row's mask is rotated by the offset. With 3 pairs and an offset
    of 1:

        the row closes its gap 0, stored twice     001001
        shifted right by 1, and cut to 3 bits         100     gap 2 of the ground
    """
    shift = query.gap_shifts[np.uint32(OFFSET_BIAS + offset)]
    return tables.row_gaps[row] >> shift & query.all_gaps


@inlined
def can_meet_vertex_range(query: Query, vertices: int, fewest: int, most: int) -> bool:
    """Say whether adding `fewest` to `most` further vertices can give a total that is wanted."""
    return vertices + fewest <= query.most_vertices and vertices + most >= query.fewest_vertices


@inlined
def text_of(tables: Tables, query: Query, slab: int, row: int) -> int:
    """Return a row's tile notation and a comma as a word, with the first character lowest."""
    arrivals = tables.slab_arrivals[slab] + tables.row_arrivals[row]
    word = ord(",") << 8 * query.width
    for x in range(query.width):
        word |= tables.characters[arrivals >> 8 * x & 0xFF] << 8 * x
    return word


@inlined
def _difference(tables: Tables, stack: Array, known: int, start: int, image: int) -> Any:
    """Return a number with the sign of (image - ground), or 0 if the known rows cannot tell.

    The image begins at row `start`, which it maps to the ground's row 0. From there it reads
    downwards, or upwards if it is upside down.
    """
    height = len(stack) - 1
    step = 1 if 2 * image < tables.row_codes.shape[1] else -1
    source = start
    for y in range(1, known):
        source += step
        source += height * ((source < 0) - (source == height))  # wrap round
        if source >= known:
            break
        difference = code_of(tables, stack, source, image) - code_of(tables, stack, y, 0)
        if difference:
            return difference
    return 0


@inlined
def compare_images(tables: Tables, stack: Array, first_tie: int, known: int) -> int:
    """Compare the first `known` rows on the stack with each image that may be less.

    This is the lex-leader test. It returns `IMAGE_LESS`, or else the first row at which an image
    starts that is equal as far as the rows are known, or `known` if there is none. `first_tie` is
    such a result for fewer rows, so the images that start above it are known to be greater.

    No row has a lower rank than row 0, so an image can be less only if it starts at a row whose
    rank ties with that. Suppose that the rows have these codes, and that one upright image maps row
    2 to row 0:

        row y                      0    1    2    3
        the ground                10   40   10    c
        the image from row 2      10    c

    The result is 2 while c is unknown. Then it is `IMAGE_LESS` if c is 30, and 4 if c is 50. When
    all rows are known, a tie means that the image is the ground itself, so any result but
    `IMAGE_LESS` shows that the ground is canonical.
    """
    result = known
    first_code = code_of(tables, stack, 0, 0)
    for start in range(first_tie, known):
        if not ties_with(stack[np.uint32(start), RANK], stack[0, RANK]):
            continue
        for image in range(start == 0, tables.row_codes.shape[1]):  # all but the identity
            difference = code_of(tables, stack, start, image) - first_code
            if difference == 0:
                difference = _difference(tables, stack, known, start, image)
            if difference < 0:
                return IMAGE_LESS
            if difference == 0:
                result = min(result, start)
    return result
