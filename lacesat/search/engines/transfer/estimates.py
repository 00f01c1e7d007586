"""How large the tables of a width are, and what a term costs, worked out without building them."""

from collections import Counter
from functools import cache
from math import ceil
from typing import NamedTuple

from lacesat.model.steps import StepSet
from lacesat.search.engines.transfer.points import ARCS, ROW, STRIP, Carry, Point, points
from lacesat.search.engines.transfer.terms import Kind, Term

LANES = 32
"""How many walks go together: enough to fill vector registers, and few enough for the cache."""
HALVED_FROM = 7
"""From this width on, it pays to take a strip in two halves."""
LIMB_BITS = 40
"""A number that outgrows a machine word is cut into limbs of this size."""

_DIGIT = 256
"""A polynomial is one integer, with this many bits for each coefficient."""

Carries = frozenset[tuple[Carry, Carry]]
"""The carries with which the beginning of a layer may start and end."""


class Size(NamedTuple):
    """The size of one block. The number of strips is an estimate."""

    profiles: int
    strips: int


def _by_arcs(width: int, ways: list[list[Point]]) -> list[int]:
    """How many strings of `width` ways close up as a layer, by the arcs above them.

    A way is some points that show the same symbol above. Any of them will do.
    """

    @cache
    def after(carries: Carries) -> list[tuple[Carries, int]]:
        following = (
            frozenset((first, p.right) for first, last in carries for p in way if p.left == last)
            for way in ways
        )
        return [(more, ARCS[way[0].above]) for more, way in zip(following, ways) if more]

    strings = Counter([frozenset((point.left, point.left) for way in ways for point in way)])
    for _ in range(width):
        before, strings = strings, Counter()
        for carries, polynomial in before.items():
            for following, arcs in after(carries):
                strings[following] += polynomial << _DIGIT * arcs
    total = sum(count for carries, count in strings.items() if any(a == b for a, b in carries))
    return [total >> _DIGIT * arcs & (1 << _DIGIT) - 1 for arcs in range(2 * width + 1)]


@cache
def sizes(steps: StepSet, width: int) -> dict[int, Size]:
    """The size of each block that may hold a walk, by its number of pairs.

    >>> from lacesat.model.steps import PAPER
    >>> sizes(PAPER, 8)[8].profiles
    8656
    """
    in_rows = points(ROW, steps)
    symbols = sorted({point.above for point in in_rows})
    profiles = _by_arcs(width, [[p for p in in_rows if p.above == s] for s in symbols])
    strings = _by_arcs(width, [[Point(Carry(), Carry(), s, s)] for s in symbols])
    strips = _by_arcs(
        width, [[p] for p in points(STRIP, steps) if p.above in symbols and p.below in symbols]
    )
    # A strip counts only if rows fit both of its profiles.
    return {
        k: Size(profiles[k], strips[k] * profiles[k] ** 2 // strings[k] ** 2 + 1)
        for k in range(1, 2 * width + 1)
        if profiles[k] and strips[k]
    }


def _limbs(term: Term) -> int:
    """A point adds less than two bits to the number of walks."""
    return ceil(term.rows * (1.3 * term.width + 1) / LIMB_BITS)


def memory(term: Term, size: Size, sampling: bool) -> float:
    """Roughly how many bytes one worker needs for a block. To sample, it keeps every cut."""
    numbers = (max(2, term.rows) if sampling else 2) * (term.rows + 3) * LANES * _limbs(term)
    if term.width >= HALVED_FROM:  # the cut between the halves has about seven times the states
        numbers += 7 * (term.rows + 3) * LANES * _limbs(term) // 2
    spans, alive = 6 * term.rows, 4 * 1.5**term.width
    return 150e6 + 25 * size.strips + 8 * size.profiles * (numbers + spans + alive)


def seconds(term: Term, size: Size) -> float:
    """Roughly how long one core takes over a block, to within a small factor."""
    starts = 1 if term.is_half or term.kind == Kind.MIRROR else size.profiles / (2 * term.width)
    additions = 1 + (term.rows - 1) * (term.rows - 2) * max(1, _limbs(term) / 3)
    return size.strips * (2e-8 + starts * 1.3**term.width * additions * 1e-10)
