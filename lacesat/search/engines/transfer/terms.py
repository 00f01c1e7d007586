"""The terms of Burnside's lemma: the kinds of arc set that an equivalence leaves as it is."""

from collections import Counter
from enum import IntEnum
from math import gcd
from typing import NamedTuple

from lacesat.model.equivalence import flips
from lacesat.model.period import Period
from lacesat.model.steps import StepSet
from lacesat.search.engines.transfer.points import ROW, STRIP


class Kind(IntEnum):
    """What fixes the grounds of a term. Run folders hold these numbers."""

    TRANSLATION = 0
    """(x, y) goes to (x + shift, y + rows)."""
    MIRROR = 1
    """(x, y) goes to (shift - x, y), and to (x, y + rows)."""
    GLIDE = 2
    """(x, y) goes to (axis - x, y + rows). The term is the sum over all `width` axes."""
    UPSIDE_DOWN = 3
    """(x, y) goes to (x + shift, first - y), and to (x, y + rows)."""
    HALF_TURN = 4
    """(x, y) goes to (shift - x, first - y), and to (x, y + rows)."""


class Term(NamedTuple):
    """The grounds that repeat after `width` columns, and are fixed as their `kind` says."""

    kind: Kind
    width: int
    rows: int
    shift: int = 0
    first: int = STRIP
    """The number of the first layer that is walked."""

    @property
    def is_half(self) -> bool:
        """Whether half a walk is enough, from one self-symmetric layer to the opposite one."""
        return self.kind in (Kind.UPSIDE_DOWN, Kind.HALF_TURN)


def identity(period: Period) -> Term:
    """The term that counts every ground in every position."""
    return Term(Kind.TRANSLATION, period.columns, period.rows)


def has_mirrors(steps: StepSet) -> bool:
    return len(flips(steps)) == 4


def group_order(period: Period, steps: StepSet) -> int:
    return len(flips(steps)) * period.area


def terms(period: Period, steps: StepSet) -> Counter[Term]:
    """Each term, with how often it occurs in the sum.

    >>> from lacesat.model.steps import PAPER
    >>> len(terms(Period(6, 6), PAPER))
    34
    """
    rows, columns = period.rows, period.columns
    found = Counter[Term]()
    for x, y in period.points():
        height = gcd(y, rows)
        repeats = rows // height
        width = gcd(columns, x * repeats)
        shift = x * pow(y // height, -1, repeats) % width
        if has_mirrors(steps):
            shift = min(shift, width - shift)
        found[Term(Kind.TRANSLATION, width, height, shift)] += 1

        # Moving an axis by one point changes x or y by two, and changes no count.
        axis, first = x % gcd(2, columns), (ROW, STRIP)[y % gcd(2, rows)]
        found[Term(Kind.HALF_TURN, columns, rows, axis, first)] += 1
        if not has_mirrors(steps):
            continue
        if repeats % 2:
            found[Term(Kind.MIRROR, columns, height, axis)] += 1
        elif x == 0:
            found[Term(Kind.GLIDE, columns, height)] += 1
        slide = gcd(x, columns)
        width, shift = (slide, 0) if columns // slide % 2 else (2 * slide, slide)
        found[Term(Kind.UPSIDE_DOWN, width, rows, shift, first)] += 1
    return found
