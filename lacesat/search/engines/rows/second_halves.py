"""The kernels that walk the last rows backwards, and shelve them. search.py has the picture."""

from typing import Any

import numpy as np

from lacesat.search.engines.rows.packing import (
    LOW,
    MIDDLE,
    RANK,
    ROW,
    may_suit,
    shelf_of,
    tile_of,
    with_row,
)
from lacesat.support.compiled import compiled


@compiled
def grow(tables: Any, goal: Any, tree: Any, rank: int, y: int, start: int, end: int) -> int:
    """Put row y before each of the endings from `start` to `end`, in each way of at least `rank`.

    The new endings follow these in the tree. Returns where they end, or -1 if it is full. The rows
    above a strip are the half turns of those below its half turn, so one table serves both ways.
    """
    at, edges = end, tables.edges
    for parent in range(start, end):
        place, before = tree.places[parent], tree.stitches[parent]
        below, offset = place & LOW, (place >> ROW) - MIDDLE
        first, last = tables.first_edge[tables.turned_strip[below] :][:2]
        if at + last - first > len(tree.places):
            return -1
        key = tree.keys[parent] + tables.strip_keys[y, below]
        offset -= tables.strip_crossing[below]
        for number in range(last - 1, first - 1, -1):
            edge = edges[np.uint32(number)]
            if edge >> RANK < rank:
                break
            row, above = tables.turned_row[edge >> ROW & LOW], tables.turned_strip[edge & LOW]
            higher = offset - tables.row_crossing[row]
            stitches = with_row(tables, goal, before & (1 << RANK) - 1, row, higher)
            if not may_suit(goal, stitches, 0, y * goal.width):
                continue
            i, at = np.uint32(at), at + 1
            tree.places[i] = higher + MIDDLE << ROW | above
            tree.keys[i] = key + tables.row_keys[y, row]
            tree.stitches[i] = min(before >> RANK, edge >> RANK) << RANK | stitches
            tree.links[i] = parent << 32 | number
            if goal.writes:
                tree.tiles[i] = tile_of(tables, goal, above, row)
    return at


@compiled
def shelve(tables: Any, tree: Any, shelves: Any, start: int, end: int) -> int:
    """Sort the endings from `start` to `end` onto their shelves. Returns the most on one.

    Few shelves are used, so a list of those is kept, which ends with -1.
    """
    spans, used, count = shelves.spans, shelves.used, 0
    while used[count] >= 0:
        spans[used[count]] = 0
        count += 1
    places, slots = tree.places[start:end], shelves.slots
    for i in range(len(places)):
        shelf = shelf_of(tables, places[i])
        slots[i] = spans[shelf]
        spans[shelf] += 1
    count = at = longest = 0
    for i in range(len(places)):
        used[np.uint32(count)] = shelf_of(tables, places[i])
        count += slots[i] == 0
    used[count] = -1
    for shelf in used[:count]:
        size = spans[np.uint32(shelf)]
        spans[np.uint32(shelf)] = at << 32 | at + size
        at, longest = at + size, max(longest, size)
    for i in range(len(places)):
        slots[i] += spans[shelf_of(tables, places[i])] >> 32
    keys, stitches = tree.keys[start:end], tree.stitches[start:end]
    for i in range(len(places)):
        shelves.keys[slots[i]], shelves.stitches[slots[i]] = keys[i], stitches[i]
        shelves.endings[slots[i]] = start + i
    return longest
