"""The driver of the engine `rows`: meet in the middle, with a hash join of the two halves.

A *slab* is the set of vertical and diagonal arcs between two rows of points. A *label row* is a row
with a slab above it and a slab below, which together fix its labels. Take the slabs as the nodes of
a graph and the label rows as its *edges*. Then a ground of N rows is a closed walk of N edges that
passes three tests:

    conserved    An edge's *winding* is the net number of its arcs that cross rightwards from the
                 last column to the first. Their running sum, the *offset*, must end at 0.
    connected    Between each two neighbouring pairs of threads lies a *gap*, which a vertex closes
                 if those two pairs meet there. Every gap must be closed somewhere.
    canonical    No image under an equivalence may be less. A label row's *rank* orders it by its
                 least image, so no row may rank below row 0. Whole images are compared only if
                 another row has the same rank, or some flip or shift leaves row 0 unchanged.

The search takes one slab s0 at a time as the slab above row 0. With five rows:

    s0 --row 0--> s1 --row 1--> s2 --row 2--> s3 <--row 3-- s4 <--row 4-- s0
    |-------------- first half --------------|  |------- second half -------|

1. second_halves.py lists all second halves once, backwards from s0. It buckets them by their *join
   key*: the slab s3, and the offset that a first half must have there for the total to be 0.
2. first_halves.py runs through the first halves, depth first.
3. hash_join.py pairs each first half with every second half in its bucket. Each such *candidate* is
   a conserved closed walk, so only the other two tests remain.

Each half carries a *summary* for those tests (see packing.py), and a *hash sum* for the digest: the
sum of `digest.keys` over its arcs. For a whole ground, both are the sum of its halves'.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lacesat.search.engines.base import Batch
from lacesat.search.engines.rows import first_halves, hash_join, packing, second_halves
from lacesat.search.engines.rows.intrinsics import VECTOR_WORDS
from lacesat.search.engines.rows.layers import Array
from lacesat.search.engines.rows.tables import LabelRows
from lacesat.search.problem.problem import Problem

MAX_SECOND_HALVES = 1 << 21
"""The capacity of the tree of second halves, at about 60 bytes each. If half of a ground's rows
would need more, the second halves get fewer rows and the first halves get more."""
BATCH_BYTES = 1 << 19
"""The forward search returns a batch once it has written about this much text."""
BATCH_GROUNDS = 1 << 22
"""If it writes no text, it returns a batch once it has found at least this many grounds."""
MAX_UNGUIDED_ROWS = 5
"""First halves of more rows than this are pruned by `first_halves.fill_reachability`."""


class _Query(NamedTuple):
    """The kernels' parameters for the search under one slab."""

    slab: int
    """The slab above row 0, at which every walk starts and ends."""
    codes: Array
    """The least and the greatest code allowed, for row 0 and any further rows that a cube fixes."""
    all_gaps: int
    """A mask with a bit for each gap."""
    gap_shifts: Array
    """Each offset modulo the number of pairs, indexed by the offset plus `OFFSET_BIAS`."""
    fewest_vertices: int
    most_vertices: int
    width: int
    """The number of columns."""
    writes_text: bool
    batch: int
    """The number of grounds after which the forward search returns."""


class _Tree(NamedTuple):
    """The second halves of every length, as parallel arrays in breadth-first order.

    Entry 0 is the root, which has no rows. Each other is its parent with one more row on top.
    """

    join_keys: Array
    """The offset and the slab above the top row."""
    hash_sums: Array
    summaries: Array
    links: Array
    """The parent in the high 32 bits. In the low 32, the index of the edge that is the top row
    rotated by 180 degrees."""
    texts: Array
    """The text of the top row, if text is wanted."""


class _Buckets(NamedTuple):
    """The join's table: the longest second halves, with those of one join key in adjacent slots."""

    spans: Array
    """For each bucket, `first slot << 32 | last slot + 1`, or 0 if it is empty."""
    used: Array
    """The buckets that are not empty, followed by -1."""
    hash_sums: Array
    """The second half's hash sum. This array and the next two are indexed by slot."""
    summaries: Array
    halves: Array
    """The second half's index in the tree."""
    slots: Array
    """The slot of each second half, which is needed only while the buckets are filled."""


class _Workspace(NamedTuple):
    """The state of the forward search, which lasts between batches, and the join's buffers."""

    depth: Array
    """One number: the row at which the search goes on, or -1 when it is over."""
    stack: Array
    """An entry for each row, with the columns that packing.py lists."""
    hash_sums: Array
    """For each y, the hash sum of the rows above row y."""
    iota: Array
    """The constant vector 0, 1, 2..., which numbers consecutive slots."""
    spans: Array
    """The span of the bucket of each edge that was just probed."""

    # The matches: the choices for the first half's last row whose bucket is not empty.
    matches: Array
    """The index of the edge."""
    match_spans: Array
    match_summaries: Array
    match_sums: Array
    """The hash sum of the whole first half."""

    # The buffer of candidates, each a match with one second half from its bucket.
    outcomes: Array
    """`ACCEPTED`, `NEEDS_COMPARING`, or 0 for a candidate that is rejected."""
    candidate_sums: Array
    summaries: Array
    origins: Array
    """The index of the match's edge in the high 32 bits, and the second half's slot in the low."""


