"""The bit fields in which the kernels of `rows` pack their data, and the steps that they share.

search.py defines the terms. Three kinds of value are each packed into one machine word.

An *edge* is a label row. The slab above it is implied by its position in `tables.edges`. The rank
is the highest field, so edges sort by rank.

    bits    40 up    37               36                32-34           16-31    0-15
            rank     IS_LEAST_IMAGE   HAS_EQUAL_IMAGE   winding + 2     row      slab below

A *join key* says where the two halves of a ground meet.

    bits    16 up                   0-15
            offset + OFFSET_BIAS    slab

A *summary* holds what the final tests need to know of some rows. The join moves the first half's
fields so that one addition gives the summary of the whole candidate, with no carry between fields.

    bits           40 up             39                20-31       10-19          0-9
    second half    its least rank                      vertices                   closed gaps
    first half     - rank of row 0   FIRST_HALF_TIED   vertices    closed gaps

Until the join, a first half's summary has only its vertices, and its closed gaps in bits 0-9.

Throughout the kernels, an index is cast to `np.uint32` to spare Numba's test for a negative one.
"""

from typing import Any

import numpy as np

from lacesat.search.problem import digest
from lacesat.support.compiled import inlined

Array = np.ndarray

RANK_SHIFT, WINDING_SHIFT, VERTICES_SHIFT, ROW_SHIFT = 40, 32, 20, 16
"""The lowest bit of each field. A join key has its offset at `ROW_SHIFT`."""
IS_LEAST_IMAGE = 1 << 37
"""Set in an edge that has no lesser image, and so can be the first row of a canonical ground."""
HAS_EQUAL_IMAGE = 1 << 36
"""Set in an edge that some flip or shift other than the identity leaves unchanged."""
FIRST_HALF_TIED = 1 << 39
"""Set in a summary if `compare_images` gave `IMAGE_TIED` for the first half."""
MAX_GAPS = 10
"""There are as many gaps as pairs, and five columns hold at most ten pairs."""
LOW_16, LOW_32, VERTICES_MASK, GAPS_MASK = 0xFFFF, 0xFFFFFFFF, 0xFFF, (1 << MAX_GAPS) - 1
NO_RANK = 1 << 22
"""Greater than every rank. It is the least rank of no rows at all."""
OFFSET_BIAS = 128
"""Added to an offset, which may be negative, to make an index of it."""

IMAGE_LESS, IMAGE_TIED, IMAGES_GREATER = range(3)
"""The results of `compare_images`: an image is less than the ground, so it is not canonical; none
is less, but one is equal as far as the rows are known; all that begin in those rows are greater."""

NEXT, STOP, SLAB, EDGE, OFFSET, SUMMARY, COMPARISON, TEXT = range(8)
"""The columns of the stack of the forward search. Its entry y belongs to row y of the ground:

    NEXT, STOP             the range of the edges that are still to be tried as row y
    SLAB, OFFSET           the slab and the offset above row y
    SUMMARY, COMPARISON    the summary of the rows above, and what `compare_images` said of them
    EDGE, TEXT             the edge that is now chosen as row y, and its text
"""

mix: Any = inlined(digest.mix)


@inlined
def code_of(tables: Any, above: int, edge: int, image: int) -> int:
    """Return the code of one image of the label row that `edge` makes under the slab `above`."""
    row_part = tables.row_codes[edge >> ROW_SHIFT & LOW_16, image]
    return (
        tables.slab_codes[0, above & LOW_16, image]
        + row_part
        + tables.slab_codes[1, edge & LOW_16, image]
    )


@inlined
def winding_of(edge: int) -> int:
    """Return what an edge adds to the offset: the windings of its row and of its slab below."""
    return (edge >> WINDING_SHIFT & 7) - 2


@inlined
def bucket_of(tables: Any, join_key: int) -> Any:
    """Return the index of a join key's bucket. No two keys share one."""
    return np.uint32((join_key >> ROW_SHIFT) * len(tables.rotated_slab) + (join_key & LOW_16))


