"""Random sampling of the search of `propagate`, which gives an unbiased estimate of a count."""

from typing import NamedTuple

import numpy as np

from lacesat.search.engines.propagate import kernel, tables
from lacesat.search.problem.torus import Rows, Torus


class _Swarm(NamedTuple):
    """For each sample: its state and drift, the moves that it made, and its weight."""

    states: np.ndarray
    drift: np.ndarray
    made: np.ndarray
    weights: np.ndarray
    scratch: np.ndarray


class Sampler:
    """Knuth's estimator, run on many samples in step and resampled by weight after each point.

    It samples grounds in every position. One that s of the G equivalences fix has G/s positions, so
    it counts s/G.
    """

    def __init__(self, torus: Torus) -> None:
        self.torus = torus
        order = tables.search_order(torus.period, 0)
        self._moves, self._labels = tables.moves(torus, order), tables.labels(torus, order)

    def _swarm(self, size: int) -> _Swarm:
        area, start = self.torus.period.area, self._moves.start
        return _Swarm(
            np.tile(start, (size, 1)),
            np.zeros(size, np.int64),
            np.zeros((size, area), np.uint32),
            np.zeros(size),
            np.tile(start, (area + 1, 1)),
        )

    def sweep(self, size: int, random: np.random.Generator) -> tuple[float, Rows]:
        """One estimate of the count, and the grounds that its samples ended on."""
        area = self.torus.period.area
        old, new = self._swarm(size), self._swarm(size)
        estimate, parents = 1.0, np.zeros(size, np.int64)
        for depth in range(area):
            kernel.branch(self._moves, depth, old, new, parents, random.random(size))
            if not new.weights.any():
                return 0.0, np.empty((0, area), np.uint16)
            estimate *= new.weights.mean()
            marks = (np.arange(size) + random.random()) * (new.weights.sum() / size)
            parents = np.searchsorted(new.weights.cumsum(), marks, side="right")
            old, new = new, old
        rows, fixing = np.empty((size, area), np.uint16), np.zeros(size, np.int64)
        slots = np.zeros(area + 1, np.int64)
        kernel.finish(self._moves, self._labels, old.made[parents], slots, rows, fixing)
        return estimate * fixing.mean() / (len(self._labels.flipped) * area), rows[fixing > 0]
