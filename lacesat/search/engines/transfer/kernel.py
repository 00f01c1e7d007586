"""The compiled loops of the transfer matrix.

Several walks, the lanes, go down the layers together. On each cut a profile has a span of offsets
that matter, and for each of those a number for each lane: how many walks lead there. With two
lanes, a profile whose span is -1 to 1 holds six numbers side by side:

    offset   -1      0      1
    lane    0  1   0  1   0  1

A layer adds the numbers of the profile above it to those of the profile below, one offset along if
it crosses the seam. That is one run of additions, which the compiler turns into vector code.
"""

from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from lacesat.support.compiled import compiled, inlined

Array = np.ndarray

FAR = 1 << 20
"""An empty span runs from FAR to -FAR."""


@inlined
def _turned(bits: int, by: int, pairs: int) -> int:
    """Bit i goes to bit i + by, round a circle of `pairs` bits. `by` is from 0 to `pairs`."""
    return (bits << by | bits >> pairs - by) & (1 << pairs) - 1


@compiled
def keep_open(
    layers: Any, marks: int, pairs: int, above: Array, below: Array, leaving: Array
) -> int:
    """Clear each state above or below these layers that no layer joins to one on the other side.

    A state is a profile and an offset modulo `pairs`, which is a bit of the profile's word. A layer
    does not count where it closes a marked gap. Returns whether anything was cleared.
    """
    cleared = 0
    for source in range(len(above)):
        leaving[source] = 0
    for target in range(len(below)):
        arriving = 0
        for layer in range(layers.first[target], layers.first[target + 1] if below[target] else 0):
            source, crossing = layers.above[layer], layers.crossing[layer]
            forwards = crossing if crossing >= 0 else pairs - 1
            usable = above[source] & _turned(below[target], pairs - forwards, pairs)
            gaps = marks if len(layers.closed) else 0
            while gaps:
                usable &= ~_turned(layers.closed[layer], pairs - trailing_zeros(gaps), pairs)
                gaps &= gaps - 1
            leaving[source] |= usable
            arriving |= _turned(usable, forwards, pairs)
        cleared |= below[target] ^ arriving
        below[target] = arriving
    for source in range(len(above)):
        cleared |= above[source] ^ leaving[source]
        above[source] = leaving[source]
    return cleared != 0


@compiled
def spans_above(layers: Any, below: Array, above: Array, alive: Array, pairs: int) -> None:
    """Set the spans above some layers to the offsets from which the spans below can be reached."""
    for profile in range(len(above)):
        above[profile, 0], above[profile, 1] = FAR, -FAR
    for target in range(len(below)):
        low, high = below[target, 0], below[target, 1]
        for layer in range(layers.first[target], layers.first[target + 1] if low <= high else 0):
            source, crossing = np.uint32(layers.above[layer]), layers.crossing[layer]
            above[source, 0] = min(above[source, 0], low - crossing)
            above[source, 1] = max(above[source, 1], high - crossing)
    for profile in range(len(above)):
        low, high = above[profile, 0], above[profile, 1]
        while low <= high and not alive[profile] >> low % pairs & 1:
            low += 1
        while low <= high and not alive[profile] >> high % pairs & 1:
            high -= 1
        above[profile, 0], above[profile, 1] = (low, high) if low <= high else (FAR, -FAR)


@compiled
def spans_below(layers: Any, above: Array, below: Array) -> int:
    """Narrow the spans below some layers to what the spans above can reach.

    A span's third number is where its offset 0 would lie if the spans were laid end to end.
    Returns their whole length.
    """
    size = 0
    for target in range(len(below)):
        low, high = FAR, -FAR
        wanted = below[target, 0] <= below[target, 1]
        for layer in range(layers.first[target], layers.first[target + 1] if wanted else 0):
            source, crossing = np.uint32(layers.above[layer]), layers.crossing[layer]
            low = min(low, above[source, 0] + crossing)
            high = max(high, above[source, 1] + crossing)
        low, high = max(low, below[target, 0]), min(high, below[target, 1])
        below[target, 0], below[target, 1] = (low, high) if low <= high else (FAR, -FAR)
        below[target, 2] = size - low
        size += max(0, high - low + 1)
    return size


@compiled
def advance(
    layers: Any,
    order: Array,
    above: Array,
    below: Array,
    marks: Array,
    lanes: int,
    old: Array,
    new: Array,
) -> int:
    """Take the numbers of one cut to the next. Returns a number with as many bits as the largest.

    `marks` holds each lane's marked gaps at each offset, laid out as the numbers are, with the
    offset 0 in the middle. The profiles below are taken in the given `order`.
    """
    bits, middle = 0, len(marks) // lanes // 2
    for target in order:
        low, high, place = below[target, 0], below[target, 1], below[target, 2]
        if low > high:
            continue
        totals = new[(place + low) * lanes : (place + high + 1) * lanes]
        for i in range(len(totals)):
            totals[i] = 0
        for layer in range(layers.first[target], layers.first[target + 1]):
            source, crossing = np.uint32(layers.above[layer]), layers.crossing[layer]
            start = max(low - crossing, above[source, 0])
            length = (min(high - crossing, above[source, 1]) + 1 - start) * lanes
            if length <= 0:
                continue
            into = totals[(start + crossing - low) * lanes :]
            numbers = old[(above[source, 2] + start) * lanes :]
            if len(layers.closed):
                closed, marked = layers.closed[layer], marks[(middle + start) * lanes :]
                for i in range(length):
                    into[i] += numbers[i] * (marked[i] & closed == 0)
            else:
                for i in range(length):
                    into[i] += numbers[i]
        for i in range(len(totals)):
            bits |= totals[i]
    return bits


@inlined
def _is_zero(numbers: Array, place: int, lanes: int) -> bool:
    bits = 0
    for number in numbers[place * lanes : (place + 1) * lanes]:
        bits |= number
    return bits == 0


@compiled
def trim(spans: Array, lanes: int, numbers: Array) -> None:
    """Take from both ends of each span the offsets that no walk has reached."""
    for profile in range(len(spans)):
        low, high, place = spans[profile, 0], spans[profile, 1], spans[profile, 2]
        while low <= high and _is_zero(numbers, place + low, lanes):
            low += 1
        while low <= high and _is_zero(numbers, place + high, lanes):
            high -= 1
        spans[profile, 0], spans[profile, 1] = (low, high) if low <= high else (FAR, -FAR)
