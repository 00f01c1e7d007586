"""Estimates of the graphs' size, memory and time, made without building them or loading Numba.

A profile is a ring of arcs round the torus, each at least some distance from the one before (see
arcs.py), and so is a row layer. Such rings are counted by dynamic programming. The formulas for
memory and time are rough models on top of that, fitted to periods of 7 to 9 columns.
"""

from collections import defaultdict
from functools import cache
from math import ceil, log2
from typing import NamedTuple

from lacesat.model.steps import StepSet
from lacesat.search.engines.transfer import arcs
from lacesat.search.engines.transfer.terms import EquivalenceType, Term

MAX_PAIRS = 62
"""The most pairs for which a set of gaps fits in one machine word."""

_BITS = 512
"""A polynomial is packed into one integer, with this many bits for each coefficient."""


class BlockSize(NamedTuple):
    """Roughly how large the graph is for one width and one number of pairs."""

    profiles: int
    row_layers: int


def _rings(steps: StepSet, width: int, at_a_vertex: list[int], links: list[int]) -> list[int]:
    """Count the rings that begin at a vertex and are `width` long, by their number of arcs.

    A vertex has one of the numbers of arcs `at_a_vertex`. A horizontal arc with one of the lengths
    `links` may lead on to another vertex, which adds one arc.
    """
    phases = arcs.phases(steps)
    spacing = arcs.spacing(steps)
    least = [[arcs.least_distance(left, right, spacing) for right in phases] for left in phases]
    least[0][0] = spacing
    within_width = (1 << _BITS * (width + 1)) - 1

    def followed_by(phase: int, chains: list[int]) -> int:
        """Extend some chains to the next place that has this phase, however far on it is."""
        longer = sum(chain << _BITS * least[last][phase] for last, chain in enumerate(chains))
        slack = spacing
        while slack <= width:
            longer = (longer + (longer << _BITS * slack)) & within_width
            slack *= 2
        return longer & within_width

    # chains[n][p] has the chains with n arcs whose last has the phase p, as a polynomial in length.
    chains = defaultdict[int, list[int]](lambda: [0] * len(phases))
    for number in at_a_vertex:
        chains[number][0] = 1
    found = [0]
    for count in range(1, min(MAX_PAIRS, arcs.most_pairs(steps, width)) + 1):
        to_a_vertex = followed_by(0, chains[count])
        found.append(to_a_vertex >> _BITS * width)
        for number in at_a_vertex:
            chains[count + number][0] += to_a_vertex
        for length in links:
            chains[count + 1][0] += (chains[count][0] << _BITS * length) & within_width
        for phase in range(1, len(phases)):
            chains[count + 1][phase] += followed_by(phase, chains[count])
    return found


@cache
def block_sizes(steps: StepSet, width: int) -> dict[int, BlockSize]:
    """Return the size of the graph for each number of pairs that the width may have.

    >>> from lacesat.model.steps import PAPER
    >>> block_sizes(PAPER, 8)[9]  # truly 12,870 and 30,807
    BlockSize(profiles=19306, row_layers=32109)
    """
    profiles = _rings(steps, width, [1, 2], [])
    row_layers = _rings(steps, width, [2], [abs(dx) for dx, dy in steps if not dy])
    # Any pair may be pair 0, and not just one that begins a vertex, or a chain of them. Those are
    # the rarer, the longer the steps are.
    choices = 1 + max(dy for _, dy in steps)
    return {
        pairs: BlockSize(choices * profiles[pairs] + 1, 4 * row_layers[pairs] + 1)
        if pairs <= MAX_PAIRS
        else BlockSize(1, 1)
        for pairs in range(1, arcs.most_pairs(steps, width) + 1)
    }


def _words(rows: int, size: BlockSize) -> int:
    """Estimate how many planes (see counts.py) the walks through so many rows need."""
    bits = 0.65 * rows * log2(size.row_layers + 1) - log2(size.row_layers)
    return 1 if bits < 62 else ceil(bits / 32)


def _layers(term: Term, pairs: int, size: BlockSize) -> float:
    """Estimate how many layers a graph has, with each half of an inter-row layer as one."""
    return float(size.row_layers * 1.4 ** min(pairs, term.width + 1))


def memory(term: Term, pairs: int, size: BlockSize, powers: int, sampling: bool) -> float:
    """Estimate how many bytes one worker needs for a block. To sample, it keeps every cut.

    `powers` is how many numbers of vertices are told apart.
    """
    tables = 100 * size.profiles * pairs + 60 * _layers(term, pairs, size)
    spans = 150 * size.row_layers * powers
    cells = size.row_layers * (1 + term.rows / 2) * max(1, powers / 4)
    counts = 800 * cells * _words(term.rows // 2, size)
    if sampling:
        counts = (1000 + 100 * term.rows) * cells * _words(term.rows, size)
    return 200e6 + tables + spans + counts


def seconds(term: Term, pairs: int, size: BlockSize, powers: int) -> float:
    """Estimate how long one core takes over one term's block, to within a factor of about three.

    Loading the kernels is left out, so a count that takes under a second is underestimated.
    """
    building = 1e-6 * size.profiles
    if term.kind == EquivalenceType.MIRROR:
        return building
    cells = term.rows**2 * _words(term.rows // 2, size) * max(1, powers / 4)
    if term.is_half_walk:
        return building + 3e-9 * _layers(term, pairs, size) * cells
    if term.shift and pairs * term.shift % term.width:  # no walk can end so far shifted
        return 1e-6
    return float(building + 2.2e-12 * size.row_layers**2.3 * cells)
