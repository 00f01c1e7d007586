"""Precompute the look-up tables that the kernels of `rows` read.

A ground has the same number of pairs in each of its layers (see layers.py). So each such number has
tables of its own, which hold only the layers that the problem can use.

The tables describe a directed graph. Its nodes are the slabs, and its edges are the *label rows*:
a slab, a row that fits under it, and a slab that fits under that row. What fits under a slab
depends only on its lower profile. So the *links*, each a row with the slab below it, are listed
once for each profile, and a label row is a slab with one of the links of its lower profile:

    slabs a1, a2     --->   profile p   --->   links (r1, b1), (r1, b2), (r2, b3)

These make six label rows. Only a label row's rank (see ranking.py) is stored for each of them. Its
code, its hash for the digest, its vertices and its text are sums of terms for its three layers.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lacesat.model import notation
from lacesat.model.arc import Arc
from lacesat.search.engines.rows import codes, layers, ranking
from lacesat.search.engines.rows.layers import Array, LayerSet, W
from lacesat.search.problem import digest, tops
from lacesat.search.problem.problem import Problem

_STEP_BITS = tops.BITS | {(1, 0): 16, (2, 0): 32, (-1, 0): 64, (-2, 0): 128}
"""A bit for each step, so that the steps that arrive at a point fit in a byte."""


class Tables(NamedTuple):
    """The read-only arrays of the kernels, for one number of pairs.

    Slabs, rows and profiles are each numbered from 0, and fit in 16 bits up to six columns. Slabs
    and rows are sorted by their upper profile, and links by their row.
    """

    slab_above: Array
    """The number of the slab's upper profile."""
    slab_below: Array
    row_below: Array
    first_row: Array
    """The rows from `first_row[p]` up to `first_row[p + 1]` fit under profile p."""
    first_link: Array
    """The links from `first_link[p]` up to `first_link[p + 1]` fit under profile p."""
    link_rows: Array
    link_slabs: Array
    link_bases: Array
    """`link_bases[row] + slab` is the number of the link that consists of this row and slab."""
    rank_bases: Array
    """`ranks[rank_bases[slab] + link]` is the rank of the label row of this slab and link."""
    ranks: Array
    slab_codes: Array
    """[side, slab, image]: the slab's term of a code. Side 0 is above the row, and 1 below it."""
    row_codes: Array
    """[row, image]: the row's term of a code."""
    slab_hashes: Array
    """[y, slab]: the sum of `digest.keys` over the arcs that start at row y and enter the slab."""
    row_hashes: Array
    """[y, row]: the sum of `digest.keys` over the row's horizontal arcs, if it is row y."""
    slab_winding: Array
    """1 if an arc crosses rightwards from the last column to the first, -1 if leftwards, or 0."""
    row_winding: Array
    rotated_slab: Array
    """The slab's image under a rotation by 180 degrees."""
    rotated_row: Array
    row_vertices: Array
    """The row's number of vertices."""
    row_gaps: Array
    """The gaps that the row's vertices close. See `_closed_gaps`."""
    slab_arrivals: Array
    """A byte for each point of the row below, first point lowest: the steps that arrive there."""
    row_arrivals: Array
    """A byte for each point of the row, first point lowest: the horizontal steps that arrive."""
    characters: Array
    """The character of tile notation for each sum of a slab's byte and a row's."""


