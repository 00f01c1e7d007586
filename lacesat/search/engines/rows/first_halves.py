"""The forward side of the meet in the middle: backtracking over the first rows of grounds.

`walk` chooses one label row after another, depth first, and hands each whole first half to
hash_join.py. search.py defines the terms, and state.py the columns of the stack.
"""

from typing import Any

import numpy as np

from lacesat.search.engines.rows.bounds import Bounds
from lacesat.search.engines.rows.hash_join import join
from lacesat.search.engines.rows.layers import Array
from lacesat.search.engines.rows.ranking import NO_RANK
from lacesat.search.engines.rows.second_halves import Buckets, Tree
from lacesat.search.engines.rows.state import (
    FIRST_TIE,
    GAPS,
    HASH_SUM,
    IMAGE_LESS,
    NEXT,
    OFFSET,
    RANK,
    ROW,
    SLAB,
    STOP,
    TEXT,
    VERTICES,
    Query,
    Workspace,
    can_meet_vertex_range,
    compare_images,
    gaps_of,
    is_in_unit,
    text_of,
    ties_with,
)
from lacesat.search.engines.rows.tables import Tables
from lacesat.support.compiled import compiled, inlined


@inlined
def _choose(tables: Tables, stack: Array, y: int, link: int) -> None:
    """Put a link on the stack as row y, with the rank that it has under the slab above it."""
    stack[y, ROW] = tables.link_rows[link]
    stack[y, RANK] = tables.ranks[np.uint32(tables.rank_bases[stack[y, SLAB]] + link)]
    stack[y + 1, SLAB] = tables.link_slabs[link]


@compiled
def least_first_rank(tables: Tables, query: Query, stack: Array) -> int:
    """Return the least rank that row 0 can have in a query, or `NO_RANK` if it can have none."""
    stack[0, SLAB] = query.slab
    profile = tables.slab_below[query.slab]
    least = NO_RANK
    for link in range(tables.first_link[profile], tables.first_link[profile + 1]):
        _choose(tables, stack, 0, link)
        if is_in_unit(tables, query, stack, 0):
            least = min(least, stack[0, RANK])
    return least


@inlined
def _open_row(tables: Tables, stack: Array, y: int, joint: int) -> None:
    """Set the range of the choices for row y: links, or for the joint row only rows."""
    first = tables.first_row if y == joint else tables.first_link
    profile = tables.slab_below[stack[y, SLAB]]
    stack[y, NEXT] = first[profile]
    stack[y, STOP] = first[profile + 1]


@compiled
def begin(tables: Tables, query: Query, work: Workspace, joint: int) -> None:
    """Set up the depth-first search at row 0, with nothing above it."""
    work.depth[0] = 0
    work.stack[0, :] = 0
    work.stack[0, SLAB] = query.slab
    _open_row(tables, work.stack, 0, joint)


@inlined
def _descend(tables: Tables, query: Query, stack: Array, bounds: Bounds, y: int) -> bool:
    """Fill in entry y + 1 of the stack for the chosen row y. Return False if that is pruned."""
    row = stack[y, ROW]
    below = stack[y + 1, SLAB]
    offset = stack[y, OFFSET] + tables.row_winding[row] + tables.slab_winding[below]
    vertices = stack[y, VERTICES] + tables.row_vertices[row]
    if len(bounds.classes):
        low, high, fewest, most = bounds.ranges[y + 1, bounds.classes[below]]
        if not (low <= offset <= high and can_meet_vertex_range(query, vertices, fewest, most)):
            return False
    if stack[y, RANK] < stack[0, RANK] or not is_in_unit(tables, query, stack, y):
        return False
    first_tie = y + 1
    if stack[y, FIRST_TIE] < y or ties_with(stack[y, RANK], stack[0, RANK]):
        first_tie = compare_images(tables, stack, stack[y, FIRST_TIE], y + 1)
    if first_tie == IMAGE_LESS:
        return False
    hash_sum = tables.row_hashes[y, row] + tables.slab_hashes[y, below]
    stack[y + 1, OFFSET] = offset
    stack[y + 1, GAPS] = stack[y, GAPS] | gaps_of(tables, query, row, stack[y, OFFSET])
    stack[y + 1, VERTICES] = vertices
    stack[y + 1, HASH_SUM] = stack[y, HASH_SUM] + np.int64(hash_sum)
    stack[y + 1, FIRST_TIE] = first_tie
    if query.writes_text:
        stack[y, TEXT] = text_of(tables, query, stack[y, SLAB], row)
    return True


@compiled
def walk(
    tables: Tables,
    query: Query,
    tree: Tree,
    buckets: Buckets,
    work: Workspace,
    joint: int,
    bounds: Bounds,
    text: Array,
) -> tuple[int, Any]:
    """Continue the depth-first search until it has a batch of grounds, or is over.

    Returns the number of grounds and their digest, and writes their lines to `text` if the query
    wants text. The state is kept in `work`, so the next call resumes, until `work.depth[0]` is -1.
    `joint` is the row at which the halves meet.

    Here `joint` is 2. The links under each slab are shown by their label rows' ranks, with the
    chosen one in brackets:

        y = 0    under s0     9  [6]  4   7        the next to try is 4
        y = 1    under s1     2   5  [8]  3   9    no row may rank below row 0, so 9 is next
        y = 2    under s2     r1  r2  r3           `join` takes these rows in turn
    """
    stack = work.stack
    y = work.depth[0]
    line_bytes = query.height * (query.width + 1)
    found = 0
    digest = np.uint64(0)
    while y >= 0 and found < query.batch:
        choice = stack[y, NEXT]
        if choice == stack[y, STOP]:
            y -= 1
            continue
        stack[y, NEXT] += 1
        if y == joint:
            stack[y, ROW] = choice
            count, part = join(tables, query, tree, buckets, work, y, text[found * line_bytes :])
            found += count
            digest += part
            continue
        _choose(tables, stack, y, choice)
        if _descend(tables, query, stack, bounds, y):
            y += 1
            _open_row(tables, stack, y, joint)
    work.depth[0] = y
    return found, digest
