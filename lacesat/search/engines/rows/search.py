"""The driver of the engine `rows`: meet in the middle, with a hash join of the two halves.

A ground is sliced into *layers*: rows of points with their horizontal arcs, and between each two a
*slab* of vertical and diagonal arcs. A *profile* says how many arcs pass from one layer to the next
at each point. A *label row* is a row with a slab above it and a slab below, which together fix its
labels. Take the slabs as the nodes of a graph and the label rows as its edges. Then a ground of N
rows is a closed walk of N edges that passes three tests:

    conserved    A layer's *winding* is the net number of its arcs that cross rightwards from the
                 last column to the first. Their running sum, the *offset*, must end at 0.
    connected    Between each two neighbouring pairs of threads lies a *gap*, which a vertex closes
                 if those two pairs meet there. Every gap must be closed somewhere.
    canonical    No image under an equivalence may be less. A label row's *rank* orders it by its
                 least image, so no row may rank below row 0. Whole images are compared only if
                 another row ties with row 0, or some flip or shift leaves row 0 unchanged.

The search takes one slab s0 at a time as the slab above row 0. With five rows:

    s0 --row 0--> s1 --row 1--> s2 --row 2-->   s3 <--row 3-- s4 <--row 4-- s0
    |------ first half ---------|  joint row    |------- second half -------|

1. second_halves.py lists all second halves once, backwards from s0. It buckets them by their *join
   key*: the profile above s3, and the offset that is needed there for the total to be 0.
2. first_halves.py runs through the first halves, depth first, and the few joint rows under each.
3. hash_join.py pairs these with every second half in their bucket. Each such *candidate* is a
   conserved closed walk, so only the other two tests remain.

The halves meet at a profile and not at a slab, because about seventy slabs share each profile. So
a bucket is that much larger, and the cost of finding it is spread over all its candidates.

Each half carries what the tests need, and a *hash sum* for the digest: the sum of `digest.keys`
over its arcs. A ground's hash sum is the sum of its halves' and its joint row's.
"""

from collections.abc import Iterator

import numpy as np

from lacesat.search.engines.base import Batch
from lacesat.search.engines.rows import bounds, codes, first_halves, layers, ranking, second_halves
from lacesat.search.engines.rows.second_halves import Buckets, Halves, Tree
from lacesat.search.engines.rows.state import OFFSET_BIAS, STACK_COLUMNS, Query, Workspace
from lacesat.search.engines.rows.tables import Tables, tables_by_pairs
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Cube

MAX_SECOND_HALVES = 1 << 21
"""The capacity of the tree of second halves, at about 50 bytes each. If half of a ground's rows
would need more, the second halves get fewer rows and the first halves get more."""
BATCH_BYTES = 1 << 19
"""The forward search returns a batch once it has written about this much text."""
BATCH_GROUNDS = 1 << 22
"""If it writes no text, it returns a batch once it has found at least this many grounds."""
MAX_BAND_BITS = 4
"""A bucket has up to sixteen bands, but no more than its halves can be expected to fill."""
MAX_UNGUIDED_ROWS = 4
"""First halves of more rows than this are pruned by exact bounds. See bounds.py."""


class _Graph:
    """The tables for one number of pairs, and an index of the slabs at which a search can start."""

    def __init__(self, problem: Problem, pairs: int, tables: Tables) -> None:
        self.pairs = pairs
        self.tables = tables
        self.gap_shifts = np.arange(-OFFSET_BIAS, OFFSET_BIAS + 1) % pairs
        self.coarse_bounds = bounds.CoarseBounds(tables, problem.period.rows)
        self._width = problem.period.columns
        starts = ranking.slabs_that_can_begin(tables)
        bytes_of_arrivals = tables.slab_arrivals[starts, None].astype("<i8").view(np.uint8)
        tops = layers.from_digits(bytes_of_arrivals[:, : self._width], 16)
        order = np.argsort(tops, kind="stable")
        self._starts = starts[order]
        self._tops = tops[order]

    def slabs_with_top(self, top: tuple[int, ...]) -> list[int]:
        """Return the slabs with this top that can lie above the first row of a canonical ground.

        A top gives the steps that arrive from above at the first few points. Read in base 16, it is
        a prefix of the slab's number, so the slabs that have it are one range of the sorted index.
        """
        span = 16 ** (self._width - len(top))
        least = sum(number * 16**i for i, number in enumerate(reversed(top))) * span
        first, stop = self._tops.searchsorted([least, least + span])
        found: list[int] = self._starts[first:stop].tolist()
        return found


