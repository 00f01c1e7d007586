"""The hot loops: the last row of a walk forwards, joined to the endings that fit it.

Each function is one pass over a few hundred items, so that look-ups overlap and little branches.
"""

from typing import Any

import numpy as np

from lacesat.search.engines.rows.intrinsics import LANES, add_lanes, store_word
from lacesat.search.engines.rows.packing import (
    CLEAR,
    COUNT,
    EDGE,
    GAPS,
    HALF,
    LOSES,
    LOW,
    MAX_GAPS,
    MIDDLE,
    NEXT,
    OFFSET,
    OPEN,
    RANK,
    ROW,
    STITCHES,
    STOP,
    STRIP,
    TEXT,
    UNSURE,
    VERDICT,
    VERTICES,
    Array,
    crossing_of,
    is_asked_for,
    mix,
    shelf_of,
    tile_of,
    verdict_on,
    with_row,
)
from lacesat.support.compiled import inlined

HITS, TRAY = 256, 1024
"""So many ways through the last row, and so many rings, are gathered before they are tested."""
SURE, TIED = 1, 2
"""A ring is a canonical ground; it is a ground, and its images must be compared."""


@inlined
def _find_hits(tables: Any, shelves: Any, walker: Any, y: int) -> int:
    """List the next ways through row y whose shelves are not empty. Returns how many.

    Which those are cannot be foreseen, so nothing branches on it. The slow look-ups have a loop of
    their own, in which none waits for another.
    """
    trail, count = walker.trail, 0
    first, offset = trail[y, NEXT], trail[y, OFFSET] + MIDDLE
    edges = tables.edges[first : min(trail[y, STOP], first + HITS)]
    for i in range(len(edges)):
        walker.spans[i] = shelves.spans[
            shelf_of(tables, offset + crossing_of(edges[i]) << ROW | edges[i] & LOW)
        ]
    for i in range(len(edges)):
        span = walker.spans[i]
        walker.hits[np.uint32(count)], walker.hit_spans[np.uint32(count)] = first + i, span
        count += span != 0
    trail[y, NEXT] = first + len(edges)
    return count


@inlined
def _weigh_hits(tables: Any, goal: Any, walker: Any, y: int, count: int) -> None:
    """Give each hit its key and its word. One that leads to no ground gets an empty span."""
    trail, first_key, is_fixed = walker.trail, walker.keys[y], y < len(goal.codes)
    strip, offset, before = trail[y, STRIP], trail[y, OFFSET], trail[y, STITCHES]
    leader, is_open = trail[0, EDGE], trail[y, VERDICT] == OPEN
    for i in range(count):
        edge, verdict = tables.edges[walker.hits[i]], CLEAR
        rank, row = (leader if y else edge) >> RANK, edge >> ROW & LOW
        if is_fixed and not is_asked_for(tables, goal, y, strip, edge):
            verdict = LOSES
        elif is_open or edge >> RANK == rank:
            trail[y, EDGE] = edge
            verdict = verdict_on(tables, trail, y + 1)
        if verdict == LOSES:
            walker.hit_spans[i] = 0
        stitches = with_row(tables, goal, before, row, offset)
        word = stitches >> VERTICES << VERTICES | (stitches & GAPS) << MAX_GAPS
        walker.hit_words[i] = word - (rank << RANK) + UNSURE * (verdict == OPEN)
        walker.hit_keys[i] = first_key + tables.row_keys[y, row] + tables.strip_keys[y, edge & LOW]


@inlined
def _fill_tray(shelves: Any, walker: Any, y: int, count: int) -> int:
    """Make a ring of each hit with each ending on its shelf, until the tray is full.

    It copies `LANES` endings whatever their number, and the next hit overwrites those too many.
    """
    size = 0
    for i in range(count):
        number = np.int64(walker.hits[i])
        if size >= TRAY:
            walker.trail[y, NEXT] = number
            break
        slot, end = walker.hit_spans[i] >> 32, walker.hit_spans[i] & HALF
        while True:
            add_lanes(walker.sums, size, shelves.keys, slot, walker.hit_keys[i])
            add_lanes(walker.words, size, shelves.stitches, slot, walker.hit_words[i])
            add_lanes(walker.origins, size, walker.lanes, 0, number << 32 | slot)
            size, slot = size + min(LANES, end - slot), slot + LANES
            if slot >= end:
                break
    return size


