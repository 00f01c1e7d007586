"""Listing the layers: every way to get from the profile of one cut to that of the next.

A *row* layer holds the vertices and horizontal arcs of one row, and an *inter-row* layer what lies
between two rows. Either is a map of the pairs that keeps their order. Each pair in turn picks a
step, or goes on with the long step that it is in:

    above       a b    c
    row          o --> o           pair b steps sideways, from its vertex with a to one with c
    below        a    b c

A layer is listed by depth-first search over the pairs. The profiles below are sorted, so those that
begin with the tokens chosen so far form a range, and the search turns back when that is empty.

**Two factors.** An inter-row layer is a left half and a right half, so there are far more layers
than halves. The halves are therefore listed instead, with a *broken profile* between them:

    pair      0   1   2   3
                    +---------     the tokens above, for the pairs of the right half
              ------+              the tokens below, for those of the left half

*Gap* i lies between the pairs i and i + 1. A vertex *closes* the gap between its two pairs.
"""

from typing import Any, NamedTuple

import numpy as np

from lacesat.search.engines.transfer.arcs import PARTS, VERTEX, Phase
from lacesat.search.engines.transfer.profiles import Array, Profiles, as_keys
from lacesat.search.engines.transfer.terms import INTER_ROW, ROW
from lacesat.support.compiled import compiled, inlined

_ANY = 1 << 10
"""Stands for any column."""


class Layers(NamedTuple):
    """The layers that lead from one cut to a neighbouring one, in compressed sparse row form."""

    first: Array
    """The layers from profile p are those from first[p] up to first[p + 1]."""
    target: Array
    """The profile that each layer leads to."""
    move: Array
    """What each layer adds to the offset."""
    closed: Array
    """For each row layer, a mask of the gaps that it closes. Empty for inter-row layers."""

    @classmethod
    def empty(cls, sources: int, count: int, is_row: bool) -> "Layers":
        """Return room for `count` layers from so many profiles."""
        return cls(
            np.zeros(sources + 1, np.int64),
            np.empty(count, np.uint32),
            np.empty(count, np.int8),
            np.empty(count if is_row else 0, np.int64),
        )

    def fitted(self) -> "Layers":
        """Return the layers without the room that was left over."""
        count = self.first[-1]
        return Layers(self.first, self.target[:count], self.move[:count], self.closed[:count])

    def sources(self) -> Array:
        """Return the profile that each layer leads from."""
        return np.repeat(np.arange(len(self.first) - 1), np.diff(self.first))


@inlined
def layers_from(layers: Any, source: int) -> range:
    """Return a profile's layers. Unsigned indices spare Numba's test for a negative one."""
    return range(np.uint64(layers.first[source]), np.uint64(layers.first[source + 1]))


class _Search(NamedTuple):
    """What the search for layers reads, and its stack, which has an entry for each pair."""

    is_row: bool
    width: int
    fractions: Array
    first_choice: Array
    """A pair with the phase p has the choices from first_choice[p] up to first_choice[p + 1]."""
    choices: Array
    distances: Array
    """What each choice adds to a pair's token, and to its place."""
    depth: int
    """How many pairs choose."""
    above: Array
    """The tokens of the profiles above."""
    above_centres: Array
    below: Array
    """The tokens of the profiles below, transposed."""
    below_centres: Array
    ranges: Array
    """For each profile above: the range of those below, and the column of their pair 0 or ANY."""
    choices_from: Array
    choices_to: Array
    chosen: Array
    """Each pair's range of choices, and the next one to try."""
    low: Array
    high: Array
    """The profiles below from low[i] up to high[i] fit the choices of the pairs before pair i."""
    start: Array
    end: Array
    """Each pair's place above and below, in PARTS. Two more pairs follow, one width on."""


@inlined
def _first_at_least(tokens: Array, low: int, high: int, token: int) -> int:
    """Find by bisection where a token belongs in a sorted range."""
    while low < high:
        middle = (low + high) >> 1
        if tokens[middle] < token:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def _room_before(search: Any, pair: int) -> int:
    """Return how far apart in a row a pair and the one before it stay. They meet if it is 0."""
    left = max(search.start[pair - 1], search.end[pair - 1])
    return int(min(search.start[pair], search.end[pair]) - left)


