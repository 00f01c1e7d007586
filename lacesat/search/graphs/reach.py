"""A quick proof that some steps draw a graph on no period at all.

Suppose they did. Each stitch of the graph then has some copies in the period, and each copy has a
*shape*: the steps of its two arcs in and two arcs out. Take the share of its copies that has each
shape. Both ends of an arc agree on the share of each step. Every hole closes, so it closes on
average, and so does the drift. All that is linear, and if no shares fit, there is no drawing.
"""

from itertools import combinations, product
from math import atan2

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array

from lacesat.model.faces import Links, hole_boundaries
from lacesat.model.steps import StepSet
from lacesat.structure.family import flips

MAX_STITCHES = 32
"""A larger graph is left to the solver."""
_INFEASIBLE = 2


def _shapes(steps: StepSet) -> np.ndarray:
    """The steps that leave on the left and the right, and arrive on the left and the right."""
    slope = {step: round(atan2(step[1], step[0]), 9) for step in steps}
    forks = [
        (a, b)
        for a, b in combinations(sorted(steps, key=slope.__getitem__), 2)
        if slope[a] < slope[b]
    ]
    shapes = [
        (left, right, *arriving)
        for (right, left), arriving in product(forks, forks)
        if not any(a[1] == b[1] == 0 > a[0] * b[0] for a in arriving for b in (left, right))
    ]
    return np.array(shapes).reshape(-1, 4, 2)


def _has_shares(links: Links, steps: StepSet, shapes: np.ndarray) -> bool:
    stitches, ones = range(len(links) // 2), np.ones(len(shapes))
    sums = [[(stitch, ones)] for stitch in stitches]  # these are 1, and all the rest 0
    for (side, end), step in product(enumerate(links), steps):
        leaves, arrives = ((shapes[:, i] == step).all(1) * ones for i in (side & 1, 2 + (end & 1)))
        sums.append([(side >> 1, leaves), (end >> 1, -arrives)])
    for hole, axis in product(hole_boundaries(links), (0, 1)):
        sums.append([(side >> 1, sign * shapes[:, side & 1, axis]) for side, sign in hole])
    sums.append([(stitch, shapes[:, :2, 0].sum(1)) for stitch in stitches])
    rows, owners, values = zip(*((i, *term) for i, terms in enumerate(sums) for term in terms))
    columns = np.array(owners)[:, None] * len(shapes) + np.arange(len(shapes))
    matrix = coo_array((np.ravel(values), (np.repeat(rows, len(shapes)), columns.ravel()))).tocsr()
    matrix.eliminate_zeros()
    totals = np.arange(len(sums)) < len(stitches)
    return bool(linprog(np.zeros(matrix.shape[1]), A_eq=matrix, b_eq=totals).status != _INFEASIBLE)


def is_out_of_reach(links: Links, steps: StepSet) -> bool:
    """False proves nothing.

    >>> is_out_of_reach([1, 0], ((-1, 1), (1, 1))), is_out_of_reach([1, 3, 0, 2], ((-1, 1), (1, 1)))
    (False, True)
    """
    if len(links) > 2 * MAX_STITCHES:
        return False
    shapes = _shapes(steps)
    return not len(shapes) or not any(_has_shares(view, steps, shapes) for view in flips(links))
