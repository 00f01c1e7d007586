"""The value of a summand: its families' numbers of walks, counted by peeling their graphs.

A closed walk need only be counted at the first of its nodes, in some order. So:

1. Take a batch of eight orbits of the nodes below a row, the busiest first.
2. Count the closed walks that visit the batch at all. The rows between a walk's visits add up to
   all its rows, so count those that *start* in the batch, weighted by the rows until they return.
3. Delete the batch, and go round again.

A few nodes carry most layers, so the graph soon collapses. It is rebuilt without the deleted nodes
after each *stage* of batches, and until then the kernel drops the walks that come to one.

The deletions need no walks. So a summand can repeat them all, and count only its share of the
batches. Run folders store such shares: to change the order of the batches changes their format.

A *summand* is a unit of work (see plan.py). A *family* is the walks that one equivalence fixes, and
a *case* keeps some gaps open (see cases.py). An *orbit* is a node with its images. A *power* is a
number of vertices. The kernel counts the HALF starts of a batch at once, each in two *lanes* of a
vector: lane i, and lane i + HALF.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import count
from typing import NamedTuple, TypeVar

import numpy as np

from lacesat.errors import RunError
from lacesat.model.steps import StepSet
from lacesat.search.engines.transfer import kernel
from lacesat.search.engines.transfer.cases import Case, Family, families
from lacesat.search.engines.transfer.cells import DIGIT_BITS, HALF
from lacesat.search.engines.transfer.counts import MAX_PLANES, Counts
from lacesat.search.engines.transfer.graph import BELOW_ROW, Graph, Rule
from lacesat.search.engines.transfer.kernel import LANE_MASK, NODE, Course
from lacesat.search.engines.transfer.plan import Summand
from lacesat.search.engines.transfer.profiles import Array, Relabelling

STAGE_SHARE = 3
"""A stage takes the nodes that have one part in so many of the traffic."""
MIN_STAGE_BATCHES = 2
MIN_STAGE_NODES = 200
"""A graph with fewer nodes below a row is not worth rebuilding."""
_FIRST_CELLS = 1 << 16
_NO_PEELING = np.empty(0, np.int32)

Result = TypeVar("Result")


class Room:
    """The memory in which the kernel counts. It grows as it is needed."""

    def __init__(self, graph: Graph, course: Course) -> None:
        self._spans = course.powers * max(map(len, graph.profiles))
        self._allocate(_FIRST_CELLS)

    def _allocate(self, cells: int) -> None:
        self._cells = cells
        self.counts = tuple(Counts.empty(self._spans, cells) for _ in range(3))

    def run(self, attempt: Callable[[tuple[Counts, ...]], Result]) -> Result:
        """Call a function of three `Counts`, with larger ones for as long as it fails."""
        while not (result := attempt(self.counts)):
            self._allocate(2 * self._cells)
        return result


class Walker:
    """Counts walks of one family. Its results are Python integers, by wanted power."""

    def __init__(self, family: Family, vertices: range | None) -> None:
        self.family = family
        self.course = family.course(vertices)
        self.room = Room(family.graph, self.course)

    def _counted(self, graph: Graph, batches: list[tuple[Array, Array]], batch_of: Array) -> Array:
        """Count the walks between each batch's seeds. The result is by lane, and then by power."""
        powers = self.course.powers - self.course.least_power
        totals = np.zeros((powers, (2 * MAX_PLANES + 2) * HALF), np.uint64)
        found = np.zeros((len(batches), HALF, powers), object)
        for seeds, counts in zip(batches, found):
            work = partial(kernel.count_batch, graph, self.course, seeds, batch_of, totals)
            digits = totals[:, : self.room.run(work) * HALF]
            for place in range(digits.shape[1] // HALF):
                digit = digits[:, place * HALF : (place + 1) * HALF]
                counts += digit.T.astype(object) << (DIGIT_BITS * place)
            digits[:] = 0
        return found.reshape(-1, powers)

    def from_starts(
        self,
        graph: Graph,
        starts: Array,
        relabellings: list[Relabelling],
        batch_of: Array = _NO_PEELING,
    ) -> Array:
        """Count the whole walks from each of some nodes to its images under some relabellings.

        The nodes come batch by batch, and only the last batch may be short.
        """
        upper = np.zeros((len(starts), 4), np.int64)
        upper[:, LANE_MASK] = 1 << np.arange(len(starts)) % HALF
        lower = np.repeat(upper[:, None], len(relabellings), axis=1)
        for i, relabelling in enumerate(relabellings):
            lower[:, i, NODE] = self.family.ends_of(graph, starts, relabelling)
        upper[:, NODE] = starts
        upper[:, LANE_MASK] |= upper[:, LANE_MASK] << HALF
        batches = [
            (upper[i : i + HALF], lower[i : i + HALF].reshape(-1, 4))
            for i in range(0, len(starts), HALF)
        ]
        return self._counted(graph, batches, batch_of)[: len(starts)]

    def half_walks(self, case: Case) -> Array:
        """Count the walks from any layer that is its own image to any other, half a period on."""
        tops, bottoms = self.family.half_walk_ends(case.graph, self.course)
        upper = tops.seeds((tops.closed & case.gaps == 0) * (1 << HALF))
        lower = bottoms.seeds((bottoms.closed & case.gaps == 0) * 1)
        return np.asarray(self._counted(case.graph, [(upper, lower)], _NO_PEELING)[0])


class Stage(NamedTuple):
    """Some batches, and the graph as it is before the first of them."""

    graph: Graph
    starts: Array
    """One node of each orbit, in the order of the batches."""
    sizes: Array
    """The number of nodes in each of those orbits."""
    batch_of: Array
    """The batch of each node below a row. Those of later stages have a greater number than any."""


def _orbits(graph: Graph, least_images: Array) -> tuple[Array, Array, Array]:
    """Return one node of each orbit below a row, each node's orbit, and the orbits' sizes."""
    names = least_images[graph.profiles[BELOW_ROW]]
    return np.unique(names, return_index=True, return_inverse=True, return_counts=True)[1:]


def stages(graph: Graph, least_images: Array, rows: int) -> Iterator[Stage]:
    """Peel a graph until nothing is left."""
    while not graph.is_empty:
        starts, orbit_of, sizes = _orbits(graph, least_images)
        chosen = np.arange(len(starts))
        if rows > 2 and len(orbit_of) >= MIN_STAGE_NODES:
            traffic = graph.traffic()[starts]
            busiest = np.argsort(-traffic, kind="stable")
            so_far = (traffic * sizes)[busiest].cumsum()
            batches = so_far.searchsorted(so_far[-1] // STAGE_SHARE) // HALF + 1
            # Neighbours reach much the same states, so they share a batch.
            chosen = np.sort(busiest[: max(MIN_STAGE_BATCHES, batches) * HALF])
        batch_of = np.full(len(starts), len(starts), np.int32)
        batch_of[chosen] = np.arange(len(chosen)) // HALF
        yield Stage(graph, starts[chosen], sizes[chosen], batch_of[orbit_of])
        if len(chosen) == len(starts):
            return
        alive = graph.everything()
        alive[BELOW_ROW][:] = batch_of[orbit_of] == len(starts)
        graph = graph.part(alive, Rule())


def _peeled(walker: Walker, case: Case, turns: Iterator[bool]) -> Iterator[Array]:
    """Yield a case's walks, stage by stage, in those batches for which `turns` gives True.

    Counting a glide's walks together with those of its conjugates makes the orbits larger.
    """
    family = walker.family
    symmetries = family.block.keeping(case.gaps, family.free)
    conjugates = family.conjugates(symmetries)
    for stage in stages(case.graph, family.block.least_images(symmetries), family.term.rows):
        batch_of_start = stage.batch_of[stage.starts]
        is_wanted = np.array([next(turns) for _ in range(batch_of_start[-1] + 1)])
        chosen = is_wanted[batch_of_start]
        walks = walker.from_starts(stage.graph, stage.starts[chosen], conjugates, stage.batch_of)
        yield stage.sizes[chosen].astype(object) @ walks // len(conjugates)


def _grounds(walks: int, weight: Fraction) -> int:
    """Return the number of grounds that some whole orbits of walks stand for."""
    grounds, rest = divmod(walks * weight.numerator, weight.denominator)
    if rest:
        raise RunError(
            "a number of walks does not divide among the pairs, so there is no count; this is a "
            "bug, or a fault of the machine"
        )
    return grounds


def summand_values(steps: StepSet, summand: Summand, vertices: range | None) -> list[int]:
    """Return a summand's value for each number of `vertices`, or with None for all together.

    With several shares, one value may be negative, since each case has batches of its own.
    """
    values = np.zeros(len(vertices or [None]), object)
    turns = (number % summand.shares == summand.share for number in count())
    for family in families(steps, summand.term, summand.pairs):
        walker = Walker(family, vertices)
        walks = np.zeros_like(values)
        for case in family.cases():
            if not summand.term.is_half_walk:
                walks += case.coefficient * sum(_peeled(walker, case, turns))
            elif next(turns):
                walks += case.coefficient * walker.half_walks(case)
        values += np.array([_grounds(number, family.weight) for number in walks], object)
    return list(values)


def grounds_by_start(family: Family, vertices: range | None, is_wanted: Array) -> dict[int, Array]:
    """Count a family's connected grounds by the orbit of their start, and by wanted power.

    This takes longer than a total does, as nothing is peeled. `is_wanted` marks whole orbits of
    profiles, and the keys are their least profiles. Half walks all count for the key 0.
    """
    walker = Walker(family, vertices)
    block = family.block
    names = block.least_images(family.symmetries)
    found: dict[int, Array] = Counter()  # type: ignore[assignment]
    for case in family.cases():
        if family.term.is_half_walk:
            found[0] += case.coefficient * walker.half_walks(case)
            continue
        symmetries = block.keeping(case.gaps, family.symmetries)
        starts, _, sizes = _orbits(case.graph, block.least_images(symmetries))
        profiles = case.graph.profiles[BELOW_ROW][starts]
        chosen = is_wanted[profiles]
        walks = walker.from_starts(case.graph, starts[chosen], [family.relabelling])
        for name, size, row in zip(names[profiles[chosen]].tolist(), sizes[chosen].tolist(), walks):
            found[name] += case.coefficient * size * row
    return {
        name: np.array([_grounds(number, family.weight) for number in row], object)
        for name, row in sorted(found.items())
    }
