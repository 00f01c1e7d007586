"""Coding a row of labels as one number, so that codes compare as rows do in the canonical order.

A label's *number* reads its eight entries as mixed-radix digits, and a row's *code* reads the
labels' numbers as digits in turn. Each of the three layers of a label row (see layers.py) has
its own digits, so the code is a sum of terms for the slab above, the row, and the slab below.

An *image* is a row of labels after a flip and a horizontal shift. Images are numbered by flip and
then by shift. Those that keep the ground the right way up come first, with the identity as image 0.
They are followed by as many that turn it upside down, of which the first is the half turn.
"""

import numpy as np

from lacesat.model.equivalence import flips
from lacesat.model.labels import paper_label
from lacesat.model.steps import StepSet
from lacesat.search.engines.rows.layers import (
    NE,
    NW,
    SE,
    SW,
    Array,
    E,
    LayerSet,
    N,
    S,
    from_digits,
    symbols_of,
)
from lacesat.search.problem.alphabet import alphabet
from lacesat.search.problem.torus import Cube

OUTWARDS = [(1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
"""The vector of each direction, from SE clockwise to E."""
_RADICES = (2, 3, 2, 5, 2, 3, 2, 2)
"""How many values the digit for each direction can have. `_numbers` explains the last."""
_WEIGHTS = np.array([np.prod(_RADICES[i + 1 :]) for i in range(8)], np.int64)
"""The place value of each direction in a label's number."""
_BASE = int(np.prod(_RADICES))
"""The base in which the labels' numbers are the digits of a code. Six of them fit in 63 bits."""
_LEAST_NUMBER = int(_WEIGHTS @ [-1, -2, -1, -2, 0, 0, 0, 0])
"""A lower bound on a label's number, from the least digit in every direction."""


def _numbers(labels: Array) -> Array:
    """Return the number of each label, or of each part of one, along the last axis.

    A vertex has two arcs in and two out, so its first seven entries fix the sign of the last, E.
    That entry's digit is therefore only its rank among the values of that sign:

        E        -2  -1      0      1   2
        digit     0   1      0      0   1
    """
    east = labels[..., E]
    return labels[..., :E] @ _WEIGHTS[:E] + ((east == -1) | (east == 2))


def of_images(labels: Array, steps: StepSet) -> Array:
    """Return, by [layer, image], what these parts of labels add to the code of a row of labels."""
    width = labels.shape[1]
    columns = np.arange(width)
    found = []
    for sx, sy in sorted(flips(steps), key=lambda flip: -flip[1]):
        sources = [OUTWARDS.index((sx * dx, sy * dy)) for dx, dy in OUTWARDS]
        numbers = _numbers(sy * labels[..., sources])  # upside down, what left now arrives
        found += [from_digits(numbers[:, (x + sx * columns) % width], _BASE) for x in columns]
    return np.stack(found, axis=1)


def of_slabs(slabs: LayerSet, steps: StepSet) -> Array:
    """Return the slabs' terms by [side, slab, image]. Side 0 is above the row, and 1 below it."""
    sides = np.isin(np.arange(8), [NW, N, NE]), np.isin(np.arange(8), [SE, S, SW])
    return np.stack([of_images(slabs.labels * side, steps) for side in sides])


def names_of_rows(rows: LayerSet, steps: StepSet) -> Array:
    """Return, by [row, image], a number that tells each row from all others.

    A row's term of a code does not, as it has only the horizontal arcs. So the profiles are written
    into the vertical entries, which a row leaves free: 1 for two arcs, and 2 for a passing arc.
    """
    marked = rows.labels.copy()
    width = marked.shape[1]
    marked[..., N] = np.maximum(symbols_of(rows.above, width) - 1, 0)
    marked[..., S] = -np.maximum(symbols_of(rows.below, width) - 1, 0)
    return of_images(marked, steps)


def indices_of(images: Array, originals: Array) -> Array:
    """Return where each of the numbers `images` stands among the distinct numbers `originals`.

    >>> indices_of(np.array([30, 10]), np.array([20, 30, 10])).tolist()
    [1, 2]
    """
    order = np.argsort(originals)
    return order[np.searchsorted(originals[order], images)].astype(np.uint16)


def ranges_of(cube: Cube, width: int, steps: StepSet) -> Array:
    """Return the least and the greatest code that a cube allows in each row that it reaches.

    A cube fixes the first labels of the canonical form, which are the leading digits of the codes.
    The first row has a range even if the cube is empty.
    """
    known = alphabet(steps)
    labels = [paper_label(known.slots[i] for i in known.labels[number]) for number in cube]
    fixed = _numbers(np.array(labels, np.int64).reshape(-1, 8)).tolist()
    open_points = -len(cube) % width if cube else width
    ends = [fixed + [end] * open_points for end in (_LEAST_NUMBER, _LEAST_NUMBER + _BASE - 1)]
    return np.ascontiguousarray(from_digits(np.array(ends).reshape(2, -1, width), _BASE).T)
