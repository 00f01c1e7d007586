"""The forward side of the meet in the middle: backtracking over the first rows of grounds.

`walk` chooses one label row after another, depth first, and hands the last row of each first half
to hash_join.py. On tall periods it prunes by a reachability table, which `fill_reachability` makes
by dynamic programming. search.py defines the terms, and packing.py the bit fields.
"""

from typing import Any

import numpy as np

from lacesat.search.engines.rows.hash_join import join
from lacesat.search.engines.rows.packing import (
    COMPARISON,
    EDGE,
    IMAGE_LESS,
    IMAGE_TIED,
    IMAGES_GREATER,
    LOW_16,
    NEXT,
    NO_RANK,
    OFFSET,
    RANK_SHIFT,
    ROW_SHIFT,
    SLAB,
    STOP,
    SUMMARY,
    TEXT,
    VERTICES_SHIFT,
    Array,
    add_row,
    can_meet_vertex_range,
    compare_images,
    is_in_unit,
    text_of,
    winding_of,
)
from lacesat.support.compiled import compiled, inlined


@compiled
def least_first_rank(tables: Any, query: Any) -> int:
    """Return the least rank that row 0 can have in this query, or `NO_RANK` if no row is allowed.

    The edges under a slab are sorted by rank, so the first that is allowed gives the answer:

        rank           3    5    8    9
        is allowed     no   yes  no   yes       returns 5
    """
    for edge in tables.edges[tables.first_edge[query.slab] : tables.first_edge[query.slab + 1]]:
        if is_in_unit(tables, query, 0, query.slab, edge):
            return edge >> RANK_SHIFT
    return NO_RANK


@compiled
def fill_reachability(
    tables: Any, query: Any, rank: int, start: int, end: int, bounds: Array
) -> None:
    """Work out, for each y and each slab from `start` to `end`, how a walk can still be closed.

    `bounds[y, slab]` describes the ways to get from that slab, above row y, back to the query's
    slab at the bottom, by rows of at least `rank`. It holds the least and the greatest offset from
    which they end at offset 0, and the fewest and the most vertices that they add. Both ranges are
    empty if there is no way. Without this table, the search of a tall period could stay in dead
    ends almost for ever.

    The table is filled from the bottom up. Each entry spans what its edges give:

        edge                            bounds[y + 1] of its slab below     gives
        winding  1, 3 vertices          offsets  0..0, vertices 4..4        -1..-1, 7..7
        winding -1, 2 vertices          offsets -1..0, vertices 3..5         0..1,  5..7
                                                          bounds[y, slab] = -1..1,  5..7
    """
    infinity, height = 1 << 12, len(bounds) - 1
    for y in range(height, 0, -1):
        for slab in range(start, end):
            low = fewest = 0 if y == height and slab == query.slab else infinity
            high = most = -low
            # At the bottom, where y is the height, the range of edges is empty.
            last = tables.first_edge[slab + (y < height)]
            for number in range(last - 1, tables.first_edge[slab] - 1, -1):
                edge = tables.edges[number]
                if edge >> RANK_SHIFT < rank:
                    break
                after = bounds[y + 1, edge & LOW_16]
                if after[0] <= after[1]:
                    vertices = tables.row_summaries[edge >> ROW_SHIFT & LOW_16] >> VERTICES_SHIFT
                    low, high = (
                        min(low, after[0] - winding_of(edge)),
                        max(high, after[1] - winding_of(edge)),
                    )
                    fewest, most = min(fewest, after[2] + vertices), max(most, after[3] + vertices)
            here = bounds[y, slab]
            here[0], here[1], here[2], here[3] = low, high, fewest, most


@inlined
def _first_edge_of_rank(tables: Any, slab: int, rank: int) -> int:
    """Return the index of the first edge under a slab with at least this rank, by bisection."""
    low, high = tables.first_edge[slab], tables.first_edge[slab + 1]
    while low < high:
        middle = low + high >> 1
        is_less = tables.edges[np.uint32(middle)] >> RANK_SHIFT < rank
        low, high = (middle + 1, high) if is_less else (low, middle)
    return low


@compiled
def walk(
    tables: Any,
    query: Any,
    tree: Any,
    buckets: Any,
    work: Any,
    last: int,
    bounds: Array,
    text: Array,
) -> tuple[int, Any]:
    """Continue the depth-first search until it has a batch of grounds, or is over.

    Returns the number of grounds and their digest, and writes their lines to `text` if the query
    wants text. The state is kept in `work`, so the next call resumes, until `work.depth[0]` is -1.
    `last` is the last row of a first half. `bounds` is the table from `fill_reachability`, or empty
    if unused.

    Here `last` is 2, and row 0 has rank 5. The edges under each slab are shown by their ranks, with
    the chosen one in brackets:

        y = 0    under s0     3  [5]  8   9        the next to try is 8
        y = 1    under s1     2   4   6  [7]  9    began at 6, as no row may rank below row 0
        y = 2    under s2     1   5   6   8        `join` takes 5, 6 and 8 together
    """
    stack, y, found, digest = work.stack, work.depth[0], 0, np.uint64(0)
    line_bytes = (len(stack) - 1) * (query.width + 1)
    while y >= 0 and found < query.batch:
        if stack[y, NEXT] == stack[y, STOP]:
            y -= 1
            continue
        if y == last:
            count, part_digest = join(
                tables, query, tree, buckets, work, y, text[found * line_bytes :]
            )
            found, digest = found + count, digest + part_digest
            continue
        # Try the next edge as row y.
        slab = stack[y, SLAB]
        stack[y, EDGE] = edge = tables.edges[stack[y, NEXT]]
        stack[y, NEXT] += 1
        if y < len(query.codes) and not is_in_unit(tables, query, y, slab, edge):
            continue
        row, below, offset = (
            edge >> ROW_SHIFT & LOW_16,
            edge & LOW_16,
            stack[y, OFFSET] + winding_of(edge),
        )
        summary = add_row(tables, query, stack[y, SUMMARY], row, stack[y, OFFSET])
        # Prune if the rows below cannot close the walk with a wanted number of vertices.
        fewest, most = 0, (len(stack) - 2 - y) * query.width
        if len(bounds):
            low, high, fewest, most = bounds[y + 1, below]
            if not low <= offset <= high:
                continue
        if not can_meet_vertex_range(query, summary, fewest, most):
            continue
        # Prune if an image is already known to be less.
        rank, comparison = stack[0, EDGE] >> RANK_SHIFT, IMAGES_GREATER
        if stack[y, COMPARISON] == IMAGE_TIED or edge >> RANK_SHIFT == rank:
            comparison = compare_images(tables, stack, y + 1)
        if comparison == IMAGE_LESS:
            continue
        # Keep the row, and go down to the next.
        stack[y, TEXT] = text_of(tables, query, slab, row) if query.writes_text else 0
        work.hash_sums[y + 1] = (
            work.hash_sums[y] + tables.row_hashes[y, row] + tables.slab_hashes[y, below]
        )
        y += 1
        stack[y, NEXT], stack[y, STOP] = (
            _first_edge_of_rank(tables, below, rank),
            tables.first_edge[below + 1],
        )
        stack[y, SLAB], stack[y, OFFSET] = below, offset
        stack[y, SUMMARY], stack[y, COMPARISON] = summary, comparison
    work.depth[0] = y
    return found, digest
