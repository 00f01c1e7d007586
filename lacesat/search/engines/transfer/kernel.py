"""The compiled loops of the transfer-matrix method: a sparse matrix times a batch of vectors.

A vector belongs to one horizontal cut of the torus, and says how many walks lead to each *state*
there. A state is a profile (what crosses the cut) and an offset (how often, net, the walk has
crossed from the last column to the first). `matrix` is always a `LayerMatrix` of layers.py. Each of
its entries is a layer, which leads from a source profile above to a target profile below, and adds
its winding to the offset.

Few offsets matter, so each profile has a *range* of them, as a row (LOW, HIGH, BASE) of an array.
The counts of all the ranges lie end to end in one flat array, with the vectors of the batch
interleaved. Vector v's count at an offset has the index (BASE + offset) * batch_size + v. With two
vectors, and the ranges (-1, 1, 1) and (2, 2, 1):

    index      0  1    2  3    4  5    6  7
    profile    0       0       0       1
    offset    -1       0       1       2
    vector     0  1    0  1    0  1    0  1

So a layer adds one contiguous slice to another, which the compiler turns into SIMD instructions.
To apply a matrix, `ranges_backward` and `ranges_forward` lay out the result, and `multiply`
fills it in. `prune_dead_states` runs beforehand, for gaps.py, and `inner_products` afterwards, for
meeting.py.

To count by vertices, each count is a polynomial in t, whose coefficient of t^n counts the walks
with n vertices. A state then has a *lane* for each power and vector, in the order
power * vectors + vector, and `batch_size` is the number of lanes. Only two steps need kernels of
their own for that: `multiply_with_vertices` and `polynomial_products`.
"""

from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from lacesat.support.compiled import compiled, inlined

Array = np.ndarray

LOW, HIGH, BASE = range(3)
"""The columns of an array of ranges. LOW and HIGH are both inclusive."""
INFINITY = 1 << 20
"""More than any offset. An empty range runs from INFINITY to -INFINITY, which suits min and max."""


@inlined
def _rotate_bits(bits: int, by: int, pairs: int) -> int:
    """Rotate a mask of `pairs` bits, so that bit i goes to bit i + by. `by` is 0 to `pairs`."""
    return (bits << by | bits >> (pairs - by)) & ((1 << pairs) - 1)


@compiled
def prune_dead_states(
    matrix: Any, open_set: int, pairs: int, above: Array, below: Array, scratch: Array
) -> int:
    """Remove each state that no layer joins to a state on the other side, and say if any went.

    `above` and `below` hold a mask for each profile, with bit o set if its state with the offset o,
    modulo `pairs`, is still live. A layer cannot be used at an offset where it closes a gap of
    `open_set`. At the offset o, gap g between the pairs is the layer's own gap g + o.

    For example, with 3 pairs, gap 0 open, and one layer that has winding 1 and closes its gap 1:

        offset above     0    1    2
        live before      yes  yes  yes
                         |    x    |       at the offset 1, the layer would close gap 0
        offset below     1    2    0
        live before      yes  yes  no      so only the offsets 0 above and 1 below stay live
    """
    removed = 0
    for source in range(len(above)):
        scratch[source] = 0  # the states above that are found to have a successor
    for target in range(len(below)):
        reached = 0
        first = matrix.indptr[target]
        for layer in range(first, matrix.indptr[target + 1] if below[target] else 0):
            source, winding = matrix.above[layer], matrix.winding[layer]
            rotation = winding if winding >= 0 else pairs - 1
            usable = above[source] & _rotate_bits(below[target], pairs - rotation, pairs)
            gaps = open_set if len(matrix.closed_gaps) else 0
            while gaps:
                usable &= ~_rotate_bits(
                    matrix.closed_gaps[layer], pairs - trailing_zeros(gaps), pairs
                )
                gaps &= gaps - 1  # clears the lowest bit
            scratch[source] |= usable
            reached |= _rotate_bits(usable, rotation, pairs)
        removed |= below[target] ^ reached
        below[target] = reached
    for source in range(len(above)):
        removed |= above[source] ^ scratch[source]
        above[source] = scratch[source]
    return removed != 0


