"""Counting walks exactly, many at a time."""

from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lacesat.model.steps import StepSet
from lacesat.search.engines.transfer import kernel
from lacesat.search.engines.transfer.estimates import LANES, LIMB_BITS
from lacesat.search.engines.transfer.factors import Factor
from lacesat.search.engines.transfer.fans import Course, Fan
from lacesat.search.engines.transfer.gaps import turned
from lacesat.search.engines.transfer.layers import Array
from lacesat.search.engines.transfer.plan import Summand

WORD_BITS = 63


class Lane(NamedTuple):
    """The walks of a fan that keep one set of marks open, which is given by its position."""

    fan: Fan
    marks: int


class Cut(NamedTuple):
    """How many walks of each lane lead to each state of one cut. kernel.py shows the layout.

    A number is the sum of limbs[i] << i * LIMB_BITS, so it can have any size.
    """

    spans: Array
    limbs: list[Array]
    lanes: int

    def at(self, profiles: Array, offsets: Array, lanes: Array) -> Array:
        """The numbers as Python integers. The arguments broadcast."""
        low, high, place = np.moveaxis(self.spans[profiles], -1, 0)
        index = (place + offsets) * self.lanes + lanes
        inside = np.broadcast_to((low <= offsets) & (offsets <= high), index.shape)
        numbers = np.zeros(index.shape, object)
        for i, limb in enumerate(self.limbs):
            numbers[inside] += limb[index[inside]].astype(object) << i * LIMB_BITS
        return numbers


def _gathered(rims: Sequence[Array]) -> tuple[Array, Array]:
    """The rims of all lanes in one array, and the lane of each entry."""
    whole = np.concatenate([rim.view(np.int64) for rim in rims]).view(rims[0].dtype)
    return whole, np.repeat(np.arange(len(rims)), [len(rim) for rim in rims])


def _spans(size: int, rim: Array) -> Array:
    spans = np.tile(np.array([kernel.FAR, -kernel.FAR, 0], np.int64), (size, 1))
    np.minimum.at(spans[:, 0], rim["profile"], rim["offset"])
    np.maximum.at(spans[:, 1], rim["profile"], rim["offset"])
    return spans


def _carry(limbs: list[Array]) -> None:
    """Bring every limb below 2 ** LIMB_BITS."""
    carry = np.zeros_like(limbs[0])
    for limb in limbs:
        limb += carry
        np.right_shift(limb, LIMB_BITS, out=carry)
        limb &= (1 << LIMB_BITS) - 1
    while carry.any():
        limbs.append(carry & (1 << LIMB_BITS) - 1)
        carry >>= LIMB_BITS


def _advanced(cut: Cut, bits: int, factor: Factor, spans: Array, marked: Array) -> tuple[Cut, int]:
    """The cut below one matrix, and how many bits its largest limb has."""
    layers = factor.layers
    # No sum can overflow: it has at most this many parts, and one bit is kept for a carry.
    growth = int(np.diff(layers.first).max(initial=0)).bit_length() + 1
    if bits + growth > WORD_BITS:
        _carry(cut.limbs)
        if LIMB_BITS + growth > WORD_BITS:
            raise OverflowError("too many layers end on one profile")
    length = kernel.spans_below(layers, cut.spans, spans) * cut.lanes
    limbs = [np.empty(length, np.int64) for _ in cut.limbs]
    bits = max(
        kernel.advance(
            layers, factor.order, cut.spans, spans, marked, cut.lanes, old, new
        ).bit_length()
        for old, new in zip(cut.limbs, limbs)
    )
    if len(limbs) == 1:
        kernel.trim(spans, cut.lanes, limbs[0])
    return Cut(spans, limbs, cut.lanes), bits


def cuts(course: Course, lanes: Sequence[Lane]) -> Iterator[Cut]:
    """Each cut from the starts to the ends. Only states that lead on to an end are right."""
    gaps, size, width = course.gaps, len(course.block.profiles), len(lanes)
    positions = [lane.marks for lane in lanes]
    marks, alive = gaps.marks[positions], np.bitwise_or.reduce(gaps.alive[list(set(positions))])
    # Each matrix, with the offsets that are alive above it. Between two halves, any may be.
    matrices = [
        (factor.layers, np.full(len(factors[0].order), -1) if i else alive[number % 2])
        for number in course.numbers
        for factors in [course.factors[number % 2]]
        for i, factor in enumerate(factors)
    ]
    wanted = [_spans(size, _gathered([lane.fan.ends for lane in lanes])[0])]
    for layers, above in reversed(matrices[1:]):
        wanted.append(np.empty((len(above), 3), np.int64))
        kernel.spans_above(layers, wanted[-2], wanted[-1], above, gaps.pairs)

    starts, owners = _gathered([lane.fan.starts for lane in lanes])
    spans = _spans(size, starts)
    lengths = (spans[:, 1] + 1 - spans[:, 0]).clip(min=0)
    spans[:, 2] = lengths.cumsum() - lengths - spans[:, 0]
    index = (spans[starts["profile"], 2] + starts["offset"]) * width + owners
    is_open = starts["closed"] & marks[owners] == 0
    cut = Cut(spans, [np.bincount(index[is_open], minlength=lengths.sum() * width)], width)
    yield cut

    reach = int(abs(starts["offset"]).max()) + len(course.numbers)
    marked = turned(marks, np.arange(-reach, reach + 1)[:, None], gaps.pairs).ravel()
    bits = len(starts).bit_length()
    for number in course.numbers:
        for factor in course.factors[number % 2]:
            cut, bits = _advanced(cut, bits, factor, wanted.pop(), marked)
        yield cut


def end_signs(course: Course, marks: Array, ends: Array) -> Array:
    """The weight of each set of marks, given by position, at each end. The arguments broadcast."""
    gaps = course.gaps
    return gaps.signs[marks, ends["twist"]] * (ends["closed"] & gaps.marks[marks] == 0)


def fan_counts(course: Course, fans: Sequence[Fan]) -> list[int]:
    """How many connected, conserved grounds each fan stands for."""
    # Lanes with the same marks go together, because they need the same states.
    waiting = sorted((m, i) for i, fan in enumerate(fans) for m in course.lanes(fan).tolist())
    counts = np.zeros(len(fans), object)
    for start in range(0, len(waiting), LANES):
        marks, numbers = np.array(waiting[start : start + LANES]).T
        lanes = [Lane(fans[number], position) for position, number in zip(marks, numbers)]
        (last,) = deque(cuts(course, lanes), maxlen=1)
        ends, owners = _gathered([lane.fan.ends for lane in lanes])
        signs = end_signs(course, marks[owners], ends)
        ends, owners, signs = ends[signs != 0], owners[signs != 0], signs[signs != 0]
        walks = last.at(ends["profile"], ends["offset"], owners)
        np.add.at(counts, numbers[owners], walks * signs.astype(object))
    return [fan.weight * count for fan, count in zip(fans, counts)]


def summand_counts(steps: StepSet, piece: Summand) -> list[int]:
    """The count of each of a piece's fans."""
    course = Course(steps, piece.term, piece.pairs)
    return fan_counts(course, list(course.fans(piece.share, piece.shares)))
