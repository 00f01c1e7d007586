"""The inner loops of `rows`: the probe phase of a vectorised hash join of two halves of a ground.

A first half is fixed on the stack. Each choice of the *joint row* under it leads to a join key,
which indexes a bucket of second halves directly. Each of these makes a *candidate*, and its top
slab completes the joint row's labels. Suppose that row 0 has the rank 6:

    second half in the bucket      h1          h2          h3          h4
    its least rank                 20          12           4          30
    rank of the joint row           9          15          11           7
    closes the open gaps?          yes         no          yes         yes
    outcome                        accepted    rejected    rejected    needs comparing

As in a column store, each step is one simple loop over a bucket, with no branch, so that it is
compiled to SIMD instructions. search.py defines the terms, and state.py the columns of the stack.
"""

from typing import Any

import numpy as np

from lacesat.search.engines.rows.intrinsics import store_word
from lacesat.search.engines.rows.layers import Array
from lacesat.search.engines.rows.ranking import NO_RANK
from lacesat.search.engines.rows.second_halves import Buckets, Halves, Tree, band_of
from lacesat.search.engines.rows.state import (
    COMPARISON,
    GAPS,
    HASH_SUM,
    IMAGE_LESS,
    IMAGE_TIED,
    OFFSET,
    RANK,
    ROW,
    SLAB,
    TEXT,
    VERTICES,
    Query,
    Workspace,
    compare_images,
    gaps_of,
    is_in_unit,
    rank_of,
    text_of,
)
from lacesat.search.engines.rows.tables import Tables
from lacesat.search.problem.digest import mix as _mix
from lacesat.support.compiled import inlined

REJECTED, ACCEPTED, NEEDS_COMPARING = range(3)
"""The outcomes for a candidate: it is no canonical ground that is wanted; it is one; it is a ground,
but only a comparison with its images can tell whether it is canonical."""

mix: Any = inlined(_mix)


@inlined
def _judge(
    tables: Tables,
    query: Query,
    halves: Halves,
    work: Workspace,
    y: int,
    first: int,
    size: int,
) -> tuple[int, int]:
    """Set the outcome of each candidate. Return how many are accepted, and how many need comparing."""
    stack = work.stack
    row = stack[y, ROW]
    base = tables.rank_bases[stack[y, SLAB]] + tables.link_bases[row]
    outcomes = work.outcomes
    for i in range(size):
        outcomes[i] = tables.ranks[np.uint32(base + halves.slabs[first + i])]

    closed = stack[y, GAPS] | gaps_of(tables, query, row, stack[y, OFFSET])
    open_gaps = np.uint16(query.all_gaps & ~closed)
    vertices = stack[y, VERTICES] + tables.row_vertices[row]
    fewest = np.uint16(query.fewest_vertices - vertices)
    spread = np.uint16(query.most_vertices - query.fewest_vertices)
    least_rank = np.uint16(stack[0, RANK] if y else 0)
    is_unsure = stack[y, COMPARISON] == IMAGE_TIED or y < len(query.codes)
    last_tie = np.uint16(NO_RANK if is_unsure else least_rank + 1)
    any_outcome = np.uint16(0)
    for i in range(size):
        slot = first + i
        rank = min(outcomes[i], halves.ranks[slot])
        passes = (rank >= least_rank) & (np.uint16(halves.gaps[slot] & open_gaps) == open_gaps)
        passes &= np.uint16(halves.vertices[slot] - fewest) <= spread
        outcome = np.uint16(passes + (passes & (rank <= last_tie)))
        outcomes[i] = outcome
        any_outcome = np.uint16(any_outcome | outcome)
    return any_outcome & NEEDS_COMPARING


@inlined
def _is_canonical(
    tables: Tables, query: Query, tree: Tree, stack: Array, y: int, half: int
) -> bool:
    """Put a second half on the stack under the joint row y, and compare the ground with its images."""
    stack[y + 1, SLAB] = tree.halves.slabs[half]
    for below in range(y + 1, query.height):
        stack[below, ROW] = tree.rows[half]
        half = tree.parents[half]
        stack[below + 1, SLAB] = tree.halves.slabs[half]
    for row in range(y, query.height):
        stack[row, RANK] = rank_of(tables, stack[row, SLAB], stack[row, ROW], stack[row + 1, SLAB])
    return (
        is_in_unit(tables, query, stack, y)
        and compare_images(tables, stack, query.height) != IMAGE_LESS
    )


@inlined
def _write_line(
    query: Query, tree: Tree, stack: Array, y: int, half: int, text: Array, at: int
) -> None:
    """Write a line of tile notation to `text`, from the stack down to row y, and then from the tree.

    Each row is one store of a word, which ends in a comma. The last comma then becomes a newline.
    """
    step = query.width + 1
    for row in range(y + 1):
        store_word(text, at + row * step, stack[row, TEXT])
    for row in range(y + 1, query.height):
        store_word(text, at + row * step, tree.texts[half])
        half = tree.parents[half]
    text[np.uint32(at + query.height * step - 1)] = ord("\n")


@inlined
def join(
    tables: Tables,
    query: Query,
    tree: Tree,
    buckets: Buckets,
    work: Workspace,
    y: int,
    row: int,
    text: Array,
    lines: int,
) -> tuple[int, Any]:
    """Join the first half on the stack, with `row` as its joint row y, to its second halves.

    Returns the number and the digest of the canonical grounds among the candidates. If the query
    wants text, their lines are written to `text`, after the `lines` that it already holds.
    """
    stack = work.stack
    outcomes = work.outcomes
    digest = np.uint64(0)
    offset = stack[y, OFFSET] + tables.row_winding[row]
    if abs(offset) > buckets.reach:
        return 0, digest
    profile = tables.row_below[row]
    first = np.uint64(buckets.starts[band_of(tables, buckets, profile, offset, stack[0, RANK] if y else 0)])
    size = np.uint64(buckets.starts[band_of(tables, buckets, profile + 1, offset, 0)]) - first
    if not size:
        return 0, digest
    stack[y, ROW] = row
    if _judge(tables, query, buckets.halves, work, y, first, size):
        for i in range(size):
            if outcomes[i] == NEEDS_COMPARING:
                outcomes[i] = _is_canonical(
                    tables, query, tree, stack, y, buckets.entries[first + i]
                )

    hash_sum = np.uint64(stack[y, HASH_SUM]) + tables.row_hashes[y, row]
    count = 0
    for i in range(size):
        count += outcomes[i]
        mask = -np.uint64(outcomes[i])  # all bits or none
        digest += mix(hash_sum + buckets.halves.hash_sums[first + i]) & mask
    if query.writes_text:
        stack[y, TEXT] = text_of(tables, query, stack[y, SLAB], row)
        line_bytes = query.height * (query.width + 1)
        for i in range(size):
            if outcomes[i] == ACCEPTED:
                _write_line(
                    query, tree, stack, y, buckets.entries[first + i], text, lines * line_bytes
                )
                lines += 1
    return count, digest