@inlined
def _sift(goal: Any, words: Array, sums: Array, marks: Array) -> tuple[int, Any, int]:
    """Mark each ring of a tray. Returns the SURE's number and digest, and how many are TIED.

    A ring with no rank below its first, no open gap and a wanted number of vertices is one or the
    other. With no branch, this runs in vectors.
    """
    count, total, tied = 0, np.uint64(0), 0
    for i in range(len(words)):
        word, vertices = words[i], words[i] >> VERTICES & COUNT
        suits = (word >= 0) & ((word | word >> MAX_GAPS) & GAPS == goal.all_gaps)
        suits &= (goal.fewest_vertices <= vertices) & (vertices <= goal.most_vertices)
        is_sure = suits & (word >> RANK > 0) & (word & UNSURE == 0)
        marks[i] = SURE * is_sure + TIED * (suits ^ is_sure)
        count, tied = count + is_sure, tied + (suits ^ is_sure)
        total += mix(sums[i]) & -np.uint64(is_sure)
    return count, total, tied


@inlined
def _unfold(tables: Any, tree: Any, trail: Array, y: int, ending: int) -> None:
    """Write an ending's rows into the trail, from row y on."""
    for row in range(y, len(trail) - 1):
        link = tree.links[ending]
        turned, parent = tables.edges[link & HALF], link >> 32
        trail[row, STRIP] = tree.places[ending] & LOW
        middle = np.int64(tables.turned_row[turned >> ROW & LOW])
        trail[row, EDGE] = turned >> RANK << RANK | middle << ROW | tree.places[parent] & LOW
        ending = parent


@inlined
def _write(
    tables: Any, goal: Any, tree: Any, shelves: Any, walker: Any, y: int, size: int, text: Array
) -> None:
    """The lines of a tray's SURE rings."""
    trail, count, at, step = walker.trail, 0, 0, goal.width + 1
    for i in range(size):
        walker.origins[np.uint32(count)] = walker.origins[i]
        count += walker.marks[i] == SURE
    for i in range(count):  # once more, the slow look-ups go first
        ending = shelves.endings[walker.origins[i] & HALF]
        walker.words[i], walker.sums[i] = tree.tiles[ending], tree.links[ending] >> 32
    for i in range(count):
        for row in range(y):
            store_word(text, at, trail[row, TEXT])
            at += step
        edge = tables.edges[walker.origins[i] >> 32 & HALF]
        store_word(text, at, tile_of(tables, goal, trail[y, STRIP], edge >> ROW & LOW))
        tile, parent = walker.words[i], np.uint32(walker.sums[i])
        for _ in range(y + 2, len(trail)):
            at += step
            store_word(text, at, tile)
            tile, parent = tree.tiles[parent], np.uint32(tree.links[parent] >> 32)
        at += step
        text[np.uint32(at - 1)] = ord("\n")


@inlined
def join(
    tables: Any, goal: Any, tree: Any, shelves: Any, walker: Any, y: int, text: Array
) -> tuple[int, int]:
    """One tray of rings with the same rows above y. Returns its grounds' number and digest."""
    trail, hits = walker.trail, _find_hits(tables, shelves, walker, y)
    _weigh_hits(tables, goal, walker, y, hits)
    size = _fill_tray(shelves, walker, y, hits)
    count, total, tied = _sift(goal, walker.words[:size], walker.sums[:size], walker.marks[:size])
    for i in range(size if tied else 0):
        if walker.marks[i] == TIED:
            trail[y, EDGE] = tables.edges[walker.origins[i] >> 32 & HALF]
            _unfold(tables, tree, trail, y + 1, shelves.endings[walker.origins[i] & HALF])
            if verdict_on(tables, trail, len(trail) - 1) != LOSES:
                walker.marks[i], count, total = SURE, count + 1, total + mix(walker.sums[i])
    if goal.writes:
        _write(tables, goal, tree, shelves, walker, y, size, text)
    return count, total
