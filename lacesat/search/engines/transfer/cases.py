"""The walks that a term of Burnside's sum counts, and connectivity by inclusion and exclusion.

**Families.** An equivalence that fixes a ground renumbers its pairs. The grounds of one term, one
number of pairs and one such relabelling are a *family*, and are walks of one of two forms:

    a translation, a glide       start   ------          any profile
    or a left-right mirror               2 * rows layers
                                 end     ------          the start's image

    a top-bottom mirror          start   ======          below any layer that is its own image
    or a half turn                       rows - 1 layers
                                 end     ======          above any layer that is its own image

A ground is *conserved* if each pair comes back to itself after the period's rows. For a translation
and a half turn, that fixes the offset at the end. A mirror image undoes any drift by itself.

**Cases.** A gap that no vertex closes is *open*, and splits the lace. With three pairs:

    connected = all - (gap 0 open) - (gap 1 open) - (gap 2 open) + (gaps 0 and 1 open) + ...

Each bracket is a *case*: the walks in the part of the graph that keeps a set of gaps open. Few sets
allow any walk, and sets that are images of each other have equally many.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property, lru_cache
from math import gcd
from typing import NamedTuple

import numpy as np

from lacesat.model.steps import StepSet
from lacesat.search.engines.transfer.graph import ABOVE_ROW, BELOW_ROW, CUTS, Alive, Graph, Rule
from lacesat.search.engines.transfer.kernel import Course
from lacesat.search.engines.transfer.profiles import Array, Images, Profiles, Relabelling
from lacesat.search.engines.transfer.terms import ROW, EquivalenceType, Term, has_mirrors


class Block:
    """The graph of one width and one number of pairs, which all their terms share."""

    def __init__(self, steps: StepSet, width: int, pairs: int) -> None:
        self.pairs = pairs
        self.profiles = Profiles(steps, width, pairs)
        self.graph = Graph.of(
            self.profiles, np.arange(len(self.profiles)), (pairs + 1) // 2, Rule()
        )
        signs = (1, -1) if has_mirrors(steps) else (1,)
        self.relabellings = [Relabelling(sign, shift) for sign in signs for shift in range(pairs)]
        """The relabellings that map the graph to itself."""
        self._alive: dict[int, Alive] = {}

    def alive(self, gaps: int) -> Alive:
        """Return the nodes through which an endless walk can keep some gaps open."""
        if gaps not in self._alive:
            self._alive[gaps] = self.graph.trimmed(self.graph.everything(), Rule(gaps))
        return self._alive[gaps]

    def moved(self, gaps: int, relabelling: Relabelling) -> int:
        """Return the image of a mask of gaps. Gap i lies between the pairs i and i + 1."""
        sign, shift = relabelling
        if sign < 0:
            gaps = int(f"{gaps:0{self.pairs}b}"[::-1], 2)
        shift %= self.pairs
        return (gaps << shift | gaps >> (self.pairs - shift)) & ((1 << self.pairs) - 1)

    def keeping(self, gaps: int, relabellings: list[Relabelling]) -> list[Relabelling]:
        """Return those of some relabellings that map a set of gaps to itself."""
        return [each for each in relabellings if self.moved(gaps, each) == gaps]

    def least_images(self, relabellings: list[Relabelling]) -> Array:
        """Return each profile's least image under a group, which names its orbit."""
        return np.asarray(np.min([self.profiles.images(each).profile for each in relabellings], 0))

    @cached_property
    def open_sets(self) -> list[int]:
        """The masks of the sets of gaps that an endless walk can keep open, in rising order.

        Every subset of such a set is one too, so they are grown a gap at a time.
        """
        found = set() if self.graph.is_empty else {0}
        tried = {0}
        queue = [(0, self.graph.everything())] if found else []
        for subset, alive in queue:
            for gaps in (subset | 1 << gap for gap in range(self.pairs)):
                if gaps not in tried:
                    images = {self.moved(gaps, relabelling) for relabelling in self.relabellings}
                    tried |= images
                    left = self.graph.trimmed(alive, Rule(gaps))
                    if left[ABOVE_ROW].any():
                        found |= images
                        queue.append((gaps, left))
        return sorted(found)


block_of = lru_cache(maxsize=1)(Block)


class Case(NamedTuple):
    """A set of open gaps, which stands for all its images, and the graph that keeps it open."""

    gaps: int
    coefficient: int
    """Its sign in the sum, times the number of those images."""
    graph: Graph