def _hashes(labels: Array, problem: Problem) -> Array:
    """Return, by [y, layer], the sum of `digest.keys` over the arcs that start at row y."""
    period = problem.period
    found = np.zeros((period.rows, len(labels)), np.uint64)
    for dx, dy in problem.steps:
        length = max(abs(dx), dy)
        leaves = labels[..., codes.OUTWARDS.index((dx // length, dy // length))] == -length
        keys = digest.keys(Arc(x, y, dx, dy) for x, y in period.points())
        found += keys.reshape(period.rows, -1) @ leaves.T.astype(np.uint64)
    return found


def _closed_gaps(rows: LayerSet) -> Array:
    """Return, for each row, a bit mask of the gaps that its vertices close.

    Gap i lies to the right of arc i of the upper profile, and a vertex closes the gap between its
    two incoming arcs. The mask is stored twice in a row, so that a right shift rotates it. With 3
    pairs, a row that closes only gap 0 has the bits 001001.
    """
    arcs = layers.arcs_in(layers.symbols_of(rows.above, rows.labels.shape[1]))
    arcs_to_the_left = arcs.cumsum(axis=1) - arcs
    enters_from_left = rows.labels[..., W] > 0
    gap = (arcs_to_the_left - enters_from_left) % rows.pairs[:, None]
    closed = np.bitwise_or.reduce(layers.vertices_of(rows).astype(np.int64) << gap, axis=1)
    twice: Array = closed << rows.pairs | closed
    return twice.astype(np.int32)


def _arrivals(labels: Array) -> Array:
    """Return a word for each layer, with a byte for each point: the `_STEP_BITS` that arrive."""
    found = np.zeros(labels.shape[:2], np.int64)
    for (dx, dy), bit in _STEP_BITS.items():
        length = max(abs(dx), dy)
        backwards = codes.OUTWARDS.index((-dx // length, -dy // length))
        found += bit * (labels[..., backwards] == length)
    return layers.from_digits(found[:, ::-1], 256)


def _characters() -> Array:
    """Return the character of tile notation for each set of arriving steps, by its bits."""
    found = np.zeros(256, np.int64)
    for character, steps in notation.ARRIVALS.items():
        found[sum(_STEP_BITS[step] for step in steps)] = ord(character)
    return found


def _usable(slabs: LayerSet, rows: LayerSet, problem: Problem) -> tuple[LayerSet, LayerSet]:
    """Drop the layers that no ground can have, until there is none to drop.

    A layer goes if nothing fits above it or below it. A row also goes if no other rows could bring
    its vertices into the problem's range. What is left holds every image of each of its layers.
    """
    fewest, most = problem.vertex_range
    other_rows = problem.period.rows - 1
    while len(rows.above):
        vertices = layers.vertices_of(rows).sum(axis=1)
        keeps_row = np.isin(rows.above, slabs.below) & np.isin(rows.below, slabs.above)
        keeps_row &= vertices + other_rows * vertices.min() <= most
        keeps_row &= vertices + other_rows * vertices.max() >= fewest
        rows = rows.where(keeps_row)
        keeps_slab = np.isin(slabs.above, rows.below) & np.isin(slabs.below, rows.above)
        slabs = slabs.where(keeps_slab)
        if keeps_row.all() and keeps_slab.all():
            break
    return slabs, rows


def _starts(sizes: Array) -> Array:
    """Return where blocks of these sizes start if they are laid end to end, and where they end.

    >>> _starts(np.array([2, 3])).tolist()
    [0, 2, 5]
    """
    return np.concatenate([[0], sizes.cumsum()])


def _tables(slabs: LayerSet, rows: LayerSet, problem: Problem) -> Tables:
    """Build the tables for some usable layers, which all have the same number of pairs."""
    profiles = np.unique(np.concatenate([slabs.above, slabs.below]))
    slab_above, slab_below, row_above, row_below = (
        profiles.searchsorted(side).astype(np.uint16)
        for side in (slabs.above, slabs.below, rows.above, rows.below)
    )
    first_slab = _starts(np.bincount(slab_above, minlength=len(profiles)))
    first_row = _starts(np.bincount(row_above, minlength=len(profiles)))

    links_of_row = np.diff(first_slab)[row_below]
    first_link_of_row = _starts(links_of_row)
    first_link = first_link_of_row[first_row]
    link_bases = first_link_of_row[:-1] - first_slab[row_below]
    link_rows = np.repeat(np.arange(len(row_below)), links_of_row)
    link_slabs = np.arange(len(link_rows)) - link_bases[link_rows]
    rank_starts = _starts(np.diff(first_link)[slab_below])

    slab_codes = codes.of_slabs(slabs, problem.steps)
    slab_names = slab_codes.sum(axis=0)  # its two terms together tell a slab from all others
    row_names = codes.names_of_rows(rows, problem.steps)
    half_turn = row_names.shape[1] // 2
    tables = Tables(
        slab_above=slab_above,
        slab_below=slab_below,
        row_below=row_below,
        first_row=first_row,
        first_link=first_link,
        link_rows=link_rows.astype(np.uint16),
        link_slabs=link_slabs.astype(np.uint16),
        link_bases=link_bases,
        rank_bases=rank_starts[:-1] - first_link[slab_below],
        ranks=np.empty(0, np.uint16),
        slab_codes=slab_codes,
        row_codes=codes.of_images(rows.labels, problem.steps),
        slab_hashes=_hashes(slabs.labels, problem),
        row_hashes=_hashes(rows.labels, problem),
        slab_winding=slabs.winding.astype(np.int8),
        row_winding=rows.winding.astype(np.int8),
        rotated_slab=codes.indices_of(slab_names[:, half_turn], slab_names[:, 0]),
        rotated_row=codes.indices_of(row_names[:, half_turn], row_names[:, 0]),
        row_vertices=layers.vertices_of(rows).sum(axis=1).astype(np.int8),
        row_gaps=_closed_gaps(rows),
        slab_arrivals=_arrivals(slabs.labels),
        row_arrivals=_arrivals(rows.labels),
        characters=_characters(),
    )
    return tables._replace(ranks=ranking.ranks_of(tables, slab_names, row_names, rows.pairs[0]))


def tables_by_pairs(problem: Problem) -> Iterator[tuple[int, Tables]]:
    """Yield each number of pairs that the problem's grounds may have, with its tables."""
    width = problem.period.columns
    all_slabs = layers.slabs(width, problem.steps)
    all_rows = layers.rows(width, problem.steps)
    fewest, most = problem.pairs or (0, None)
    for pairs in range(max(fewest, 1), 2 * width + 1):
        if most is not None and pairs > most:
            return
        slabs, rows = _usable(
            all_slabs.where(all_slabs.pairs == pairs),
            all_rows.where(all_rows.pairs == pairs),
            problem,
        )
        if len(rows.above):
            yield pairs, _tables(slabs, rows, problem)
