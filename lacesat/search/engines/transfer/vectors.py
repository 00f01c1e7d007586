"""A batch of count vectors, and its products with the transfer matrices, in exact arithmetic.

A vector starts with a 1 for each of its start states, and is multiplied by the matrix of each layer
in turn. Its entry at a state then counts the walks that lead there and keep the vector's set of
gaps open (see gaps.py). A batch is laid out as kernel.py shows.

To count by vertices, each entry is a polynomial in t, and a row layer multiplies it by t for each
of its vertices. Otherwise it is a polynomial with one coefficient.

Moving counts through memory is the main cost, so they are stored as compactly as is safe: first in
32 bits, then in 64, and then in as many 64-bit limbs as they need.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lacesat.search.engines.transfer import kernel
from lacesat.search.engines.transfer.estimates import LIMB_BITS
from lacesat.search.engines.transfer.factors import Factor
from lacesat.search.engines.transfer.gaps import rotate_bits
from lacesat.search.engines.transfer.kernel import BASE, HIGH, INFINITY, LOW
from lacesat.search.engines.transfer.layers import Array
from lacesat.search.engines.transfer.transfer_operator import TransferOperator

HALF_WORD_BITS = 32
"""The bits that a count may fill while it is stored as an unsigned half word."""
WORD_BITS = 63
"""The bits of a signed machine word that a count may fill."""


class Batch(NamedTuple):
    """What the vectors of a batch count: where their walks start, and which gaps they keep open."""

    set_indices: Array
    """Each vector's open set, as an index into `OpenSets.masks`."""
    starts: Array
    """The start states of all the vectors, as records of BOUNDARY_STATE."""
    vector_of: Array
    """The vector to which each start belongs."""


class CutCounts(NamedTuple):
    """A batch of vectors at one cut: how many walks lead to each state there."""

    ranges: Array
    """The range of offsets that is stored for each profile. Other offsets have the count 0."""
    limbs: list[Array]
    """A count is the sum of limbs[i] << (i * LIMB_BITS), so it can have any size."""
    batch_size: int
    powers: int = 1
    """How many coefficients are stored for each count, from that of t^0 on."""

    @property
    def lanes(self) -> int:
        """The number of entries that each state has in a limb."""
        return self.batch_size * self.powers

    def at(self, profiles: Array, offsets: Array, vectors: Array, powers: Array) -> Array:
        """Return some vectors' coefficients of some powers at some states, as Python integers.

        The arguments broadcast. A power that is not stored, even a negative one, gives 0.
        """
        low, high, base = np.moveaxis(self.ranges[profiles], -1, 0)
        index = ((base + offsets) * self.powers + powers) * self.batch_size + vectors
        inside = (low <= offsets) & (offsets <= high) & ((powers >= 0) & (powers < self.powers))
        inside = np.broadcast_to(inside, index.shape)
        counts = np.zeros(index.shape, object)
        for i, limb in enumerate(self.limbs):
            counts[inside] += limb[index[inside]].astype(object) << i * LIMB_BITS
        return counts


def covering_ranges(profile_count: int, states: Array) -> Array:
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
    operator: TransferOperator,
    cut: CutCounts,
    bits: int,
    factor: Factor,
    ranges: Array,
    open_gaps: Array,
) -> tuple[CutCounts, int]:
    """Multiply a batch by one matrix, and return the result and the bit length of its largest limb.

    `bits` bounds that length for `cut`. Wider words, and then carries, are put off until a sum
    could overflow. `ranges` has the offsets wanted in the result, and is narrowed in place.
    `open_gaps` has the gaps that must stay open, by offset and vector.
    """
    matrix = factor.matrix
    # A sum has one addend for each layer that ends on its profile.
    growth = int(np.diff(matrix.indptr).max(initial=0)).bit_length()
    dtype = cut.limbs[0].dtype if bits + growth <= HALF_WORD_BITS else np.dtype(np.int64)
    if bits + growth >= WORD_BITS:  # one bit stays free for a carry
        _propagate_carries(cut.limbs)
        if LIMB_BITS + growth >= WORD_BITS:
            raise OverflowError("too many layers end on one profile")
    adds_vertices, powers = operator.counts_vertices and len(matrix.closed_gaps), cut.powers
    if adds_vertices:
        powers += operator.power_per_vertex * min(operator.block.width, operator.block.pairs)
        powers = min(powers, operator.wanted_powers.stop)
        open_gaps = np.tile(open_gaps, cut.powers)
    lanes, gaps = powers * cut.batch_size, open_gaps.ravel()
    length = kernel.ranges_forward(matrix, cut.ranges, ranges) * lanes
    limbs = [np.empty(length, dtype) for _ in cut.limbs]
    may_trim = len(limbs) == 1  # with more, a zero in one limb does not make the count zero
    all_bits = 0
    for old, new in zip(cut.limbs, limbs):
        if adds_vertices:
            stride = operator.power_per_vertex * cut.batch_size
            all_bits |= kernel.multiply_with_vertices(
                matrix, cut.ranges, ranges, gaps, cut.lanes, lanes, stride, old, new, may_trim
            )
        else:
            all_bits |= kernel.multiply(
                matrix, factor.order, cut.ranges, ranges, gaps, lanes, old, new, may_trim
            )
    return CutCounts(ranges, limbs, cut.batch_size, powers), all_bits.bit_length()


