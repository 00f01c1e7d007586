"""Where the walks of a term start and end.

A fan is the walks that share their starts. For most terms that is one profile, which the walk must
reach again, moved as the term says. For half a walk it is all the self-symmetric layers at once.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lacesat.model.steps import StepSet
from lacesat.search.engines.transfer.estimates import HALVED_FROM
from lacesat.search.engines.transfer.factors import Factor, halves
from lacesat.search.engines.transfer.gaps import Gaps, turned
from lacesat.search.engines.transfer.layers import Array, Block, Layers
from lacesat.search.engines.transfer.points import ROW, STRIP
from lacesat.search.engines.transfer.terms import Kind, Term, has_mirrors

RIM = np.dtype([
    (name, np.int64)
    for name in ("profile", "offset", "closed", "outer", "outer_offset", "twist", "shift")
])  # fmt: skip
"""A start or an end: a profile and its offset.

Half a walk has a self-symmetric layer there, which reaches on to the `outer` profile, and closes
some gaps, numbered by the pairs. An end also has the `twist` that the term's equivalence gives the
gaps, and that equivalence's `shift`.
"""


def _rim(**fields: Array | int) -> Array:
    rim = np.zeros(np.broadcast(*fields.values()).size, RIM)
    for name, values in fields.items():
        rim[name] = values
    return rim


class Fan(NamedTuple):
    weight: int
    """How many fans it stands for, which are images of each other."""
    starts: Array
    ends: Array


@lru_cache(maxsize=1)
def _block(steps: StepSet, width: int, pairs: int) -> tuple[Block, Gaps, list[Factor]]:
    block = Block(steps, width, pairs)
    factors = halves(steps, block) if width >= HALVED_FROM else [Factor.of(block.layers[STRIP])]
    return block, Gaps(block, block.layers), factors


class Course:
    """The layers that the walks of one term and one number of pairs go through."""

    def __init__(self, steps: StepSet, term: Term, pairs: int) -> None:
        self.steps, self.term = steps, term
        self.block, self.gaps, strip_factors = _block(steps, term.width, pairs)
        self.layers = self.block.layers
        if term.kind == Kind.MIRROR:
            self.layers = [layers.only(self._is_mirrored(layers)) for layers in self.layers]
            self.gaps, strip_factors = (
                Gaps(self.block, self.layers),
                [Factor.of(self.layers[STRIP])],
            )
        self.factors = [[Factor.of(self.layers[ROW])], strip_factors]
        """For each kind of layer, matrices whose product is its own."""
        self.numbers = range(term.first, term.first + 2 * term.rows)
        """The layers between a fan's starts and its ends."""
        if term.is_half:
            self.numbers = range(term.first + 1, term.first + term.rows)

    def fans(self, share: int = 0, shares: int = 1) -> Iterator[Fan]:
        """All fans, or those whose start, as a number, leaves `share` when divided by `shares`."""
        if self.term.is_half:
            yield from self._half_fans() if share == 0 else ()
            return
        block, term = self.block, self.term
        sense = 1 if term.kind == Kind.TRANSLATION else -1
        shifts = np.arange(term.width) if term.kind == Kind.GLIDE else np.array([term.shift])
        images = np.stack([block.moved(sense, shift) for shift in shifts.tolist()], axis=1)
        weights = self._weights() * self.gaps.alive[0, term.first].astype(bool)
        for start in np.flatnonzero(weights * (block.profiles % shares == share)).tolist():
            if sense > 0:
                ends = self._translated(start, images[start, 0])
            else:
                ends = self._reflected(start, images[start], shifts)
            yield Fan(int(weights[start]), _rim(profile=start), ends)

    def _weights(self) -> Array:
        """Of the starts that are images of each other, the least stands for all."""
        block, term = self.block, self.term
        if term.kind == Kind.MIRROR:
            return np.ones(len(block.profiles), np.int64)
        senses = (1, -1) if has_mirrors(self.steps) and 2 * term.shift % term.width == 0 else (1,)
        least = np.arange(len(block.profiles))
        for sense in senses:
            for shift in range(term.width):
                least = np.minimum(least, block.moved(sense, shift))
        return np.bincount(least, minlength=len(least))

    def _translated(self, start: int, end: int) -> Array:
        """The one offset, if any, at which the dx of the walk's arcs sum to 0."""
        block, shift = self.block, self.term.shift
        offset, rest = divmod(block.moment[start] - block.moment[end], block.width)
        twist = self.gaps.twist(1, block.pairs * shift // block.width)
        return _rim(profile=end, offset=offset, twist=twist, shift=shift)[: int(not rest)]

    def _reflected(self, start: int, ends: Array, axes: Array) -> Array:
        """Any offset will do, since the mirror image undoes the drift."""
        reach = len(self.numbers) if self.term.kind == Kind.GLIDE else 0
        which, offsets = _with_offsets(len(ends), reach)
        mirror = self._mirror(axes[which], start, ends[which], offsets)
        twist = self.gaps.twist(-1, mirror - 1)
        return _rim(profile=ends[which], offset=offsets, twist=twist, shift=axes[which])

    def _mirror(self, axis: Array | int, one: Array | int, other: Array, offsets: Array) -> Array:
        """The r for which x -> axis - x takes pair i of one cut to pair r - i of the other.

        `offsets` is the sum of the two cuts' offsets.
        """
        block = self.block
        moments = block.pairs * axis - block.moment[one] - block.moment[other]
        return moments // block.width - offsets + block.pairs - 1

    def _drift(self, layers: Layers, below: Array) -> Array:
        """The sum of the dx of each layer's arcs."""
        moment = self.block.moment.astype(np.int16)
        return moment[below] - moment[layers.above] + layers.crossing * np.int16(self.block.width)

    def _is_mirrored(self, layers: Layers) -> Array:
        image, below = self.block.moved(-1, self.term.shift), layers.below()
        fixed = image == np.arange(len(image))
        return fixed[layers.above] & fixed[below] & (self._drift(layers, below) == 0)

    def _self_symmetric(self, number: int) -> Layers:
        """The layers of this number's kind that the term's equivalence turns upside down."""
        layers, turns = self.layers[number % 2], self.term.kind == Kind.HALF_TURN
        below = layers.below()
        keep = self.block.moved(-1 if turns else 1, self.term.shift)[layers.above] == below
        return layers.only(keep if turns else keep & (self._drift(layers, below) == 0))

    def _half_fans(self) -> Iterator[Fan]:
        term, pairs = self.term, self.block.pairs
        top, bottom = self._self_symmetric(term.first), self._self_symmetric(self.numbers.stop)
        if term.kind == Kind.UPSIDE_DOWN:  # the mirror image undoes any drift
            ends = self._layer_rim(bottom, *_with_offsets(len(bottom.above), term.rows), False)
            ends["twist"] = self.gaps.twist(1, pairs * term.shift // term.width)
            yield Fan(1, self._layer_rim(top, *_with_offsets(len(top.above), 0), True), ends)
            return
        # The ground is conserved if both half turns take pair i to the same pair r - i. To number
        # the pairs from the next one changes r by two, so r = 0 and r = 1 give each ground once.
        for mirror in (0, 1):
            rims = []
            for layers, is_start in ((top, True), (bottom, False)):
                at_zero = self._mirror(term.shift, layers.above, layers.below(), layers.crossing)
                which = np.flatnonzero(at_zero % 2 == mirror)
                rims.append(self._layer_rim(layers, which, at_zero[which] // 2, is_start))
            rims[1]["twist"] = self.gaps.twist(-1, mirror - 1)
            yield Fan(1, *rims)

    def _layer_rim(self, layers: Layers, which: Array, offsets: Array, is_start: bool) -> Array:
        """The rim of some layers, given the offsets above them."""
        sides = [
            (layers.above[which], offsets),
            (layers.below()[which], offsets + layers.crossing[which]),
        ]
        (outer, outer_offset), (profile, offset) = sides if is_start else sides[::-1]
        rim = _rim(profile=profile, offset=offset, outer=outer, outer_offset=outer_offset)
        rim["shift"] = self.term.shift
        if len(layers.closed):
            rim["closed"] = turned(layers.closed[which], -offsets, self.block.pairs)
        return rim

    def lanes(self, fan: Fan) -> Array:
        """The sets of marks, by position, that may add something to a fan's count."""
        gaps, starts = self.gaps, fan.starts
        alive = gaps.alive[:, self.numbers.start % 2, starts["profile"]]
        started = (alive >> starts["offset"] % gaps.pairs & 1).any(axis=1)
        return np.flatnonzero(started & gaps.signs[:, np.unique(fan.ends["twist"])].any(axis=1))


def _with_offsets(count: int, reach: int) -> tuple[Array, Array]:
    """Each of `count` things at each offset from -reach to reach."""
    which, offsets = np.divmod(np.arange(count * (2 * reach + 1)), 2 * reach + 1)
    return which, offsets - reach
