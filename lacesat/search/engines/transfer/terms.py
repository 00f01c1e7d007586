"""Burnside's lemma for grounds: the terms of its sum, and how often each occurs.

Two grounds of an NxM period count as one if an *equivalence* takes one to the other: a translation,
perhaps with a left-right mirror, a top-bottom mirror or a half turn. By the lemma, the number of
classes is the mean, over these 4·N·M equivalences, of the number of grounds that each one fixes.

Many equivalences fix equally many grounds, and share a *term*. A fixed ground is determined by a
part of the torus, so a term describes that part, and how its edges are joined. On 4x4, for example,
the grounds fixed by the translation (2, 2) are walks of two rows that end two columns along:

    a b c d
    e f g h        Term(TRANSLATION, width=4, rows=2, shift=2)
    c d a b
    g h e f
"""

from collections import Counter
from enum import IntEnum
from functools import cache
from math import gcd
from typing import NamedTuple

from lacesat.model.equivalence import flips
from lacesat.model.period import Period
from lacesat.model.steps import StepSet

ROW, INTER_ROW = 0, 1
"""The kinds of layer. Layer 2y is row y, and layer 2y + 1 lies between the rows y and y + 1."""


class EquivalenceType(IntEnum):
    """The type of equivalence that fixes a term's grounds. Run folders store these numbers.

    The formulas use the fields of `Term`.
    """

    TRANSLATION = 0
    """(x, y) goes to (x + shift, y + rows)."""
    MIRROR = 1
    """A left-right mirror: (x, y) goes to (shift - x, y). The ground repeats after `rows`."""
    GLIDE = 2
    """(x, y) goes to (axis - x, y + rows). The term is the sum over all `width` values of axis."""
    UPSIDE_DOWN = 3
    """A top-bottom mirror or glide: (x, y) goes to (x + shift, first - y). Repeats after `rows`."""
    HALF_TURN = 4
    """(x, y) goes to (shift - x, first - y). The ground repeats after `rows`."""


class Term(NamedTuple):
    """The grounds that repeat after `width` columns, and are fixed as their `kind` says."""

    kind: EquivalenceType
    width: int
    rows: int
    shift: int = 0
    first: int = INTER_ROW
    """The number of a walk's first layer: 0 for row 0, or 1 for the layer below that row."""

    @property
    def is_half_walk(self) -> bool:
        """Whether the equivalence swaps top and bottom, so that half the layers fix the rest.

        It then maps two layers to themselves: layer `first`, and the one half way round the torus.
        """
        return self.kind in (EquivalenceType.UPSIDE_DOWN, EquivalenceType.HALF_TURN)


def identity_term(period: Period) -> Term:
    """Return the term of the identity, which counts equivalent grounds separately."""
    return Term(EquivalenceType.TRANSLATION, period.columns, period.rows)


def has_mirrors(steps: StepSet) -> bool:
    """Say whether the steps are closed under mirroring. If not, no mirror is an equivalence."""
    return len(flips(steps)) == 4


def group_order(period: Period, steps: StepSet) -> int:
    """Return the number of equivalences, by which Burnside's sum is divided."""
    return len(flips(steps)) * period.area


@cache
def terms(period: Period, steps: StepSet) -> Counter[Term]:
    """Return the distinct terms of Burnside's sum, each with how often it occurs.

    >>> from lacesat.model.steps import PAPER
    >>> len(terms(Period(6, 6), PAPER))
    34
    >>> terms(Period(4, 4), PAPER)[Term(EquivalenceType.TRANSLATION, width=4, rows=2, shift=2)]
    1
    """
    rows, columns = period.rows, period.columns
    found = Counter[Term]()
    for x, y in period.points():
        # The translation (x, y) and the period generate the lattice of (width, 0), (shift, height).
        height = gcd(y, rows)
        repeats = rows // height
        width = gcd(columns, x * repeats)
        shift = x * pow(y // height, -1, repeats) % width
        if has_mirrors(steps):  # opposite shifts give mirror images, and so equal counts
            shift = min(shift, width - shift)
        found[Term(EquivalenceType.TRANSLATION, width, height, shift)] += 1

        # Moving an axis or a centre by one point changes x or y by two, and changes no count.
        axis, first = x % gcd(2, columns), (ROW, INTER_ROW)[y % gcd(2, rows)]
        found[Term(EquivalenceType.HALF_TURN, columns, rows, axis, first)] += 1
        if not has_mirrors(steps):
            continue

        # The left-right mirror, moved down by y. If `repeats` is odd, that power of it is a pure
        # mirror. Otherwise it is a glide, and one term covers every x.
        if repeats % 2:
            found[Term(EquivalenceType.MIRROR, columns, height, axis)] += 1
        elif x == 0:
            found[Term(EquivalenceType.GLIDE, columns, height)] += 1

        # The top-bottom mirror, moved sideways by x, is likewise a pure mirror or a glide.
        stride = gcd(x, columns)
        width, shift = (stride, 0) if columns // stride % 2 else (2 * stride, stride)
        found[Term(EquivalenceType.UPSIDE_DOWN, width, rows, shift, first)] += 1
    return found