@inlined
def is_in_unit(tables: Any, query: Any, y: int, above: int, edge: int) -> bool:
    """Return whether the unit of work allows this label row as row y.

    Row y must be one of those for which `query.codes` has a range. Row 0 must be its own least
    image.
    """
    if y == 0 and not edge & IS_LEAST_IMAGE:
        return False
    return query.codes[y, 0] <= code_of(tables, above, edge, 0) <= query.codes[y, 1]


@inlined
def add_row(tables: Any, query: Any, summary: int, row: int, offset: int) -> int:
    """Return a summary with one more row's vertices and closed gaps. `offset` is the one above it.

    The tables number a row's gaps from its left side, but a summary numbers them as they lay above
    row 0. Each pair that has wrapped round from the last column to the first has moved the others
    one place to the right, so the row's mask is rotated by the offset. With 3 pairs and an offset
    of 1:

        the row closes its gap 0, stored twice     001001
        shifted right by 1, and cut to 3 bits         100     gap 2 of the ground
    """
    row_summary = np.int64(tables.row_summaries[row])
    closed = row_summary >> query.gap_shifts[np.uint32(OFFSET_BIAS + offset)] & query.all_gaps
    return (summary | closed) + (row_summary >> VERTICES_SHIFT << VERTICES_SHIFT)


@inlined
def can_meet_vertex_range(query: Any, summary: int, fewest: int, most: int) -> bool:
    """Return whether adding `fewest` to `most` vertices can give a total that the query wants."""
    vertices = summary >> VERTICES_SHIFT & VERTICES_MASK
    return vertices + fewest <= query.most_vertices and vertices + most >= query.fewest_vertices


@inlined
def text_of(tables: Any, query: Any, slab: int, row: int) -> int:
    """Return a row's tile notation and a comma as a word, with the first character lowest."""
    arrivals = tables.slab_arrivals[slab & LOW_16] + tables.row_arrivals[row]
    word = ord(",") << 8 * query.width
    for x in range(query.width):
        word |= tables.characters[arrivals >> 8 * x & 0xFF] << 8 * x
    return word


@inlined
def compare_images(tables: Any, stack: Array, known: int) -> int:
    """Compare the first `known` rows on the stack with each image that begins with the same row.

    This is the lex-leader test. No row has a lower rank than row 0, so an image can be less than
    the ground only if it starts at a row of the same rank. From there it reads downwards, or
    upwards if it is upside down, until it differs from the ground or needs a row that is not yet
    known. Suppose that the rows have these codes, and that one upright image maps row 2 to row 0:

        row y                      0    1    2    3
        the ground                10   40   10    c
        the image from row 2      10    c

    The result is `IMAGE_TIED` while c is unknown. Then it is `IMAGE_LESS` if c is 30, and
    `IMAGES_GREATER` if c is 50. When all rows are known, a tie means that the image is the ground
    itself, so any result but `IMAGE_LESS` shows that the ground is canonical.
    """
    height, images, comparison = len(stack) - 1, tables.row_codes.shape[1], IMAGES_GREATER
    first = code_of(tables, stack[0, SLAB], stack[0, EDGE], 0)
    for y in range(known):
        slab, edge = stack[y, SLAB], stack[y, EDGE]
        if edge >> RANK_SHIFT != stack[0, EDGE] >> RANK_SHIFT or (
            y == 0 and not edge & HAS_EQUAL_IMAGE
        ):
            continue
        for image in range(y == 0, images):  # all but the identity
            if code_of(tables, slab, edge, image) != first:
                continue
            step, source, difference = 1 if 2 * image < images else -1, y, 0
            for row in range(1, known):
                source += step
                source += height * ((source < 0) - (source == height))  # wrap round
                if source >= known:
                    break
                difference = code_of(tables, stack[source, SLAB], stack[source, EDGE], image)
                difference -= code_of(tables, stack[row, SLAB], stack[row, EDGE], 0)
                if difference:
                    break
            if difference < 0:
                return IMAGE_LESS
            if difference == 0:
                comparison = IMAGE_TIED
    return comparison