@compiled
def ranges_backward(matrix: Any, below: Array, above: Array, live: Array, pairs: int) -> None:
    r"""Set the ranges `above` to cover the offsets from which a layer leads into a range `below`.

    Each range then sheds the offsets at its ends that are not in its profile's mask in `live`,
    whose bits are offsets modulo `pairs`. BASE is not set. For one profile with two layers:

        above           -1..2            which covers -1..0 and 2..2
                       /     \
        winding       1       0
                     /         \
        below      0..1        2..2
    """
    for profile in range(len(above)):
        above[profile, LOW], above[profile, HIGH] = INFINITY, -INFINITY
    for target in range(len(below)):
        low, high = below[target, LOW], below[target, HIGH]
        for layer in range(matrix.indptr[target], matrix.indptr[target + 1] if low <= high else 0):
            # An unsigned index spares Numba's test for a negative one.
            source, winding = np.uint32(matrix.above[layer]), matrix.winding[layer]
            above[source, LOW] = min(above[source, LOW], low - winding)
            above[source, HIGH] = max(above[source, HIGH], high - winding)
    for profile in range(len(above)):
        low, high = above[profile, LOW], above[profile, HIGH]
        while low <= high and not (live[profile] >> (low % pairs)) & 1:
            low += 1
        while low <= high and not (live[profile] >> (high % pairs)) & 1:
            high -= 1
        above[profile, LOW], above[profile, HIGH] = (
            (low, high) if low <= high else (INFINITY, -INFINITY)
        )


@compiled
def ranges_forward(matrix: Any, above: Array, below: Array) -> int:
    r"""Narrow the ranges `below` to what the ranges `above` can reach, and return their total size.

    It also sets each BASE, so that the ranges lie end to end. For one profile with two layers:

        above      0..1        0..0
                     \         /
        winding       1       0          together they reach 0..2
                       \     /
        below           1..5             becomes 1..2
    """
    size = 0
    for target in range(len(below)):
        low, high = INFINITY, -INFINITY
        wanted = below[target, LOW] <= below[target, HIGH]
        for layer in range(matrix.indptr[target], matrix.indptr[target + 1] if wanted else 0):
            source, winding = np.uint32(matrix.above[layer]), matrix.winding[layer]
            low = min(low, above[source, LOW] + winding)
            high = max(high, above[source, HIGH] + winding)
        low, high = max(low, below[target, LOW]), min(high, below[target, HIGH])
        below[target, LOW], below[target, HIGH] = (
            (low, high) if low <= high else (INFINITY, -INFINITY)
        )
        below[target, BASE] = size - low
        size += max(0, high - low + 1)
    return size


@inlined
def _is_zero(counts: Array, state: int, batch_size: int) -> bool:
    """Say whether every vector has the count 0 at a state, which is given as BASE + offset."""
    all_bits, of_state = 0, counts[state * batch_size :]
    for i in range(batch_size):
        all_bits |= of_state[i]
    return all_bits == 0


@inlined
def _trim_range(ranges: Array, profile: int, batch_size: int, counts: Array) -> None:
    """Drop from both ends of a profile's range the offsets that no walk reached. No count moves.

    Here the range -1..3 becomes 0..2:

        offset     -1   0   1   2   3
        vector 0    0   4   0   0   0
        vector 1    0   0   0   1   0
    """
    low, high, base = ranges[profile, LOW], ranges[profile, HIGH], ranges[profile, BASE]
    while low <= high and _is_zero(counts, base + low, batch_size):
        low += 1
    while low <= high and _is_zero(counts, base + high, batch_size):
        high -= 1
    ranges[profile, LOW], ranges[profile, HIGH] = (
        (low, high) if low <= high else (INFINITY, -INFINITY)
    )


