"""Precompute the look-up tables that the kernels of `rows` read.

The main table is a directed graph in compressed sparse row form. Its nodes are the slabs, the sets
of arcs between two rows (see layers.py). Its edges are the *label rows*: a row with a slab that
fits above it and one that fits below, which together fix every label of that row.

A label row's *code* is its labels read as one mixed-radix number, so that codes compare as rows do
in the canonical order. Each of the three layers supplies its own digits, so the code is a sum:

    slab_codes[0, above, image] + row_codes[row, image] + slab_codes[1, below, image]

An *image* is the label row after a flip and a horizontal shift, and image 0 is the identity. The
*rank* of a label row is the position of its least image among all least images, sorted by code.

The other results are split among the layers in the same way: the hash for the digest, the number of
vertices and the text. So the kernels only add up table entries, and never handle a single arc.
"""

from typing import NamedTuple

import numpy as np

from lacesat.model import notation
from lacesat.model.arc import Arc
from lacesat.model.equivalence import Flip, flips
from lacesat.model.labels import paper_label
from lacesat.search.engines.rows import layers, packing, ranking
from lacesat.search.engines.rows.layers import NE, NW, SE, SW, Array, LayerSet, N, S, W
from lacesat.search.problem import digest, tops
from lacesat.search.problem.alphabet import alphabet
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Cube

