"""The kernels that walk the first rows forwards. search.py has the picture."""

from typing import Any

import numpy as np

from lacesat.search.engines.rows.hash_join import join
from lacesat.search.engines.rows.packing import (
    CLEAR,
    EDGE,
    LOSES,
    LOW,
    NEXT,
    NO_RANK,
    OFFSET,
    OPEN,
    RANK,
    ROW,
    STITCHES,
    STOP,
    STRIP,
    TEXT,
    VERDICT,
    VERTICES,
    Array,
    crossing_of,
    is_asked_for,
    may_suit,
    tile_of,
    verdict_on,
    with_row,
)
from lacesat.support.compiled import compiled, inlined


@compiled
def least_leader(tables: Any, goal: Any) -> int:
    """The least rank with which a wanted ground can begin, or NO_RANK."""
    for edge in tables.edges[tables.first_edge[goal.strip] : tables.first_edge[goal.strip + 1]]:
        if is_asked_for(tables, goal, 0, goal.strip, edge):
            return edge >> RANK
    return NO_RANK


@compiled
def prospects(tables: Any, goal: Any, rank: int, start: int, end: int, bounds: Array) -> None:
    """For each height, and each strip from `start` to `end`, what the rows still to come can do.

    bounds[y, strip] is the least and the greatest offset from which the ring can close, and the
    fewest and the most vertices on the way. Without it, a tall walk could wander for ever.
    """
    far, height = 1 << 12, len(bounds) - 1
    for y in range(height, 0, -1):
        for strip in range(start, end):
            low = fewest = 0 if y == height and strip == goal.strip else far
            high = most = -low
            last = tables.first_edge[strip + (y < height)]
            for number in range(last - 1, tables.first_edge[strip] - 1, -1):
                edge = tables.edges[number]
                if edge >> RANK < rank:
                    break
                after = bounds[y + 1, edge & LOW]
                if after[0] <= after[1]:
                    vertices = tables.row_stitches[edge >> ROW & LOW] >> VERTICES
                    low, high = (
                        min(low, after[0] - crossing_of(edge)),
                        max(high, after[1] - crossing_of(edge)),
                    )
                    fewest, most = min(fewest, after[2] + vertices), max(most, after[3] + vertices)
            here = bounds[y, strip]
            here[0], here[1], here[2], here[3] = low, high, fewest, most


@inlined
def _from_rank(tables: Any, strip: int, rank: int) -> int:
    """The first edge under a strip that has at least this rank."""
    low, high = tables.first_edge[strip], tables.first_edge[strip + 1]
    while low < high:
        middle = low + high >> 1
        is_less = tables.edges[np.uint32(middle)] >> RANK < rank
        low, high = (middle + 1, high) if is_less else (low, middle)
    return low


@compiled
def walk(
    tables: Any,
    goal: Any,
    tree: Any,
    shelves: Any,
    walker: Any,
    last: int,
    bounds: Array,
    text: Array,
) -> tuple[int, Any]:
    """Go on through the rows up to `last`, and join them to the endings, until a batch is full.

    Returns the number of grounds and their digest. Their lines go to `text`, unless that is empty.
    The walk is over when its depth is -1. `bounds` is empty, or holds the `prospects`.
    """
    trail, y, found, total = walker.trail, walker.depth[0], 0, np.uint64(0)
    line = (len(trail) - 1) * (goal.width + 1)
    while y >= 0 and found < goal.batch:
        if trail[y, NEXT] == trail[y, STOP]:
            y -= 1
            continue
        if y == last:
            count, more = join(tables, goal, tree, shelves, walker, y, text[found * line :])
            found, total = found + count, total + more
            continue
        strip = trail[y, STRIP]
        trail[y, EDGE] = edge = tables.edges[trail[y, NEXT]]
        trail[y, NEXT] += 1
        if y < len(goal.codes) and not is_asked_for(tables, goal, y, strip, edge):
            continue
        row, below, offset = edge >> ROW & LOW, edge & LOW, trail[y, OFFSET] + crossing_of(edge)
        stitches = with_row(tables, goal, trail[y, STITCHES], row, trail[y, OFFSET])
        fewest, most = 0, (len(trail) - 2 - y) * goal.width
        if len(bounds):
            low, high, fewest, most = bounds[y + 1, below]
            if not low <= offset <= high:
                continue
        if not may_suit(goal, stitches, fewest, most):
            continue
        rank, verdict = trail[0, EDGE] >> RANK, CLEAR
        if trail[y, VERDICT] == OPEN or edge >> RANK == rank:
            verdict = verdict_on(tables, trail, y + 1)
        if verdict == LOSES:
            continue
        trail[y, TEXT] = tile_of(tables, goal, strip, row) if goal.writes else 0
        walker.keys[y + 1] = walker.keys[y] + tables.row_keys[y, row] + tables.strip_keys[y, below]
        y += 1
        trail[y, NEXT], trail[y, STOP] = (
            _from_rank(tables, below, rank),
            tables.first_edge[below + 1],
        )
        trail[y, STRIP], trail[y, OFFSET] = below, offset
        trail[y, STITCHES], trail[y, VERDICT] = stitches, verdict
    walker.depth[0] = y
    return found, total
