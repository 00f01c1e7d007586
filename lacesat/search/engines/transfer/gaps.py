"""Connectivity, by inclusion and exclusion over the gaps between the pairs.

The pairs of threads run down the torus side by side. *Gap* i lies between the pairs i and i + 1,
and a vertex *closes* the gap between its two incoming arcs. A gap that no vertex closes is *open*,
and splits the lace. So a ground is connected exactly when it has no open gap. With three pairs:

    connected = all - (gap 0 open) - (gap 1 open) - (gap 2 open) + (gaps 0 and 1 open) + ...

Each bracket counts the walks that keep a given set of gaps open, whatever they do to the rest. Such
an *open set* is stored as a mask with a bit for each gap. Few open sets allow any walk, and this
module finds those that do. layers.py defines profiles, offsets and states.
"""

from math import gcd
from typing import TypeVar

import numpy as np

from lacesat.search.engines.transfer import kernel
from lacesat.search.engines.transfer.layers import Array, Block, LayerMatrix
from lacesat.search.engines.transfer.points import INTER_ROW, ROW

Bits = TypeVar("Bits", int, Array)


def rotate_bits(bits: Bits, by: Bits | int, pairs: int) -> Bits:
    """Rotate a mask of `pairs` bits, so that bit i goes to bit i + by, modulo `pairs`.

    >>> bin(rotate_bits(0b101, 1, 3))
    '0b11'
    """
    by = by % pairs
    return (bits << by | bits >> (pairs - by)) & ((1 << pairs) - 1)


def _live_states(matrices: list[LayerMatrix], open_set: int, pairs: int, states: Array) -> Array:
    """Return those `states` that lie on a walk, endless both ways, which keeps the set open.

    States with no predecessor or no successor are removed until none is left. The arrays are laid
    out as one entry of `OpenSets.live`.
    """
    live, scratch = states.copy(), np.empty_like(states[0])
    changed = True
    while changed:
        changed = False
        for kind in (ROW, INTER_ROW):
            above, below = live[kind], live[1 - kind]
            if kernel.prune_dead_states(matrices[kind], open_set, pairs, above, below, scratch):
                changed = True
    return live


def _feasible_sets(block: Block, matrices: list[LayerMatrix]) -> dict[int, Array]:
    """Map the empty set, and each open set that some endless walk allows, to its live states.

    Every subset of a feasible set is feasible, so the sets are grown one gap at a time. Rotating a
    set only renumbers the pairs, so one rotation of each is tested.
    """
    pairs = block.pairs
    all_states = np.full((2, len(block.profiles)), (1 << pairs) - 1)
    found = {0: _live_states(matrices, 0, pairs, all_states)}
    queue, tried = [0], {0}
    for subset in queue:
        for open_set in (subset | 1 << gap for gap in range(pairs)):
            # A pair between two open gaps would meet no stitch.
            if open_set in tried or open_set & rotate_bits(open_set, 1, pairs):
                continue
            rotations = {rotate_bits(open_set, by, pairs): by for by in range(pairs)}
            tried |= rotations.keys()
            live = _live_states(matrices, open_set, pairs, found[subset])
            if live.any():
                queue.append(open_set)
                found |= {mask: rotate_bits(live, -by, pairs) for mask, by in rotations.items()}
    return found


class OpenSets:
    """The sets of gaps that a walk through these matrices can keep open, with their signs."""

    def __init__(self, block: Block, matrices: list[LayerMatrix]) -> None:
        self.pairs = block.pairs
        found = _feasible_sets(block, matrices)
        self.masks = np.array(sorted(found))
        """The open sets, the empty one first. The other arrays are indexed in this order."""
        self.live = np.stack([found.pop(mask) for mask in self.masks.tolist()])
        """The states through which an endless walk can keep each set open.

        Bit o of live[set, kind, p] stands for profile p at an offset of o modulo `pairs`, on the
        cut above a layer of that kind.
        """
        self.signs = np.array([
            [self._sign(mask, direction, shift) for mask in self.masks.tolist()]
            for direction in (1, -1)
            for shift in range(self.pairs)
        ], np.int8).T  # fmt: skip
        """signs[set, permutation] is the set's coefficient in the sum: 1, -1 or 0."""

    def permutation(self, direction: int, shift: Bits) -> Bits:
        """Return the index in `signs` of the permutation of gaps i -> direction * i + shift."""
        return shift % self.pairs + self.pairs * (direction < 0)

    def _sign(self, open_set: int, direction: int, shift: int) -> int:
        """Return an open set's coefficient, for grounds fixed by an equivalence that moves gaps.

        The equivalence takes gap i to gap direction * i + shift. The gaps of one orbit are open or
        closed together, so inclusion and exclusion runs over orbits: a union of n orbits has the
        coefficient (-1) ** n, and any other set has 0.
        """
        gaps = [gap for gap in range(self.pairs) if open_set >> gap & 1]
        images = [(direction * gap + shift) % self.pairs for gap in gaps]
        if sorted(images) != gaps:
            return 0
        if direction > 0:  # each orbit has pairs / gcd(shift, pairs) gaps
            orbits = len(gaps) * gcd(shift, self.pairs) // self.pairs
        else:  # each orbit has one or two gaps, and the lesser is counted
            orbits = sum(gap <= image for gap, image in zip(gaps, images))
        return -1 if orbits % 2 else 1