_RADICES = (2, 3, 2, 5, 2, 3, 2, 5)
"""How many values a label can have in each direction, from SE clockwise to E."""
_WEIGHTS = np.array([np.prod(_RADICES[i + 1 :]) for i in range(8)], np.int64)
"""The place value of each direction in a label's number."""
_BASE = int(np.prod(_RADICES))
"""The base in which the labels' numbers are the digits of a code."""
_LEAST_LABEL = int(_WEIGHTS @ [-1, -2, -1, -2, 0, 0, 0, -2])
"""A lower bound on a label's number, from the least value in every direction."""
_OUTWARDS = [(1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
"""The vector of each direction."""
_STEP_BITS = tops.BITS | {(1, 0): 16, (2, 0): 32, (-1, 0): 64, (-2, 0): 128}
"""A bit for each step, so that the steps that arrive at a point fit in a byte."""


class Tables(NamedTuple):
    """The read-only arrays of the kernels.

    Images are numbered by flip and then by shift. Those that keep the ground the right way up come
    first, followed by as many that turn it upside down.
    """

    first_edge: Array
    """`edges[first_edge[s] : first_edge[s + 1]]` are the label rows under slab s, by rank."""
    edges: Array
    """Each label row as one word, whose fields packing.py describes."""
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
    row_summaries: Array
    """The row's number of vertices and the gaps that they close. See `_summaries`."""
    slab_arrivals: Array
    """A byte for each point of the row below, first point lowest: the steps that arrive there."""
    row_arrivals: Array
    """A byte for each point of the row, first point lowest: the horizontal steps that arrive."""
    characters: Array
    """The character of tile notation for each sum of a slab's byte and a row's."""


def _codes(labels: Array, flip_order: list[Flip]) -> Array:
    """Return, by [layer, image], what these parts of labels add to the code of a label row."""
    width, found = labels.shape[1], []
    for sx, sy in flip_order:
        moved = [_OUTWARDS.index((sx * dx, sy * dy)) for dx, dy in _OUTWARDS]
        values = labels @ (sy * _WEIGHTS[moved])  # upside down, what left now arrives
        for x in range(width):
            found.append(layers.from_digits(values[:, (x + sx * np.arange(width)) % width], _BASE))
    return np.stack(found, axis=1)


def _hashes(labels: Array, problem: Problem) -> Array:
    """Return, by [y, layer], the sum of `digest.keys` over the arcs that start at row y."""
    period = problem.period
    found = np.zeros((period.rows, len(labels)), np.uint64)
    for dx, dy in problem.steps:
        length = max(abs(dx), dy)
        leaves = labels[..., _OUTWARDS.index((dx // length, dy // length))] == -length
        keys = digest.keys(Arc(x, y, dx, dy) for x, y in period.points())
        found += keys.reshape(period.rows, -1) @ leaves.T.astype(np.uint64)
    return found


def _summaries(rows: LayerSet) -> Array:
    """Return a word for each row, with its number of vertices and the gaps that they close.

    Gap i lies to the right of arc i of the upper profile, and a vertex closes the gap between its
    two incoming arcs. The bit mask of closed gaps is stored twice in a row, so that a right shift
    rotates it. With 3 pairs, a row that closes only gap 0 has the bits 001001.
    """
    width, pairs = rows.labels.shape[1], rows.pairs[:, None]
    profile = rows.above[:, None] >> 2 * np.arange(width)[::-1] & 3
    arcs, is_vertex = layers.arcs_in(profile), rows.labels.any(axis=2) | (profile == 2)
    arcs_to_the_left, enters_from_left = arcs.cumsum(axis=1) - arcs, rows.labels[..., W] > 0
    gap = (arcs_to_the_left - enters_from_left) % pairs.clip(min=1)
    closed = np.bitwise_or.reduce(is_vertex.astype(np.int64) << gap, axis=1)
    vertices, closed_twice = is_vertex.sum(axis=1), closed << rows.pairs | closed
    return (vertices << packing.VERTICES_SHIFT | closed_twice).astype(np.int32)


def _arrivals(labels: Array) -> Array:
    """Return, by [layer, x], the sum of `_STEP_BITS` over the steps that arrive at the point."""
    found = np.zeros(labels.shape[:2], np.int64)
    for (dx, dy), bit in _STEP_BITS.items():
        length = max(abs(dx), dy)
        found += bit * (labels[..., _OUTWARDS.index((-dx // length, -dy // length))] == length)
    return found


def _characters() -> Array:
    """Return the character of tile notation for each set of arriving steps, by its bits."""
    found = np.zeros(256, np.int64)
    for character, steps in notation.ARRIVALS.items():
        found[sum(_STEP_BITS[step] for step in steps)] = ord(character)
    return found


def _grouped(profiles: Array, keep: Array, width: int) -> tuple[Array, Array]:
    """Group the layers for which `keep` holds by their profile.

    Returns `(first, order)`, where `order[first[p] : first[p + 1]]` are those with profile p.
    """
    kept = np.flatnonzero(keep)
    order = kept[np.argsort(profiles[kept], kind="stable")]
    return np.searchsorted(profiles[order], np.arange(4**width + 1)), order


class LabelRows:
    """All label rows of a problem's width, as the `tables` that the kernels read.

    Label rows whose number of pairs the problem rules out are left out.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, width = problem, problem.period.columns
        self.slabs = slabs = layers.slabs(width, problem.steps)
        rows = layers.rows(width, problem.steps)
        # The flips that keep the ground the right way up go first.
        flip_order = sorted(flips(problem.steps), key=lambda flip: -flip[1])
        sides = np.isin(np.arange(8), [NW, N, NE]), np.isin(np.arange(8), [SE, S, SW])
        arrivals = _arrivals(slabs.labels)
        nothing = np.empty(0, np.int64)
        self.tables = Tables(
            first_edge=nothing,
            edges=nothing,
            slab_codes=np.stack([_codes(slabs.labels * side, flip_order) for side in sides]),
            row_codes=_codes(rows.labels, flip_order),
            slab_hashes=_hashes(slabs.labels, problem),
            row_hashes=_hashes(rows.labels, problem),
            slab_winding=slabs.winding.astype(np.int8),
            row_winding=rows.winding.astype(np.int8),
            rotated_slab=slabs.rotated.astype(np.uint16),
            rotated_row=rows.rotated.astype(np.uint16),
            row_summaries=_summaries(rows),
            slab_arrivals=layers.from_digits(arrivals[:, ::-1], 256),
            row_arrivals=layers.from_digits(_arrivals(rows.labels)[:, ::-1], 256),
            characters=_characters(),
        )
        first_edge, edges = self._edges(rows)
        self.tables = self.tables._replace(first_edge=first_edge, edges=edges)
        # Index the slabs that can lie above the first row of a canonical ground by their tops.
        least_edges = np.append(np.flatnonzero(edges & packing.IS_LEAST_IMAGE), len(edges))
        can_begin = np.flatnonzero(np.diff(np.searchsorted(least_edges, first_edge)))
        numbers = layers.from_digits(arrivals[can_begin], 16)
        order = np.argsort(numbers, kind="stable")
        self._by_top, self._tops = can_begin[order], numbers[order]

    def _edges(self, rows: LayerSet) -> tuple[Array, Array]:
        """List, rank and sort the label rows, and return `first_edge` and `edges` for `Tables`."""
        slabs, width = self.slabs, self.problem.period.columns
        least, most = self.problem.pairs or (0, None)
        is_kept = np.isin(slabs.above, rows.below) & np.isin(slabs.below, rows.above)
        is_kept &= (slabs.pairs >= max(least, 1)) & (
            slabs.pairs <= (2 * width if most is None else most)
        )
        rows_under = _grouped(rows.above, np.ones(len(rows.above), bool), width)
        slabs_under = _grouped(slabs.above, is_kept, width)
        # For each profile, count the choices of a row under it and a slab under that row.
        edge_counts = np.bincount(rows.above, np.diff(slabs_under[0])[rows.below], 4**width)
        first = np.concatenate(
            [[0], (edge_counts.astype(np.int64)[slabs.below] * is_kept).cumsum()]
        )
        edges, codes = np.empty(first[-1], np.int64), np.empty(first[-1], np.int64)
        tables = self.tables._replace(first_edge=first, edges=edges)
        ranking.list_edges(tables, slabs.below, rows.below, *rows_under, *slabs_under, codes)
        ranking.add_ranks(edges, codes, *_rank_table(codes[edges & packing.IS_LEAST_IMAGE != 0]))
        for start, end in zip(first[:-1].tolist(), first[1:].tolist()):
            edges[start:end].sort()  # by rank, which is the highest field
        return first, edges

    def slabs_with_top(self, top: tuple[int, ...]) -> list[int]:
        """Return the slabs with this top that can lie above the first row of a canonical ground.

        A top gives the steps that arrive from above at the first few points. Read in base 16, it is
        a prefix of the slab's number, so the slabs that have it are one range of the sorted index.
        """
        span = 16 ** (self.problem.period.columns - len(top))
        start = sum(number * 16**i for i, number in enumerate(reversed(top))) * span
        found: list[int] = self._by_top[
            slice(*self._tops.searchsorted([start, start + span]))
        ].tolist()
        return found

    def code_ranges(self, cube: Cube) -> Array:
        """Return the least and the greatest code that a cube allows in each row that it reaches.

        A cube fixes the first labels of the canonical form, which are the leading digits of the
        codes. The first row has a range even if the cube is empty.
        """
        all_labels, width = alphabet(self.problem.steps), self.problem.period.columns
        values = [
            paper_label(all_labels.slots[i] for i in all_labels.labels[n]) @ _WEIGHTS for n in cube
        ]
        padding = -len(cube) % width if cube else width
        ends = [[*values, *[end] * padding] for end in (_LEAST_LABEL, _LEAST_LABEL + _BASE - 1)]
        return np.ascontiguousarray(
            layers.from_digits(np.array(ends).reshape(2, -1, width), _BASE).T
        )


def _rank_table(least_codes: Array) -> tuple[Array, Array]:
    """Return the distinct codes in order, and an empty hash table for `ranking.add_ranks`."""
    codes = np.unique(least_codes)
    return codes, np.full(4 << len(codes).bit_length(), -1, np.int32)
