"""What the kernels look up: the label rows of one width, and each layer's share of a result.

A label row is a row with a strip above it and a strip below it. Its labels, read as one number, are
its *code*, so codes compare as the canonical order does. Each of the three layers adds its own part
to the code, and to the code of each image. The *rank* is the place of the least image's code.
"""

from typing import NamedTuple

import numpy as np

from lacesat.model import notation
from lacesat.model.arc import Arc
from lacesat.model.equivalence import Flip, flips
from lacesat.model.labels import paper_label
from lacesat.search.engines.rows import layers, packing, ranking
from lacesat.search.engines.rows.layers import NE, NW, SE, SW, Array, Layers, N, S, W
from lacesat.search.problem import digest, tops
from lacesat.search.problem.alphabet import alphabet
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Cube

_RADICES = (2, 3, 2, 5, 2, 3, 2, 5)
"""How many values a label has in each direction."""
_WEIGHTS = np.array([np.prod(_RADICES[i + 1 :]) for i in range(8)], np.int64)
_BASE = int(np.prod(_RADICES))
_LEAST_LABEL = int(_WEIGHTS @ [-1, -2, -1, -2, 0, 0, 0, -2])
_OUTWARDS = [(1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
_STEP_BITS = tops.BITS | {(1, 0): 16, (2, 0): 32, (-1, 0): 64, (-2, 0): 128}


class Tables(NamedTuple):
    """Images go in the order of `flips`, with those that stay the right way up first."""

    first_edge: Array
    edges: Array
    """Those from first_edge[s] to first_edge[s + 1] have the strip s above. See `packing.RANK`."""
    strip_codes: Array
    """[0 as the strip above or 1 as the one below, strip, image]"""
    row_codes: Array
    """[row, image]"""
    strip_keys: Array
    row_keys: Array
    """[y, layer]: the sum of the digest's keys over the arcs that start in the row y."""
    strip_crossing: Array
    row_crossing: Array
    turned_strip: Array
    turned_row: Array
    row_stitches: Array
    """Its vertices, and twice over, a bit for each gap that they close. See `packing.VERTICES`."""
    strip_arrivals: Array
    row_arrivals: Array
    """A byte for each point. The sum of a strip's and a row's is a place in `characters`."""
    characters: Array


def _codes(labels: Array, ways: list[Flip]) -> Array:
    """[layer, image]: what some parts of labels add to the code of each image of their row."""
    width, found = labels.shape[1], []
    for sx, sy in ways:
        moved = [_OUTWARDS.index((sx * dx, sy * dy)) for dx, dy in _OUTWARDS]
        values = labels @ (sy * _WEIGHTS[moved])  # upside down, what left now arrives
        for x in range(width):
            found.append(layers.number(values[:, (x + sx * np.arange(width)) % width], _BASE))
    return np.stack(found, axis=1)


def _keys(labels: Array, problem: Problem) -> Array:
    period = problem.period
    found = np.zeros((period.rows, len(labels)), np.uint64)
    for dx, dy in problem.steps:
        length = max(abs(dx), dy)
        leaves = labels[..., _OUTWARDS.index((dx // length, dy // length))] == -length
        keys = digest.keys(Arc(x, y, dx, dy) for x, y in period.points())
        found += keys.reshape(period.rows, -1) @ leaves.T.astype(np.uint64)
    return found


def _stitches(rows: Layers) -> Array:
    """Gap i lies right of arc i of the profile above. A vertex closes that between its arcs in."""
    width, pairs = rows.labels.shape[1], rows.pairs[:, None]
    profile = rows.above[:, None] >> 2 * np.arange(width)[::-1] & 3
    arcs, is_vertex = layers.arcs_in(profile), rows.labels.any(axis=2) | (profile == 2)
    gap = (arcs.cumsum(axis=1) - arcs - (rows.labels[..., W] > 0)) % pairs.clip(min=1)
    closed = np.bitwise_or.reduce(is_vertex.astype(np.int64) << gap, axis=1)
    return (is_vertex.sum(axis=1) << packing.VERTICES | closed << rows.pairs | closed).astype(
        np.int32
    )


def _arrivals(labels: Array) -> Array:
    """[layer, x]: a bit for each step that arrives, the first four as a top has them."""
    found = np.zeros(labels.shape[:2], np.int64)
    for (dx, dy), bit in _STEP_BITS.items():
        length = max(abs(dx), dy)
        found += bit * (labels[..., _OUTWARDS.index((-dx // length, -dy // length))] == length)
    return found


def _characters() -> Array:
    found = np.zeros(256, np.int64)
    for character, steps in notation.ARRIVALS.items():
        found[sum(_STEP_BITS[step] for step in steps)] = ord(character)
    return found


def _grouped(profiles: Array, keep: Array, width: int) -> tuple[Array, Array]:
    """The kept layers by profile, and where each profile's begin."""
    kept = np.flatnonzero(keep)
    order = kept[np.argsort(profiles[kept], kind="stable")]
    return np.searchsorted(profiles[order], np.arange(4**width + 1)), order


class Width:
    """The tables of a problem. They hold only the numbers of pairs that it wants."""

    def __init__(self, problem: Problem) -> None:
        self.problem, width = problem, problem.period.columns
        self.strips = strips = layers.strips(width, problem.steps)
        rows = layers.rows(width, problem.steps)
        ways = sorted(flips(problem.steps), key=lambda flip: -flip[1])
        sides = np.isin(np.arange(8), [NW, N, NE]), np.isin(np.arange(8), [SE, S, SW])
        arrivals = _arrivals(strips.labels)
        nothing = np.empty(0, np.int64)
        self.tables = Tables(
            first_edge=nothing,
            edges=nothing,
            strip_codes=np.stack([_codes(strips.labels * side, ways) for side in sides]),
            row_codes=_codes(rows.labels, ways),
            strip_keys=_keys(strips.labels, problem),
            row_keys=_keys(rows.labels, problem),
            strip_crossing=strips.crossing.astype(np.int8),
            row_crossing=rows.crossing.astype(np.int8),
            turned_strip=strips.turned.astype(np.uint16),
            turned_row=rows.turned.astype(np.uint16),
            row_stitches=_stitches(rows),
            strip_arrivals=layers.number(arrivals[:, ::-1], 256),
            row_arrivals=layers.number(_arrivals(rows.labels)[:, ::-1], 256),
            characters=_characters(),
        )
        first_edge, edges = self._edges(rows)
        self.tables = self.tables._replace(first_edge=first_edge, edges=edges)
        leads = np.append(np.flatnonzero(edges & packing.LEADS), len(edges))
        can_begin = np.flatnonzero(np.diff(np.searchsorted(leads, first_edge)))
        numbers = layers.number(arrivals[can_begin], 16)
        order = np.argsort(numbers, kind="stable")
        self._by_top, self._tops = can_begin[order], numbers[order]

    def _edges(self, rows: Layers) -> tuple[Array, Array]:
        """Each strip's label rows, by rank."""
        strips, width = self.strips, self.problem.period.columns
        least, most = self.problem.pairs or (0, None)
        is_kept = np.isin(strips.above, rows.below) & np.isin(strips.below, rows.above)
        is_kept &= (strips.pairs >= max(least, 1)) & (
            strips.pairs <= (2 * width if most is None else most)
        )
        rows_under = _grouped(rows.above, np.ones(len(rows.above), bool), width)
        strips_under = _grouped(strips.above, is_kept, width)
        onward = np.bincount(rows.above, np.diff(strips_under[0])[rows.below], 4**width)
        first = np.concatenate([[0], (onward.astype(np.int64)[strips.below] * is_kept).cumsum()])
        edges, codes = np.empty(first[-1], np.int64), np.empty(first[-1], np.int64)
        tables = self.tables._replace(first_edge=first, edges=edges)
        ranking.label_rows(tables, strips.below, rows.below, *rows_under, *strips_under, codes)
        ranking.ranked(edges, codes, *_ranks(codes[edges & packing.LEADS != 0]))
        for start, end in zip(first[:-1].tolist(), first[1:].tolist()):
            edges[start:end].sort()
        return first, edges

    def strips_with(self, top: tuple[int, ...]) -> list[int]:
        """The strips that have this top, and lie above a row with which a ground can begin."""
        span = 16 ** (self.problem.period.columns - len(top))
        start = sum(number * 16**i for i, number in enumerate(reversed(top))) * span
        found: list[int] = self._by_top[
            slice(*self._tops.searchsorted([start, start + span]))
        ].tolist()
        return found

    def code_ranges(self, cube: Cube) -> Array:
        """For the first row, and any other that a cube reaches: the least code and the greatest."""
        letters, width = alphabet(self.problem.steps), self.problem.period.columns
        values = [paper_label(letters.slots[i] for i in letters.labels[n]) @ _WEIGHTS for n in cube]
        spare = -len(cube) % width if cube else width
        ends = [[*values, *[end] * spare] for end in (_LEAST_LABEL, _LEAST_LABEL + _BASE - 1)]
        return np.ascontiguousarray(layers.number(np.array(ends).reshape(2, -1, width), _BASE).T)


def _ranks(leading: Array) -> tuple[Array, Array]:
    """The distinct codes in order, and a hash table of their places for the kernel to fill."""
    codes = np.unique(leading)
    return codes, np.full(4 << len(codes).bit_length(), -1, np.int32)
