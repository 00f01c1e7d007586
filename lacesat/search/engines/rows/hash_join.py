"""The inner loops of `rows`: the probe phase of a vectorised hash join of two halves of a ground.

A first half is fixed on the stack. Each choice of the *joint row* under it leads to a join key,
which indexes a bucket of second halves directly. Each of these makes a *candidate*, and its upper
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
    FIRST_TIE,
    GAPS,
    HASH_SUM,
    IMAGE_LESS,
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
"""The outcomes for a candidate: it is no canonical ground that is wanted; it is one; it is a
ground, but only a comparison with its images can tell whether it is canonical."""

mix: Any = inlined(_mix)


@inlined
def _first_rank(stack: Array, y: int) -> Any:
    """Return the rank of row 0, or 0 if that is itself the joint row y and so has no rank yet."""
    return stack[0, RANK] if y else 0


@inlined
def _slice(halves: Halves, first: int) -> Halves:
    """Return the halves from slot `first` on."""
    slabs, hash_sums, ranks, gaps, vertices = halves
    return Halves(slabs[first:], hash_sums[first:], ranks[first:], gaps[first:], vertices[first:])


@inlined
def _judge(
    tables: Tables, query: Query, bucket: Halves, stack: Array, y: int, outcomes: Array
) -> Any:
    """Set the outcome of each candidate in a bucket, and say whether any needs comparing.

    Every number in the main loop has 16 bits, so that one instruction takes sixteen candidates.
    """
    row = stack[y, ROW]
    base = tables.rank_bases[stack[y, SLAB]] + tables.link_bases[row]
    joint_ranks = outcomes  # each is read before its outcome takes its place
    for i in range(len(outcomes)):
        joint_ranks[i] = tables.ranks[np.uint32(base + bucket.slabs[i])]

    closed = stack[y, GAPS] | gaps_of(tables, query, row, stack[y, OFFSET])
    open_gaps = np.uint16(query.all_gaps & ~closed)
    fewest = np.int16(query.fewest_vertices - stack[y, VERTICES] - tables.row_vertices[row])
    most = np.int16(query.most_vertices - stack[y, VERTICES] - tables.row_vertices[row])
    first_rank = np.uint16(_first_rank(stack, y))
    must_compare_all = stack[y, FIRST_TIE] < y or y < len(query.codes)
    last_tie = np.uint16(NO_RANK if must_compare_all else first_rank + 1)
    all_outcomes = np.uint16(0)
    for i in range(len(outcomes)):
        rank = min(joint_ranks[i], bucket.ranks[i])
        passes = (rank >= first_rank) & (np.uint16(bucket.gaps[i] & open_gaps) == open_gaps)
        passes &= (fewest <= bucket.vertices[i]) & (bucket.vertices[i] <= most)
        is_tied = passes & (rank <= last_tie)
        outcome = np.uint16(passes + is_tied)  # 0, 1 or 2, as the outcomes are numbered
        outcomes[i] = outcome
        all_outcomes = np.uint16(all_outcomes | outcome)
    return all_outcomes & NEEDS_COMPARING


@inlined
def _is_canonical(tables: Tables, query: Query, tree: Tree, stack: Array, y: int, half: Any) -> Any:
    """Put a second half on the stack under row y, and say whether the ground is canonical."""
    stack[y + 1, SLAB] = tree.halves.slabs[half]
    stack[y, RANK] = rank_of(tables, stack[y, SLAB], stack[y, ROW], stack[y + 1, SLAB])
    for below in range(np.uint32(y + 1), np.uint32(query.height)):
        stack[below, ROW] = tree.upper_rows[half]
        stack[below, RANK] = tree.upper_ranks[half]
        half = tree.parents[half]
        stack[np.uint32(below + 1), SLAB] = tree.halves.slabs[half]
    if not is_in_unit(tables, query, stack, y):
        return False
    return compare_images(tables, stack, stack[y, FIRST_TIE], query.height) != IMAGE_LESS


@inlined
def _write_line(query: Query, tree: Tree, stack: Array, y: int, half: Any, text: Array) -> None:
    """Write a ground's line at the start of `text`: the stack down to row y, and a second half.

    Each row is one store of a word, which ends in a comma. The last comma then becomes a newline.
    """
    step = query.width + 1
    for row in range(y + 1):
        store_word(text, row * step, stack[row, TEXT])
    for row in range(y + 1, query.height):
        store_word(text, row * step, tree.upper_texts[half])
        half = tree.parents[half]
    text[np.uint32(query.height * step - 1)] = ord("\n")


@inlined
def join(
    tables: Tables, query: Query, tree: Tree, buckets: Buckets, work: Workspace, y: int, text: Array
) -> tuple[int, Any]:
    """Join the first half on the stack, with the joint row that is chosen as row y, to a bucket.

    Returns the number and the digest of the canonical grounds among the candidates. If the query
    wants text, their lines are written to `text`.
    """
    stack = work.stack
    row = stack[y, ROW]
    count = 0
    digest = np.uint64(0)
    offset = stack[y, OFFSET] + tables.row_winding[row]
    if abs(offset) > buckets.reach:
        return count, digest
    profile = tables.row_below[row]
    first = buckets.starts[band_of(tables, buckets, profile, offset, _first_rank(stack, y))]
    stop = buckets.starts[band_of(tables, buckets, profile + 1, offset, 0)]
    if first == stop:
        return count, digest
    bucket = _slice(buckets.halves, first)
    entries = buckets.entries[first:]
    outcomes = work.outcomes[: stop - first]

    if _judge(tables, query, bucket, stack, y, outcomes):
        for i in range(len(outcomes)):
            if outcomes[i] == NEEDS_COMPARING:
                outcomes[i] = _is_canonical(tables, query, tree, stack, y, entries[i])
    hash_sum = np.uint64(stack[y, HASH_SUM]) + tables.row_hashes[y, row]
    for i in range(len(outcomes)):
        count += outcomes[i]
        digest += mix(hash_sum + bucket.hash_sums[i]) & -np.uint64(outcomes[i])  # all bits, or none
    if query.writes_text:
        stack[y, TEXT] = text_of(tables, query, stack[y, SLAB], row)
        at = 0
        for i in range(len(outcomes)):
            if outcomes[i] == ACCEPTED:
                _write_line(query, tree, stack, y, entries[i], text[at:])
                at += query.height * (query.width + 1)
    return count, digest
