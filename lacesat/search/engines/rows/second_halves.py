"""The backward side of the meet in the middle: list the last rows of grounds, and bucket them.

This is the build phase of a hash join. A *second half* is a sequence of label rows that ends at the
slab where the ground began. `extend` lists them by breadth-first search, one row at a time from the
bottom up. `fill_buckets` then groups them by the key on which first halves look them up. search.py
defines the terms.
"""

from typing import Any, NamedTuple

import numpy as np

from lacesat.search.engines.rows.bounds import Bounds
from lacesat.search.engines.rows.layers import Array
from lacesat.search.engines.rows.ranking import NO_RANK, RANK_BITS
from lacesat.search.engines.rows.state import Query, can_meet_vertex_range, gaps_of, text_of
from lacesat.search.engines.rows.tables import Tables
from lacesat.support.compiled import compiled, inlined


class Halves(NamedTuple):
    """What the join reads of some second halves, as parallel arrays."""

    slabs: Array
    """The half's uppermost slab."""
    hash_sums: Array
    ranks: Array
    """The least rank of its label rows."""
    gaps: Array
    """The mask of the gaps that it closes."""
    vertices: Array

    @classmethod
    def with_room(cls, size: int) -> "Halves":
        kinds = np.uint16, np.uint64, np.uint16, np.uint16, np.int16
        return cls(*(np.empty(size, kind) for kind in kinds))


class Tree(NamedTuple):
    """The second halves of every length, in breadth-first order.

    Entry 0 is the root, which is a slab alone. Each other is its parent with a label row on top.
    """

    halves: Halves
    offsets: Array
    """The offset that a first half must have above this half, for the total to be 0."""
    parents: Array
    upper_rows: Array
    """The uppermost row. The next two fields are of its label row."""
    upper_ranks: Array
    upper_texts: Array
    """Filled only if text is wanted."""

    @classmethod
    def with_room(cls, size: int) -> "Tree":
        kinds = np.int16, np.uint32, np.uint16, np.uint16, np.int64
        return cls(Halves.with_room(size), *(np.empty(size, kind) for kind in kinds))


class Buckets(NamedTuple):
    """The join's table: the longest second halves, with those of one join key in adjacent slots.

    A bucket is cut into *bands* by the leading bits of its halves' ranks, in rising order. The join
    skips the bands that rank below row 0, which hold about half of all its candidates.
    """

    reach: int
    """No half's offset is further than this from 0."""
    band_bits: int
    starts: Array
    """The first slot of each band, by `band_of`. The next entry is where the band ends."""
    halves: Halves
    entries: Array
    """For each slot, the half's index in the tree."""


@inlined
def band_of(tables: Tables, buckets: Buckets, profile: int, offset: int, rank: int) -> Any:
    """Return the index in `buckets.starts` of the band for this rank, in this join key's bucket."""
    key = (offset + buckets.reach) * len(tables.first_row) + profile
    band = rank >> (RANK_BITS - buckets.band_bits)
    return np.uint32((key << buckets.band_bits) + band)


@compiled
def plant(tables: Tables, query: Query, tree: Tree) -> None:
    """Make the root of the tree, which is the slab below the ground's last row."""
    tree.halves.slabs[0] = query.slab
    tree.halves.hash_sums[0] = tables.slab_hashes[query.height - 1, query.slab]
    tree.halves.ranks[0] = NO_RANK
    tree.halves.gaps[0] = tree.halves.vertices[0] = 0
    tree.offsets[0] = -tables.slab_winding[query.slab]


