"""Random sampling of the search of `propagate`, which gives an unbiased estimate of a count."""

from typing import NamedTuple

import numpy as np

from lacesat.engines.propagate import kernel
from lacesat.engines.propagate.engine import search_order
from lacesat.engines.propagate.tables import domains, tables
from lacesat.space.torus import Rows, Torus


class _Swarm(NamedTuple):
    words: np.ndarray
    drift: np.ndarray
    next_words: np.ndarray
    next_drift: np.ndarray
    weights: np.ndarray


class Sampler:
    """Knuth's estimator, run on many samples in step and resampled by weight after each point.

    It samples grounds in every position. One that s of the G equivalences fix has G/s positions, so
    it counts s/G.
    """

    def __init__(self, torus: Torus) -> None:
        self.torus = torus
        self._tables = tables(torus, search_order(torus.period, 0))
        self._domains = domains(torus)

    def sweep(self, size: int, random: np.random.Generator) -> tuple[float, Rows]:
        """One estimate of the count, and the grounds that its samples ended on."""
        t, d, area = self._tables, self._domains, self.torus.period.area
        nothing = 0.0, np.empty((0, area), np.uint16)
        words, drift = np.zeros((2, size, area), np.int64), np.zeros((2, size), np.int64)
        if not kernel.start(t, d, words[0, 0], np.empty(0, np.int64)):
            return nothing
        estimate, weights, parents = 1.0, np.zeros(size), np.zeros(size, np.int64)
        for depth in range(area):
            old, new = depth % 2, 1 - depth % 2
            swarm = _Swarm(words[old], drift[old], words[new], drift[new], weights)
            kernel.branch(t, d, depth, swarm, parents, random.random(size))
            if not weights.any():
                return nothing
            estimate *= weights.mean()
            marks = (np.arange(size) + random.random()) * (weights.sum() / size)
            parents = np.searchsorted(weights.cumsum(), marks, side="right")
        rows = np.empty((size, area), np.uint16)
        rows[:, t.order] = self.torus.alphabet.numbers(
            words[area % 2][parents] & (1 << len(self.torus.alphabet.slots)) - 1
        )
        fixing = np.zeros(size, np.int64)
        kernel.stabilisers(t, rows, fixing)
        return estimate * fixing.mean() / (len(t.flipped) * area), rows[fixing > 0]
