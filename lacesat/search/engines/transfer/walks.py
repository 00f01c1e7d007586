"""Counting walks by repeated matrix-vector products, in multiple-precision arithmetic.

A vector starts with a 1 for each start state of a boundary (see transfer_operator.py), and is
multiplied by the matrix of each layer in turn. Its entries at the end states then count the walks.
There is one vector for each boundary and each set of gaps that is kept open, and their signed sum
counts the connected grounds (see gaps.py). Vectors go in batches, laid out as kernel.py shows.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lacesat.model.steps import StepSet
from lacesat.search.engines.transfer import kernel
from lacesat.search.engines.transfer.estimates import BATCH_SIZE, LIMB_BITS
from lacesat.search.engines.transfer.factors import Factor
from lacesat.search.engines.transfer.gaps import rotate_bits
from lacesat.search.engines.transfer.kernel import BASE, HIGH, INFINITY, LOW
from lacesat.search.engines.transfer.layers import Array
from lacesat.search.engines.transfer.plan import Summand
from lacesat.search.engines.transfer.transfer_operator import Boundary, TransferOperator

WORD_BITS = 63
"""The bits of a signed machine word that a count may fill."""


class VectorSpec(NamedTuple):
    """What one vector counts: the walks of a boundary that keep a set of gaps open."""

    boundary: Boundary
    open_set: int
    """An index into `OpenSets.masks`."""


class CutCounts(NamedTuple):
    """A batch of vectors at one cut: how many walks lead to each state there."""

    ranges: Array
    """The range of offsets that is stored for each profile. Other offsets have the count 0."""
    limbs: list[Array]
    """A count is the sum of limbs[i] << (i * LIMB_BITS), so it can have any size."""
    batch_size: int

    def at(self, profiles: Array, offsets: Array, vectors: Array) -> Array:
        """Return some vectors' counts at some states, as Python integers. Arguments broadcast."""
        low, high, base = np.moveaxis(self.ranges[profiles], -1, 0)
        index = (base + offsets) * self.batch_size + vectors
        inside = np.broadcast_to((low <= offsets) & (offsets <= high), index.shape)
        counts = np.zeros(index.shape, object)
        for i, limb in enumerate(self.limbs):
            counts[inside] += limb[index[inside]].astype(object) << i * LIMB_BITS
        return counts


def _concatenate_states(states: Sequence[Array]) -> tuple[Array, Array]:
    """Join the boundary states of all vectors into one array, and give the vector of each entry."""
    # NumPy joins arrays of plain integers faster than arrays of records.
    joined = np.concatenate([some.view(np.int64) for some in states]).view(states[0].dtype)
    return joined, np.repeat(np.arange(len(states)), [len(some) for some in states])


def _covering_ranges(profile_count: int, states: Array) -> Array:
    """Return for each profile the least range of offsets that covers these boundary states."""
    ranges = np.tile(np.array([INFINITY, -INFINITY, 0], np.int64), (profile_count, 1))
    np.minimum.at(ranges[:, LOW], states["profile"], states["offset"])
    np.maximum.at(ranges[:, HIGH], states["profile"], states["offset"])
    return ranges


def _propagate_carries(limbs: list[Array]) -> None:
    """Bring every limb below 2 ** LIMB_BITS in place, appending limbs as they are needed."""
    mask, carry = (1 << LIMB_BITS) - 1, np.zeros_like(limbs[0])
    for limb in limbs:
        limb += carry
        np.right_shift(limb, LIMB_BITS, out=carry)
        limb &= mask
    while carry.any():
        limbs.append(carry & mask)
        carry >>= LIMB_BITS


def _multiply(
    cut: CutCounts, bits: int, factor: Factor, ranges: Array, open_gaps: Array
) -> tuple[CutCounts, int]:
    """Multiply a batch by one matrix, and return the result and the bit length of its largest limb.

    `bits` bounds that length for `cut`. Carries are put off until a limb could overflow. `ranges`
    has the offsets that are wanted in the result, and is narrowed in place.
    """
    matrix = factor.matrix
    # A sum has one addend for each layer that ends on its profile. One more bit is for a carry.
    growth = int(np.diff(matrix.indptr).max(initial=0)).bit_length() + 1
    if bits + growth > WORD_BITS:
        _propagate_carries(cut.limbs)
        if LIMB_BITS + growth > WORD_BITS:
            raise OverflowError("too many layers end on one profile")
    length = kernel.ranges_forward(matrix, cut.ranges, ranges) * cut.batch_size
    limbs = [np.empty(length, np.int64) for _ in cut.limbs]
    all_bits = 0
    for old, new in zip(cut.limbs, limbs):
        all_bits |= kernel.multiply(
            matrix, factor.order, cut.ranges, ranges, open_gaps, cut.batch_size, old, new
        )
    if len(limbs) == 1:  # with more, a zero in one limb does not make the count zero
        kernel.trim_ranges(ranges, cut.batch_size, limbs[0])
    return CutCounts(ranges, limbs, cut.batch_size), all_bits.bit_length()


