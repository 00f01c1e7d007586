"""Checks of a graph's layout: arcs that cross or point upwards, and stitches that lie too close.

Points and vectors are complex numbers, x + yj, with y downwards. A hole is a face of the graph.
"""

from itertools import product

import numpy as np
from scipy.spatial import KDTree

from lacesat.model.faces import hole_boundaries
from lacesat.structure.stitch_layout import StitchLayout

_TINY = 1e-9
LEVEL = 1e-3
"""An arc that rises by less than this many rows counts as level."""


def _cross(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Return the two-dimensional cross products of two arrays of vectors."""
    return np.asarray((first.conj() * second).imag)


def _is_simple(steps: np.ndarray) -> bool:
    """Return whether the polygon with these edge vectors is simple and runs clockwise."""
    corners = np.cumsum(steps) - steps
    for i, step in enumerate(steps):
        starts, others = (np.roll(array, -i)[1:] for array in (corners - corners[i], steps))
        # The nearest that any corner comes to this edge, other than its own two.
        along = np.clip((starts[1:] * step.conj()).real / max(abs(step) ** 2, _TINY), 0, 1)
        if np.abs(starts[1:] - along * step).min() < _TINY:
            return False
        # Two edges cross if each has its ends on opposite sides of the other.
        straddles = _cross(step, starts) * _cross(step, starts + others) < -(_TINY**2)
        is_straddled = _cross(others, starts) * _cross(others, starts - step) < -(_TINY**2)
        if (straddles & is_straddled)[1:-1].any():
            return False
    # The shoelace formula: the signed area gives the direction.
    return bool(_cross(corners, steps).sum() > 0)


def crossing_hole(layout: StitchLayout) -> int | None:
    """Return the top stitch of a hole that crosses itself or is inside out, or None.

    If there is no such hole, the holes cover the plane exactly once, and so no two arcs cross.
    """
    for stitch, hole in enumerate(hole_boundaries(layout.links)):
        if not _is_simple(np.array([sign * layout.arcs[side] for side, sign in hole])):
            return stitch
    return None


def upward_arcs(layout: StitchLayout) -> int:
    """Count the arcs of one repeat that point upwards."""
    return sum(arc.imag < -LEVEL for arc in layout.arcs)


def least_gap(layout: StitchLayout) -> float:
    """Return the least distance between two stitches, in the same or neighbouring repeats."""
    own = np.array([layout.wrapped(stitch) for stitch in range(len(layout.places))])
    shifts = (i * layout.cell[0] + j * layout.cell[1] for i, j in product((0, -1, 1), repeat=2))
    points = np.concatenate([own + shift for shift in shifts]).view(float).reshape(-1, 2)
    return float(KDTree(points).query(points[: len(own)], 2)[0][:, 1].min())