class RowSearch:
    """The search for one problem's grounds, a slab at a time.

    Its arrays are allocated once, for the worst case. They are large, but the operating system
    commits memory only to the pages that are used.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._graphs = [_Graph(problem, *each) for each in tables_by_pairs(problem)]
        height = problem.period.rows
        self._tree = Tree.with_room(MAX_SECOND_HALVES)
        self._sorted_halves = Halves.with_room(MAX_SECOND_HALVES)
        self._entries = np.empty(MAX_SECOND_HALVES, np.uint32)
        self._work = Workspace(
            depth=np.zeros(1, np.int64),
            stack=np.zeros((height + 1, STACK_COLUMNS), np.int64),
            outcomes=np.empty(MAX_SECOND_HALVES, np.uint16),
        )
        self._text = np.empty(0, np.uint8)

    def batches(self, top: tuple[int, ...], cube: Cube, text: bool) -> Iterator[Batch]:
        """Yield the canonical grounds that have this top and lie in this cube.

        With `text`, each batch has their lines.
        """
        period = self.problem.period
        code_ranges = codes.ranges_of(cube, period.columns, self.problem.steps)
        fewest, most = self.problem.vertex_range
        for graph in self._graphs:
            for slab in graph.slabs_with_top(top):
                query = Query(
                    slab=slab,
                    codes=code_ranges,
                    all_gaps=(1 << graph.pairs) - 1,
                    gap_shifts=graph.gap_shifts,
                    fewest_vertices=fewest,
                    most_vertices=most,
                    height=period.rows,
                    width=period.columns,
                    writes_text=text,
                    batch=BATCH_BYTES // self._line_bytes if text else BATCH_GROUNDS,
                )
                yield from self._batches_under(graph, query)

    @property
    def _line_bytes(self) -> int:
        return self.problem.period.rows * (self.problem.period.columns + 1)

    def _batches_under(self, graph: _Graph, query: Query) -> Iterator[Batch]:
        """Yield the grounds that have the query's slab above row 0."""
        tables = graph.tables
        work = self._work
        rank = first_halves.least_first_rank(tables, query, work.stack)
        if rank == ranking.NO_RANK:
            return
        joint, buckets = self._second_halves(graph, query, rank)
        if not buckets.starts[-1]:  # there is no second half
            return
        if joint > MAX_UNGUIDED_ROWS:
            forward_bounds = bounds.exact(tables, query.height, query.slab, rank)
        else:
            forward_bounds = self._vertex_bounds(graph, query.slab)
        if query.writes_text:
            self._make_room_for_text(query, buckets)
        first_halves.begin(tables, query, work, joint)
        while work.depth[0] >= 0:
            count, digest = first_halves.walk(
                tables, query, self._tree, buckets, work, joint, forward_bounds, self._text
            )
            if count:
                written = count * self._line_bytes if query.writes_text else 0
                yield Batch(count, digest, self._text[:written].tobytes())

    def _make_room_for_text(self, query: Query, buckets: Buckets) -> None:
        """Enlarge the text's buffer. A batch can overshoot by a bucket, and a store by a word."""
        largest_bucket = int(np.diff(buckets.starts[:: 1 << buckets.band_bits]).max())
        size = (query.batch + largest_bucket) * self._line_bytes + 8
        if len(self._text) < size:
            self._text = np.empty(2 * size, np.uint8)

    def _vertex_bounds(self, graph: _Graph, last_slab: int) -> bounds.Bounds:
        """Return coarse bounds for the walks to a slab, if the number of vertices matters."""
        return graph.coarse_bounds.towards(last_slab) if self.problem.vertices else bounds.NO_BOUNDS

    def _second_halves(self, graph: _Graph, query: Query, rank: int) -> tuple[int, Buckets]:
        """List the second halves whose rows all have at least `rank`, and bucket them.

        They take half of the rows that `query.codes` leaves free, rounded down, or as many as fit
        in the tree. Returns the joint row, which is the one above them, and the buckets.
        """
        tables = graph.tables
        tree = self._tree
        rotated_bounds = self._vertex_bounds(graph, int(tables.rotated_slab[query.slab]))
        second_halves.plant(tables, query, tree)
        joint = query.height - 1
        start, end = 0, 1
        for _ in range((query.height - len(query.codes)) // 2):
            new_end = second_halves.extend(
                tables, query, tree, rotated_bounds, rank, joint, start, end
            )
            if new_end < 0:
                break
            start, end = end, new_end
            joint -= 1
        reach = 2 * (query.height - joint) - 1  # a row and a slab each move the offset by 1 at most
        keys = (2 * reach + 1) * len(tables.first_row)
        band_bits = min(MAX_BAND_BITS, ((end - start) // keys).bit_length())
        starts = np.zeros(keys << band_bits, np.uint32)
        buckets = Buckets(reach, band_bits, starts, self._sorted_halves, self._entries)
        second_halves.fill_buckets(tables, tree, buckets, start, end)
        return joint, buckets
