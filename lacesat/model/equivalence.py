"""The equivalences under which two grounds count as one, and the canonical form.

An equivalence is a translation followed by a *flip*: the identity, the rotation by 180°, the
left-right mirror or the top-bottom mirror. So a period of N by M points has 4·N·M of them. The
canonical form is the lexicographic leader of a ground's orbit: the image whose vertex labels (see
`labels`), read row by row, are least.
"""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from lacesat.model.arc import Arc
from lacesat.model.labels import Slot, slot_weights
from lacesat.model.period import Period
from lacesat.model.steps import Step

Flip = tuple[int, int]
"""The signs by which x and y are multiplied."""


def flips(steps: Collection[Step] | None = None) -> list[Flip]:
    """Return the flips that keep a step set: all four, or the two that do not mirror.

    Both mirrors take the step (dx, dy) to (-dx, dy), so they are left out unless `steps` is None or
    is closed under that map.
    """
    if steps is None or all((-dx, dy) in steps for dx, dy in steps):
        return [(1, 1), (-1, -1), (-1, 1), (1, -1)]
    return [(1, 1), (-1, -1)]


class Equivalence(NamedTuple):
    """A map of arcs that translates the point (x, y) to the origin and then applies `flip`.

    A flip that negates y also reverses each arc, so that the work still runs downwards:

    >>> Equivalence(0, 0, (1, -1))(Arc(0, 0, 1, 1))
    Arc(x=1, y=-1, dx=-1, dy=1)
    """

    x: int
    y: int
    flip: Flip

    def __call__(self, arc: Arc) -> Arc:
        """Return the image of an arc, which may start outside the period."""
        sx, sy = self.flip
        x, y = arc.x - self.x, arc.y - self.y
        if sy < 0:
            x, y = x + arc.dx, y + arc.dy
        return Arc(sx * x, sy * y, sx * sy * arc.dx, arc.dy)


def flip_slot(slot: Slot, flip: Flip) -> Slot:
    """Return the image of a point's slot (an arc end there) under a flip about that point."""
    (dx, dy), (sx, sy) = slot.step, flip
    return Slot((sx * sy * dx, dy), slot.leaves == (sy > 0))


def equivalences(period: Period, steps: Collection[Step] | None = None) -> Iterator[Equivalence]:
    """Yield every equivalence of the period that keeps the steps, the identity first."""
    return (Equivalence(x, y, flip) for flip in flips(steps) for x, y in period.points())


def to_canonical(
    period: Period, arcs: Collection[Arc], steps: Collection[Step] | None = None
) -> Equivalence:
    """Return an equivalence that takes the arcs to their canonical form.

    No image is built. The candidates are the equivalences that bring a least label to the origin.
    Point by point, row by row, those that give a greater label than another are eliminated.
    """
    weights = slot_weights(frozenset((s * arc.dx, arc.dy) for arc in arcs for s in (1, -1)))
    # For each flip, the label that each point has once it is flipped, as an integer.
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