@compiled
def multiply(
    matrix: Any,
    order: Array,
    above: Array,
    below: Array,
    open_gaps: Array,
    batch_size: int,
    old: Array,
    new: Array,
    trim: bool,
) -> int:
    """Set the counts `new` to the matrix times the counts `old`, and return their bitwise OR.

    The OR has as many bits as the largest count, which lets the caller forestall an overflow.
    `above` and `below` are the ranges of `old` and `new`. Targets are taken in the given `order`.
    With `trim`, each range of `below` sheds the zeros at its ends while they are in the cache.
    For one vector, and a target with the range 0..2 on which two layers end:

        offset                     -1   0   1   2
        source with winding 1       3   5              added one offset to the right
        source with winding 0               2   4      added straight down
        target                          3   7   4

    A layer adds nothing to a vector if it closes a gap that the vector must keep open. `open_gaps`
    has those gaps as a mask for each offset and vector, in the layer's own numbering. It is laid
    out as the counts of one range are, with the offset 0 in the middle.
    """
    all_bits, middle = 0, len(open_gaps) // batch_size // 2
    for target in order:
        low, high, base = below[target, LOW], below[target, HIGH], below[target, BASE]
        if low > high:
            continue
        totals = new[(base + low) * batch_size : (base + high + 1) * batch_size]
        for i in range(len(totals)):
            totals[i] = 0
        for layer in range(matrix.indptr[target], matrix.indptr[target + 1]):
            source, winding = np.uint32(matrix.above[layer]), matrix.winding[layer]
            # The source's offsets that land in the target's range begin at `start`.
            start = max(low - winding, above[source, LOW])
            length = (min(high - winding, above[source, HIGH]) + 1 - start) * batch_size
            if length <= 0:
                continue
            into = totals[(start + winding - low) * batch_size :]
            counts = old[(above[source, BASE] + start) * batch_size :]
            if len(matrix.closed_gaps):
                closed = matrix.closed_gaps[layer]
                must_stay_open = open_gaps[(middle + start) * batch_size :]
                for i in range(length):
                    into[i] += counts[i] * ((must_stay_open[i] & closed) == 0)
            else:
                for i in range(length):
                    into[i] += counts[i]
        for i in range(len(totals)):
            all_bits |= totals[i]
        if trim:
            _trim_range(below, target, batch_size, new)
    return all_bits


@inlined
def _popcount(bits: int) -> int:
    count = 0
    while bits:
        count, bits = count + 1, bits & bits - 1
    return count


@compiled
def multiply_with_vertices(
    matrix: Any,
    above: Array,
    below: Array,
    open_gaps: Array,
    old_lanes: int,
    new_lanes: int,
    lanes_per_vertex: int,
    old: Array,
    new: Array,
    trim: bool,
) -> int:
    """Do as `multiply` does for a matrix of row layers, and multiply by t for each of its vertices.

    That moves a state's counts up by `lanes_per_vertex` lanes for each vertex. Those that move past
    the last of the `new_lanes` are dropped. For one vector, and a layer with two vertices:

        power of t      0   1   2   3
        source          1   5   4
        target                  1   5          the 4 walks that now have 4 vertices are not wanted
    """
    all_bits, middle = 0, len(open_gaps) // old_lanes // 2
    for target in range(len(below)):
        low, high, base = below[target, LOW], below[target, HIGH], below[target, BASE]
        if low > high:
            continue
        totals = new[(base + low) * new_lanes : (base + high + 1) * new_lanes]
        for i in range(len(totals)):
            totals[i] = 0
        for layer in range(matrix.indptr[target], matrix.indptr[target + 1]):
            source, winding = np.uint32(matrix.above[layer]), matrix.winding[layer]
            closed = matrix.closed_gaps[layer]  # each vertex closes a gap of its own
            shift = lanes_per_vertex * _popcount(closed)
            first = max(low - winding, above[source, LOW])
            for offset in range(first, min(high - winding, above[source, HIGH]) + 1):
                into = totals[(offset + winding - low) * new_lanes + shift :]
                counts = old[(above[source, BASE] + offset) * old_lanes :]
                must_stay_open = open_gaps[(middle + offset) * old_lanes :]
                for i in range(min(old_lanes, new_lanes - shift)):
                    into[i] += counts[i] * ((must_stay_open[i] & closed) == 0)
        for i in range(len(totals)):
            all_bits |= totals[i]
        if trim:
            _trim_range(below, target, new_lanes, new)
    return all_bits


