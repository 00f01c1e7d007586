"""A quick proof, by linear programming, that a step set cannot draw a graph on any period.

Suppose that it could. Each stitch of the graph then has some copies in the period, and each copy
has a *shape*: the steps of its two arcs in and two arcs out. Let f(stitch, shape) be the fraction
of the stitch's copies with that shape. These fractions satisfy linear equations:

- Each stitch's fractions sum to 1.
- The two ends of an arc agree on how often it takes each step.
- The steps round a hole sum to zero, so their averages do too.
- The dx of all arcs sum to zero (conservation), so their averages do too.

If the equations have no non-negative solution, there is no drawing.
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
"""A larger graph is not tested here, and is left to the SAT solver."""
_INFEASIBLE = 2


def _shapes(steps: StepSet) -> np.ndarray:
    """Return every shape as four steps: left out, right out, left in and right in."""
    slope = {step: round(atan2(step[1], step[0]), 9) for step in steps}
    step_pairs = [
        (a, b)
        for a, b in combinations(sorted(steps, key=slope.__getitem__), 2)
        if slope[a] < slope[b]
    ]
    shapes = [
        (left, right, *arriving)
        for (right, left), arriving in product(step_pairs, step_pairs)
        if not any(a[1] == b[1] == 0 > a[0] * b[0] for a in arriving for b in (left, right))
    ]
    return np.array(shapes).reshape(-1, 4, 2)


def _is_feasible(links: Links, steps: StepSet, shapes: np.ndarray) -> bool:
    """Say whether the equations may have a solution: False only if proved infeasible.

    An equation is a list of terms, and a term is a stitch with a coefficient for each shape.
    """
    stitches, ones = range(len(links) // 2), np.ones(len(shapes))
    equations = [[(stitch, ones)] for stitch in stitches]  # each sums to 1, all later ones to 0
    for (side, end), step in product(enumerate(links), steps):
        leaves, arrives = ((shapes[:, i] == step).all(1) * ones for i in (side & 1, 2 + (end & 1)))
        equations.append([(side >> 1, leaves), (end >> 1, -arrives)])
    for hole, axis in product(hole_boundaries(links), (0, 1)):
        equations.append([(side >> 1, sign * shapes[:, side & 1, axis]) for side, sign in hole])
    equations.append([(stitch, shapes[:, :2, 0].sum(1)) for stitch in stitches])
    rows, term_stitches, values = zip(
        *((i, *term) for i, terms in enumerate(equations) for term in terms)
    )
    columns = np.array(term_stitches)[:, None] * len(shapes) + np.arange(len(shapes))
    matrix = coo_array((np.ravel(values), (np.repeat(rows, len(shapes)), columns.ravel()))).tocsr()
    matrix.eliminate_zeros()
    totals = np.arange(len(equations)) < len(stitches)
    return bool(linprog(np.zeros(matrix.shape[1]), A_eq=matrix, b_eq=totals).status != _INFEASIBLE)


def is_out_of_reach(links: Links, steps: StepSet) -> bool:
    """Return True if the steps provably draw the graph on no period. False proves nothing.

    >>> is_out_of_reach([1, 0], ((-1, 1), (1, 1))), is_out_of_reach([1, 3, 0, 2], ((-1, 1), (1, 1)))
    (False, True)
    """
    if len(links) > 2 * MAX_STITCHES:
        return False
    shapes = _shapes(steps)
    return not len(shapes) or not any(_is_feasible(view, steps, shapes) for view in flips(links))
