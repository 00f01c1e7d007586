"""The inner loops of `rows`: the probe phase of a vectorised hash join of two halves of a ground.

All rows of a first half but the last are fixed on the stack. Each choice of that last row, row y,
leads to a join key, which indexes a bucket of second halves directly. A choice whose bucket is not
empty is a *match*, and a match with one second half from its bucket is a *candidate*:

    edge as row y     its bucket                candidates     outcome
        e1            h1 h2         match       e1 + h1        accepted
        e2            empty                     e1 + h2        rejected: a gap is still open
        e3            h3            match       e3 + h3        needs its images compared

    |------------- _probe ------------|        _fill_buffer    _filter_buffer

As in a column store, each step is one simple loop over hundreds of items. That lets cache misses
overlap, and leaves few branches to mispredict. search.py defines the terms, and packing.py the bit
fields.
"""

from typing import Any

import numpy as np

from lacesat.search.engines.rows.intrinsics import VECTOR_WORDS, add_vector, store_word
from lacesat.search.engines.rows.packing import (
    COMPARISON,
    EDGE,
    FIRST_HALF_TIED,
    GAPS_MASK,
    IMAGE_LESS,
    IMAGE_TIED,
    IMAGES_GREATER,
    LOW_16,
    LOW_32,
    MAX_GAPS,
    NEXT,
    OFFSET,
    OFFSET_BIAS,
    RANK_SHIFT,
    ROW_SHIFT,
    SLAB,
    STOP,
    SUMMARY,
    TEXT,
    VERTICES_MASK,
    VERTICES_SHIFT,
    Array,
    add_row,
    bucket_of,
    compare_images,
    is_in_unit,
    mix,
    text_of,
    winding_of,
)
from lacesat.support.compiled import inlined

MAX_PROBES = 256
"""The most edges that one call of `join` looks up."""
BUFFER_SIZE = 1024
"""The buffer takes no further match once it holds this many candidates."""
ACCEPTED, NEEDS_COMPARING = 1, 2
"""The outcomes for a candidate: it is a canonical ground; it is a ground, but only a comparison
with its images can tell whether it is canonical. The outcome 0 rejects it."""


@inlined
def _probe(tables: Any, buckets: Any, work: Any, y: int) -> int:
    """Look up the buckets of the next edges for row y, list the matches, and return their number.

    Which buckets are empty is unpredictable, so nothing branches on it: every edge is written to
    the list, and only a match advances `count`. The look-ups often miss the cache, so they have a
    loop of their own, in which none waits for another.
    """
    stack, count = work.stack, 0
    first, offset = stack[y, NEXT], stack[y, OFFSET] + OFFSET_BIAS
    edges = tables.edges[first : min(stack[y, STOP], first + MAX_PROBES)]
    for i in range(len(edges)):
        work.spans[i] = buckets.spans[
            bucket_of(tables, offset + winding_of(edges[i]) << ROW_SHIFT | edges[i] & LOW_16)
        ]
    for i in range(len(edges)):
        span = work.spans[i]
        work.matches[np.uint32(count)], work.match_spans[np.uint32(count)] = first + i, span
        count += span != 0
    stack[y, NEXT] = first + len(edges)
    return count


@inlined
def _summarise_matches(tables: Any, query: Any, work: Any, y: int, count: int) -> None:
    """Compute the summary and the hash sum of the first half that each match completes.

    A match gets an empty span if it is outside the unit of work or already has a lesser image.
    """
    stack, sum_above, is_restricted = work.stack, work.hash_sums[y], y < len(query.codes)
    slab, offset, summary_above = stack[y, SLAB], stack[y, OFFSET], stack[y, SUMMARY]
    first_row_edge, is_tied = stack[0, EDGE], stack[y, COMPARISON] == IMAGE_TIED
    for i in range(count):
        edge, comparison = tables.edges[work.matches[i]], IMAGES_GREATER
        rank, row = (first_row_edge if y else edge) >> RANK_SHIFT, edge >> ROW_SHIFT & LOW_16
        if is_restricted and not is_in_unit(tables, query, y, slab, edge):
            comparison = IMAGE_LESS
        elif is_tied or edge >> RANK_SHIFT == rank:
            stack[y, EDGE] = edge
            comparison = compare_images(tables, stack, y + 1)
        if comparison == IMAGE_LESS:
            work.match_spans[i] = 0
        summary = add_row(tables, query, summary_above, row, offset)
        # Lay the fields out so that a second half's summary can be added to them.
        word = summary >> VERTICES_SHIFT << VERTICES_SHIFT | (summary & GAPS_MASK) << MAX_GAPS
        work.match_summaries[i] = (
            word - (rank << RANK_SHIFT) + FIRST_HALF_TIED * (comparison == IMAGE_TIED)
        )
        work.match_sums[i] = (
            sum_above + tables.row_hashes[y, row] + tables.slab_hashes[y, edge & LOW_16]
        )


@inlined
def _fill_buffer(buckets: Any, work: Any, y: int, count: int) -> int:
    """Pair each match with every second half in its bucket, and return the number of candidates.

    Once the buffer is full, the remaining matches are left to the next call of `join`. A bucket is
    always copied in whole vectors, and the next match overwrites the surplus. With a bucket of
    three for match a, and then a bucket of two for match b:

        after a     a a a ? ? ? ? ?            size = 3
        after b     a a a b b ? ? ? ? ? ?      size = 5
    """
    size = 0
    for i in range(count):
        number = np.int64(work.matches[i])
        if size >= BUFFER_SIZE:
            work.stack[y, NEXT] = number
            break
        slot, end = work.match_spans[i] >> 32, work.match_spans[i] & LOW_32
        while True:
            add_vector(work.candidate_sums, size, buckets.hash_sums, slot, work.match_sums[i])
            add_vector(work.summaries, size, buckets.summaries, slot, work.match_summaries[i])
            add_vector(work.origins, size, work.iota, 0, number << 32 | slot)
            size, slot = size + min(VECTOR_WORDS, end - slot), slot + VECTOR_WORDS
            if slot >= end:
                break
    return size


