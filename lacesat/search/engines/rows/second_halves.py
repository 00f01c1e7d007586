"""The backward side of the meet in the middle: list the last rows of grounds, and bucket them.

This is the build phase of a hash join. A *second half* is a sequence of label rows that ends at the
slab where the ground began. `extend` lists them by breadth-first search, one row at a time from the
bottom up. `fill_buckets` then groups them by the key on which first halves look them up. search.py
defines the terms, and packing.py the bit fields.
"""

from typing import Any

import numpy as np

from lacesat.search.engines.rows.packing import (
    LOW_16,
    OFFSET_BIAS,
    RANK_SHIFT,
    ROW_SHIFT,
    add_row,
    bucket_of,
    can_meet_vertex_range,
    text_of,
)
from lacesat.support.compiled import compiled


@compiled
def extend(
    tables: Any, query: Any, tree: Any, least_rank: int, y: int, start: int, end: int
) -> int:
    """Add a level to the tree: put each fitting row y on top of the halves from `start` to `end`.

    The new halves are stored from `end` on. Returns the index after the last, or -1 if the tree may
    overflow. Rows that rank below `least_rank`, or that rule out the wanted number of vertices, are
    skipped. For a ground of five rows:

        0: no rows --+-- 1: row 4 is a --+-- 3: rows 3 and 4 are c, a
                     |                   +-- 4: rows 3 and 4 are d, a
                     +-- 2: row 4 is b ----- 5: rows 3 and 4 are e, b

        extend(y=4, start=0, end=1) returns 3, and then extend(y=3, start=1, end=3) returns 6.

    The root has the offset 0, and each row subtracts its winding. So a half whose windings sum to 2
    has the offset -2, which is what a first half must bring.

    The tables list only the rows *below* each slab. The rows above a slab are found by rotating it
    by 180 degrees, reading the rows below that, and rotating them back. A rotation keeps the rank.
    """
    at, edges = end, tables.edges
    for parent in range(start, end):
        join_key, parent_summary = tree.join_keys[parent], tree.summaries[parent]
        below, offset = join_key & LOW_16, (join_key >> ROW_SHIFT) - OFFSET_BIAS
        first, last = tables.first_edge[tables.rotated_slab[below] :][:2]
        if at + last - first > len(tree.join_keys):
            return -1
        hash_sum = tree.hash_sums[parent] + tables.slab_hashes[y, below]
        offset -= tables.slab_winding[below]
        for number in range(last - 1, first - 1, -1):  # from the highest rank down
            edge = edges[np.uint32(number)]
            if edge >> RANK_SHIFT < least_rank:
                break
            row, above = (
                tables.rotated_row[edge >> ROW_SHIFT & LOW_16],
                tables.rotated_slab[edge & LOW_16],
            )
            offset_above = offset - tables.row_winding[row]
            summary = add_row(
                tables, query, parent_summary & (1 << RANK_SHIFT) - 1, row, offset_above
            )
            if not can_meet_vertex_range(query, summary, 0, y * query.width):
                continue
            i, at = np.uint32(at), at + 1
            tree.join_keys[i] = offset_above + OFFSET_BIAS << ROW_SHIFT | above
            tree.hash_sums[i] = hash_sum + tables.row_hashes[y, row]
            tree.summaries[i] = (
                min(parent_summary >> RANK_SHIFT, edge >> RANK_SHIFT) << RANK_SHIFT | summary
            )
            tree.links[i] = parent << 32 | number
            if query.writes_text:
                tree.texts[i] = text_of(tables, query, above, row)
    return at


@compiled
def fill_buckets(tables: Any, tree: Any, buckets: Any, start: int, end: int) -> int:
    """Bucket the second halves from `start` to `end` by join key, and return the largest size.

    This is a counting sort. Five halves with the keys B, A, B, C, B end up like this:

        half                       0  1  2  3  4          bucket    span of slots
        key                        B  A  B  C  B            B          0 to 3
        position in its bucket     0  0  1  0  2            A          3 to 4
        slot                       0  3  1  4  2            C          4 to 5

    Few of the possible keys occur, so only the buckets that `buckets.used` lists are visited.
    """
    spans, used, count = buckets.spans, buckets.used, 0
    # Empty the buckets of the previous search.
    while used[count] >= 0:
        spans[used[count]] = 0
        count += 1
    # Count each bucket's halves in `spans`, and note each half's position in its bucket.
    join_keys, slots = tree.join_keys[start:end], buckets.slots
    for i in range(len(join_keys)):
        bucket = bucket_of(tables, join_keys[i])
        slots[i] = spans[bucket]
        spans[bucket] += 1
    # List the buckets in use, without a branch: only the half at position 0 advances `count`.
    count = at = largest_bucket = 0
    for i in range(len(join_keys)):
        used[np.uint32(count)] = bucket_of(tables, join_keys[i])
        count += slots[i] == 0
    used[count] = -1
    # Turn the counts into spans, and then the positions into slots.
    for bucket in used[:count]:
        size = spans[np.uint32(bucket)]
        spans[np.uint32(bucket)] = at << 32 | at + size
        at, largest_bucket = at + size, max(largest_bucket, size)
    for i in range(len(join_keys)):
        slots[i] += spans[bucket_of(tables, join_keys[i])] >> 32
    # Copy what the join reads into the slots, where it can be loaded as vectors.
    hash_sums, summaries = tree.hash_sums[start:end], tree.summaries[start:end]
    for i in range(len(join_keys)):
        buckets.hash_sums[slots[i]], buckets.summaries[slots[i]] = hash_sums[i], summaries[i]
        buckets.halves[slots[i]] = start + i
    return largest_bucket
