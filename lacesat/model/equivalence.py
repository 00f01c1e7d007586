"""The group under which two grounds are the same, and the canonical form."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from lacesat.model.arc import Arc
from lacesat.model.labels import Slot, slot_weights
from lacesat.model.period import Period
from lacesat.model.steps import Step

Flip = tuple[int, int]
"""The signs by which x and y are multiplied."""


def flips(steps: Collection[Step] | None = None) -> list[Flip]:
    """The identity, the half turn, and both mirrors if the steps are closed under them."""
    if steps is None or all((-dx, dy) in steps for dx, dy in steps):
        return [(1, 1), (-1, -1), (-1, 1), (1, -1)]
    return [(1, 1), (-1, -1)]


class Equivalence(NamedTuple):
    """Move the point (x, y) to the origin, then flip. Turning upside down reverses each arc."""

    x: int
    y: int
    flip: Flip

    def __call__(self, arc: Arc) -> Arc:
        """The image of an arc, not wrapped."""
        sx, sy = self.flip
        x, y = arc.x - self.x, arc.y - self.y
        if sy < 0:
            x, y = x + arc.dx, y + arc.dy
        return Arc(sx * x, sy * y, sx * sy * arc.dx, arc.dy)


def flip_slot(slot: Slot, flip: Flip) -> Slot:
    """What a flip about a point makes of one of its slots."""
    (dx, dy), (sx, sy) = slot.step, flip
    return Slot((sx * sy * dx, dy), slot.leaves == (sy > 0))


def equivalences(period: Period, steps: Collection[Step] | None = None) -> Iterator[Equivalence]:
    """The whole group, the identity first."""
    return (Equivalence(x, y, flip) for flip in flips(steps) for x, y in period.points())


def to_canonical(
    period: Period, arcs: Collection[Arc], steps: Collection[Step] | None = None
) -> Equivalence:
    """An equivalence whose image has the least row-by-row string of labels."""
    weights = slot_weights(frozenset((s * arc.dx, arc.dy) for arc in arcs for s in (1, -1)))
    labels: dict[Flip, list[int]] = {}
    for flip in flips(steps):
        weight = {slot: weights[flip_slot(slot, flip)] for slot in weights}
        labels[flip] = row = [0] * period.area
        for arc in arcs:
            row[period.index(arc.x, arc.y)] += weight[Slot(arc.step, True)]
            row[period.index(arc.x + arc.dx, arc.y + arc.dy)] += weight[Slot(arc.step, False)]
    least = min(map(min, labels.values()))
    points = period.points()
    candidates = [
        Equivalence(x, y, flip)
        for flip, row in labels.items()
        for (x, y), label in zip(points, row)
        if label == least
    ]
    for x, y in points[1:]:
        if len(candidates) == 1:
            break
        seen = [
            labels[flip][period.index(x0 + flip[0] * x, y0 + flip[1] * y)]
            for x0, y0, flip in candidates
        ]
        least = min(seen)
        candidates = [equivalence for equivalence, label in zip(candidates, seen) if label == least]
    return candidates[0]
