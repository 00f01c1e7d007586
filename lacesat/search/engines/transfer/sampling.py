r"""Drawing a ground uniformly at random from transfer-matrix counts, by the recursive method.

The counts at every cut are kept, and a walk is drawn from its end back to its start. Each layer is
chosen in proportion to the number of ways to complete a connected ground through it. That number is
the inclusion-exclusion sum (see gaps.py) over the sets of gaps that the chosen layers leave open.

    cut above      3 walks     1 walk
                         \     /              the left layer is chosen 3 times in 4
    cut below        the current state

If only some numbers of vertices are wanted, one of them is drawn together with the end. Each layer
is then chosen by the walks that have just the vertices which are still missing.

This samples the grounds of one boundary, which one equivalence fixes. In the method of Dixon and
Wilf, the caller first draws the boundary in proportion to its part of Burnside's sum. That makes
each class of equivalent grounds equally likely.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate
from random import Random

import numpy as np

from lacesat.model.arc import Arc
from lacesat.model.equivalence import Equivalence
from lacesat.model.ground import Ground
from lacesat.model.period import Period
from lacesat.search.engines.transfer.gaps import rotate_bits
from lacesat.search.engines.transfer.layers import Array
from lacesat.search.engines.transfer.points import PASSING, ROW
from lacesat.search.engines.transfer.terms import EquivalenceType, Term
from lacesat.search.engines.transfer.transfer_operator import Boundary, TransferOperator
from lacesat.search.engines.transfer.walks import (
    VectorSpec,
    counts_at_cuts,
    counts_at_ends,
    end_signs,
)

State = tuple[int, int]
"""The state of a walk at a cut: the index of a profile, and an offset (see layers.py)."""


def weighted_index(random: Random, totals: list[int]) -> int:
    """Draw an index in exact proportion to some integer weights, given their running totals."""
    return bisect_right(totals, random.randrange(totals[-1]))


class WalkSampler:
    """Draws from the grounds that one boundary counts. It keeps the counts of every cut."""

    def __init__(self, operator: TransferOperator, boundary: Boundary) -> None:
        self.operator, self.boundary = operator, boundary
        set_indices = operator.relevant_open_sets(boundary)
        self.masks = operator.open_sets.masks[set_indices]
        """The gaps that each vector keeps open."""
        self.cuts = list(counts_at_cuts(operator, [VectorSpec(boundary, i) for i in set_indices]))
        ends = boundary.ends[:, None]
        self.signs = end_signs(operator, set_indices, ends)
        """The inclusion-exclusion signs, indexed by end and by vector."""
        walks = counts_at_ends(operator, self.cuts[-1], ends, np.arange(len(set_indices)))
        connected = (walks * self.signs[:, :, None].astype(object)).sum(axis=1)
        self.end_totals = list(accumulate(connected.ravel()))
        """The running total of the connected grounds, over the ends and their wanted powers."""

    def ground(self, period: Period, random: Random) -> Ground:
        """Draw one of the boundary's grounds, each as likely as any other."""
        term, wanted = self.operator.term, self.operator.wanted_powers
        which, column = divmod(weighted_index(random, self.end_totals), len(wanted))
        end = self.boundary.ends[which]
        power = wanted[column] - int(self.operator.vertices_in(end["closed_gaps"]))
        states = self._walk_back((end["profile"], end["offset"]), power, self.signs[which], random)
        if term.is_half_walk:
            states.append((end["outer_profile"], end["outer_offset"]))
        arcs = set(self._arcs(states))
        return _closure(period, arcs, _generators(term, int(end["shift"])))

    def _walk_back(self, end: State, power: int, signs: Array, random: Random) -> list[State]:
        """Draw a walk with this power of t to `end`, and return its states from the top down."""
        operator, states = self.operator, [end]
        vectors = np.flatnonzero(signs)  # those whose gaps all the chosen layers leave open
        signs = signs.astype(object)
        for number, cut in zip(reversed(operator.layer_numbers), reversed(self.cuts[:-1])):
            matrix, (profile, offset) = operator.matrices[number % 2], states[-1]
            layers = slice(*matrix.indptr[profile : profile + 2])
            above, offsets = matrix.above[layers], offset - matrix.winding[layers].astype(int)
            closed = matrix.closed_gaps[layers] if number % 2 == ROW else np.zeros_like(offsets)
            closed = rotate_bits(closed, -offsets, operator.block.pairs)  # numbered by the pairs
            stays_open = (closed[:, None] & self.masks[vectors]) == 0
            powers = power - operator.power_per_vertex * operator.vertices_in(closed)
            walks = cut.at(above[:, None], offsets[:, None], vectors, powers[:, None]) * stays_open
            chosen = weighted_index(random, list(accumulate(walks @ signs[vectors])))
            states.append((above[chosen], offsets[chosen]))
            vectors, power = vectors[stays_open[chosen]], powers[chosen]
        if operator.term.is_half_walk:  # draw the self-symmetric layer above the start as well
            # The profile below such a layer determines its vertices, so any of them has `power`.
            starts, (profile, offset) = self.boundary.starts, states[-1]
            starts = starts[(starts["profile"] == profile) & (starts["offset"] == offset)]
            stays_open = (starts["closed_gaps"][:, None] & self.masks[vectors]) == 0
            weights = stays_open.astype(object) @ signs[vectors]
            start = starts[weighted_index(random, list(accumulate(weights)))]
            states.append((start["outer_profile"], start["outer_offset"]))
        return states[::-1]

    def _arcs(self, states: list[State]) -> Iterator[Arc]:
        """Yield the arcs of a walk, by following each pair from each cut to the next.

        In a row, a pair takes one horizontal step or none. Between rows it takes one step, or half
        of a (0,2) step, which may thus be yielded twice.
        """
        block = self.operator.block
        columns = [block.pair_columns(*state).tolist() for state in states]
        symbols = [block.symbols[profile].tolist() for profile, _ in states]
        for i in range(len(states) - 1):
            y, kind = divmod(self.operator.term.first + i, 2)
            for x, next_x in zip(columns[i], columns[i + 1]):
                if kind == ROW:
                    if next_x != x:
                        yield Arc(x, y, next_x - x, 0)
                elif symbols[i][x % block.width] == PASSING:
                    yield Arc(x, y - 1, 0, 2)
                else:
                    dy = 2 if symbols[i + 1][next_x % block.width] == PASSING else 1
                    yield Arc(x, y, next_x - x, dy)


def _generators(term: Term, shift: int) -> list[Equivalence]:
    """Return equivalences that generate the whole ground from the arcs of one of a term's walks."""
    by_kind = {
        EquivalenceType.TRANSLATION: Equivalence(-shift, -term.rows, (1, 1)),
        EquivalenceType.MIRROR: Equivalence(0, -term.rows, (1, 1)),
        EquivalenceType.GLIDE: Equivalence(shift, -term.rows, (-1, 1)),
        EquivalenceType.UPSIDE_DOWN: Equivalence(-shift, term.first, (1, -1)),
        EquivalenceType.HALF_TURN: Equivalence(shift, term.first, (-1, -1)),
    }
    return [by_kind[term.kind], Equivalence(term.width, 0, (1, 1))]


def _closure(period: Period, arcs: Iterable[Arc], generators: list[Equivalence]) -> Ground:
    """Return the ground of these arcs and all their images under the generators, repeated."""
    found: set[Arc] = set()
    while new := {arc.wrapped(period) for arc in arcs} - found:
        found |= new
        arcs = [equivalence(arc) for arc in new for equivalence in generators]
    return Ground(period, frozenset(found))
