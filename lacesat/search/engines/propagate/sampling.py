"""Estimate the number of grounds by Knuth's estimator with resampling (sequential Monte Carlo).

Knuth's estimator follows one random path down a search tree. The product of the numbers of choices
on the way is an unbiased estimate of the number of leaves. In the tree of `propagate` most paths
reach a dead end, so many samples go down together, one point at a time. Each sample's weight is its
number of choices, and the next generation is drawn in proportion to those weights:

    sample               a    b    c    d
    weight               2    0    1    1       the mean, 1, is this point's factor of the estimate
    next generation      a    a    c    d

The tree is not pruned to canonical forms, so it holds every image of each ground. If s of the G
equivalences fix a ground, it has G/s distinct images, and so each of them counts as s/G.
"""

from typing import NamedTuple

import numpy as np

from lacesat.search.engines.propagate import kernel, tables
from lacesat.search.problem.torus import Rows, Torus


class _Population(NamedTuple):
    """One generation of samples. All arrays but `scratch` have an entry for each sample."""

    states: np.ndarray
    """The packed counters of arcs, as in kernel.py."""
    drift: np.ndarray
    """The net number of arcs that cross rightwards from the last column to the first."""
    history: np.ndarray
    """The move that was made at each depth so far."""
    weights: np.ndarray
    """The number of moves from which the latest was chosen."""
    scratch: np.ndarray
    """A state for each depth, in which the kernel tries out moves."""


class Sampler:
    """Draws random grounds of one torus, and estimates from them how many there are."""

    def __init__(self, torus: Torus) -> None:
        self.torus = torus
        order = tables.search_order(torus.period, 0)
        self._moves, self._labels = tables.moves(torus, order), tables.labels(torus, order)

    def _population(self, size: int) -> _Population:
        """Return `size` samples that have made no move yet."""
        area, start = self.torus.period.area, self._moves.start
        return _Population(
            np.tile(start, (size, 1)),
            np.zeros(size, np.int64),
            np.zeros((size, area), np.uint32),
            np.zeros(size),
            np.tile(start, (area + 1, 1)),
        )

    def sweep(self, size: int, random: np.random.Generator) -> tuple[float, Rows]:
        """Run `size` samples through all points, and return an unbiased estimate of the count.

        The second result holds the labels of the samples that ended as grounds, which need not be
        distinct or in canonical form.
        """
        area = self.torus.period.area
        old, new = self._population(size), self._population(size)
        estimate, parents = 1.0, np.zeros(size, np.int64)
        for depth in range(area):
            kernel.extend_samples(self._moves, depth, old, new, parents, random.random(size))
            if not new.weights.any():
                return 0.0, np.empty((0, area), np.uint16)
            estimate *= new.weights.mean()
            # Systematic resampling: evenly spaced thresholds, with one random shift for them all.
            thresholds = (np.arange(size) + random.random()) * (new.weights.sum() / size)
            parents = np.searchsorted(new.weights.cumsum(), thresholds, side="right")
            old, new = new, old
        rows, stabiliser_sizes = np.empty((size, area), np.uint16), np.zeros(size, np.int64)
        slots = np.zeros(area + 1, np.int64)
        kernel.evaluate_samples(
            self._moves, self._labels, old.history[parents], slots, rows, stabiliser_sizes
        )
        equivalences = len(self._labels.flipped) * area
        return estimate * stabiliser_sizes.mean() / equivalences, rows[stabiliser_sizes > 0]
