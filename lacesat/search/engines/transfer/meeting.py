"""Counting the walks of a translation term by meeting in the middle.

A walk is an upper half and a lower half, which share a state on the middle cut. So the number of
walks is the sum, over those states, of the upper halves that end there times the lower halves that
begin there:

    start                      s
                            /  |  \\
    upper halves           3   5   0
    middle cut             a   b   c         3 * 2 + 5 * 4 + 0 * 7 = 26 walks
    lower halves           2   4   7
                            \\  |  /
    end                        e

That takes as many layers as walking from end to end, but the counts have half as many bits. At 8x8
most of them fit in 32, which halves the memory that a product has to read and write.

The lower halves need no matrices of their own. A half turn, with every arc reversed, keeps each
step as it is, and so maps layers to layers for any set of steps. It makes a lower half into a walk
*down* from the image of the end. With w columns and k pairs, the half turn used here takes

    column x to w - 1 - x,    offset o to -o,    pair i to k - 1 - i,    gap g to k - 2 - g.
"""

from collections import deque

import numpy as np

from lacesat.search.engines.transfer.kernel import HIGH, LOW
from lacesat.search.engines.transfer.layers import Array
from lacesat.search.engines.transfer.transfer_operator import TransferOperator
from lacesat.search.engines.transfer.vectors import Batch, inner_products, propagate


def _half_turned_gaps(masks: Array, pairs: int) -> Array:
    """Return the images of some sets of gaps under the half turn.

    >>> [bin(mask) for mask in _half_turned_gaps(np.array([0b00001, 0b10010]), 5)]
    ['0b1000', '0b10100']
    """
    gaps = np.arange(pairs)
    return np.asarray((masks[:, None] >> gaps & 1) @ (1 << (pairs - 2 - gaps) % pairs))


def count_by_halves(operator: TransferOperator, batch: Batch, ends: Array) -> Array:
    """Return how many of each vector's walks lead to its one end state, for each wanted power of t.

    The counts are Python integers. The operator must be that of a translation, whose walks all
    start at the offset 0.
    """
    block, masks, layers = operator.block, operator.open_sets.masks, operator.layer_numbers
    images, half = block.profile_images(-1, block.width - 1), len(layers) // 2

    reachable = np.zeros((len(images), 3), np.int64)
    reachable[:, LOW], reachable[:, HIGH] = -half, half  # a layer moves the offset by at most 1
    (upper,) = deque(propagate(operator, batch, layers[:half], reachable), maxlen=1)

    turned_ends = ends.copy()
    turned_ends["profile"], turned_ends["offset"] = images[ends["profile"]], -ends["offset"]
    turned_sets = masks.searchsorted(_half_turned_gaps(masks[batch.set_indices], block.pairs))
    turned = Batch(turned_sets, turned_ends, np.arange(len(ends)))
    # A lower half matters only if it meets an upper half.
    met = np.zeros_like(reachable)
    met[:, LOW], met[:, HIGH] = -upper.ranges[images, HIGH], -upper.ranges[images, LOW]
    # The last layer is not of the first one's kind, so the turned walk begins one layer later.
    (lower,) = deque(propagate(operator, turned, layers[1 : half + 1], met), maxlen=1)
    wanted = operator.wanted_powers
    return inner_products(upper, lower, images, wanted.stop)[:, wanted.start :]