class RowSearch:
    """The search for one problem's grounds, a slab at a time.

    Its arrays are allocated once, for the worst case. They are large, but the operating system
    commits memory only to the pages that are used.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.label_rows = problem, LabelRows(problem)
        height, slabs = problem.period.rows, len(self.label_rows.slabs.pairs)

        def arrays(size: int, *kinds: type) -> list[Array]:
            return [np.empty(size, kind) for kind in kinds]

        capacity = MAX_SECOND_HALVES + hash_join.BUFFER_SIZE + VECTOR_WORDS
        self._tree = _Tree(*arrays(MAX_SECOND_HALVES, np.int32, np.uint64, *[np.int64] * 3))
        spans = np.zeros((2 * packing.OFFSET_BIAS + 1) * slabs, np.int64)
        self._buckets = _Buckets(
            spans, *arrays(capacity, np.int32, np.uint64, np.int64, np.uint32, np.uint32)
        )
        self._buckets.used[0] = -1
        self._work = _Workspace(
            np.zeros(1, np.int64),
            np.zeros((height + 1, 8), np.int64),
            np.zeros(height + 1, np.uint64),
            np.arange(VECTOR_WORDS),
            *arrays(hash_join.MAX_PROBES, np.int64, np.uint32, np.int64, np.int64, np.uint64),
            *arrays(capacity, np.uint8, np.uint64, np.int64, np.int64),
        )
        offsets = np.arange(-packing.OFFSET_BIAS, packing.OFFSET_BIAS + 1)
        self._gap_shifts = [offsets % max(k, 1) for k in range(2 * problem.period.columns + 1)]
        self._bounds = np.empty((height + 1, slabs, 4), np.int16)
        self._text = np.empty(0, np.uint8)

    def batches(self, slab: int, codes: Array, text: bool) -> Iterator[Batch]:
        """Yield the canonical grounds that have this slab above row 0, with their lines if `text`.

        `codes` restricts the first rows, and comes from `LabelRows.code_ranges`.
        """
        tables, period, pairs = (
            self.label_rows.tables,
            self.problem.period,
            self.label_rows.slabs.pairs,
        )
        line_bytes = period.rows * (period.columns + 1)
        fewest, most = self.problem.vertices or (0, None)
        query = _Query(
            slab=slab,
            codes=codes,
            all_gaps=(1 << int(pairs[slab])) - 1,
            gap_shifts=self._gap_shifts[pairs[slab]],
            fewest_vertices=min(fewest, period.area + 1),
            most_vertices=period.area if most is None else min(most, period.area),
            width=period.columns,
            writes_text=text,
            batch=BATCH_BYTES // line_bytes if text else BATCH_GROUNDS,
        )
        if (rank := first_halves.least_first_rank(tables, query)) == packing.NO_RANK:
            return
        forward_rows, largest_bucket = self._build_second_halves(query, rank)
        bounds = self._bounds if forward_rows > MAX_UNGUIDED_ROWS else self._bounds[:0]
        if len(bounds):
            # A walk keeps its number of pairs, and the slabs are sorted by that number.
            start, end = pairs.searchsorted([pairs[slab], pairs[slab] + 1]).tolist()
            first_halves.fill_reachability(tables, query, rank, start, end, bounds)
        # A batch can overshoot by a full buffer and one more bucket, and the last store by a word.
        size = (query.batch + hash_join.BUFFER_SIZE + largest_bucket) * line_bytes + 8
        if text and len(self._text) < size:
            self._text = np.empty(2 * size, np.uint8)
        output, work = self._text if text else self._text[:0], self._work
        work.depth[0] = 0
        # Row 0 starts with all edges under the slab to try, at offset 0 and with nothing above it.
        first, stop = tables.first_edge[slab : slab + 2]
        work.stack[0] = first, stop, slab, 0, 0, 0, packing.IMAGES_GREATER, 0
        while largest_bucket and work.depth[0] >= 0:
            arrays = self._tree, self._buckets, work
            count, digest = first_halves.walk(
                tables, query, *arrays, forward_rows - 1, bounds, output
            )
            if count:
                yield Batch(count, digest, output[: count * line_bytes].tobytes())

    def _build_second_halves(self, query: _Query, rank: int) -> tuple[int, int]:
        """List the second halves whose rows all have at least `rank`, and bucket them.

        They take half of the rows that `query.codes` leaves free, rounded down, or as many as fit
        in the tree. Returns the number of rows left to the first halves, and the size of the
        largest bucket.
        """
        tables, tree, height = self.label_rows.tables, self._tree, self.problem.period.rows
        tree.join_keys[0] = packing.OFFSET_BIAS << packing.ROW_SHIFT | query.slab
        tree.hash_sums[0], tree.summaries[0] = 0, packing.NO_RANK << packing.RANK_SHIFT
        forward_rows, start, end = height, 0, 1
        backward_rows = (height - len(query.codes)) // 2
        for y in reversed(range(height - backward_rows, height)):
            if (new_end := second_halves.extend(tables, query, tree, rank, y, start, end)) < 0:
                break
            forward_rows, start, end = y, end, new_end
        return forward_rows, second_halves.fill_buckets(tables, tree, self._buckets, start, end)
