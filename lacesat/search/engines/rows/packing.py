"""How the kernels pack label rows and walks into machine words, and the small steps they share."""

from typing import Any

import numpy as np

from lacesat.search.problem import digest
from lacesat.support.compiled import inlined

Array = np.ndarray

RANK, LEADS, SYMMETRIC, CROSSING, ROW = 40, 1 << 37, 1 << 36, 32, 16
"""An edge is a label row as one word. From the top: its rank; whether it is its own least image;
whether several images are least; its crossings plus 2; its row; and the strip below."""
VERTICES = 20
"""Some rows' *stitches* are one word too. From the top: their least rank, at RANK; their number
of vertices, here; and a bit for each gap that they close."""
MAX_GAPS, UNSURE = 10, 1 << 39
"""A ring's word is the sum of its two parts' stitches, with the first part's gaps moved up by so
many bits and the leading rank taken away. It has that bit if the first part's verdict is OPEN."""
LOW, HALF, COUNT, GAPS = 0xFFFF, 0xFFFFFFFF, 0xFFF, (1 << MAX_GAPS) - 1
NO_RANK = 1 << 22
MIDDLE = 128
"""The place of the offset 0 in a table by offset."""

LOSES, OPEN, CLEAR = range(3)
"""An image comes before the ground; one is equal as far as the rows are known; all come later."""
NEXT, STOP, STRIP, EDGE, OFFSET, STITCHES, VERDICT, TEXT = range(8)
"""The columns of the trail. Its line y is the state above row y, and the edge taken from there."""

mix: Any = inlined(digest.mix)


@inlined
def code_of(tables: Any, above: int, edge: int, image: int) -> int:
    middle = tables.row_codes[edge >> ROW & LOW, image]
    return (
        tables.strip_codes[0, above & LOW, image]
        + middle
        + tables.strip_codes[1, edge & LOW, image]
    )


@inlined
def crossing_of(edge: int) -> int:
    return (edge >> CROSSING & 7) - 2


@inlined
def shelf_of(tables: Any, place: int) -> Any:
    return np.uint32((place >> ROW) * len(tables.turned_strip) + (place & LOW))


@inlined
def is_asked_for(tables: Any, goal: Any, y: int, above: int, edge: int) -> bool:
    """Whether a label row can stand in one of the first rows, of which the unit of work speaks."""
    if y == 0 and not edge & LEADS:
        return False
    return goal.codes[y, 0] <= code_of(tables, above, edge, 0) <= goal.codes[y, 1]


@inlined
def with_row(tables: Any, goal: Any, stitches: int, row: int, offset: int) -> int:
    """Stitches with those of one more row. Above it, pair i is arc i + offset."""
    more = np.int64(tables.row_stitches[row])
    closed = more >> goal.turns[np.uint32(MIDDLE + offset)] & goal.all_gaps
    return (stitches | closed) + (more >> VERTICES << VERTICES)


@inlined
def may_suit(goal: Any, stitches: int, fewest: int, most: int) -> bool:
    """Whether so many more vertices can bring the number within its range."""
    vertices = stitches >> VERTICES & COUNT
    return vertices + fewest <= goal.most_vertices and vertices + most >= goal.fewest_vertices


@inlined
def tile_of(tables: Any, goal: Any, strip: int, row: int) -> int:
    """The bytes of a row's text, with its comma."""
    arrivals = tables.strip_arrivals[strip & LOW] + tables.row_arrivals[row]
    word = ord(",") << 8 * goal.width
    for x in range(goal.width):
        word |= tables.characters[arrivals >> 8 * x & 0xFF] << 8 * x
    return word


@inlined
def verdict_on(tables: Any, trail: Array, known: int) -> int:
    """Hold the first `known` rows against each image that begins as they do."""
    height, images, verdict = len(trail) - 1, tables.row_codes.shape[1], CLEAR
    first = code_of(tables, trail[0, STRIP], trail[0, EDGE], 0)
    for y in range(known):
        strip, edge = trail[y, STRIP], trail[y, EDGE]
        if edge >> RANK != trail[0, EDGE] >> RANK or (y == 0 and not edge & SYMMETRIC):
            continue
        for image in range(y == 0, images):
            if code_of(tables, strip, edge, image) != first:
                continue
            step, source, difference = 1 if 2 * image < images else -1, y, 0
            for row in range(1, known):
                source += step
                source += height * ((source < 0) - (source == height))
                if source >= known:
                    break
                difference = code_of(tables, trail[source, STRIP], trail[source, EDGE], image)
                difference -= code_of(tables, trail[row, STRIP], trail[row, EDGE], 0)
                if difference:
                    break
            if difference < 0:
                return LOSES
            if difference == 0:
                verdict = OPEN
    return verdict
