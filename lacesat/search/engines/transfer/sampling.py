r"""Drawing a ground uniformly at random from the numbers of walks, by the recursive method.

The counts at every cut are kept, and a walk is drawn from its end back to its start. Each layer is
chosen in proportion to the number of ways to complete a connected ground through it. That number is
the inclusion-exclusion sum (see cases.py) over the sets of gaps that the chosen layers leave open.

    cut above      3 walks     1 walk
                         \     /              the left layer is chosen 3 times in 4
    cut below        the current state

If only some numbers of vertices are wanted, one of them is drawn together with the end. Each layer
is then chosen by the walks that have just the vertices which are still missing.

This samples one family's grounds from one start. In the method of Dixon and Wilf, the caller first
draws those in proportion to their part of Burnside's sum.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import accumulate, product
from random import Random
from typing import NamedTuple

import numpy as np

from lacesat.model.arc import Arc
from lacesat.model.equivalence import Equivalence
from lacesat.model.ground import Ground
from lacesat.model.period import Period
from lacesat.search.engines.transfer import kernel
from lacesat.search.engines.transfer.arcs import Phase
from lacesat.search.engines.transfer.cases import Ends, Family, nodes_of
from lacesat.search.engines.transfer.cells import DIGIT_BITS, LANES
from lacesat.search.engines.transfer.counts import Counts
from lacesat.search.engines.transfer.graph import BELOW_ROW, BROKEN, CUTS
from lacesat.search.engines.transfer.profiles import Array
from lacesat.search.engines.transfer.terms import ROW, EquivalenceType
from lacesat.search.engines.transfer.walks import Room


def weighted_index(random: Random, totals: list[int]) -> int:
    """Draw an index in exact proportion to some integer weights, given their running totals."""
    return bisect_right(totals, random.randrange(totals[-1]))


class _Cut(NamedTuple):
    """A copy of the counts at one cut, with a lane for each open set."""

    number: int
    """ABOVE_ROW or BELOW_ROW, which is also the kind of the layer below."""
    spans: Array
    """The low, high and base of each span, by power and by node."""
    digits: Array
    """By cell, by lane and by digit. The last cell is 0."""
    scales: Array
    """What each digit is worth."""

    @classmethod
    def of(cls, number: int, counts: Counts, shape: tuple[int, int], lanes: int) -> "_Cut":
        """Copy the first `lanes` lanes of some counts, whose spans have this shape."""
        _, _, cells, planes, is_wide = counts.state.item()
        words = counts.wide if is_wide else counts.narrow
        words = words[: planes * cells * LANES].reshape(planes, cells, LANES)[:, :, :lanes]
        places = list(product(range(planes), range(1 + is_wide)))
        digits = np.zeros((cells + 1, lanes, len(places)), np.uint32)
        for i, (plane, half) in enumerate(places):
            digits[:-1, :, i] = words[plane] >> (DIGIT_BITS * half)  # keeps the low 32 bits
        scales = np.array([1 << DIGIT_BITS * (plane + half) for plane, half in places], object)
        spans = counts.spans[: shape[0] * shape[1]]
        spans = np.column_stack([spans["low"], spans["high"], spans["base"]])
        return cls(number, spans.reshape(*shape, 3), digits, scales)

    def connected(self, nodes: Array, offsets: Array, powers: Array, signs: Array) -> list[int]:
        """Return the running total of the connected walks to some states.

        `signs` has a row for each state, with 0 for a set that the rest of the walk closes.
        """
        low, high, base = self.spans[np.maximum(powers, 0), nodes].T
        is_reached = (low <= offsets) & (offsets <= high) & (powers >= 0)
        digits = self.digits[np.where(is_reached, base + offsets, -1)]
        return list(accumulate(np.einsum("sl,sld->sd", signs, digits) @ self.scales))


@dataclass
class _Walk:
    """A walk that is being drawn, from its end upwards."""

    nodes: list[int]
    moves: list[int]
    offset: int
    power: int
    """The offset and the power that the rest of the walk must arrive with."""
    signs: Array
    """The sign of each open set, or 0 if a layer so far closes one of its gaps."""


class WalkSampler:
    """Draws from the grounds of one family."""

    def __init__(self, family: Family, vertices: range | None) -> None:
        self.family = family
        self.graph = graph = family.graph
        self.course = family.course(vertices)
        self._room = Room(graph, self.course)
        self._alive = {gaps: family.alive(gaps)[BELOW_ROW] for gaps in family.signs}
        self._layers_into = lru_cache(maxsize=10_000)(graph.layers_into)

    def grounds(self, period: Period, start: int, randoms: Iterable[Random]) -> Iterator[Ground]:
        """Draw a ground with each generator, from the walks that begin with the profile `start`.

        Half a walk may begin anywhere.
        """
        family = self.family
        course = self.course
        if family.term.is_half_walk:
            tops, bottoms = family.half_walk_ends(self.graph, course)
            open_sets = list(family.signs)
        else:
            nodes = nodes_of(self.graph, BELOW_ROW, np.array([start, family.images.profile[start]]))
            tops, bottoms = (Ends(np.array([node]), *np.zeros((4, 1), np.int64)) for node in nodes)
            open_sets = [gaps for gaps, alive in self._alive.items() if alive[nodes[0]]]
        sets = np.array(open_sets)
        signs = np.array([family.signs[gaps] for gaps in open_sets])
        cuts = self._cuts(tops, sets)

        # Each end is tried with each wanted power.
        wanted = np.arange(course.least_power, course.powers)
        which = np.repeat(np.arange(len(bottoms.nodes)), len(wanted))
        ends = Ends(*(field[which] for field in bottoms))
        powers = np.tile(wanted, len(bottoms.nodes)) - ends.powers
        end_signs = signs * (ends.closed[:, None] & sets == 0)
        totals = cuts[-1].connected(ends.nodes, ends.offsets, powers, end_signs)
        for random in randoms:
            i = weighted_index(random, totals)
            walk = _Walk([ends.nodes[i]], [], ends.offsets[i], powers[i], end_signs[i])
            for cut in reversed(cuts[:-1]):
                self._step_back(walk, cut, sets, random)
            profiles = [self.graph.profiles[c.number][n] for c, n in zip(cuts, walk.nodes[::-1])]
            moves = walk.moves[::-1]
            if family.term.is_half_walk:
                images = family.images.profile
                profiles = [images[profiles[0]], *profiles, images[profiles[-1]]]
                moves = [tops.moves[_draw_top(walk, tops, sets, random)], *moves, ends.moves[i]]
            offsets = np.cumsum([0, *moves])
            yield _ground(family, period, np.array(profiles), offsets)

    def _cuts(self, tops: Ends, sets: Array) -> list[_Cut]:
        """Count the walks to each cut but the broken ones, for each of some open sets."""
        groups = [
            self._room.run(partial(self._try_cuts, tops, sets[i : i + LANES]))
            for i in range(0, len(sets), LANES)
        ]
        return [
            same[0]._replace(digits=np.hstack([cut.digits for cut in same]))
            for same in zip(*groups)
        ]

    def _try_cuts(self, tops: Ends, sets: Array, room: tuple[Counts, ...]) -> list[_Cut]:
        """Do as `_cuts` does for up to LANES sets, or return nothing if the room is too small."""
        course = self.course
        lanes = (tops.closed[:, None] & sets == 0) @ (1 << np.arange(len(sets)))
        cuts = []
        for position in range(course.length + 1):
            number = (course.first + position) % CUTS
            nodes = len(self.graph.profiles[number])
            counts = room[position % 2]
            if position == 0:
                has_room = kernel.sow(counts, nodes, tops.seeds(lanes), course)
            else:
                layers = self.graph.down[number - 1]
                has_room = kernel.advance(
                    layers, room[1 - position % 2], counts, nodes, course, sets
                )
            if not has_room:
                return []
            if number != BROKEN:
                cuts.append(_Cut.of(number, counts, (course.powers, nodes), len(sets)))
        return cuts

    def _step_back(self, walk: _Walk, cut: _Cut, sets: Array, random: Random) -> None:
        """Extend a walk upwards by a layer from this cut."""
        nodes, moves, closed = self._layers_into(cut.number, int(walk.nodes[-1]))
        offsets = walk.offset - moves * self.course.tracks_offset
        powers = walk.power - np.bitwise_count(closed).astype(int) * self.course.power_per_vertex
        signs = walk.signs * (closed[:, None] & sets == 0)
        i = weighted_index(random, cut.connected(nodes, offsets, powers, signs))
        walk.nodes.append(nodes[i])
        walk.moves.append(moves[i])
        walk.offset = offsets[i]
        walk.power = powers[i]
        walk.signs = signs[i]


def _draw_top(walk: _Walk, tops: Ends, sets: Array, random: Random) -> int:
    """Draw the layer above half a walk, and return its index in `tops`."""
    is_here = (tops.nodes == walk.nodes[-1]) & (tops.offsets == walk.offset)
    fitting = np.flatnonzero(is_here & (tops.powers == walk.power))
    weights = (tops.closed[fitting, None] & sets == 0) @ walk.signs
    return int(fitting[weighted_index(random, weights.cumsum().tolist())])


def _arcs(family: Family, profiles: Array, offsets: Array) -> Iterator[Arc]:
    """Yield the arcs of a walk, by following each pair from each cut to the next.

    A long arc is yielded once for each of its rows.
    """
    table = family.block.profiles
    columns, phases = (part.tolist() for part in table.placed(profiles, offsets))
    for i in range(len(profiles) - 1):
        y, kind = divmod(family.term.first + i, 2)
        for x, above, next_x, below in zip(columns[i], phases[i], columns[i + 1], phases[i + 1]):
            if kind == ROW:
                if next_x != x:
                    yield Arc(x, y, next_x - x, 0)
            elif above:
                yield _passing(table.phases[above], x, y)
            elif below:
                yield _passing(table.phases[below], next_x, y + 1)
            else:
                yield Arc(x, y, next_x - x, 1)


def _passing(phase: Phase, x: int, y: int) -> Arc:
    """Return the arc that passes the row y in the column x with this phase."""
    return Arc(x - phase.columns, y - phase.done, phase.dx, phase.dy)


def _ground(family: Family, period: Period, profiles: Array, offsets: Array) -> Ground:
    """Return the ground of a walk that begins at the offset 0: its arcs, and all their images."""
    term = family.term
    # The equivalence takes the first state to the last, or in half a walk to the second.
    image = int(offsets[1 if term.is_half_walk else -1])
    shift = term.shift + image - int(family.images.offset[profiles[0]])
    by_kind = {
        EquivalenceType.TRANSLATION: Equivalence(-shift, -term.rows, (1, 1)),
        EquivalenceType.MIRROR: Equivalence(0, -term.rows, (1, 1)),
        EquivalenceType.GLIDE: Equivalence(shift, -term.rows, (-1, 1)),
        EquivalenceType.UPSIDE_DOWN: Equivalence(-shift, term.first, (1, -1)),
        EquivalenceType.HALF_TURN: Equivalence(shift, term.first, (-1, -1)),
    }
    # An equivalence that takes each arc to itself is left out, to save time.
    generators = [
        each
        for each in (by_kind[term.kind], Equivalence(term.width, 0, (1, 1)))
        if (*period.wrap(each.x, each.y), each.flip) != (0, 0, (1, 1))
    ]
    arcs: Iterable[Arc] = _arcs(family, profiles, offsets)
    found: set[Arc] = set()
    while new := {arc.wrapped(period) for arc in arcs} - found:
        found |= new
        arcs = [equivalence(arc) for arc in new for equivalence in generators]
    return Ground(period, frozenset(found))