@compiled
def extend(
    tables: Tables,
    query: Query,
    tree: Tree,
    bounds: Bounds,
    least_rank: int,
    y: int,
    start: int,
    end: int,
) -> int:
    """Add a level to the tree: put each fitting row y on top of the halves from `start` to `end`.

    The new halves are stored from `end` on. Returns the index after the last, or -1 if the tree may
    overflow. Label rows that rank below `least_rank`, or that rule out the wanted number of
    vertices, are skipped. For a ground of five rows:

        0: no rows --+-- 1: row 4 is a --+-- 3: rows 3 and 4 are c, a
                     |                   +-- 4: rows 3 and 4 are d, a
                     +-- 2: row 4 is b ----- 5: rows 3 and 4 are e, b

        extend(y=4, start=0, end=1) returns 3, and then extend(y=3, start=1, end=3) returns 6.

    The tables list only the links *below* each slab. What fits above a slab is found by rotating it
    by 180 degrees, reading the links below that, and rotating them back. A rotation keeps the rank,
    apart from its last bit. `bounds` is for the ground in that rotated position too.
    """
    halves = tree.halves
    at = np.uint32(end)
    for parent in range(start, end):
        rotated = tables.rotated_slab[halves.slabs[parent]]
        profile = tables.slab_below[rotated]
        first = tables.first_link[profile]
        stop = tables.first_link[profile + 1]
        if at + stop - first > len(tree.offsets):
            return -1
        for link in range(np.uint32(first), np.uint32(stop)):
            rank = tables.ranks[np.uint32(tables.rank_bases[rotated] + link)]
            if rank < least_rank:
                continue
            row = tables.rotated_row[tables.link_rows[link]]
            vertices = halves.vertices[parent] + tables.row_vertices[row]
            if len(bounds.classes):
                ranges = bounds.ranges[query.height - y, bounds.classes[tables.link_slabs[link]]]
                if not can_meet_vertex_range(query, vertices, ranges[2], ranges[3]):
                    continue
            above = tables.rotated_slab[tables.link_slabs[link]]
            offset = tree.offsets[parent] - tables.row_winding[row]
            hash_sum = tables.row_hashes[y, row] + tables.slab_hashes[y - 1, above]
            halves.slabs[at] = above
            halves.hash_sums[at] = halves.hash_sums[parent] + hash_sum
            halves.ranks[at] = min(halves.ranks[parent], rank)
            halves.gaps[at] = halves.gaps[parent] | gaps_of(tables, query, row, offset)
            halves.vertices[at] = vertices
            tree.offsets[at] = offset - tables.slab_winding[above]
            tree.parents[at] = parent
            tree.upper_rows[at] = row
            tree.upper_ranks[at] = rank
            if query.writes_text:
                tree.upper_texts[at] = text_of(tables, query, above, row)
            at = np.uint32(at + 1)
    return int(at)


@compiled
def fill_buckets(tables: Tables, tree: Tree, buckets: Buckets, start: int, end: int) -> None:
    """Put the second halves from `start` to `end` into their buckets. `starts` must be all zero.

    This is a counting sort. Five halves in the bands 1, 0, 1, 2, 1 are sorted like this:

        band                                        0    1    2
        `starts`, after counting                    1    3    1
        summed, to give each band's end             1    4    5
        after each half has taken the last free     0    1    4
        slot of its band
    """
    starts = buckets.starts
    source = tree.halves
    target = buckets.halves
    for i in range(np.uint32(start), np.uint32(end)):
        profile = tables.slab_above[source.slabs[i]]
        starts[band_of(tables, buckets, profile, tree.offsets[i], source.ranks[i])] += 1
    total = 0
    for band in range(len(starts)):
        total += starts[band]
        starts[band] = total
    for i in range(np.uint32(start), np.uint32(end)):
        profile = tables.slab_above[source.slabs[i]]
        band = band_of(tables, buckets, profile, tree.offsets[i], source.ranks[i])
        starts[band] -= 1
        buckets.entries[starts[band]] = i
    for slot in range(end - start):
        i = buckets.entries[slot]
        target.slabs[slot] = source.slabs[i]
        target.hash_sums[slot] = source.hash_sums[i]
        target.ranks[slot] = source.ranks[i]
        target.gaps[slot] = source.gaps[i]
        target.vertices[slot] = source.vertices[i]
