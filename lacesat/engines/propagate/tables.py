"""The arrays on which the compiled search works."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from lacesat.space.places import conflicts
from lacesat.space.sides import leaving_order
from lacesat.space.torus import Torus

Array = np.ndarray


class Tables(NamedTuple):
    """What is fixed for a torus. Words are indexed by depth in `order`, labels by point."""

    order: Array
    label_words: Array
    impossible: Array
    """For each depth, the word that bars the arcs which overlap their own repeat."""
    effect_start: Array
    """Bit b of the word at depth i implies the effects effect_start[i, b:b + 2] delimit."""
    effect_point: Array
    effect_word: Array
    right_out: Array
    """For each label, the step of its right-hand arc out, or -1."""
    right_in: Array
    neighbour: Array
    top_points: int
    flipped: Array
    least_flipped: Array
    sources: Array


class Domains(NamedTuple):
    """The labels in play, and a direct-mapped cache of the domains worked out so far."""

    allowed: Array
    allowed_words: Array
    drift: Array
    """For each label, the dx of its four arcs. Over a conserved ground they sum to 0."""
    cache: Array
    pool: Array
    pool_size: Array


class Diagram(NamedTuple):
    """The decision diagram of one cube, and the stacks that build and walk it."""

    edges: Array
    """Rows of (label, first edge of the child, next edge of this node)."""
    memo: Array
    memo_used: Array
    states: Array
    """Records of (first edge, drift and depth, the remaining words), which `memo` points to."""
    words: Array
    choices: Array
    labels: Array
    level: Array
    drift: Array
    left: Array
    head: Array
    state_at: Array
    ties: Array
    depth: Array
    nodes: Array


def _label_words(torus: Torus) -> Array:
    slots, masks = len(torus.alphabet.slots), torus.alphabet.masks
    return masks | (masks ^ (1 << slots) - 1) << slots


def tables(torus: Torus, order: list[int]) -> Tables:
    alphabet, period = torus.alphabet, torus.period
    slots, excluded = len(alphabet.slots), conflicts(torus)
    slot_arcs = torus.slot_arcs[order].tolist()
    ends: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for depth, arcs in enumerate(slot_arcs):
        for slot, arc in enumerate(arcs):
            ends[arc].append((depth, slot))

    starts = []
    effects: list[tuple[int, int]] = []
    for arcs in slot_arcs:
        starts.append([len(effects)])
        for present, absent in [([a], excluded[a]) for a in arcs] + [([], {a}) for a in arcs]:
            implied: dict[int, int] = defaultdict(int)
            for implied_arcs, shift in ((present, 0), (absent, slots)):
                for depth, slot in (end for arc in implied_arcs for end in ends[arc]):
                    implied[depth] |= 1 << slot + shift
            effects += implied.items()
            starts[-1].append(len(effects))

    rank = leaving_order(torus.steps).index

    def right_hand(label: tuple[int, ...], leaves: bool) -> int:
        steps = [
            slot.step for slot in map(alphabet.slots.__getitem__, label) if slot.leaves == leaves
        ]
        return torus.steps.index((max if leaves else min)(steps, key=rank)) if steps else -1

    top_rows = min(period.rows, max(dy for _, dy in torus.steps))
    return Tables(
        order=np.array(order),
        label_words=_label_words(torus),
        impossible=np.array([
            sum(1 << slots + slot for slot, arc in enumerate(arcs) if arc in excluded[arc])
            for arcs in slot_arcs
        ]),
        effect_start=np.array(starts, np.uint32),
        effect_point=np.array([depth for depth, _ in effects], np.uint8),
        effect_word=np.array([word for _, word in effects]),
        right_out=np.array([right_hand(label, True) for label in alphabet.labels], np.int8),
        right_in=np.array([right_hand(label, False) for label in alphabet.labels], np.int8),
        neighbour=np.array([torus.shifted(*step) for step in torus.steps], np.uint8).T.copy(),
        top_points=top_rows * period.columns,
        flipped=alphabet.flipped,
        least_flipped=alphabet.least_flipped,
        sources=torus.group_sources()[1].reshape(-1, period.area, period.area).astype(np.uint8),
    )  # fmt: skip


def restricted(old: Domains, torus: Torus, least: int) -> Domains:
    """The same memory, for grounds in which no flip of any label is below `least`."""
    allowed = np.flatnonzero(torus.alphabet.least_flipped >= least)
    old.cache[:, 0], old.pool_size[0] = -1, 0
    return old._replace(allowed=allowed, allowed_words=_label_words(torus)[allowed])


def domains(torus: Torus) -> Domains:
    alphabet = torus.alphabet
    drift = [sum(alphabet.slots[slot].step[0] for slot in label) for label in alphabet.labels]
    return Domains(
        allowed=np.arange(len(alphabet)),
        allowed_words=_label_words(torus),
        drift=np.array(drift),
        cache=np.full((1 << (12 if torus.period.area <= 9 else 18), 4), -1),
        pool=np.empty(1 << 22, np.uint16),
        pool_size=np.zeros(1, np.int64),
    )


def diagram(torus: Torus, nodes: int) -> Diagram:
    """Room for `nodes` branching nodes, a power of two."""
    area = torus.period.area
    return Diagram(
        np.empty((8 * nodes, 3), np.int32),
        np.zeros(2 * nodes, np.int32),
        np.empty(nodes, np.int32),
        np.empty(16 * nodes + area + 3, np.int64),
        np.zeros((area + 1, area), np.int64),
        np.zeros((area, len(torus.alphabet)), np.uint16),
        np.zeros(area, np.uint16),
        *(np.zeros(area + 1, np.int64) for _ in range(8)),
    )