@inlined
def _long_product(x: Any, y: Any) -> tuple[Any, Any, Any, Any]:
    """Return four numbers below 2 ** 33, so that x * y is the sum of the ith one << 32 * i.

    This is long multiplication with digits of 32 bits, with the carries left undone.
    """
    digit, mask = np.uint64(32), np.uint64(0xFFFFFFFF)
    low, high = (x & mask) * (y & mask), (x >> digit) * (y >> digit)
    middle = (x & mask) * (y >> digit) + (x >> digit) * (y & mask)
    return (
        low & mask,
        (low >> digit) + (middle & mask),
        (middle >> digit) + (high & mask),
        high >> digit,
    )


@compiled
def inner_products(
    images: Array, upper: Array, lower: Array, upper_counts: Array, lower_counts: Array, sums: Array
) -> None:
    """Add up, for each vector, the products of the counts at (p, offset) and (images[p], -offset).

    The first state runs over the ranges `lower`, and the second must lie in the ranges `upper`. A
    product can have 126 bits, so vector v's total is left as the sum of sums[i, v] << 32 * i. That
    is exact for fewer than 2 ** 31 states.
    """
    batch_size = sums.shape[1]
    sums_0, sums_1, sums_2, sums_3 = sums[0], sums[1], sums[2], sums[3]
    for profile in range(len(lower)):
        for offset in range(lower[profile, LOW], lower[profile, HIGH] + 1):
            xs = upper_counts[(upper[images[profile], BASE] - offset) * batch_size :]
            ys = lower_counts[(lower[profile, BASE] + offset) * batch_size :]
            for v in range(batch_size):
                a, b, c, d = _long_product(np.uint64(xs[v]), np.uint64(ys[v]))
                sums_0[v] += a
                sums_1[v] += b
                sums_2[v] += c
                sums_3[v] += d


@compiled
def polynomial_products(
    images: Array,
    upper: Array,
    lower: Array,
    upper_counts: Array,
    lower_counts: Array,
    upper_powers: int,
    lower_powers: int,
    sums: Array,
) -> None:
    """Do as `inner_products` does, for counts that are polynomials with so many coefficients.

    Vector v's coefficient of t^n is the sum of sums[v, n, i] << 32 * i. Higher powers than `sums`
    has room for are dropped. It is exact while `lower_counts` has fewer than 2 ** 31 entries.
    """
    vectors, powers = sums.shape[:2]
    for profile in range(len(lower)):
        for offset in range(lower[profile, LOW], lower[profile, HIGH] + 1):
            xs = upper_counts[(upper[images[profile], BASE] - offset) * upper_powers * vectors :]
            ys = lower_counts[(lower[profile, BASE] + offset) * lower_powers * vectors :]
            for v in range(vectors):
                first, stop = 0, upper_powers  # most coefficients at both ends are 0
                while first < stop and not xs[first * vectors + v]:
                    first += 1
                while first < stop and not xs[(stop - 1) * vectors + v]:
                    stop -= 1
                for j in range(lower_powers if first < stop else 0):
                    y = np.uint64(ys[j * vectors + v])
                    for i in range(first, min(stop, powers - j) if y else 0):
                        a, b, c, d = _long_product(np.uint64(xs[i * vectors + v]), y)
                        total = sums[v, i + j]
                        total[0] += a
                        total[1] += b
                        total[2] += c
                        total[3] += d
