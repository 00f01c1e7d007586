"""Estimates of the transfer matrices' size, memory and time, made without building them.

Profiles and layers (see layers.py) are strings that a small automaton accepts, so they are counted
by dynamic programming over the columns, with a generating polynomial in the number of arcs. The
formulas for memory and time are rough models. The tuning constants that they depend on are here
too, so that planning a count need not load Numba.
"""

from collections import Counter
from functools import cache
from math import ceil
from typing import NamedTuple

from lacesat.model.steps import StepSet
from lacesat.search.engines.transfer.points import (
    ARCS_OF_SYMBOL,
    INTER_ROW,
    ROW,
    PointConfig,
    SideArc,
    point_configs,
)
from lacesat.search.engines.transfer.terms import EquivalenceType, Term

BATCH_SIZE = 24
"""How many vectors are multiplied together: enough for SIMD, and few enough for the cache."""
MAX_LANES = 256
"""When counting by vertices, a batch has fewer vectors, with about so many coefficients in all."""
MIN_FACTORED_WIDTH = 7
"""From this width on, it pays to split the inter-row matrix into two factors (see factors.py)."""
LIMB_BITS = 40
"""A count that outgrows a machine word is split into limbs of this many bits."""

_VECTORS_HELD = 32
"""How many full vectors to allow memory for: a batch, and the upper halves that it is to meet."""
_COEFFICIENT_BITS = 256
"""A polynomial is packed into one integer, with this many bits for each coefficient."""

EndArcs = frozenset[tuple[SideArc, SideArc]]
"""The side arcs that a partial layer can have at its two ends, as a set of (left, right)."""


class BlockSize(NamedTuple):
    """The size of the transfer matrix's block for one width and one number of pairs."""

    profiles: int
    """The number of profiles that lie above some row layer."""
    inter_row_layers: int
    """An estimate of the number of entries in the inter-row matrix."""


def _count_strings(width: int, alphabet: list[list[PointConfig]]) -> list[int]:
    """Count the strings of `width` letters that can be a layer, indexed by their arcs above.

    A letter is a list of configurations with the same symbol above. A string counts once if one can
    be picked from each letter so that neighbours agree, the last and the first included. The subset
    construction sees to that: a partial string's state is the set of all its possible end arcs.
    """

    @cache
    def transitions(ends: EndArcs) -> list[tuple[EndArcs, int]]:
        """Return the next state and the number of arcs, for each letter that can follow."""
        found = []
        for letter in alphabet:
            following = frozenset(
                (left, new.right) for left, right in ends for new in letter if new.left == right
            )
            if following:
                found.append((following, ARCS_OF_SYMBOL[letter[0].above]))
        return found

    # In a state's polynomial, the coefficient of t^k is the number of its strings with k arcs.
    empty = frozenset((config.left, config.left) for letter in alphabet for config in letter)
    polynomials = Counter([empty])
    for _ in range(width):
        before, polynomials = polynomials, Counter()
        for ends, polynomial in before.items():
            for following, arcs in transitions(ends):
                polynomials[following] += polynomial << (_COEFFICIENT_BITS * arcs)
    total = sum(
        polynomial
        for ends, polynomial in polynomials.items()
        if any(left == right for left, right in ends)
    )
    mask = (1 << _COEFFICIENT_BITS) - 1
    return [(total >> (_COEFFICIENT_BITS * arcs)) & mask for arcs in range(2 * width + 1)]


@cache
def block_sizes(steps: StepSet, width: int) -> dict[int, BlockSize]:
    """Return the size of each block that may hold a walk, keyed by its number of pairs.

    >>> from lacesat.model.steps import PAPER
    >>> block_sizes(PAPER, 8)[8].profiles
    8656
    """
    in_rows, between_rows = point_configs(ROW, steps), point_configs(INTER_ROW, steps)
    symbols = sorted({config.above for config in in_rows})
    profiles = _count_strings(width, [[c for c in in_rows if c.above == s] for s in symbols])
    strings = _count_strings(width, [[PointConfig(SideArc(), SideArc(), s, s)] for s in symbols])
    layers = _count_strings(
        width, [[c] for c in between_rows if c.above in symbols and c.below in symbols]
    )
    # An inter-row layer is kept only if row layers fit both its profiles. Of all strings of symbols
    # the fraction profiles / strings fits, and the two sides are taken to be independent.
    return {
        k: BlockSize(profiles[k], layers[k] * profiles[k] ** 2 // strings[k] ** 2 + 1)
        for k in range(1, 2 * width + 1)
        if profiles[k] and layers[k]
    }


def _limbs(term: Term) -> int:
    """Estimate how many limbs a count needs, at 1.3 bits for each point and one for each row."""
    return ceil(term.rows * (1.3 * term.width + 1) / LIMB_BITS)


def memory(term: Term, size: BlockSize, powers: int, sampling: bool) -> float:
    """Estimate how many bytes one worker needs for a block. To sample, it keeps every cut.

    `powers` is how many coefficients a count has, which is 1 unless the vertices are counted.
    """
    # A sampler's batch has all the open sets of a boundary, however many lanes they take.
    lanes = powers * BATCH_SIZE if sampling else max(powers, min(powers * BATCH_SIZE, MAX_LANES))
    # These are machine words for each profile.
    one_cut = (term.rows + 3) * _VECTORS_HELD * lanes // BATCH_SIZE * _limbs(term)
    counts = (max(2, term.rows) if sampling else 2) * one_cut
    if term.width >= MIN_FACTORED_WIDTH:
        # The cut between two factors has about seven times the states.
        counts += 7 * one_cut // 2
    ranges, live_masks = 6 * term.rows, 4 * 1.5**term.width
    return 150e6 + 25 * size.inter_row_layers + 8 * size.profiles * (counts + ranges + live_masks)


def seconds(term: Term, pairs: int, size: BlockSize, powers: int) -> float:
    """Estimate how long one core takes over one term's block, to within a factor of about two.

    The constants are fitted to periods of 7 to 9 columns. Building the matrices and calling the
    kernels are left out, so a count that takes under a few seconds is underestimated.
    """
    # Each layer is added once for each row and offset, and the offsets grow with the rows.
    additions = size.inter_row_layers * term.rows**2 * max(1, _limbs(term) / 3)
    additions *= max(1, powers / 4)  # most cuts have far fewer coefficients than the last
    if term.is_half_walk or term.kind == EquivalenceType.MIRROR:
        return 1.2e-9 * additions
    starts = size.profiles / (2 * term.width)
    if term.shift:  # with most numbers of pairs, no walk can end shifted and have the drift 0
        starts /= 5
    # Each start has a vector for each set of gaps that can stay open, and more pairs allow more.
    return 6.5e-11 * 1.33**pairs * starts * additions
