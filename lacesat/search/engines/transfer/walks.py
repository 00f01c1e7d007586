"""The value of a summand: a signed sum of numbers of walks, worked out in batches.

There is one vector (see vectors.py) for each boundary (see transfer_operator.py) and each set of
gaps that is kept open. Its entries at the boundary's end states count the walks, and the signed sum
over the open sets counts the connected grounds (see gaps.py). A tall translation, which takes most
of a count's time, has two vectors instead that meet in the middle (see meeting.py).
"""

from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lacesat.model.steps import StepSet
from lacesat.search.engines.transfer.estimates import BATCH_SIZE, MAX_LANES
from lacesat.search.engines.transfer.layers import Array
from lacesat.search.engines.transfer.meeting import count_by_halves
from lacesat.search.engines.transfer.plan import Summand
from lacesat.search.engines.transfer.terms import EquivalenceType
from lacesat.search.engines.transfer.transfer_operator import Boundary, TransferOperator
from lacesat.search.engines.transfer.vectors import Batch, CutCounts, covering_ranges, propagate

MIN_MEETING_ROWS = 5
"""From this many rows on, it pays to count a translation's walks by meeting in the middle."""
MIN_ALIGNED_AREA = 30
"""From this many points in a term, `TransferOperator.aligned` saves more time than it takes."""


class VectorSpec(NamedTuple):
    """What one vector counts: the walks of a boundary that keep a set of gaps open."""

    boundary: Boundary
    open_set: int
    """An index into `OpenSets.masks`."""


def _concatenate_states(states: Sequence[Array]) -> tuple[Array, Array]:
    """Join the boundary states of all vectors into one array, and give the vector of each entry."""
    # NumPy joins arrays of plain integers faster than arrays of records.
    joined = np.concatenate([some.view(np.int64) for some in states]).view(states[0].dtype)
    return joined, np.repeat(np.arange(len(states)), [len(some) for some in states])


def _batch(vectors: Sequence[VectorSpec]) -> Batch:
    """Gather the open sets and the start states of some vectors into arrays."""
    set_indices = np.array([vector.open_set for vector in vectors])
    return Batch(set_indices, *_concatenate_states([vector.boundary.starts for vector in vectors]))


def counts_at_cuts(
    operator: TransferOperator, vectors: Sequence[VectorSpec]
) -> Iterator[CutCounts]:
    """Yield a batch of vectors at the starts, and then below each of the operator's layers.

    A count is exact only at a state from which the vector's walks can go on to an end.
    """
    ends, _ = _concatenate_states([vector.boundary.ends for vector in vectors])
    end_ranges = covering_ranges(len(operator.block.profiles), ends)
    return propagate(operator, _batch(vectors), operator.layer_numbers, end_ranges)


def end_signs(operator: TransferOperator, set_indices: Array, ends: Array) -> Array:
    """Return the inclusion-exclusion sign of some open sets at some ends. The arguments broadcast.

    The sign is 0 where the end's own self-symmetric layer closes a gap of the set.
    """
    open_sets = operator.open_sets
    stays_open = (ends["closed_gaps"] & open_sets.masks[set_indices]) == 0
    return open_sets.signs[set_indices, ends["permutation"]] * stays_open


def counts_at_ends(
    operator: TransferOperator, cut: CutCounts, ends: Array, vectors: Array
) -> Array:
    """Return some vectors' counts at some ends, with a last axis for the wanted powers of t.

    The powers include the vertices of an end's own self-symmetric layer. `ends` and `vectors`
    broadcast.
    """
    ends = ends[..., None]
    powers = np.array(operator.wanted_powers) - operator.vertices_in(ends["closed_gaps"])
    return cut.at(ends["profile"], ends["offset"], vectors[..., None], powers)


def _signed_counts(operator: TransferOperator, vectors: Sequence[VectorSpec]) -> Array:
    """Return each vector's number of walks to its ends for each wanted power, times `end_signs`."""
    term, batch = operator.term, _batch(vectors)
    ends, vector_of = _concatenate_states([vector.boundary.ends for vector in vectors])
    signs = end_signs(operator, batch.set_indices[vector_of], ends)
    if term.kind == EquivalenceType.TRANSLATION and term.rows >= MIN_MEETING_ROWS:
        return np.asarray(count_by_halves(operator, batch, ends) * signs[:, None].astype(object))
    keep = signs != 0
    ends, vector_of, signs = ends[keep], vector_of[keep], signs[keep]
    end_ranges = covering_ranges(len(operator.block.profiles), ends)
    (last_cut,) = deque(propagate(operator, batch, operator.layer_numbers, end_ranges), maxlen=1)
    walks = counts_at_ends(operator, last_cut, ends, vector_of)
    counts = np.zeros((len(vectors), len(operator.wanted_powers)), object)
    np.add.at(counts, vector_of, walks * signs[:, None].astype(object))
    return counts


def _batch_size(operator: TransferOperator, least_set_index: int) -> int:
    """Return how many vectors to take for a batch, given the least of their open sets.

    If that set has the last gap, all the greater ones have it too. Walks that keep one given gap
    open reach about half the states, so twice as many vectors fit in the same memory.
    """
    has_last_gap = operator.open_sets.masks[least_set_index] >> (operator.block.pairs - 1)
    size = max(1, min(BATCH_SIZE, MAX_LANES // operator.wanted_powers.stop))
    return 2 * size if has_last_gap else size


def boundary_counts(operator: TransferOperator, boundaries: Sequence[Boundary]) -> Array:
    """Return each boundary's number of connected, conserved grounds, times its multiplicity.

    The result holds Python integers, by boundary and by wanted power of t.
    """
    align = operator.term.width * operator.term.rows >= MIN_ALIGNED_AREA
    queue = []
    for i, boundary in enumerate(boundaries):
        for open_set in operator.relevant_open_sets(boundary).tolist():
            vector = operator.aligned(boundary, open_set) if align else (boundary, open_set)
            queue.append((VectorSpec(*vector), i))
    # Vectors with the same open set share a batch, because they need the same states.
    queue.sort(key=lambda entry: entry[0].open_set)
    counts = np.zeros((len(boundaries), len(operator.wanted_powers)), object)
    while queue:
        size = _batch_size(operator, queue[0][0].open_set)
        vectors, boundary_indices = zip(*queue[:size])
        np.add.at(counts, list(boundary_indices), _signed_counts(operator, vectors))
        del queue[:size]
    return counts * np.array([boundary.multiplicity for boundary in boundaries], object)[:, None]


def summand_table(steps: StepSet, summand: Summand, vertices: range | None) -> Array:
    """Return the `boundary_counts` of a summand, with a column for each number of `vertices`.

    With None, the one column counts the grounds with any number.
    """
    operator = TransferOperator(steps, summand.term, summand.pairs, vertices)
    return boundary_counts(operator, list(operator.boundaries(summand.residue, summand.modulus)))


def summand_counts(steps: StepSet, summand: Summand, vertices: range | None = None) -> list[int]:
    """Return the count of each of a summand's boundaries. Their sum is the summand's value."""
    return [sum(by_vertices) for by_vertices in summand_table(steps, summand, vertices)]
