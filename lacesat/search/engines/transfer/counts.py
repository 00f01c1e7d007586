"""How the numbers of walks to one cut are stored, so that they are compact and never overflow.

Each node has a *span*: the range of offsets at which walks reach it. Each offset of a span has a
cell (see cells.py), and the spans' cells lie end to end:

    node       0            2      3            node 1 is not reached
    offset    -1   0   1    2      0   1
    cell       0   1   2    3      4   5        the cell is the span's base plus the offset

To count by vertices, a node has a span for each number of them so far, which is called its *power*.

A span also has a bound on its counts, which is known before they are added up. Counts take 32 bits
while all the bounds allow it, and then 64. Past that the cells are repeated in *planes*, and a
count is the sum of its word in each plane p times 2 ** (32 * p).
"""

from math import log2
from typing import Any, NamedTuple

import numpy as np

from lacesat.errors import RunError
from lacesat.search.engines.transfer.cells import DIGIT_BITS, LANES
from lacesat.search.engines.transfer.profiles import Array
from lacesat.support.compiled import compiled, inlined

FAR = 1 << 14
"""More than any offset. An empty span runs from FAR to -FAR, which suits min and max."""
MAX_PLANES = 32
"""A bound is a float, and so below 2 ** 1024."""
MAX_CELLS = 1 << 27
"""The most cells in all planes. The sums of `add_products` over so many stay within 64 bits."""

_SPAN = np.dtype([("bound", "f8"), ("base", "i4"), ("low", "i2"), ("high", "i2")])
_REACHED = np.dtype([("span", "u4"), ("node", "u4"), ("power", "u4")])
_STATE = np.dtype([
    ("bound", "f8"), ("reached", "i8"), ("cells", "i8"), ("planes", "i8"), ("is_wide", "i8")
])  # fmt: skip
_LIMITS = (0.49 * 2.0**32, 0.49 * 2.0**64)
"""The greatest bounds for 32 and for 64 bits.

They leave room to add one half of a cell to the other, and for far more than floats round away.
"""


class Counts(NamedTuple):
    """Room for the numbers of walks to one cut."""

    spans: Array
    """The spans, at the index power * nodes + node."""
    reached: Array
    """The spans that are not empty, in order."""
    narrow: Array
    wide: Array
    """The cells: the same memory, as words of 32 and of 64 bits."""
    state: Array
    """One record: the greatest bound, how much is in use, and in which words."""
    limits: tuple[float, float]

    @classmethod
    def empty(cls, spans: int, cells: int) -> "Counts":
        """Return counts of no walks, with room for so many spans and cells."""
        if cells > MAX_CELLS:
            raise RunError("the transfer matrix's counts are too large to hold")
        words = np.empty((cells + 1) * LANES, np.uint64)
        to_cache_line = -words.ctypes.data % 64 // words.itemsize
        words = words[to_cache_line:][: cells * LANES]
        no_spans = np.zeros(spans, _SPAN)
        no_spans["low"] = FAR
        no_spans["high"] = -FAR
        reached = np.empty(spans, _REACHED)
        return cls(no_spans, reached, words.view(np.uint32), words, np.zeros(1, _STATE), _LIMITS)


@inlined
def empty_span(span: Any) -> None:
    span.bound = 0
    span.low = FAR
    span.high = -FAR


@inlined
def widen_span(span: Any, low: int, high: int, bound: float) -> None:
    """Make a span ready for more walks, which have these offsets and this bound."""
    span.bound += bound
    span.low = min(span.low, low)
    span.high = max(span.high, high)


@inlined
def forget(counts: Any) -> None:
    """Empty all the spans."""
    for i in range(counts.state[0].reached):
        empty_span(counts.spans[counts.reached[i].span])
    counts.state[0].reached = 0


@compiled
def lay_out(counts: Any, nodes: int, powers: int) -> None:
    """List the spans that are not empty, and give each its cells."""
    reached = 0
    cells = 0
    bound = 0.0
    for power in range(powers):
        spans = counts.spans[power * nodes :]
        for node in range(nodes):
            span = spans[node]
            if span.low != FAR:
                counts.reached[reached].span = power * nodes + node
                counts.reached[reached].node = node
                counts.reached[reached].power = power
                reached += 1
                span.base = cells - span.low
                cells += span.high - span.low + 1
                bound = max(bound, span.bound)
    counts.state[0].reached = reached
    counts.state[0].cells = cells
    counts.state[0].bound = bound


@inlined
def has_room(counts: Any, planes: int) -> bool:
    return bool(planes * counts.state[0].cells * LANES <= len(counts.wide))


@compiled
def fill_with_zeros(counts: Any, planes: int, is_wide: bool) -> bool:
    """Set the cells that were laid out to 0, or return False if they have no room."""
    if not has_room(counts, planes):
        return False
    state = counts.state[0]
    state.planes = planes
    state.is_wide = is_wide
    words = counts.narrow
    for i in range(planes * state.cells * LANES * (2 if is_wide else 1)):
        words[i] = 0
    return True


@inlined
def tighten(counts: Any, words: Array) -> None:
    """Set each span's bound to its greatest count. Bounds would otherwise grow too fast."""
    state = counts.state[0]
    state.bound = 0
    for reached in counts.reached[: state.reached]:
        span = counts.spans[reached.span]
        span.bound = 0
        for plane in range(state.planes):
            base = plane * state.cells + span.base
            cells = words[(base + span.low) * LANES : (base + span.high + 1) * LANES]
            greatest = cells[0]
            for i in range(len(cells)):
                greatest = max(greatest, cells[i])
            span.bound += greatest * 2.0 ** (DIGIT_BITS * plane) if plane else greatest
        state.bound = max(state.bound, span.bound)


@compiled
def widen(counts: Any) -> None:
    """Move the counts from 32 to 64 bits in place, if they are not there yet."""
    state = counts.state[0]
    if not state.is_wide:
        # Each pass reads the upper half of what is left, and so writes over none of it.
        left = state.cells * LANES
        while left:
            half = (left + 1) // 2 if left > 1 else 0
            narrow = counts.narrow[half:left]
            wide = counts.wide[half:left]
            for i in range(left - half):
                wide[i] = narrow[i]
            left = half
        state.is_wide = True


@compiled
def make_headroom(counts: Any, next_bound: float) -> bool:
    """Store the counts so that sums of them up to a bound fit, or return False for lack of room.

    Past 64 bits, each word keeps 32 and carries the rest to the next plane.
    """
    state = counts.state[0]
    if next_bound > counts.limits[0]:
        widen(counts)
    if next_bound <= counts.limits[1] and state.planes == 1:
        return True
    if next_bound > 2.0 ** (DIGIT_BITS * (MAX_PLANES - 1)):
        return False
    planes = max(state.planes, int(log2(1.01 * state.bound + 1)) // DIGIT_BITS + 1)
    if not has_room(counts, planes):
        return False
    size = state.cells * LANES
    for i in range(state.planes * size, planes * size):
        counts.wide[i] = 0
    for plane in range(planes - 1):
        words = counts.wide[plane * size :]
        higher = counts.wide[(plane + 1) * size :]
        for i in range(size):
            higher[i] += words[i] >> np.uint64(DIGIT_BITS)
            words[i] &= np.uint64((1 << DIGIT_BITS) - 1)
    state.planes = planes
    return True
