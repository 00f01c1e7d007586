"""The transfer operator of one term of Burnside's sum, and the boundary conditions of its walks.

The operator is the product of the transfer matrices of the term's layers. A *boundary* says in
which states a walk through them may start and end. (layers.py defines profiles, offsets, states and
drift, and terms.py the terms.) There are two cases.

A translation, a left-right mirror or a glide needs a trace, twisted by the equivalence. Each start
profile has a boundary of its own, whose walks must end on that profile's image:

    start       2 1 0 1
                  ...         2 * rows layers
    end         0 1 2 1       the start, here shifted by two columns

A top-bottom mirror or a half turn maps two layers to themselves, and the layers between them
determine the rest. Any upper one goes with any lower one, so a boundary holds many starts at once:

    outer       -------
                              layer `first`, which is its own image
    start       -------
                  ...         rows - 1 layers
    end         -------
                              layer `first + rows`, which is its own image
    outer       -------

The boundaries also enforce *conservation*: a ground's drift, the sum of its arcs' dx, must be 0.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lacesat.model.steps import StepSet
from lacesat.search.engines.transfer.estimates import MIN_FACTORED_WIDTH
from lacesat.search.engines.transfer.factors import Factor, inter_row_factors
from lacesat.search.engines.transfer.gaps import OpenSets, rotate_bits
from lacesat.search.engines.transfer.layers import Array, Block, LayerMatrix
from lacesat.search.engines.transfer.points import ARCS_OF_SYMBOL, INTER_ROW, ROW
from lacesat.search.engines.transfer.terms import EquivalenceType, Term, has_mirrors

BOUNDARY_STATE = np.dtype([
    ("profile", np.int64),
    ("offset", np.int64),
    # For half a walk only, the self-symmetric layer beyond the state: the gaps that it closes,
    # numbered by the pairs, and the state on its far side.
    ("closed_gaps", np.int64),
    ("outer_profile", np.int64),
    ("outer_offset", np.int64),
    # Read at ends only: how the term's equivalence permutes the gaps (see `OpenSets.permutation`),
    # and that equivalence's shift or axis.
    ("permutation", np.int64),
    ("shift", np.int64),
])  # fmt: skip
"""The record of a state in which a walk may start or end."""


def _boundary_states(**fields: Array | int) -> Array:
    """Build an array of BOUNDARY_STATE. The given fields broadcast, and the others are 0."""
    states = np.zeros(np.broadcast(*fields.values()).size, BOUNDARY_STATE)
    for name, values in fields.items():
        states[name] = values
    return states


class Boundary(NamedTuple):
    """A boundary condition: its walks lead from any of the `starts` to any of the `ends`."""

    multiplicity: int
    """How many boundaries this one stands for. They are images of it, and have the same count."""
    starts: Array
    ends: Array


@lru_cache(maxsize=1)
def _block_tables(steps: StepSet, width: int, pairs: int) -> tuple[Block, OpenSets, list[Factor]]:
    """Build a block, its open sets and its inter-row factors, which all its terms can share."""
    block = Block(steps, width, pairs)
    if width >= MIN_FACTORED_WIDTH:
        factors = inter_row_factors(steps, block)
    else:
        factors = [Factor.in_index_order(block.matrices[INTER_ROW])]
    return block, OpenSets(block, block.matrices), factors


class TransferOperator:
    """The matrices that the walks of one term and one number of pairs go through, in order.

    Given the numbers of `vertices` that are wanted within the term's width and rows, the walks are
    counted by their vertices, as polynomials in t (see vectors.py).
    """

    def __init__(
        self, steps: StepSet, term: Term, pairs: int, vertices: range | None = None
    ) -> None:
        self.steps, self.term = steps, term
        self.wanted_powers = range(1) if vertices is None else vertices
        """The powers of t whose coefficients are wanted. No higher one is computed."""
        self.counts_vertices = vertices is not None
        self.power_per_vertex = 2 if term.is_half_walk else 1
        """The power of t for a vertex between the starts and the ends. In half a walk it stands for
        its image too, whereas a vertex of a self-symmetric layer counts once."""
        self.block, self.open_sets, inter_row = _block_tables(steps, term.width, pairs)
        self.matrices = self.block.matrices
        """The layers that the term allows, indexed by ROW and INTER_ROW."""
        if term.kind == EquivalenceType.MIRROR:
            self.matrices = [m.filtered(self._is_mirror_symmetric(m)) for m in self.matrices]
            self.open_sets = OpenSets(self.block, self.matrices)
            inter_row = [Factor.in_index_order(self.matrices[INTER_ROW])]
        self.factors = [[Factor.in_index_order(self.matrices[ROW])], inter_row]
        """For each of `matrices`, the factors whose product it is."""
        self.layer_numbers = range(term.first, term.first + 2 * term.rows)
        """The layers between a boundary's starts and its ends. A layer's kind is its number % 2."""
        if term.is_half_walk:
            self.layer_numbers = range(term.first + 1, term.first + term.rows)

    def vertices_in(self, closed_gaps: Array) -> Array:
        """Return the numbers of vertices of the layers that close these gaps, or 0 if none count.

        Each vertex of a layer closes a gap of its own.
        """
        return np.bitwise_count(closed_gaps).astype(np.int64) * self.counts_vertices

    def boundaries(self, residue: int = 0, modulus: int = 1) -> Iterator[Boundary]:
        """Yield the boundaries whose start profile, as an integer, is `residue` modulo `modulus`.

        The boundaries of half a walk have many start profiles, and all belong to the residue 0.
        """
        if self.term.is_half_walk:
            if residue == 0:
                yield from self._half_walk_boundaries()
            return
        is_live = self.open_sets.live[0, self.term.first].astype(bool)
        multiplicities = self._start_multiplicities() * is_live
        is_wanted = self.block.profiles % modulus == residue
        for start in np.flatnonzero(multiplicities * is_wanted).tolist():
            yield self._boundary_from(start, int(multiplicities[start]))

    def _boundary_from(self, start: int, multiplicity: int) -> Boundary:
        """Return the boundary of a translation, mirror or glide that has this start profile."""
        block, term = self.block, self.term
        if term.kind == EquivalenceType.TRANSLATION:
            ends = self._translated_ends(start, block.profile_images(1, term.shift)[start])
        else:
            axes = range(term.width) if term.kind == EquivalenceType.GLIDE else [term.shift]
            images = [block.profile_images(-1, axis)[start] for axis in axes]
            ends = self._reflected_ends(start, np.array(images), np.array(axes))
        return Boundary(multiplicity, _boundary_states(profile=start), ends)

    def aligned(self, boundary: Boundary, set_index: int) -> tuple[Boundary, int]:
        """Shift a boundary sideways to give an open set its greatest mask, and return both anew.

        A shift renumbers the gaps, but changes no count of a translation or a glide. Other terms
        are left alone. All the sets of one gap thus become the same set, whose vectors need the
        same states and can share a batch. With 4 pairs, and ^ under the open gap:

            start     1   2   0   1      shifted by 3 columns      2   0   1   1
                        ^                                                        ^
            open set  {0}                                          {3}
        """
        may_shift = self.term.kind in (EquivalenceType.TRANSLATION, EquivalenceType.GLIDE)
        if not set_index or not may_shift:
            return boundary, set_index
        block, masks = self.block, self.open_sets.masks
        start, mask = int(boundary.starts["profile"][0]), int(masks[set_index])
        choices = []
        for shift, symbol in enumerate(block.symbols[start, ::-1].tolist()):
            choices.append((mask, shift))
            # One more column takes this symbol's arcs over the wrap-around, to the front.
            mask = rotate_bits(mask, ARCS_OF_SYMBOL[symbol], block.pairs)
        mask, shift = max(choices)
        shifted = self._boundary_from(block.profile_images(1, shift)[start], boundary.multiplicity)
        return shifted, int(masks.searchsorted(mask))

    def _start_multiplicities(self) -> Array:
        """Return how many start profiles each profile stands for.

        Shifting a start sideways changes no count, nor does mirroring it if that leaves the term's
        shift as it is. So the least profile of each orbit gets the orbit's size, and the rest get
        0. A MIRROR term has a fixed axis, and makes no use of this.
        """
        block, term = self.block, self.term
        if term.kind == EquivalenceType.MIRROR:
            return np.ones(len(block.profiles), np.int64)
        may_mirror = has_mirrors(self.steps) and 2 * term.shift % term.width == 0
        least = np.arange(len(block.profiles))
        for x_sign in (1, -1) if may_mirror else (1,):
            for shift in range(term.width):
                least = np.minimum(least, block.profile_images(x_sign, shift))
        return np.bincount(least, minlength=len(least))

    def _translated_ends(self, start: int, end: int) -> Array:
        """Return the profile `end` at the one offset that makes the drift 0, or no state at all."""
        block, shift = self.block, self.term.shift
        offset, remainder = divmod(block.column_sum[start] - block.column_sum[end], block.width)
        permutation = self.open_sets.permutation(1, block.pairs * shift // block.width)
        ends = _boundary_states(profile=end, offset=offset, permutation=permutation, shift=shift)
        return ends[:0] if remainder else ends

    def _reflected_ends(self, start: int, images: Array, axes: Array) -> Array:
        """Return the end states for a mirror or a glide, given the start's image in each axis.

        A glide may end at any offset, since the walk's mirror image follows and undoes its drift.
        Mirror-symmetric layers have no drift, so a mirror ends at the offset 0.
        """
        max_offset = len(self.layer_numbers) if self.term.kind == EquivalenceType.GLIDE else 0
        which, offsets = _at_each_offset(len(images), max_offset)
        r = self._pair_reflection(axes[which], start, images[which], offsets)
        permutation = self.open_sets.permutation(-1, r - 1)  # gap i goes to gap r - 1 - i
        return _boundary_states(
            profile=images[which], offset=offsets, permutation=permutation, shift=axes[which]
        )

    def _pair_reflection(
        self, axis: Array | int, profile: Array | int, image: Array, offset_sum: Array
    ) -> Array:
        """Return the r for which x -> axis - x takes pair i of one cut to pair r - i of another.

        The cuts show `profile` and its mirror `image`, and their offsets add up to `offset_sum`.
        """
        block = self.block
        excess = block.pairs * axis - block.column_sum[profile] - block.column_sum[image]
        return excess // block.width - offset_sum + block.pairs - 1

    def _drift(self, matrix: LayerMatrix, below: Array) -> Array:
        """Return the sum of the dx of each layer's arcs. `below` is `matrix.below()`."""
        column_sum, width = self.block.column_sum.astype(np.int16), np.int16(self.block.width)
        return column_sum[below] - column_sum[matrix.above] + matrix.winding * width

    def _is_mirror_symmetric(self, matrix: LayerMatrix) -> Array:
        """Say of each layer whether the term's left-right mirror maps it to itself."""
        images, below = self.block.profile_images(-1, self.term.shift), matrix.below()
        is_fixed = images == np.arange(len(images))
        return is_fixed[matrix.above] & is_fixed[below] & (self._drift(matrix, below) == 0)

    def _self_symmetric_layers(self, layer_number: int) -> LayerMatrix:
        """Return the layers of this number's kind that the top-bottom mirror or half turn fixes."""
        matrix, is_half_turn = (
            self.matrices[layer_number % 2],
            self.term.kind == EquivalenceType.HALF_TURN,
        )
        below = matrix.below()
        images = self.block.profile_images(-1 if is_half_turn else 1, self.term.shift)
        keep = images[matrix.above] == below
        if not is_half_turn:  # a top-bottom mirror negates a layer's drift
            keep &= self._drift(matrix, below) == 0
        return matrix.filtered(keep)

    def _half_walk_boundaries(self) -> Iterator[Boundary]:
        """Yield the one boundary of a top-bottom mirror, or the two of a half turn."""
        term, pairs = self.term, self.block.pairs
        top = self._self_symmetric_layers(term.first)
        bottom = self._self_symmetric_layers(self.layer_numbers.stop)
        if term.kind == EquivalenceType.UPSIDE_DOWN:
            # The mirror image undoes any drift, so the walk may end at any offset.
            starts = self._states_beside(top, *_at_each_offset(len(top.above), 0), is_start=True)
            which, offsets = _at_each_offset(len(bottom.above), term.rows)
            ends = self._states_beside(bottom, which, offsets, is_start=False)
            ends["permutation"] = self.open_sets.permutation(1, pairs * term.shift // term.width)
            yield Boundary(1, starts, ends)
            return
        # The ground is conserved if the half turns about the top layer and the bottom layer take
        # pair i to the same pair r - i. Adding 1 to every offset only renumbers the pairs, and
        # takes 2 from r. So r = 0 and r = 1 between them give each ground once.
        for r in (0, 1):
            starts = self._half_turn_states(top, r, is_start=True)
            ends = self._half_turn_states(bottom, r, is_start=False)
            ends["permutation"] = self.open_sets.permutation(-1, r - 1)
            yield Boundary(1, starts, ends)

    def _half_turn_states(self, matrix: LayerMatrix, r: int, is_start: bool) -> Array:
        """Return the states beside those layers whose half turn can take pair i to pair r - i."""
        r_at_offset_0 = self._pair_reflection(
            self.term.shift, matrix.above, matrix.below(), matrix.winding
        )
        which = np.flatnonzero(r_at_offset_0 % 2 == r)
        return self._states_beside(matrix, which, r_at_offset_0[which] // 2, is_start)

    def _states_beside(
        self, matrix: LayerMatrix, which: Array, offsets: Array, is_start: bool
    ) -> Array:
        """Return the start states below some self-symmetric layers, or the end states above them.

        `which` picks the layers from the matrix, and `offsets` has the offset above each pick.
        """
        above = matrix.above[which], offsets
        below = matrix.below()[which], offsets + matrix.winding[which]
        inner, outer = (below, above) if is_start else (above, below)
        states = _boundary_states(
            profile=inner[0], offset=inner[1], outer_profile=outer[0], outer_offset=outer[1]
        )
        states["shift"] = self.term.shift
        if len(matrix.closed_gaps):
            closed_gaps = matrix.closed_gaps[which]
            states["closed_gaps"] = rotate_bits(closed_gaps, -offsets, self.block.pairs)
        return states

    def relevant_open_sets(self, boundary: Boundary) -> Array:
        """Return the indices of the open sets (see gaps.py) that may add to a boundary's count.

        Such a set is live at one of the starts, and has a sign other than 0 at one of the ends.
        """
        open_sets, starts = self.open_sets, boundary.starts
        live = open_sets.live[:, self.layer_numbers.start % 2, starts["profile"]]
        can_start = (live >> (starts["offset"] % open_sets.pairs) & 1).any(axis=1)
        has_sign = open_sets.signs[:, np.unique(boundary.ends["permutation"])].any(axis=1)
        return np.flatnonzero(can_start & has_sign)


def _at_each_offset(count: int, max_offset: int) -> tuple[Array, Array]:
    """Combine each index below `count` with each offset from -max_offset to max_offset.

    >>> [side.tolist() for side in _at_each_offset(2, 1)]
    [[0, 0, 0, 1, 1, 1], [-1, 0, 1, -1, 0, 1]]
    """
    choices = 2 * max_offset + 1
    which, offsets = np.divmod(np.arange(count * choices), choices)
    return which, offsets - max_offset