def _ranges_leading_to(
    operator: TransferOperator, batch: Batch, layer_numbers: range, last_ranges: Array
) -> list[Array]:
    """Return the ranges of offsets that can still lead into `last_ranges`, below each factor.

    They are found from the bottom upwards, and listed in that order: the last factor's come first.
    """
    open_sets = operator.open_sets
    live = np.bitwise_or.reduce(open_sets.live[list(set(batch.set_indices.tolist()))])
    matrices = []  # each with the masks of the offsets that are live above it
    for number in layer_numbers:
        first, *others = operator.factors[number % 2]
        matrices.append((first.matrix, live[number % 2]))
        # Between two factors of one layer, every offset is taken to be live.
        matrices += [(other.matrix, np.full(len(first.order), -1)) for other in others]
    ranges = [last_ranges]
    for matrix, live_above in reversed(matrices[1:]):
        ranges.append(np.empty((len(live_above), 3), np.int64))
        kernel.ranges_backward(matrix, ranges[-2], ranges[-1], live_above, open_sets.pairs)
    return ranges


def propagate(
    operator: TransferOperator, batch: Batch, layer_numbers: range, last_ranges: Array
) -> Iterator[CutCounts]:
    """Yield a batch of vectors at their starts, and then below each of the given layers.

    `last_ranges` has the offsets that are wanted below the last layer, and is narrowed in place. A
    count is exact only at a state from which the vector's walks can go on into those ranges.
    """
    set_indices, starts, vector_of = batch
    masks, batch_size = operator.open_sets.masks[set_indices], len(set_indices)
    wanted_ranges = _ranges_leading_to(operator, batch, layer_numbers, last_ranges)

    # Each start counts once, unless its own self-symmetric layer closes a gap of the open set.
    ranges = covering_ranges(len(operator.block.profiles), starts)
    lengths = (ranges[:, HIGH] + 1 - ranges[:, LOW]).clip(min=0)
    ranges[:, BASE] = lengths.cumsum() - lengths - ranges[:, LOW]
    vertices = operator.vertices_in(starts["closed_gaps"])
    powers = int(vertices.max()) + 1
    state = ranges[starts["profile"], BASE] + starts["offset"]
    index = (state * powers + vertices) * batch_size + vector_of
    stays_open = (starts["closed_gaps"] & masks[vector_of]) == 0
    counts = np.bincount(index[stays_open], minlength=lengths.sum() * powers * batch_size)
    cut = CutCounts(ranges, [counts.astype(np.uint32)], batch_size, powers)
    yield cut

    max_offset = int(abs(starts["offset"]).max()) + len(layer_numbers)
    offsets = np.arange(-max_offset, max_offset + 1)
    open_gaps = rotate_bits(masks, offsets[:, None], operator.block.pairs)
    bits = len(starts).bit_length()
    for number in layer_numbers:
        for factor in operator.factors[number % 2]:
            cut, bits = _multiply(operator, cut, bits, factor, wanted_ranges.pop(), open_gaps)
        yield cut


def inner_products(upper: CutCounts, lower: CutCounts, images: Array, powers: int) -> Array:
    """Return for each vector the sum of lower[p, offset] * upper[images[p], -offset].

    The result holds Python integers, by vector and by power of t below `powers`. Each state in
    `lower`'s ranges must have its image in `upper`'s.
    """
    totals = np.zeros((upper.batch_size, powers), object)
    for i, upper_limb in enumerate(upper.limbs):
        for j, lower_limb in enumerate(lower.limbs):
            halves = images, upper.ranges, lower.ranges, upper_limb, lower_limb
            if upper.powers == lower.powers == powers == 1:
                sums = np.zeros((4, upper.batch_size), np.uint64)
                kernel.inner_products(*halves, sums)
                by_place = sums[:, :, None]
            else:
                sums = np.zeros((upper.batch_size, powers, 4), np.uint64)
                kernel.polynomial_products(*halves, upper.powers, lower.powers, sums)
                by_place = np.moveaxis(sums, -1, 0)
            for place, digits in enumerate(by_place.astype(object)):
                totals += digits << (32 * place + LIMB_BITS * (i + j))
    return totals
