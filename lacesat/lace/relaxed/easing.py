"""Easing a relaxed drawing into one for a pricking: no arc points upwards, and no pins crowd.

The springs stay, and penalties are added for arcs that rise, for stitches that are close across a
hole, and for holes that are flat or bend inwards. Some arcs can do no better than lie level, as the
rows of cloth do. So an arc that still rises is asked for that much more descent in the next round
(an augmented Lagrangian). Gradients are complex: d/dx + d/dy j.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize
from scipy.sparse import coo_array, csr_array

from lacesat.lace.relaxed.checks import crossing_hole, least_gap, upward_arcs
from lacesat.lace.relaxed.relaxing import AREA, arc_matrix
from lacesat.model.faces import Boundary, hole_boundaries
from lacesat.structure.stitch_layout import StitchLayout

PIN_GAP = 1.0
"""No two stitches are closer than so many rows, as on the lattice. At an edge any can get a pin."""
_WANTED_GAP, _HOLE_HEIGHT = 1.1, 0.8
_REACH = 6
"""Stitches so many arcs apart round a hole are kept from each other."""
_AGAINST_CROWDING = _AGAINST_DENTS = 30
_AGAINST_RISING, _ROUNDS = 300, 8

Row = Sequence[tuple[int, int]]
"""A sum of arcs, each as its side and a sign."""


def _sums(rows: Sequence[Row], arcs: csr_array) -> csr_array:
    places, sides, signs = zip(*((i, *term) for i, row in enumerate(rows) for term in row))
    return coo_array((signs, (places, sides)), (len(rows), arcs.shape[0])).tocsr() @ arcs


def _chords(holes: list[Boundary]) -> list[Row]:
    """From each corner of a hole to the next few."""
    return [
        [hole[(i + step) % len(hole)] for step in range(steps)]
        for hole in holes
        for i in range(len(hole))
        for steps in range(1, 1 + min(_REACH, len(hole) // 2))
    ]


class _Energy:
    """Of the places and `across`, as real numbers. `down` follows, since the area is fixed."""

    def __init__(self, layout: StitchLayout, stiffness: Sequence[float]) -> None:
        self.area, self.stiffness = AREA * len(layout.places), np.array(stiffness)
        self.arcs, holes = arc_matrix(layout.links, layout.shifts), hole_boundaries(layout.links)
        self.chords = _sums(_chords(holes), self.arcs)
        self.heights = _sums([[arc for arc in hole if arc.sign > 0] for hole in holes], self.arcs)
        self.into, self.out_of = (
            _sums([[hole[i - back]] for hole in holes for i in range(len(hole))], self.arcs)
            for back in (1, 0)
        )

    def points(self, numbers: np.ndarray) -> np.ndarray:
        return np.append(numbers[::2] + 1j * numbers[1::2], 1j * self.area / numbers[-2])

    def __call__(
        self, numbers: np.ndarray, descents: np.ndarray, against_rising: float
    ) -> tuple[float, np.ndarray]:
        points = self.points(numbers)
        arcs, chords, into, out_of = (
            matrix @ points for matrix in (self.arcs, self.chords, self.into, self.out_of)
        )
        lengths = np.abs(chords) + 1e-12
        rise = np.maximum(descents - arcs.imag, 0)
        crowding = np.maximum(_WANTED_GAP - lengths, 0)
        flatness = np.maximum(_HOLE_HEIGHT - self.heights @ points.imag, 0)
        dent = np.maximum(-(into.conj() * out_of).imag, 0)
        energy = self.stiffness @ np.abs(arcs) ** 2
        energy += against_rising * rise @ rise + _AGAINST_CROWDING * crowding @ crowding
        energy += _AGAINST_DENTS * (dent @ dent + flatness @ flatness)
        slope = self.arcs.T @ (self.stiffness * arcs - 1j * against_rising * rise)
        slope -= self.chords.T @ (_AGAINST_CROWDING * crowding * chords / lengths)
        slope -= self.heights.T @ (1j * _AGAINST_DENTS * flatness)
        push = 1j * _AGAINST_DENTS * dent
        slope += self.into.T @ (push * out_of) - self.out_of.T @ (push * into)
        slope[-2] -= slope[-1].imag * self.area / numbers[-2] ** 2
        return energy, 2 * slope[:-1].view(float)


def _spread(layout: StitchLayout) -> StitchLayout:
    scale = max(1, PIN_GAP / least_gap(layout))
    places = [scale * place for place in layout.places]
    return replace(layout, places=places, across=scale * layout.across, down=scale * layout.down)


def eased(layout: StitchLayout, stiffness: Sequence[float]) -> StitchLayout:
    """A relaxed drawing is kept if it will do. Pins that still crowd are parted by enlarging it.

    Where rows of opposite directions hold holes within them, some arc must rise, or the holes
    would be flat. Then rising is merely made costly.
    """
    if not upward_arcs(layout) and least_gap(layout) > PIN_GAP - 1e-9:
        return layout
    energy, level = _Energy(layout, stiffness), np.zeros(len(layout.links))

    def settled(start: StitchLayout, *rising: object) -> StitchLayout:
        numbers = np.array([*start.places, start.across]).view(float)
        bounds = [(None, None)] * (len(numbers) - 2) + [(0.1, None), (None, None)]
        numbers = minimize(energy, numbers, rising, "L-BFGS-B", jac=True, bounds=bounds).x
        *places, across, down = energy.points(numbers).tolist()
        return replace(layout, places=places, across=across, down=down)

    found = gentle = settled(layout, level, 1)
    descents = level
    for _ in range(_ROUNDS):
        if not upward_arcs(found := settled(found, descents, _AGAINST_RISING)):
            break
        descents = np.maximum(descents - np.array(found.arcs).imag, 0)
    is_open = (energy.heights @ np.imag([*found.places, found.across, found.down])).min() > 0.3
    choices = [found, gentle] if is_open else [gentle]
    return _spread(next((one for one in choices if crossing_hole(one) is None), layout))