def _ranges_leading_to_ends(
    operator: TransferOperator, vectors: Sequence[VectorSpec]
) -> list[Array]:
    """Return the ranges of offsets that can still lead to an end state, below each factor.

    They are found from the ends upwards, and listed in that order: the last factor's come first.
    """
    open_sets = operator.open_sets
    live = np.bitwise_or.reduce(open_sets.live[list({vector.open_set for vector in vectors})])
    matrices = []  # each with the masks of the offsets that are live above it
    for number in operator.layer_numbers:
        first, *others = operator.factors[number % 2]
        matrices.append((first.matrix, live[number % 2]))
        # Between two factors of one layer, every offset is taken to be live.
        matrices += [(other.matrix, np.full(len(first.order), -1)) for other in others]
    ends, _ = _concatenate_states([vector.boundary.ends for vector in vectors])
    ranges = [_covering_ranges(len(operator.block.profiles), ends)]
    for matrix, live_above in reversed(matrices[1:]):
        ranges.append(np.empty((len(live_above), 3), np.int64))
        kernel.ranges_backward(matrix, ranges[-2], ranges[-1], live_above, open_sets.pairs)
    return ranges


def counts_at_cuts(
    operator: TransferOperator, vectors: Sequence[VectorSpec]
) -> Iterator[CutCounts]:
    """Yield a batch of vectors at the starts, and then below each of the operator's layers.

    A count is exact only at a state from which the vector's walks can go on to an end.
    """
    open_sets, batch_size = operator.open_sets, len(vectors)
    masks = open_sets.masks[[vector.open_set for vector in vectors]]
    wanted_ranges = _ranges_leading_to_ends(operator, vectors)

    # Each start counts once, unless its own self-symmetric layer closes a gap of the open set.
    starts, vector_of = _concatenate_states([vector.boundary.starts for vector in vectors])
    ranges = _covering_ranges(len(operator.block.profiles), starts)
    lengths = (ranges[:, HIGH] + 1 - ranges[:, LOW]).clip(min=0)
    ranges[:, BASE] = lengths.cumsum() - lengths - ranges[:, LOW]
    index = (ranges[starts["profile"], BASE] + starts["offset"]) * batch_size + vector_of
    stays_open = (starts["closed_gaps"] & masks[vector_of]) == 0
    cut = CutCounts(
        ranges, [np.bincount(index[stays_open], minlength=lengths.sum() * batch_size)], batch_size
    )
    yield cut

    max_offset = int(abs(starts["offset"]).max()) + len(operator.layer_numbers)
    offsets = np.arange(-max_offset, max_offset + 1)
    open_gaps = rotate_bits(masks, offsets[:, None], open_sets.pairs).ravel()
    bits = len(starts).bit_length()
    for number in operator.layer_numbers:
        for factor in operator.factors[number % 2]:
            cut, bits = _multiply(cut, bits, factor, wanted_ranges.pop(), open_gaps)
        yield cut


def end_signs(operator: TransferOperator, set_indices: Array, ends: Array) -> Array:
    """Return the inclusion-exclusion sign of some open sets at some ends. The arguments broadcast.

    The sign is 0 where the end's own self-symmetric layer closes a gap of the set.
    """
    open_sets = operator.open_sets
    stays_open = (ends["closed_gaps"] & open_sets.masks[set_indices]) == 0
    return open_sets.signs[set_indices, ends["permutation"]] * stays_open


def boundary_counts(operator: TransferOperator, boundaries: Sequence[Boundary]) -> list[int]:
    """Return each boundary's number of connected, conserved grounds, times its multiplicity."""
    # Vectors with the same open set share a batch, because they need the same states.
    queue = sorted(
        (open_set, i)
        for i, boundary in enumerate(boundaries)
        for open_set in operator.relevant_open_sets(boundary).tolist()
    )
    counts = np.zeros(len(boundaries), object)
    for start in range(0, len(queue), BATCH_SIZE):
        set_indices, boundary_indices = np.array(queue[start : start + BATCH_SIZE]).T
        vectors = [VectorSpec(boundaries[i], s) for s, i in zip(set_indices, boundary_indices)]
        (last_cut,) = deque(counts_at_cuts(operator, vectors), maxlen=1)
        ends, vector_of = _concatenate_states([vector.boundary.ends for vector in vectors])
        signs = end_signs(operator, set_indices[vector_of], ends)
        keep = signs != 0
        ends, vector_of, signs = ends[keep], vector_of[keep], signs[keep]
        walks = last_cut.at(ends["profile"], ends["offset"], vector_of)
        np.add.at(counts, boundary_indices[vector_of], walks * signs.astype(object))
    return [boundary.multiplicity * count for boundary, count in zip(boundaries, counts)]


def summand_counts(steps: StepSet, summand: Summand) -> list[int]:
    """Return the count of each of a summand's boundaries. Their sum is the summand's value."""
    operator = TransferOperator(steps, summand.term, summand.pairs)
    return boundary_counts(operator, list(operator.boundaries(summand.residue, summand.modulus)))
