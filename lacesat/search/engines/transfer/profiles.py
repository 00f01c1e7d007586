"""The profiles of one width and one number of pairs, and their images under equivalences.

The torus is sliced just above and just below each row of points. The *profile* of such a *cut* says
where each pair crosses it, from pair 0 rightwards. Pair i + pairs is pair i again, one width on.
A pair's *phase* says whether it has a vertex there, or which long step it is passing in (see
arcs.py). Its *token* is column * len(phases) + the index of its phase. With the paper's steps there
are two phases, so on a width of 4:

    column     0     1     2     3
               o     o     |     .        pairs 1 and 2 share a vertex, and pair 3 passes
    tokens     0    2 2    5

Profiles that differ only by a shift sideways are stored once, with pair 0 in column 0. A *state* is
a profile and an *offset*, which is the mean column of its pairs, rounded down.
"""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from lacesat.model.steps import StepSet
from lacesat.search.engines.transfer import arcs
from lacesat.search.engines.transfer.arcs import PARTS, VERTEX, Phase
from lacesat.support.compiled import compiled, inlined

Array = np.ndarray


class Relabelling(NamedTuple):
    """A renumbering of the pairs: pair i becomes pair sign * i + shift. The sign -1 mirrors."""

    sign: int
    shift: int


class Images(NamedTuple):
    """Where an equivalence takes each profile's state with the offset 0."""

    profile: Array
    offset: Array


class _Search(NamedTuple):
    """What the search for profiles reads, and its stack, which has an entry for each pair."""

    width: int
    spacing: int
    least: Array
    """The least distance from each phase to each."""
    capacity: Array
    """For each token, how many arcs have room up to its place."""
    tokens: Array
    columns: Array
    phases: Array


@inlined
def _fits(search: Any, pair: int) -> bool:
    """Say whether a pair can stand right of all before it, and left of their repeats."""
    tokens = search.tokens
    if pair >= 2 and tokens[pair - 2] == tokens[pair]:  # a third arc at one vertex
        return False
    is_repeat = tokens[pair] == tokens[0] + search.width * len(search.least)
    if pair >= 2 and is_repeat and (tokens[pair - 1] == tokens[pair] or tokens[0] == tokens[1]):
        return False
    phase = search.phases[pair]
    for other in range(pair, -1, -1):
        distance = search.columns[pair] - search.columns[other]
        before = distance - search.least[search.phases[other], phase] if other < pair else 0
        after = search.width - distance - search.least[phase, search.phases[other]]
        if min(before, after) < 0 or (search.spacing == 2 and (before | after) & 1):
            return False
    return True


@compiled
def _list_profiles(search: Any, found: Array) -> int:
    """Count the profiles by depth-first search, and write as many as fit into `found`, in order."""
    tokens = search.tokens
    pairs = len(tokens)
    phases = len(search.least)
    count = 0
    pair = 0
    tokens[0] = -1
    while pair >= 0:
        tokens[pair] += 1
        repeat = tokens[0] + search.width * phases
        room = search.capacity[repeat] - search.capacity[tokens[pair]] + 2
        if tokens[0] == phases or tokens[pair] > repeat or pairs - pair > room:
            pair -= 1
            continue
        search.columns[pair], search.phases[pair] = divmod(tokens[pair], phases)
        if not _fits(search, pair):
            continue
        if pair + 1 < pairs:
            pair += 1
            tokens[pair] = tokens[pair - 1] - 1
            continue
        for i in range(pairs if count < len(found) else 0):
            found[count, i] = tokens[i]
        count += 1
    return count


def as_keys(tokens: Array) -> Array:
    """Turn each row of tokens into one string of bytes. The strings sort as the rows do."""
    return np.ascontiguousarray(tokens, ">u2").view(f"S{2 * tokens.shape[1]}").ravel()


class Profiles:
    """All the ways in which so many pairs can cross a row without crossing each other."""

    def __init__(self, steps: StepSet, width: int, pairs: int) -> None:
        self.steps = steps
        self.width = width
        self.pairs = pairs
        self.phases = arcs.phases(steps)
        self.fractions = np.array([phase.fraction for phase in self.phases])
        self.tokens = self._listed()
        """A row of tokens for each profile, in lexicographic order."""
        self.centres = self._offsets(self.tokens)
        """The offset of each profile as it is stored."""
        self._images: dict[tuple[Relabelling, bool], Images] = {}

    def __len__(self) -> int:
        return len(self.tokens)

    def _listed(self) -> Array:
        spacing = arcs.spacing(self.steps)
        least = [[arcs.least_distance(a, b, spacing) for b in self.phases] for a in self.phases]
        # A point has room for two arcs, and any other place for one.
        room = [2, *(np.diff(self.fractions) > 0)]
        capacity = np.tile(room, self.width + 2).cumsum()
        stack = np.empty((3, self.pairs), np.int64)
        search = _Search(self.width, spacing, np.array(least), capacity, *stack)
        count = _list_profiles(search, np.empty((0, self.pairs), np.int16))
        found = np.empty((count, self.pairs), np.int16)
        _list_profiles(search, found)
        return found

    def _offsets(self, tokens: Array) -> Array:
        """Return the offset of each row of tokens."""
        columns, phases = np.divmod(tokens, len(self.phases))
        places = PARTS * columns.sum(axis=1) + self.fractions[phases].sum(axis=1)
        return np.asarray(places // (PARTS * self.pairs))

    def placed(self, profile: Array, offset: Array | int) -> tuple[Array, Array]:
        """Return the column of each pair, and the index of its phase, for an array of states."""
        columns, phases = np.divmod(self.tokens[profile], len(self.phases))
        return columns + (offset - self.centres[profile])[:, None], phases

    @cached_property
    def _keys(self) -> Array:
        return as_keys(self.tokens)

    def images(self, relabelling: Relabelling, upside_down: bool = False) -> Images:
        """Return the profiles' images when the pairs are renumbered.

        A relabelling with the sign -1 also takes x to -x, and `upside_down` takes y to -y.
        """
        key = relabelling, upside_down
        if key not in self._images:
            if relabelling.shift == 0 or key == (Relabelling(1, 1), False):
                self._images[key] = self._looked_up(relabelling, upside_down)
            else:
                less = self.images(relabelling._replace(shift=relabelling.shift - 1), upside_down)
                turn = self.images(Relabelling(1, 1))
                offsets = less.offset + turn.offset[less.profile]
                self._images[key] = Images(turn.profile[less.profile], offsets)
        return self._images[key]

    def _looked_up(self, relabelling: Relabelling, upside_down: bool) -> Images:
        """Work out `images` from the tokens."""
        sign, shift = relabelling
        turns, pairs = np.divmod(sign * (np.arange(self.pairs) - shift), self.pairs)
        columns, phases = self.placed(np.arange(len(self)), 0)
        phases = phases[:, pairs]
        places = PARTS * (columns[:, pairs] + turns * self.width) + self.fractions[phases]
        flipped = [self.phases.index(_flipped(phase, sign, upside_down)) for phase in self.phases]
        columns = sign * places // PARTS
        tokens = (columns - columns[:, :1]) * len(self.phases) + np.array(flipped)[phases]
        profiles = self._keys.searchsorted(as_keys(tokens))
        return Images(profiles, self.centres[profiles] + columns[:, 0])


def _flipped(phase: Phase, x_sign: int, upside_down: bool) -> Phase:
    """Return a phase's image. An arc that is turned upside down is also reversed."""
    if upside_down and phase != VERTEX:
        return Phase(-x_sign * phase.dx, phase.dy, phase.dy - phase.done)
    return phase._replace(dx=x_sign * phase.dx)
