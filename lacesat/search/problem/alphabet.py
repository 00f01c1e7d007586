"""The vertex labels that a step set allows, numbered in the order of the canonical form.

A slot is one way for an arc to meet a point: a step, either leaving or arriving. A label is the set
of slots that a ground fills at one point. A flip is the identity, the half turn or a mirror.
"""

from functools import cache
from itertools import combinations

import numpy as np

from lacesat.model.equivalence import flip_slot, flips
from lacesat.model.labels import Slot, slot_weights
from lacesat.model.steps import StepSet


class Alphabet:
    """All labels of a step set: no arcs, or two in and two out in four different directions.

    A label's number is its rank, so numbers compare as labels do.
    """

    def __init__(self, steps: StepSet) -> None:
        weights = slot_weights(frozenset(steps))
        self.slots: list[Slot] = list(weights)
        directions = [slot.direction for slot in self.slots]
        outs = [i for i, slot in enumerate(self.slots) if slot.leaves]
        ins = [i for i, slot in enumerate(self.slots) if not slot.leaves]
        labels = [
            tuple(sorted(out + into))
            for out in combinations(outs, 2)
            for into in combinations(ins, 2)
            if len({directions[i] for i in out + into}) == 4
        ]
        weight = list(weights.values())
        self.labels: list[tuple[int, ...]] = sorted(
            [(), *labels], key=lambda label: sum(weight[i] for i in label)
        )
        """Each label, as positions in `slots`."""
        self.empty = self.labels.index(())
        self.masks = np.array([sum(1 << i for i in label) for label in self.labels], np.int64)
        """Each label, as a bit for each of its slots."""
        self._by_mask = np.argsort(self.masks).astype(np.uint16)
        self._sorted_masks = self.masks[self._by_mask]
        self.flips = flips(steps)
        self.flipped_slots = [
            [self.slots.index(flip_slot(slot, flip)) for slot in self.slots] for flip in self.flips
        ]
        holds = self.masks[:, None] >> np.arange(len(self.slots)) & 1
        self.flipped = self.numbers((1 << np.array(self.flipped_slots, np.int64)) @ holds.T)
        """flipped[f, label] is what flip f makes of the label."""
        self.least_flipped = self.flipped.min(axis=0)
        """least_flipped[label] is the least label that any flip makes of it."""

    def __len__(self) -> int:
        return len(self.labels)

    def numbers(self, masks: np.ndarray) -> np.ndarray:
        """Return the number of the label with each bit mask. Raise ValueError if one has none."""
        found = np.searchsorted(self._sorted_masks, masks).clip(max=len(self) - 1)
        if not np.array_equal(self._sorted_masks[found], masks):
            raise ValueError("a point must have no arcs, or two in and two out that do not overlap")
        return self._by_mask[found]


alphabet = cache(Alphabet)
