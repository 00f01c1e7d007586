"""Listing every lace graph with a given number of stitches, by orderly generation.

A graph's pairs of threads run side by side round a torus, and each stitch lies in the *gap* between
two of them. This module chooses how many stitches each gap has, up to rotation and reflection, and
splits the work into tasks. kernel.py finds the graphs of each task. As a check that none was
missed, the number of rooted graphs that the search met must equal the formula in rooted.py.
"""

from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from lacesat.errors import InputError, RunError, require_whole
from lacesat.model.graph import LINKS
from lacesat.search.graphs import kernel
from lacesat.search.graphs.rooted import rooted_graphs
from lacesat.support.workers.pool import in_processes
from lacesat.support.workers.progress import Progress, Reporter

GapSizes = tuple[int, ...]
"""The number of stitches in each gap, from left to right."""
Task = tuple[GapSizes, list[tuple[int, int]], tuple[int, ...]]
"""The gap sizes, their automorphisms, and the letters with which the task's encodings begin."""

_STEPS_PER_CHUNK, _BYTES_PER_CHUNK = 2_000_000, 1 << 18
"""The kernel returns to Python, with its results so far, when it reaches either limit."""
_GRAPHS_PER_SECOND = {"count": 1.5e6, "holes": 7e5, "list": 2e5}
"""The rough throughput of one core when it only counts, tests the holes, or writes lines."""
_MIN_SECONDS_FOR_WORKERS = 1.5
"""A shorter job runs in this process, since it would be over before workers had started."""


class Chunk(NamedTuple):
    """The results of one call of the kernel."""

    graphs: int
    """How many graphs were found."""
    oriented: int
    """The same, with a graph's mirror image and reversals counted apart where they differ."""
    rooted: int
    """How many rooted graphs were met, on any torus and whatever their holes."""
    text: bytes
    """A line for each graph, if the listing writes any."""


def _gap_sizes(prefix: GapSizes, gaps: int, stitches: int) -> Iterator[GapSizes]:
    """Yield the ways to extend `prefix` by `gaps` more gaps, with `stitches` more stitches in all.

    No gap is smaller than the first. No gap between two others is larger than both together, since
    each of its holes needs a stitch of a neighbouring gap.

    >>> list(_gap_sizes((), gaps=3, stitches=5))
    [(1, 1, 3), (1, 2, 2)]
    """
    if not gaps:
        if not stitches:
            yield prefix
        return
    least = prefix[0] if prefix else 1
    if len(prefix) > 1:
        least = max(least, prefix[-1] - prefix[-2])
    if gaps == 1:  # the last gap takes all that is left
        least = max(least, stitches)
    for size in range(least, stitches - gaps + 2):
        yield from _gap_sizes((*prefix, size), gaps - 1, stitches - size)


def _automorphisms(sizes: GapSizes) -> list[tuple[int, int]]:
    """Return each (gap, mirrored) from which the cycle of sizes reads as it does from gap 0.

    Mirrored means read leftwards. If some reading is less, the sizes are not canonical, and the
    list is empty.

    >>> _automorphisms((1, 2, 1, 2)), _automorphisms((1, 3, 2))
    ([(0, 0), (0, 1), (2, 0), (2, 1)], [])
    """
    found = []
    for gap, mirrored in product(range(len(sizes)), (0, 1)):
        reading = sizes[gap::-1] + sizes[:gap:-1] if mirrored else sizes[gap:] + sizes[:gap]
        if reading < sizes:
            return []
        if reading == sizes:
            found.append((gap, mirrored))
    return found


@dataclass(frozen=True)
class Listing:
    """A job of listing or counting the lace graphs that have a given number of stitches."""

    stitches: int
    pairs: range
    """The numbers of pairs that a graph may have."""
    holes: tuple[int, ...] = ()
    """The numbers of sides that a hole may have. If it is empty, any will do."""
    writes: bool = False
    """Whether to write a line for each graph, or only to count."""

    @classmethod
    def of(
        cls,
        stitches: int,
        pairs: tuple[int, int | None] | None,
        holes: tuple[int, ...] | None,
        writes: bool,
    ) -> "Listing":
        """Check the number of stitches, and return the job. `pairs` is (least, most or None)."""
        require_whole("the number of stitches", stitches, 1)
        if stitches > kernel.MAX_STITCHES:
            raise InputError(f"{stitches} stitches are past the limit of {kernel.MAX_STITCHES}")
        least, most = pairs or (1, None)
        most = stitches if most is None else min(most, stitches)  # each gap needs a stitch
        return cls(stitches, range(max(least, 1), most + 1), holes or (), writes)

    @property
    def rooted(self) -> int:
        """The exact number of rooted graphs that the whole search must meet."""
        return sum(rooted_graphs(self.stitches, pairs) for pairs in self.pairs)

    @property
    def rough_count(self) -> int:
        """An estimate of the number of graphs, which ignores `holes`.

        Nearly every graph gives a different rooted graph for each stitch in each of its four flips.
        """
        return self.rooted // (4 * self.stitches)

    @property
    def core_seconds(self) -> float:
        """An estimate of the time that the whole job takes on one core."""
        mode = "holes" if self.holes else "list" if self.writes else "count"
        return self.rough_count / _GRAPHS_PER_SECOND[mode]

    def tasks(self) -> Iterator[Task]:
        """Yield the independent parts of the search, in the order of the output.

        Most graphs have few gaps. So the search for those is split further, by its first letters.
        """
        letters = kernel.RIGHT, kernel.LEFT, kernel.BOTH
        for pairs in self.pairs:
            prefix_length = min(max(self.stitches - 11 - 2 * pairs, 0), 7)
            for sizes in _gap_sizes((), pairs, self.stitches):
                if automorphisms := _automorphisms(sizes):
                    for prefix in product(letters, repeat=prefix_length):
                        yield sizes, automorphisms, prefix

    def work(self, task: Task) -> Iterator[Chunk]:
        """Search one task, and yield its results a chunk at a time."""
        line_start = f"{LINKS}:".encode() if self.writes else b""
        search = kernel.new_search(*task, self.holes, line_start)
        at, text = 0, np.empty(_BYTES_PER_CHUNK, np.uint8)
        while at != kernel.FINISHED:
            at, used = kernel.resume_search(search, at, _STEPS_PER_CHUNK, text)
            graphs, oriented, rooted = search.totals.tolist()
            search.totals[:] = 0
            yield Chunk(graphs, oriented, rooted, text[:used].tobytes())

    def run(self, jobs: int, report: Reporter | None) -> Generator[Chunk, None, None]:
        """Search all tasks, and yield their results. Lines come in the same order for any `jobs`.

        Raise RunError at the end if the search did not meet the expected number of rooted graphs.
        """
        if jobs == 1 or self.core_seconds < _MIN_SECONDS_FOR_WORKERS:
            stream = (chunk for task in self.tasks() for chunk in self.work(task))
        else:
            stream = in_processes(self.work, self.tasks(), jobs, ordered=self.writes)
        graphs, rooted, expected = 0, 0, self.rooted
        with closing(stream):
            for chunk in stream:
                graphs, rooted = graphs + chunk.graphs, rooted + chunk.rooted
                if report:
                    report(Progress(rooted, expected, graphs))
                yield chunk
        if rooted != expected:
            raise RunError(f"the search met {rooted} rooted graphs of {expected}; this is a bug")
