"""Drawing a ground at random from those that a fan counts.

The walk is drawn from its end back to its start. Each layer is chosen in proportion to the number
of ways to complete a connected ground through it, which is the signed sum over those sets of marks
that the layers chosen so far leave open.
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
from lacesat.search.engines.transfer.fans import Course, Fan
from lacesat.search.engines.transfer.gaps import turned
from lacesat.search.engines.transfer.layers import Array
from lacesat.search.engines.transfer.points import PASSING, ROW
from lacesat.search.engines.transfer.terms import Kind, Term
from lacesat.search.engines.transfer.walks import Lane, cuts, end_signs

State = tuple[int, int]
"""A profile and an offset."""


def choose(random: Random, totals: list[int]) -> int:
    """A position, in exact proportion to the weights whose running totals are given."""
    return bisect_right(totals, random.randrange(totals[-1]))


class FanSampler:
    def __init__(self, course: Course, fan: Fan) -> None:
        self.course, self.fan = course, fan
        positions = course.lanes(fan)
        self.marks = course.gaps.marks[positions]
        self.cuts = list(cuts(course, [Lane(fan, position) for position in positions]))
        ends = fan.ends[:, None]
        self.signs = end_signs(course, positions, ends)
        walks = self.cuts[-1].at(ends["profile"], ends["offset"], np.arange(len(positions)))
        self.end_totals = list(accumulate((walks * self.signs.astype(object)).sum(axis=1)))

    def ground(self, period: Period, random: Random) -> Ground:
        """One of the fan's grounds, each as likely as any other."""
        course, which = self.course, choose(random, self.end_totals)
        end = self.fan.ends[which]
        states = self._walk_back((end["profile"], end["offset"]), self.signs[which], random)
        if course.term.is_half:
            states.append((end["outer"], end["outer_offset"]))
        arcs = set(self._arcs(states))
        return _completed(period, arcs, _equivalences(course.term, int(end["shift"])))

    def _walk_back(self, state: State, signs: Array, random: Random) -> list[State]:
        """The states of a walk that ends on the given one, from the term's first layer on."""
        course, states = self.course, [state]
        lanes = np.flatnonzero(signs)
        signs = signs.astype(object)
        for number, cut in zip(reversed(course.numbers), reversed(self.cuts[:-1])):
            layers, (profile, offset) = course.layers[number % 2], states[-1]
            options = slice(*layers.first[profile : profile + 2])
            above, offsets = layers.above[options], offset - layers.crossing[options].astype(int)
            closed = layers.closed[options] if number % 2 == ROW else np.zeros_like(offsets)
            is_open = turned(closed, -offsets, course.gaps.pairs)[:, None] & self.marks[lanes] == 0
            walks = cut.at(above[:, None], offsets[:, None], lanes) * is_open
            chosen = choose(random, list(accumulate(walks @ signs[lanes])))
            states.append((above[chosen], offsets[chosen]))
            lanes = lanes[is_open[chosen]]
        if course.term.is_half:
            starts, (profile, offset) = self.fan.starts, states[-1]
            starts = starts[(starts["profile"] == profile) & (starts["offset"] == offset)]
            is_open = starts["closed"][:, None] & self.marks[lanes] == 0
            start = starts[choose(random, list(accumulate(is_open.astype(object) @ signs[lanes])))]
            states.append((start["outer"], start["outer_offset"]))
        return states[::-1]

    def _arcs(self, states: list[State]) -> Iterator[Arc]:
        """Within a layer, each pair takes one step or, in a row, perhaps none."""
        block = self.course.block
        columns = [block.columns(*state).tolist() for state in states]
        symbols = [block.symbols[profile].tolist() for profile, _ in states]
        for i in range(len(states) - 1):
            y, kind = divmod(self.course.term.first + i, 2)
            for x, to in zip(columns[i], columns[i + 1]):
                if kind == ROW:
                    yield from [Arc(x, y, to - x, 0)] if to != x else ()
                elif symbols[i][x % block.width] == PASSING:
                    yield Arc(x, y - 1, 0, 2)
                else:
                    yield Arc(x, y, to - x, 2 if symbols[i + 1][to % block.width] == PASSING else 1)


def _equivalences(term: Term, shift: int) -> list[Equivalence]:
    """Moves that take the arcs of a walk to all the others."""
    moves = {
        Kind.TRANSLATION: Equivalence(-shift, -term.rows, (1, 1)),
        Kind.MIRROR: Equivalence(0, -term.rows, (1, 1)),
        Kind.GLIDE: Equivalence(shift, -term.rows, (-1, 1)),
        Kind.UPSIDE_DOWN: Equivalence(-shift, term.first, (1, -1)),
        Kind.HALF_TURN: Equivalence(shift, term.first, (-1, -1)),
    }
    return [moves[term.kind], Equivalence(term.width, 0, (1, 1))]


def _completed(period: Period, arcs: Iterable[Arc], equivalences: list[Equivalence]) -> Ground:
    found: set[Arc] = set()
    while new := {arc.wrapped(period) for arc in arcs} - found:
        found |= new
        arcs = [equivalence(arc) for arc in new for equivalence in equivalences]
    return Ground(period, frozenset(found))
