"""The relaxed layout of a lace graph: a Tutte (barycentric) embedding on a torus.

Each arc is a spring, so each stitch comes to rest at the weighted mean of its four neighbours. For
any two vectors `across` and `down` by which the layout repeats, one linear system gives those
positions, and no arcs cross (Tutte's theorem, on a torus). The two vectors are then chosen so that
the arcs spread evenly over all directions, and the pairs run straight down. With equal springs,
that layout has every symmetry of the graph.

Stitch i has the sides 2i (left) and 2i + 1 (right). Arc s leaves by side s, and arrives at side
`links[s]`. Positions are complex numbers, x + yj.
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
"""The area for each stitch, in lattice squares, as in torchon."""


def _shifts(links: Links) -> list[Point]:
    """Return, for each arc, how many repeats across and down its end lies from its start.

    This cuts the torus open. Each pair follows a cycle of arcs, and goes one repeat down when it
    comes back to the start of its cycle. The stitches on the last pair's right lie one repeat
    across. It meets them in the repeat above, until it comes to the stitch where the first pair
    starts.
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
    """Return the incidence matrix that maps positions to the arcs' vectors.

    Its columns are the stitches, followed by `across` and `down`. Each row computes end - start +
    shift_x * across + shift_y * down.
    """
    sides, size = np.arange(len(links)), len(links) // 2
    ones = np.ones(len(links))
    columns = np.concatenate([np.array(links) >> 1, sides >> 1, size * ones, (size + 1) * ones])
    values = np.concatenate([ones, -ones, *np.array(shifts).T])
    return coo_array((values, (np.tile(sides, 4), columns.astype(int)))).tocsr()


def relaxed(links: Links, stiffness: Sequence[float]) -> StitchLayout:
    """Return the layout of a lace graph in which arc s is a spring of `stiffness[s]`.

    The arcs of torchon come out as the two diagonals:

    >>> [complex(round(arc.real, 9), round(arc.imag, 9)) for arc in relaxed([1, 0], [1, 1]).arcs]
    [(-1+1j), (1+1j)]
    """
    shifts, size, weights = _shifts(links), len(links) // 2, np.array(stiffness)
    arcs = arc_matrix(links, shifts)
    laplacian = (arcs.T @ arcs.multiply(weights[:, None])).tocsc()
    basis = np.zeros((size + 2, 2))  # the solutions for a unit `across`, and for a unit `down`
    basis[size:] = np.eye(2)
    if size > 1:  # the first stitch stays at 0
        basis[1:size] = splu(laplacian[1:size, 1:size]).solve(-laplacian[1:size, size:].toarray())
    # Gram-Schmidt in the energy's inner product makes the arcs isotropic, and keeps `down`
    # vertical. The result is then scaled to the wanted area.
    (xx, xy), (_, yy) = basis.T @ (laplacian @ basis)
    x = basis[:, 0] / np.sqrt(xx)
    y = (basis[:, 1] - xy / xx * basis[:, 0]) / np.sqrt(yy - xy * xy / xx)
    *places, across, down = ((x + 1j * y) * np.sqrt(AREA * size / (x[-2] * y[-1]))).tolist()
    return StitchLayout(links, shifts, places, across, down)
