"""Connectivity, by inclusion and exclusion over the gaps that stay open.

Gap i lies between the pairs i and i + 1, and a vertex closes the gap between its two arcs in. A
ground is connected when every gap is closed somewhere. With three pairs:

    connected = all - (gap 0 open) - (gap 1 open) - (gap 2 open) + (gaps 0 and 1 open) + ...

The gaps that a term keeps open are its marks, a bit for each. Few sets of marks allow any walk.
"""

from math import gcd
from typing import TypeVar

import numpy as np

from lacesat.search.engines.transfer import kernel
from lacesat.search.engines.transfer.layers import Array, Block, Layers
from lacesat.search.engines.transfer.points import ROW, STRIP

Bits = TypeVar("Bits", int, Array)


def turned(bits: Bits, by: Bits | int, pairs: int) -> Bits:
    """Bit i goes to bit i + by, round a circle of `pairs` bits.

    >>> bin(turned(0b101, 1, 3))
    '0b11'
    """
    by = by % pairs
    return (bits << by | bits >> pairs - by) & (1 << pairs) - 1


def _endless(layers: list[Layers], marks: int, pairs: int, alive: Array) -> Array:
    """Those states of `alive` that lie on a walk without end which keeps the marks open."""
    alive, scratch = alive.copy(), np.empty_like(alive[0])
    while sum(
        kernel.keep_open(layers[kind], marks, pairs, alive[kind], alive[1 - kind], scratch)
        for kind in (ROW, STRIP)
    ):
        pass
    return alive


class Gaps:
    """The sets of marks that some walk of these layers can keep open."""

    def __init__(self, block: Block, layers: list[Layers]) -> None:
        self.pairs = pairs = block.pairs
        everything = np.full((2, len(block.profiles)), (1 << pairs) - 1)
        found = {0: _endless(layers, 0, pairs, everything)}
        pending, tried = [0], {0}
        for fewer in pending:
            for marks in (fewer | 1 << gap for gap in range(pairs)):
                # A pair with an open gap on either side would meet no stitch.
                if marks in tried or marks & turned(marks, 1, pairs):
                    continue
                turns = {turned(marks, by, pairs): by for by in range(pairs)}
                tried |= turns.keys()
                if (alive := _endless(layers, marks, pairs, found[fewer])).any():
                    pending.append(marks)
                    found |= {m: turned(alive, -by, pairs) for m, by in turns.items()}
        self.marks = np.array(sorted(found))
        self.alive = np.stack([found.pop(marks) for marks in self.marks.tolist()])
        """alive[m, kind, p] has bit o if profile p above such a layer can have the offset o."""
        self.signs = np.array([
            [self._sign(marks, sense, shift) for marks in self.marks.tolist()]
            for sense in (1, -1)
            for shift in range(pairs)
        ], np.int8).T  # fmt: skip
        """signs[m, twist] is the weight of a set of marks under a `twist` of the gaps."""

    def twist(self, sense: int, shift: Bits) -> Bits:
        """The number of the permutation that takes gap i to gap sense * i + shift."""
        return shift % self.pairs + self.pairs * (sense < 0)

    def _sign(self, marks: int, sense: int, shift: int) -> int:
        """An equivalence that permutes the gaps opens whole orbits, each of which counts once."""
        gaps = [gap for gap in range(self.pairs) if marks >> gap & 1]
        images = [(sense * gap + shift) % self.pairs for gap in gaps]
        if sorted(images) != gaps:
            return 0
        if sense > 0:
            orbits = len(gaps) * gcd(shift, self.pairs) // self.pairs
        else:
            orbits = sum(gap <= image for gap, image in zip(gaps, images))
        return -1 if orbits % 2 else 1
