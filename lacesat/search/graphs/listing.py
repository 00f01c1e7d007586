"""Every lace graph with so many stitches: the tasks, and the check that none was missed."""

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

Sizes = tuple[int, ...]
"""The stitches in each gap, from left to right."""
Task = tuple[Sizes, list[tuple[int, int]], tuple[int, ...]]
"""Sizes, and the kernel's `anchors` and `fixed`."""

_STEPS, _TEXT_BYTES = 2_000_000, 1 << 18
_PER_SECOND = {"count": 1.5e6, "holes": 7e5, "list": 2e5}
"""Roughly how many graphs one core goes through."""
_SECONDS_HERE = 1.5
"""Less work than this is done before workers would have started."""


class Found(NamedTuple):
    """The kernel's totals for a stretch of the search, and its lines."""

    graphs: int
    oriented: int
    rooted: int
    text: bytes


def _sizes(begun: Sizes, gaps: int, stitches: int) -> Iterator[Sizes]:
    """Ways to go on with no gap smaller than the first, or larger than its neighbours together."""
    if not gaps:
        if not stitches:
            yield begun
        return
    least = max(begun[0], begun[-1] - begun[-2] if begun[1:] else 0) if begun else 1
    for size in range(max(least, stitches if gaps == 1 else 0), stitches - gaps + 2):
        yield from _sizes((*begun, size), gaps - 1, stitches - size)


def _anchors(sizes: Sizes) -> list[tuple[int, int]]:
    """Where else the sizes read the same, or nothing if from somewhere they read less.

    >>> _anchors((1, 2, 1, 2)), _anchors((1, 3, 2))
    ([(0, 0), (0, 1), (2, 0), (2, 1)], [])
    """
    found = []
    for gap, mirrored in product(range(len(sizes)), (0, 1)):
        seen = sizes[gap::-1] + sizes[:gap:-1] if mirrored else sizes[gap:] + sizes[:gap]
        if seen < sizes:
            return []
        found += [(gap, mirrored)] if seen == sizes else []
    return found


@dataclass(frozen=True)
class Listing:
    """The graphs with one of these numbers of `pairs`, and if `holes` are given, no others."""

    stitches: int
    pairs: range
    holes: tuple[int, ...] = ()
    writes: bool = False

    @classmethod
    def of(
        cls,
        stitches: int,
        pairs: tuple[int, int | None] | None,
        holes: tuple[int, ...] | None,
        writes: bool,
    ) -> "Listing":
        require_whole("the number of stitches", stitches, 1)
        if stitches > kernel.MAX_STITCHES:
            raise InputError(f"{stitches} stitches are past the limit of {kernel.MAX_STITCHES}")
        least, most = pairs or (1, None)
        wanted = range(max(least, 1), 1 + (stitches if most is None else min(most, stitches)))
        return cls(stitches, wanted, holes or (), writes)

    @property
    def rooted(self) -> int:
        return sum(rooted_graphs(self.stitches, pairs) for pairs in self.pairs)

    @property
    def rough_count(self) -> int:
        """Before the holes are looked at. Nearly all have four flips and no other torus."""
        return self.rooted // (4 * self.stitches)

    @property
    def core_seconds(self) -> float:
        kind = "holes" if self.holes else "list" if self.writes else "count"
        return self.rough_count / _PER_SECOND[kind]

    def tasks(self) -> Iterator[Task]:
        """Few gaps hold most of the graphs, so their words are split by the first letters."""
        letters = kernel.RIGHT, kernel.LEFT, kernel.BOTH
        for pairs in self.pairs:
            depth = min(max(self.stitches - 11 - 2 * pairs, 0), 7)
            for sizes in _sizes((), pairs, self.stitches):
                if anchors := _anchors(sizes):
                    yield from ((sizes, anchors, fixed) for fixed in product(letters, repeat=depth))

    def work(self, task: Task) -> Iterator[Found]:
        search = kernel.new_search(*task, self.holes, f"{LINKS}:".encode() * self.writes)
        at, text = 0, np.empty(_TEXT_BYTES, np.uint8)
        while at != kernel.ENDED:
            at, used = kernel.advance(search, at, _STEPS, text)
            graphs, oriented, rooted = search.totals.tolist()
            search.totals[:] = 0
            yield Found(graphs, oriented, rooted, text[:used].tobytes())

    def run(self, jobs: int, report: Reporter | None) -> Generator[Found, None, None]:
        """Lines come in one order, whatever the `jobs`."""
        if jobs == 1 or self.core_seconds < _SECONDS_HERE:
            stream = (found for task in self.tasks() for found in self.work(task))
        else:
            stream = in_processes(self.work, self.tasks(), jobs, ordered=self.writes)
        graphs, rooted, expected = 0, 0, self.rooted
        with closing(stream):
            for found in stream:
                graphs, rooted = graphs + found.graphs, rooted + found.rooted
                if report:
                    report(Progress(rooted, expected, graphs))
                yield found
        if rooted != expected:
            raise RunError(f"the search met {rooted} rooted graphs of {expected}; this is a bug")