@inlined
def _fits(search: Any, source: int, pair: int) -> bool:
    """Say whether a pair's choice agrees with those before it.

    Between rows, the profile below has the pairs in order, so two must only not be the same arc.
    In a row, a pair meets a neighbour at each of its vertices, of which it has up to two.
    """
    start = search.start
    end = search.end
    if pair == 0:
        return True
    if not search.is_row:
        return bool(start[pair] != start[pair - 1] or end[pair] != end[pair - 1])
    room = _room_before(search, pair)
    if room < 0 or pair == 1:
        return room >= 0
    before = pair - 1
    passes = search.above[source, before % search.above.shape[1]] % len(search.fractions) > 0
    vertices = 0 if passes else 1 if start[before] == end[before] else 2
    return int(room == 0) + int(_room_before(search, before) == 0) == vertices


@inlined
def _fits_round_the_torus(search: Any, source: int, pairs: int) -> bool:
    """Say whether the last pair's choice agrees with the first one's, a width further on."""
    for pair in range(pairs, pairs + 2):
        search.start[pair] = search.start[pair - pairs] + PARTS * search.width
        search.end[pair] = search.end[pair - pairs] + PARTS * search.width
        if not _fits(search, source, pair):
            return False
    return True


@inlined
def _closed_gaps(search: Any, pairs: int) -> int:
    """Return the mask of the gaps whose two pairs meet in the row that is on the stack."""
    closed = 0
    for gap in range(pairs):
        closed |= int(_room_before(search, gap + 1) == 0) << gap
    return closed


@compiled
def _list_layers(search: Any, found: Any) -> None:
    """Fill in `found.first`, and as many layers as there is room for."""
    pairs = search.above.shape[1]
    phases = len(search.fractions)
    count = 0
    shift = 0  # the column of pair 0 below
    for source in range(len(search.above)):
        tokens = search.above[source]
        for pair in range(pairs):
            column, phase = divmod(tokens[pair], phases)
            search.start[pair] = PARTS * column + search.fractions[phase]
            search.choices_from[pair] = search.first_choice[phase]
            search.choices_to[pair] = search.first_choice[phase + 1]
        search.low[0], search.high[0], wanted_shift = search.ranges[source]
        pair = 0
        search.chosen[0] = search.choices_from[0]
        while pair >= 0:
            choice = search.chosen[pair]
            if choice == search.choices_to[pair]:
                pair -= 1
                continue
            search.chosen[pair] += 1
            search.end[pair] = search.start[pair] + search.distances[choice]
            if not _fits(search, source, pair):
                continue
            if pair == 0:
                shift = search.end[0] // PARTS
                if wanted_shift != _ANY and wanted_shift != shift:
                    continue
            token = tokens[pair] + search.choices[choice] - shift * phases
            low = _first_at_least(search.below[pair], search.low[pair], search.high[pair], token)
            if low == search.high[pair] or search.below[pair, low] != token:
                continue
            if pair + 1 < search.depth:
                high = _first_at_least(search.below[pair], low, search.high[pair], token + 1)
                pair += 1
                search.low[pair] = low
                search.high[pair] = high
                search.chosen[pair] = search.choices_from[pair]
            elif search.depth < pairs or _fits_round_the_torus(search, source, pairs):
                if count < len(found.target):
                    centre = shift + search.below_centres[low]
                    found.target[count] = low
                    found.move[count] = centre - search.above_centres[source]
                    if search.is_row:
                        found.closed[count] = _closed_gaps(search, pairs)
                count += 1
        found.first[source + 1] = count


