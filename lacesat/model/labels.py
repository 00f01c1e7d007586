"""Irvine and Ruskey's vertex labels, and the order on them that fixes the canonical form.

A label has one number for each direction around a point: minus the length of an arc that leaves
that way, plus the length of one that arrives from there, or 0. Directions run clockwise and end
with east. Labels compare as these tuples do.
"""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from lacesat.model.steps import Step


class Slot(NamedTuple):
    """One way for an arc to meet a point: its step, and whether it leaves or arrives."""

    step: Step
    leaves: bool

    @property
    def outward(self) -> Step:
        """The vector from the point to the arc's other end."""
        return self.step if self.leaves else (-self.step[0], -self.step[1])

    @property
    def direction(self) -> Step:
        """The shortest integer vector that points the same way as `outward`."""
        dx, dy = self.outward
        length = math.gcd(dx, dy)
        return dx // length, dy // length


def clockwise(vector: Step) -> float:
    """Return the vector's clockwise angle from east, in (0, 2π], so that east sorts last."""
    return math.atan2(vector[1], vector[0]) % math.tau or math.tau


@lru_cache(maxsize=256)
def slot_weights(steps: frozenset[Step]) -> dict[Slot, int]:
    """Return a weight for each slot, such that sums of weights compare as labels do.

    This packs a label into one integer. The slots come most significant first.

    Each weight is a power of two: negative where an arc leaves, positive where it arrives. More
    steps only put slots in between, so the order of two labels does not depend on the step set.
    """
    slots = sorted(
        (Slot(step, leaves) for step in steps for leaves in (True, False)),
        key=lambda slot: (clockwise(slot.direction), not slot.leaves, -math.gcd(*slot.step)),
    )
    return {
        slot: (-1 if slot.leaves else 1) << (len(slots) - 1 - rank)
        for rank, slot in enumerate(slots)
    }


_COMPASS = [(1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]


def paper_label(slots: Iterable[Slot]) -> tuple[int, ...]:
    """Return a point's label over the eight compass directions, from south-east round to east.

    >>> paper_label(Slot(step, leaves) for step in [(1, 1), (-1, 1)] for leaves in (True, False))
    (-1, 0, -1, 0, 1, 0, 1, 0)
    """
    label = [0] * len(_COMPASS)
    for slot in slots:
        label[_COMPASS.index(slot.direction)] = math.gcd(*slot.step) * (-1 if slot.leaves else 1)
    return tuple(label)
