"""The most even drawing of a graph: each stitch at the mean of its four neighbours.

For any two vectors of the repeat, one linear system puts the stitches there, and no arcs cross
(Tutte's theorem, on a torus). The two vectors are then chosen so that the arcs spread evenly over
all directions, and the pairs run straight down. That drawing has every symmetry of the graph.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.linalg import splu

from lacesat.model.faces import Links
from lacesat.model.period import Point
from lacesat.structure.embedding import pair_cycles
from lacesat.structure.stitch_layout import StitchLayout

AREA = 2
"""Each stitch gets so many lattice squares, as in torchon."""


def _shifts(links: Links) -> list[Point]:
    """One lap of each pair is a repeat, but the last pair's right neighbours lie one across.

    It meets them in the repeat above, until it comes to the stitch where the first pair starts.
    """
    cycles = pair_cycles(links)
    repeats = [(0, 0)] * len(links)
    lap = -1
    for side in (side for side in cycles[-1] if side % 2 == 0):
        lap += side + 1 == cycles[0][0]
        repeats[side] = 1, lap
    starts = {cycle[0] for cycle in cycles}
    return [
        (repeats[end][0] - x, repeats[end][1] - y + (end in starts))
        for end, (x, y) in zip(links, repeats)
    ]


def arc_matrix(links: Links, shifts: Sequence[Point]) -> csr_array:
    """Takes the stitches' places, followed by `across` and `down`, to the arcs' vectors."""
    sides, size = np.arange(len(links)), len(links) // 2
    ones = np.ones(len(links))
    columns = np.concatenate([np.array(links) >> 1, sides >> 1, size * ones, (size + 1) * ones])
    values = np.concatenate([ones, -ones, *np.array(shifts).T])
    return coo_array((values, (np.tile(sides, 4), columns.astype(int)))).tocsr()


def relaxed(links: Links, stiffness: Sequence[float]) -> StitchLayout:
    """The drawing of a lace graph in which the arc from each side is a spring of that stiffness.

    >>> [complex(round(arc.real, 9), round(arc.imag, 9)) for arc in relaxed([1, 0], [1, 1]).arcs]
    [(-1+1j), (1+1j)]
    """
    shifts, size, weights = _shifts(links), len(links) // 2, np.array(stiffness)
    arcs = arc_matrix(links, shifts)
    forces = (arcs.T @ arcs.multiply(weights[:, None])).tocsc()
    basis = np.zeros((size + 2, 2))  # the solutions for a unit `across`, and for a unit `down`
    basis[size:] = np.eye(2)
    if size > 1:  # the first stitch stays at 0
        basis[1:size] = splu(forces[1:size, 1:size]).solve(-forces[1:size, size:].toarray())
    (xx, xy), (_, yy) = basis.T @ (forces @ basis)
    x = basis[:, 0] / np.sqrt(xx)
    y = (basis[:, 1] - xy / xx * basis[:, 0]) / np.sqrt(yy - xy * xy / xx)
    *places, across, down = ((x + 1j * y) * np.sqrt(AREA * size / (x[-2] * y[-1]))).tolist()
    return StitchLayout(links, shifts, places, across, down)