def _successors(profiles: Profiles, kind: int, phase: Phase) -> list[tuple[int, Phase]]:
    """List where a layer can take a pair: how many PARTS it moves, and the phase it then has."""
    if kind == ROW:
        sideways = [dx for dx, dy in profiles.steps if dy == 0 and phase == VERTEX]
        return [(PARTS * dx, phase) for dx in (0, *sideways)]
    leaving = [Phase(dx, dy, 0) for dx, dy in profiles.steps if dy] if phase == VERTEX else [phase]
    return [
        (
            arc.travelled(1) - arc.travelled(),
            arc._replace(done=arc.done + 1) if arc.done + 1 < arc.dy else VERTEX,
        )
        for arc in leaving
    ]


def _listed(
    profiles: Profiles, kind: int, above: Array, below: Array, depth: int, ranges: Array | None
) -> Layers:
    """Search for the layers of one kind between two arrays of profiles, which they index.

    If only `depth` pairs choose, a target is the first profile that begins with their tokens.
    """
    phases = profiles.phases
    first_choice = [0]
    choices = []
    distances = []
    for index, phase in enumerate(phases):
        for distance, following in _successors(profiles, kind, phase):
            columns = (phase.fraction + distance) // PARTS
            choices.append(columns * len(phases) + phases.index(following) - index)
            distances.append(distance)
        first_choice.append(len(choices))
    search = _Search(
        kind == ROW,
        profiles.width,
        profiles.fractions,
        np.array(first_choice, np.int64),
        np.array(choices, np.int64),
        np.array(distances, np.int64),
        depth,
        profiles.tokens[above],
        profiles.centres[above],
        profiles.tokens[below].T.copy(),
        profiles.centres[below],
        np.tile([0, len(below), _ANY], (len(above), 1)) if ranges is None else ranges,
        *np.empty((7, profiles.pairs + 2), np.int64),
    )
    room = 64 * len(above)  # memory that is never written to costs nothing
    while True:
        found = Layers.empty(len(above), room, kind == ROW)
        _list_layers(search, found)
        if found.first[-1] <= room:
            return found.fitted()
        room = found.first[-1]


def row_layers(profiles: Profiles, chosen: Array) -> Layers:
    """Return the row layers between some profiles, which must be sorted."""
    return _listed(profiles, ROW, chosen, chosen, profiles.pairs, None)


def inter_row_halves(
    profiles: Profiles, above: Array, below: Array, split: int
) -> tuple[Layers, Layers]:
    """Return the inter-row layers as two factors, of which the first moves `split` pairs.

    Each layer is one path through both. The profiles `below` must be sorted.
    """
    left = _listed(profiles, INTER_ROW, above, below, split, None)
    sources = left.sources()
    shifts = left.move + profiles.centres[above][sources] - profiles.centres[below][left.target]

    # Left halves lead to one broken profile if they agree on all that a right half depends on.
    tokens = profiles.tokens[above].astype(np.int64)
    phases = len(profiles.phases)
    right_tokens = tokens[:, split:]
    right_column = right_tokens[:, :1].sum(axis=1) // phases
    shared_vertices = [
        tokens[:, split - 1] == tokens[:, split % profiles.pairs],
        tokens[:, -1] == tokens[:, 0] + profiles.width * phases,
    ]
    rest = np.column_stack([right_tokens - phases * right_column[:, None], *shared_vertices])
    rest_numbers = np.unique(as_keys(rest), return_inverse=True)[1]
    # In this order, neighbours on either side have neighbouring broken profiles, for the cache.
    keys = left.target.astype(np.int64) * _ANY + right_column[sources] - shifts
    keys = keys * len(above) + rest_numbers[sources]
    _, examples, broken = np.unique(keys, return_index=True, return_inverse=True)

    # The right halves are found by finishing one example of each broken profile.
    beginnings = as_keys(profiles.tokens[below, :split])
    low = left.target[examples]
    high = beginnings.searchsorted(beginnings, "right")[low]
    ranges = np.column_stack([low, high, shifts[examples]])
    right = _listed(profiles, INTER_ROW, above[sources[examples]], below, profiles.pairs, ranges)
    right.move[:] -= np.repeat(left.move[examples], np.diff(right.first))
    return left._replace(target=broken.astype(np.uint32)), right
