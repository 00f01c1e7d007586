"""The search under one strip: the kernels' arrays, and the order in which they are called.

A ground of five rows is a ring of five strips, with a label row between each two. For one strip s0,
the last rows are walked backwards once, and shelved by the strip that they reach and by their seam
crossings. Then each walk forwards finds all its endings on one shelf:

    s0 --row 0--> s1 --row 1--> s2 --row 2--> s3 <--row 3-- s4 <--row 4-- s0
       `walk`, from each row that can lead      |      `grow` twice, then `shelve`

A label row owns its row and the strip below. The crossings of all must sum to 0, and their vertices
must close every gap. Row 0 has the least rank. If another has that rank too, or row 0 is symmetric,
an image might come first, and only then does `verdict_on` compare them.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lacesat.search.engines.base import Batch
from lacesat.search.engines.rows import first_halves, hash_join, packing, second_halves
from lacesat.search.engines.rows.intrinsics import LANES
from lacesat.search.engines.rows.layers import Array
from lacesat.search.engines.rows.tables import Width
from lacesat.search.problem.problem import Problem

MAX_ENDINGS = 1 << 21
"""The endings are as long as fits in so many, which take 60 bytes each."""
BATCH_BYTES = 1 << 19
BATCH_GROUNDS = 1 << 22
"""The kernel comes back after so much text, or if it writes none, after so many grounds."""
DEEP = 5
"""A walk forwards of more rows than this is guided by its `prospects`."""


class _Goal(NamedTuple):
    """What is wanted under one strip."""

    strip: int
    codes: Array
    """For each of the first rows, its least and its greatest code."""
    all_gaps: int
    turns: Array
    """Each offset, modulo the number of pairs."""
    fewest_vertices: int
    most_vertices: int
    width: int
    writes: bool
    batch: int


class _Tree(NamedTuple):
    """The endings of each length. The first has no rows, and each other adds one to its parent."""

    places: Array
    """The offset and the strip above its first row."""
    keys: Array
    stitches: Array
    links: Array
    """Its parent, and the number of the edge that is the half turn of its first row."""
    tiles: Array


class _Shelves(NamedTuple):
    """The longest endings, with those of one offset and one strip side by side."""

    spans: Array
    """For each shelf, its first slot and the one after its last, in one word."""
    used: Array
    keys: Array
    stitches: Array
    endings: Array
    """Where the ending in each slot stands in the tree."""
    slots: Array


class _Walker(NamedTuple):
    """The walk forwards. A *hit* is a way through its last row that has a shelf of endings."""

    depth: Array
    trail: Array
    keys: Array
    lanes: Array
    spans: Array
    hits: Array
    hit_spans: Array
    hit_words: Array
    hit_keys: Array
    marks: Array
    """This and the next three are the tray. It holds rings, each a hit with one of its endings."""
    sums: Array
    words: Array
    origins: Array
    """The number of the hit's edge, and the ending's slot."""


class RowSearch:
    """Its arrays are large, but the system backs only the parts that are used."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.width = problem, Width(problem)
        height, strips = problem.period.rows, len(self.width.strips.pairs)

        def arrays(size: int, *kinds: type) -> list[Array]:
            return [np.empty(size, kind) for kind in kinds]

        room = MAX_ENDINGS + hash_join.TRAY + LANES
        self._tree = _Tree(*arrays(MAX_ENDINGS, np.int32, np.uint64, *[np.int64] * 3))
        spans = np.zeros((2 * packing.MIDDLE + 1) * strips, np.int64)
        self._shelves = _Shelves(
            spans, *arrays(room, np.int32, np.uint64, np.int64, np.uint32, np.uint32)
        )
        self._shelves.used[0] = -1
        self._walker = _Walker(
            np.zeros(1, np.int64),
            np.zeros((height + 1, 8), np.int64),
            np.zeros(height + 1, np.uint64),
            np.arange(LANES),
            *arrays(hash_join.HITS, np.int64, np.uint32, np.int64, np.int64, np.uint64),
            *arrays(room, np.uint8, np.uint64, np.int64, np.int64),
        )
        offsets = np.arange(-packing.MIDDLE, packing.MIDDLE + 1)
        self._turns = [offsets % max(k, 1) for k in range(2 * problem.period.columns + 1)]
        self._bounds = np.empty((height + 1, strips, 4), np.int16)
        self._text = np.empty(0, np.uint8)

    def batches(self, strip: int, codes: Array, text: bool) -> Iterator[Batch]:
        """The grounds whose first rows lie under this strip, and have codes within these ranges."""
        tables, period, pairs = self.width.tables, self.problem.period, self.width.strips.pairs
        line = period.rows * (period.columns + 1)
        fewest, most = self.problem.vertices or (0, None)
        goal = _Goal(
            strip,
            codes,
            (1 << int(pairs[strip])) - 1,
            self._turns[pairs[strip]],
            min(fewest, period.area + 1),
            period.area if most is None else min(most, period.area),
            period.columns,
            text,
            BATCH_BYTES // line if text else BATCH_GROUNDS,
        )
        if (rank := first_halves.least_leader(tables, goal)) == packing.NO_RANK:
            return
        forwards, longest = self._shelve_endings(goal, rank)
        bounds = self._bounds if forwards > DEEP else self._bounds[:0]
        if len(bounds):
            block = pairs.searchsorted([pairs[strip], pairs[strip] + 1]).tolist()
            first_halves.prospects(tables, goal, rank, block[0], block[1], bounds)
        if text and len(self._text) < (size := (goal.batch + hash_join.TRAY + longest) * line + 8):
            self._text = np.empty(2 * size, np.uint8)
        page, walker = self._text if text else self._text[:0], self._walker
        walker.depth[0] = 0
        walker.trail[0] = *tables.first_edge[strip : strip + 2], strip, 0, 0, 0, packing.CLEAR, 0
        while longest and walker.depth[0] >= 0:
            arrays = self._tree, self._shelves, walker
            count, total = first_halves.walk(tables, goal, *arrays, forwards - 1, bounds, page)
            if count:
                yield Batch(count, total, page[: count * line].tobytes())

    def _shelve_endings(self, goal: _Goal, rank: int) -> tuple[int, int]:
        """Returns how many rows are left to the walk forwards, and the most endings on a shelf."""
        tables, tree, height = self.width.tables, self._tree, self.problem.period.rows
        tree.places[0] = packing.MIDDLE << packing.ROW | goal.strip
        tree.keys[0], tree.stitches[0] = 0, packing.NO_RANK << packing.RANK
        forwards, start, end = height, 0, 1
        for y in range(height - 1, height - 1 - (height - len(goal.codes)) // 2, -1):
            if (grown := second_halves.grow(tables, goal, tree, rank, y, start, end)) < 0:
                break
            forwards, start, end = y, end, grown
        return forwards, second_halves.shelve(tables, tree, self._shelves, start, end)