@inlined
def _filter_buffer(
    query: Any, summaries: Array, candidate_sums: Array, outcomes: Array
) -> tuple[int, Any, int]:
    """Set each candidate's outcome from its summary, without a branch, so that the loop vectorises.

    Returns the number and the digest of the accepted candidates, and the number that need
    comparing. A candidate is rejected if it leaves a gap open or has an unwanted number of
    vertices. Otherwise its rank field decides, which is the second half's least rank minus the rank
    of row 0:

        negative                          rejected: an image that starts at that row is less
        0, or the first half is tied      NEEDS_COMPARING
        positive                          ACCEPTED
    """
    count, digest, tied = 0, np.uint64(0), 0
    for i in range(len(summaries)):
        word, vertices = summaries[i], summaries[i] >> VERTICES_SHIFT & VERTICES_MASK
        passes = (word >= 0) & ((word | word >> MAX_GAPS) & GAPS_MASK == query.all_gaps)
        passes &= (query.fewest_vertices <= vertices) & (vertices <= query.most_vertices)
        is_accepted = passes & (word >> RANK_SHIFT > 0) & (word & FIRST_HALF_TIED == 0)
        outcomes[i] = ACCEPTED * is_accepted + NEEDS_COMPARING * (passes ^ is_accepted)
        count, tied = count + is_accepted, tied + (passes ^ is_accepted)
        digest += mix(candidate_sums[i]) & -np.uint64(is_accepted)  # a mask of all bits or none
    return count, digest, tied


@inlined
def _copy_half_to_stack(tables: Any, tree: Any, stack: Array, y: int, half: int) -> None:
    """Write a second half's rows to the stack from row y on, by following its links to the root.

    The edges get only the fields that `compare_images` needs: the rank, the row and the slab.
    """
    for row in range(y, len(stack) - 1):
        link = tree.links[half]
        rotated, parent = tables.edges[link & LOW_32], link >> 32
        stack[row, SLAB] = tree.join_keys[half] & LOW_16
        row_number = np.int64(tables.rotated_row[rotated >> ROW_SHIFT & LOW_16])
        stack[row, EDGE] = (
            rotated >> RANK_SHIFT << RANK_SHIFT
            | row_number << ROW_SHIFT
            | tree.join_keys[parent] & LOW_16
        )
        half = parent


@inlined
def _write_lines(
    tables: Any, query: Any, tree: Any, buckets: Any, work: Any, y: int, size: int, text: Array
) -> None:
    """Write a line of tile notation to `text` for each accepted candidate in the buffer.

    Each row is one store of a word, which ends in a comma. The last comma then becomes a newline:

        rows above y        row y                rows below y
        from the stack      from the match       from the tree, by its links

    The buffer is used up: `origins` is compacted, and two other arrays serve as scratch space.
    """
    stack, count, at, step = work.stack, 0, 0, query.width + 1
    for i in range(size):
        work.origins[np.uint32(count)] = work.origins[i]
        count += work.outcomes[i] == ACCEPTED
    # Fetch each second half's top row and parent in a loop of their own, so cache misses overlap.
    for i in range(count):
        half = buckets.halves[work.origins[i] & LOW_32]
        work.summaries[i], work.candidate_sums[i] = tree.texts[half], tree.links[half] >> 32
    for i in range(count):
        for row in range(y):
            store_word(text, at, stack[row, TEXT])
            at += step
        edge = tables.edges[work.origins[i] >> 32 & LOW_32]
        store_word(text, at, text_of(tables, query, stack[y, SLAB], edge >> ROW_SHIFT & LOW_16))
        row_text, parent = work.summaries[i], np.uint32(work.candidate_sums[i])
        for _ in range(y + 2, len(stack)):
            at += step
            store_word(text, at, row_text)
            row_text, parent = tree.texts[parent], np.uint32(tree.links[parent] >> 32)
        at += step
        text[np.uint32(at - 1)] = ord("\n")


@inlined
def join(
    tables: Any, query: Any, tree: Any, buckets: Any, work: Any, y: int, text: Array
) -> tuple[int, int]:
    """Join the next choices for row y to their second halves, one buffer's worth at most.

    Returns the number and the digest of the canonical grounds among the candidates, and writes
    their lines to `text` if the query wants text. It advances `stack[y, NEXT]` past the edges that
    are done.
    """
    stack, matches = work.stack, _probe(tables, buckets, work, y)
    _summarise_matches(tables, query, work, y, matches)
    size = _fill_buffer(buckets, work, y, matches)
    count, digest, tied = _filter_buffer(
        query, work.summaries[:size], work.candidate_sums[:size], work.outcomes[:size]
    )
    for i in range(size if tied else 0):
        if work.outcomes[i] == NEEDS_COMPARING:
            stack[y, EDGE] = tables.edges[work.origins[i] >> 32 & LOW_32]
            _copy_half_to_stack(
                tables, tree, stack, y + 1, buckets.halves[work.origins[i] & LOW_32]
            )
            if compare_images(tables, stack, len(stack) - 1) != IMAGE_LESS:
                work.outcomes[i], count, digest = (
                    ACCEPTED,
                    count + 1,
                    digest + mix(work.candidate_sums[i]),
                )
    if query.writes_text:
        _write_lines(tables, query, tree, buckets, work, y, size, text)
    return count, digest