class Ends(NamedTuple):
    """The states in which walks may begin, or may end, as parallel arrays.

    Beyond each end of half a walk lies a layer that is its own image. The last three fields are
    that layer's, and otherwise 0.
    """

    nodes: Array
    offsets: Array
    powers: Array
    closed: Array
    moves: Array

    def seeds(self, lane_masks: Array) -> Array:
        """Return the states as the kernel takes them."""
        return np.column_stack([self.nodes, self.offsets, self.powers, lane_masks])


class _OwnImages(NamedTuple):
    """The layers of one kind that are their own images, as parallel arrays."""

    profiles: Array
    offsets: Array
    """The state above each layer."""
    closed: Array
    moves: Array


class Family:
    """The grounds of one term and one block whose equivalence renumbers the pairs in one way."""

    def __init__(
        self, block: Block, term: Term, relabelling: Relabelling, weight: Fraction
    ) -> None:
        self.block = block
        self.term = term
        self.relabelling = relabelling
        self.weight = weight
        """How many grounds each walk stands for."""
        own = self._conjugate(Relabelling(1, 0))
        has_axis = term.kind in (EquivalenceType.MIRROR, EquivalenceType.HALF_TURN)
        self.free = [Relabelling(1, 0)] if has_axis else block.relabellings
        """The relabellings that may be applied to a walk. They would move a fixed axis."""
        self.symmetries = [each for each in self.free if self._conjugate(each) == own]
        """Those that map the family's walks to each other."""
        self.graph = block.graph
        if term.kind == EquivalenceType.MIRROR:
            # No whole layer may move the axis, so the left halves are made to be whole layers.
            rule = Rule(may_move=False)
            self.graph = Graph.of(block.profiles, self._on_the_axis(), block.pairs, rule)

    def _conjugate(self, by: Relabelling) -> Relabelling:
        """Return the family's relabelling as it reads once the pairs are renumbered by another."""
        sign, shift = self.relabelling
        return Relabelling(sign, (by.sign * shift + (1 - sign) * by.shift) % self.block.pairs)

    @cached_property
    def images(self) -> Images:
        """Where the term's equivalence takes each profile's state with the offset 0."""
        profiles, offsets = self.block.profiles.images(self.relabelling, self.term.is_half_walk)
        return Images(profiles, offsets + self.term.shift)

    def _on_the_axis(self) -> Array:
        """Return the profiles that have a state which the term's left-right mirror fixes."""
        profiles, offsets = self.images
        return np.flatnonzero((profiles == np.arange(len(profiles))) & (offsets % 2 == 0))

    def course(self, vertices: range | None) -> Course:
        """Return the layers from the starts to the ends, given the wanted numbers of vertices.

        In half a walk a vertex stands for its image too, unless its own layer is that image.
        """
        term = self.term
        powers = range(1) if vertices is None else vertices
        first = BELOW_ROW
        length = CUTS * term.rows
        if term.is_half_walk:
            first = BELOW_ROW if term.first == ROW else ABOVE_ROW
            inter_row_layers = (term.rows - term.first) // 2
            length = term.rows - 1 + inter_row_layers  # each of those has two halves
        return Course(
            first=first,
            length=length,
            tracks_offset=term.kind in (EquivalenceType.TRANSLATION, EquivalenceType.HALF_TURN),
            power_per_vertex=0 if vertices is None else 2 if term.is_half_walk else 1,
            least_power=powers.start,
            powers=powers.stop,
        )

    @cached_property
    def signs(self) -> dict[int, int]:
        """The sign in the sum of each open set that the equivalence maps to itself.

        The gaps of one orbit are open or closed together, so the sign is -1 for each orbit.
        """
        block = self.block
        found = {}
        for gaps in block.open_sets:
            if block.moved(gaps, self.relabelling) != gaps:
                continue
            if self.relabelling.sign > 0:
                orbits = gaps.bit_count() * gcd(self.relabelling.shift, block.pairs) // block.pairs
            else:  # an orbit has one gap or two, and the lesser is counted
                each = (gaps & 1 << gap for gap in range(block.pairs))
                orbits = sum(0 < gap <= block.moved(gap, self.relabelling) for gap in each)
            found[gaps] = (-1) ** orbits
        return found

    def alive(self, gaps: int) -> Alive:
        """Return the nodes through which an endless walk can keep some gaps open."""
        if self.graph is self.block.graph:
            return self.block.alive(gaps)
        return self.graph.trimmed(self.graph.everything(), Rule(gaps))

    def cases(self) -> Iterator[Case]:
        """Yield one of each orbit of open sets, unless it allows no walk."""
        for gaps, sign in self.signs.items():
            images = {self.block.moved(gaps, symmetry) for symmetry in self.symmetries}
            # The greatest mask has the last gap. The two halves are smallest if that stays open.
            if gaps == max(images):
                graph = self.graph.part(self.alive(gaps), Rule(gaps)) if gaps else self.graph
                if not graph.is_empty:
                    yield Case(gaps, sign * len(images), graph)

    def conjugates(self, symmetries: list[Relabelling]) -> list[Relabelling]:
        """Return what some relabellings turn the family's own into. All have equally many walks."""
        return sorted({self._conjugate(symmetry) for symmetry in symmetries})

    def ends_of(self, graph: Graph, starts: Array, relabelling: Relabelling) -> Array:
        """Return the node on which the whole walk from each start must end, at the offset 0."""
        profiles = graph.profiles[BELOW_ROW]
        images = self.block.profiles.images(relabelling).profile
        return profiles.searchsorted(images[profiles[starts]])

    @cached_property
    def _own_images(self) -> list[_OwnImages]:
        """The layers that a top-bottom mirror or a half turn fixes, at the start and the end."""
        top = self._own_images_of(self.term.first)
        return [top, self._own_images_of(1 - self.term.first) if self.term.rows % 2 else top]

    def _own_images_of(self, kind: int) -> _OwnImages:
        above = self.graph.profiles[kind]
        partners = nodes_of(self.graph, 1 - kind, self.images.profile[above])
        sources, moves, closed = self.graph.layers_between(kind, partners)
        # From the offset o, a layer leads to o + move. The image has ±o + images.offset.
        excess = self.images.offset[above[sources]] - moves
        fits = excess % 2 == 0 if self.term.kind == EquivalenceType.HALF_TURN else excess == 0
        return _OwnImages(above[sources[fits]], excess[fits] // 2, closed[fits], moves[fits])

    def half_walk_ends(self, graph: Graph, course: Course) -> tuple[Ends, Ends]:
        """Return where half a walk may begin and end, within a part of the family's graph."""

        def ends(layers: _OwnImages, cut: int, profiles: Array, offsets: Array) -> Ends:
            nodes = nodes_of(graph, cut, profiles)
            powers = np.bitwise_count(layers.closed).astype(int) * (course.power_per_vertex // 2)
            every = nodes, offsets * course.tracks_offset, powers, layers.closed, layers.moves
            return Ends(*(field[(nodes >= 0) & (powers < course.powers)] for field in every))

        top, bottom = self._own_images
        return (
            ends(top, course.first, self.images.profile[top.profiles], top.offsets + top.moves),
            ends(bottom, (course.first + course.length) % CUTS, bottom.profiles, bottom.offsets),
        )


def nodes_of(graph: Graph, cut: int, profiles: Array) -> Array:
    """Return the node that each profile has on one cut of a graph, or -1."""
    nodes = graph.profiles[cut].searchsorted(profiles)
    return np.where(np.append(graph.profiles[cut], -1)[nodes] == profiles, nodes, -1)


def families(steps: StepSet, term: Term, pairs: int) -> list[Family]:
    """Return the families that make up a term's grounds with so many pairs."""
    if term.kind in (EquivalenceType.TRANSLATION, EquivalenceType.UPSIDE_DOWN):
        # Any pair may be pair 0, and a walk may begin at any of `width` offsets.
        shift, rest = divmod(pairs * term.shift, term.width)
        relabellings = [] if rest else [Relabelling(1, shift)]
        weight = Fraction(term.width, pairs)
    else:
        # Taking the next pair as pair 0 lowers a mirror's shift by 2. So with its axis fixed, each
        # ground has one numbering in which that shift is 0 or 1.
        relabellings = [Relabelling(-1, 0), Relabelling(-1, 1)]
        weight = Fraction(1)
    if term.kind == EquivalenceType.GLIDE:
        # A walk fixes only the parity of the axis. With odd pairs, both shifts have equal counts.
        relabellings = relabellings[: gcd(2, pairs)]
        weight = Fraction(term.width, len(relabellings))
    if not relabellings or block_of(steps, term.width, pairs).graph.is_empty:
        return []
    return [Family(block_of(steps, term.width, pairs), term, each, weight) for each in relabellings]
