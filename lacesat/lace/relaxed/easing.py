"""Adjusting a relaxed layout for a pricking, so that no arc points upwards and no pins crowd.

It minimises the energy of the springs plus quadratic penalties, with L-BFGS-B. The penalties are
for arcs that rise, for stitches that are close across a hole (a face of the graph), and for holes
that are flat or not convex. Some arcs can do no better than lie level, as the rows of cloth do, and
a penalty alone leaves those rising a little. So an arc that still rises is asked for that much more
descent in the next round (an augmented Lagrangian method).

Points are complex, x + yj with y downwards, and so are gradients: d/dx + d/dy j. The layout repeats
by the two vectors `across` and `down`.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize
from scipy.sparse import coo_array, csr_array, vstack

from lacesat.lace.relaxed.checks import crossing_hole, least_gap, upward_arcs
from lacesat.lace.relaxed.relaxing import AREA, arc_matrix
from lacesat.model.faces import Boundary, hole_boundaries
from lacesat.structure.stitch_layout import StitchLayout

PIN_GAP = 1.0
"""The least distance between two stitches, in rows, as on the lattice. It holds for all stitches,
since at an edge any of them can get a pin.
"""
_WANTED_GAP, _HOLE_HEIGHT = 1.1, 0.8
_MAX_CHORD_ARCS = 6
"""Stitches up to this many arcs apart round a hole are pushed away from each other."""
_CROWDING_WEIGHT = _SHAPE_WEIGHT = 30
_RISING_WEIGHT, _ROUNDS = 300, 8

Row = Sequence[tuple[int, int]]
"""A signed sum of arcs. Each term is an arc's index (the side that it leaves by) and a sign."""


def _sum_matrix(rows: Sequence[Row], arcs: csr_array) -> csr_array:
    """Return the matrix that maps the points to the vector of each sum of arcs in `rows`."""
    places, sides, signs = zip(*((i, *term) for i, row in enumerate(rows) for term in row))
    return coo_array((signs, (places, sides)), (len(rows), arcs.shape[0])).tocsr() @ arcs


def _chords(holes: list[Boundary]) -> list[Row]:
    """Return the chords from each corner of each hole to its next few, as sums of arcs."""
    return [
        [hole[(i + step) % len(hole)] for step in range(steps)]
        for hole in holes
        for i in range(len(hole))
        for steps in range(1, 1 + min(_MAX_CHORD_ARCS, len(hole) // 2))
    ]


class _Energy:
    """The objective function: the energy of the springs plus the penalties.

    Its unknowns, `numbers`, are x and y of each stitch and then of `across`. `down` is vertical,
    and follows from the fixed area of the repeat. Each matrix maps the points to vectors: the
    `arcs`, the `chords` and `heights` of the holes, and the edges `into` and `out_of` each corner.
    """

    def __init__(self, layout: StitchLayout, stiffness: Sequence[float]) -> None:
        self.area, self.stiffness = AREA * len(layout.places), np.array(stiffness)
        self.arcs, holes = arc_matrix(layout.links, layout.shifts), hole_boundaries(layout.links)
        self.chords = _sum_matrix(_chords(holes), self.arcs)
        self.heights = _sum_matrix(
            [[arc for arc in hole if arc.sign > 0] for hole in holes], self.arcs
        )
        self.into, self.out_of = (
            _sum_matrix([[hole[i - back]] for hole in holes for i in range(len(hole))], self.arcs)
            for back in (1, 0)
        )
        # One product with all the matrices stacked is several times quicker than five products.
        matrices = self.arcs, self.chords, self.heights, self.into, self.out_of
        self._stacked = vstack(matrices, "csr", complex)
        self._transposed = self._stacked.T.tocsr()
        ends = np.cumsum([0, *(matrix.shape[0] for matrix in matrices)])
        self._parts = list(map(slice, ends, ends[1:]))

    def points(self, numbers: np.ndarray) -> np.ndarray:
        """Return the stitches' positions, followed by `across` and `down`, as complex numbers."""
        return np.append(numbers[::2] + 1j * numbers[1::2], 1j * self.area / numbers[-2])

    def __call__(
        self, numbers: np.ndarray, descents: np.ndarray, rising_weight: float
    ) -> tuple[float, np.ndarray]:
        """Return the energy and its gradient. `descents` is how far each arc should drop."""
        vectors = self._stacked @ self.points(numbers)
        arcs, chords, heights, into, out_of = (vectors[part] for part in self._parts)
        lengths = np.abs(chords) + 1e-12
        rise = np.maximum(descents - arcs.imag, 0)
        crowding = np.maximum(_WANTED_GAP - lengths, 0)
        flatness = np.maximum(_HOLE_HEIGHT - heights.imag, 0)
        concavity = np.maximum(-(into.conj() * out_of).imag, 0)
        energy = self.stiffness @ np.abs(arcs) ** 2
        energy += rising_weight * rise @ rise + _CROWDING_WEIGHT * crowding @ crowding
        energy += _SHAPE_WEIGHT * (concavity @ concavity + flatness @ flatness)
        push = 1j * _SHAPE_WEIGHT * concavity
        by_vector = [
            self.stiffness * arcs - 1j * rising_weight * rise,
            -_CROWDING_WEIGHT * crowding * chords / lengths,
            -1j * _SHAPE_WEIGHT * flatness,
            push * out_of,
            -push * into,
        ]
        gradient = self._transposed @ np.concatenate(by_vector)
        # The chain rule for `down`, which depends on the x of `across`.
        gradient[-2] -= gradient[-1].imag * self.area / numbers[-2] ** 2
        return energy, 2 * gradient[:-1].view(float)


def _enlarged(layout: StitchLayout) -> StitchLayout:
    """Scale a layout up, if need be, until no two stitches are closer than `PIN_GAP`."""
    scale = max(1, PIN_GAP / least_gap(layout))
    places = [scale * place for place in layout.places]
    return replace(layout, places=places, across=scale * layout.across, down=scale * layout.down)


def eased(layout: StitchLayout, stiffness: Sequence[float]) -> StitchLayout:
    """Return the layout adjusted for a pricking, or unchanged if it is already fit for one.

    Where rows that run in opposite directions enclose holes, some arc must rise, or those holes
    would be flat. Then rising gets only a light penalty. If every adjusted layout has a crossing,
    the given one is used. Pins that still crowd are parted by enlarging the whole.
    """
    if not upward_arcs(layout) and least_gap(layout) > PIN_GAP - 1e-9:
        return layout
    energy, level = _Energy(layout, stiffness), np.zeros(len(layout.links))

    def minimised(start: StitchLayout, *rising: object) -> StitchLayout:
        numbers = np.array([*start.places, start.across]).view(float)
        bounds = [(None, None)] * (len(numbers) - 2) + [(0.1, None), (None, None)]
        numbers = minimize(energy, numbers, rising, "L-BFGS-B", jac=True, bounds=bounds).x
        *places, across, down = energy.points(numbers).tolist()
        return replace(layout, places=places, across=across, down=down)

    found = gentle = minimised(layout, level, 1)
    descents = level
    for _ in range(_ROUNDS):
        if not upward_arcs(found := minimised(found, descents, _RISING_WEIGHT)):
            break
        descents = np.maximum(descents - np.array(found.arcs).imag, 0)
    is_open = (energy.heights @ np.imag([*found.places, found.across, found.down])).min() > 0.3
    choices = [found, gentle] if is_open else [gentle]
    return _enlarged(next((one for one in choices if crossing_hole(one) is None), layout))
