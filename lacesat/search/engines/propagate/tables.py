"""The arrays on which the compiled search works. kernel.py explains the search."""

from typing import NamedTuple

import numpy as np

from lacesat.model.labels import Slot
from lacesat.model.period import Period
from lacesat.search.problem.places import places
from lacesat.search.problem.sides import leaving_order
from lacesat.search.problem.torus import Torus

Array = np.ndarray

NODES, WORDS, FIRST_DEPTH, BUILT = range(4)
"""The memo's ledger: how much it holds, the depth at which it is asked, and all nodes built."""

FULL, WHOLE = 0, 1
"""In place of a node: there is no room for it; or every point has moved."""

NO_ARCS = 0
"""The first move of all, which leaves its point empty."""
NO_STEP = 15
"""In place of a step's number, at a point that is no vertex."""

GROUP = 4
"""A state is whole groups of this many words, so that its loops unroll."""

_WORD_BITS = 62
_POINT_BITS = 6
"""Two counters of three bits, for the arcs in and the arcs out. Each starts at 1, so a third arc
sets its top bit."""
_PLACE_BITS = 2


class Moves(NamedTuple):
    """For each depth, the ways to give its point its arcs to itself and to later points."""

    first: Array
    """The moves first[depth, c] to first[depth, c + 1] complete a point whose counters read c."""
    counters: Array
    """What a move adds to the state."""
    slots: Array
    """The slots that it fills at its own point."""
    gifts: Array
    """For each of its four arcs at most: the depth of the other end, and the slot there."""
    drift: Array
    """How many more of its arcs cross the seam rightwards than leftwards."""
    drift_left: Array
    """The least and the most drift that the moves from a depth on can add."""
    start: Array
    overflow: Array
    """The top bit of each counter."""
    in_play: Array
    """For each depth, the counters that the moves from there on can change."""
    own_counters: Array
    """For each depth, the word and the bit at which its point's counters begin."""


class Labels(NamedTuple):
    """From the slots of a point to its label, and what the checks on a ground need of that."""

    point_at: Array
    depth_of: Array
    half_rank: Array
    """A number for each set of arcs in, or of arcs out, that a label can have."""
    by_halves: Array
    right_out: Array
    """For each label, the step of its right-hand arc out."""
    right_in: Array
    ahead: Array
    """For each point and step, where the step leads."""
    behind: Array
    flipped: Array
    least_flipped: Array
    sources: Array
    near: Array
    """For each depth, a bit for each point where an image starts that is worth comparing then."""


class Memo(NamedTuple):
    """The endings of each state that has been met near the end of the order."""

    table: Array
    """A hash table of nodes."""
    nodes: Array
    """Rows of: where its endings start and stop, its depth, a bit for each of their drifts modulo
    64, and the counters in play."""
    endings: Array
    found: Array
    """For each depth, the (move, child) of the node that is being built there."""
    building: Array
    """For each depth: that node, its next move, its last move + 1, and how many it has found."""
    ledger: Array


class Trail(NamedTuple):
    """Where the search stands. All but `labels` are indexed by depth."""

    states: Array
    next: Array
    end: Array
    slots: Array
    given: Array
    """The move whose gifts are in `slots`."""
    drift: Array
    ties: Array
    banks: Array
    labels: Array
    position: Array
    """The depth + 1, and the start and stop of the endings that are still to be tried there."""


def _is_wide(period: Period) -> bool:
    """A cut across the rows holds more than one across the columns, so a near square is not."""
    return period.columns > 1.3 * period.rows


def search_order(period: Period, prefix: int) -> list[int]:
    """The cube's points, then the rest line by line along the long side, for a short frontier."""
    rest = list(range(prefix, period.area))
    if _is_wide(period):
        rest.sort(key=lambda point: point % period.columns)
    return [*range(prefix), *rest]


def _bits(masks: Array, count: int) -> Array:
    return masks[:, None] >> np.arange(count) & 1


class _Counters:
    """What each arc uses up, and where each counter lies in the words of a state.

    Counters 2p and 2p + 1 are the arcs into and out of point p, and an arc that passes through p
    takes both twice. The rest are places, which one arc may use.
    """

    def __init__(self, torus: Torus) -> None:
        period = torus.period
        between = [place.arcs for place in places(torus) if place.point is None]
        self.use = np.zeros((len(torus.arcs), 2 * period.area + len(between)), np.int64)
        for number, arc in enumerate(torus.arcs):
            self.use[number, 2 * period.index(*arc.end(period))] += 1
            self.use[number, 2 * period.index(*arc.start) + 1] += 1
        for arcs, point in places(torus):
            if point is not None:
                np.add.at(self.use[:, 2 * point : 2 * point + 2], list(arcs), 2)
        for counter, arcs in enumerate(between, 2 * period.area):
            np.add.at(self.use[:, counter], list(arcs), 1)
        self.room = np.array([2] * 2 * period.area + [1] * len(between))

        spots, word, bit = [], 0, 0
        for size in [_POINT_BITS] * period.area + [_PLACE_BITS] * len(between):
            if bit + size > _WORD_BITS:
                word, bit = word + 1, 0
            spots += [(word, bit), (word, bit + 3)] if size == _POINT_BITS else [(word, bit)]
            bit += size
        self.spots = np.array(spots)

    def packed(self, values: Array) -> Array:
        """Rows of counters as rows of words."""
        word, bit = self.spots.T
        words = np.add.reduceat(values << bit, np.unique(word, return_index=True)[1], axis=-1)
        spare = np.zeros((*words.shape[:-1], -words.shape[-1] % GROUP), np.int64)
        return np.concatenate([words, spare], axis=-1)


def moves(torus: Torus, order: list[int]) -> Moves:
    alphabet, counters = torus.alphabet, _Counters(torus)
    leaves = np.array([slot.leaves for slot in alphabet.slots])
    twin = np.array([alphabet.slots.index(Slot(step, not out)) for step, out in alphabet.slots])
    depth_of, slot_bits = np.argsort(order), _slot_bits(torus)
    other_end = np.array([depth_of[torus.shifted(*slot.outward)] for slot in alphabet.slots]).T
    crossing = np.array([(arc.x + arc.dx) // torus.period.columns for arc in torus.arcs])
    every_reading = np.arange((1 << _POINT_BITS) + 1)

    first, parts, touched, drifts, count = [], [], [], [], 0
    for depth, point in enumerate(order):
        later, loop = other_end[point] > depth, other_end[point] == depth
        masks = np.unique(alphabet.masks & (later | loop) @ (1 << np.arange(len(later))))
        holds = _bits(masks, len(later))
        holds = holds[(holds == holds[:, twin])[:, loop].all(axis=1)]
        # No arcs complete both a point that has none, and one that has all.
        holds = np.vstack([holds[:1], holds])
        readings = 3 - holds @ ~leaves + (3 - holds @ leaves << 3)
        readings[0] = 1 + (1 << 3)
        once, arcs = holds * (later | leaves), torus.slot_arcs[point]
        use = once @ counters.use[arcs]
        keep = np.flatnonzero((use <= counters.room).all(axis=1))
        keep = keep[np.argsort(readings[keep], kind="stable")]

        slot = np.argsort(-holds[keep] * later, axis=1, kind="stable")[:, np.arange(4) % len(later)]
        is_gift = np.take_along_axis(holds[keep] * later, slot, 1) * (np.arange(4) < len(later))
        gifts = np.stack([other_end[point][slot], slot_bits[twin[slot]] * is_gift], axis=-1)
        drift = once[keep] @ crossing[arcs]
        parts.append((counters.packed(use[keep]), holds[keep] @ slot_bits, gifts, drift))
        first.append(count + np.searchsorted(readings[keep], every_reading))
        touched.append(use[keep].any(axis=0))
        touched[-1][2 * point : 2 * point + 2] = True
        drifts.append((drift.min(), drift.max()))
        count += len(keep)

    added, slots, gifts, drift = (np.concatenate(part) for part in zip(*parts))
    in_play = np.logical_or.accumulate(np.array(touched)[::-1])[::-1]
    return Moves(
        first=np.array(first),
        counters=added,
        slots=slots,
        gifts=gifts.astype(np.uint32),
        drift=drift,
        drift_left=np.cumsum([(0, 0), *drifts[::-1]], axis=0)[::-1].copy(),
        start=counters.packed(counters.room - 1),
        overflow=counters.packed(2 * counters.room),
        in_play=counters.packed(in_play * (2 * counters.room - 1)),
        own_counters=counters.spots[2 * np.array(order)],
    )


def _slot_bits(torus: Torus) -> Array:
    """Each slot as a bit: by its step, from bit 0 for an arc in and from bit 16 for one out."""
    return np.array([1 << torus.steps.index(step) + 16 * out for step, out in torus.alphabet.slots])


def labels(torus: Torus, order: list[int]) -> Labels:
    alphabet, area = torus.alphabet, torus.period.area
    slots = _bits(alphabet.masks, len(alphabet.slots)) @ _slot_bits(torus)
    ins, outs = slots & 0xFFFF, slots >> 16
    halves = np.union1d(ins, outs)
    half_rank = np.zeros(1 << len(torus.steps), np.uint8)
    half_rank[halves] = np.arange(len(halves))
    by_halves = np.zeros((len(halves), len(halves)), np.uint16)
    by_halves[half_rank[ins], half_rank[outs]] = np.arange(len(alphabet))
    rank = np.array([leaving_order(torus.steps).index(step) for step in torus.steps])

    def right_hand(half: Array, sense: int) -> Array:
        held = np.where(_bits(half, len(rank)), sense * rank, -len(rank))
        return np.where(half, held.argmax(axis=1), NO_STEP).astype(np.uint8)

    def neighbours(sense: int) -> Array:
        points = np.zeros((area, NO_STEP + 1), np.uint8)
        for i, (dx, dy) in enumerate(torus.steps):
            points[:, i] = torus.shifted(sense * dx, sense * dy)
        return points

    sources = torus.group_sources()[1].reshape(-1, area, area).astype(np.uint8)
    near = np.zeros(area, np.int64)
    np.bitwise_or.at(near, sources[:, :, :3], (1 << np.arange(area))[:, None])
    return Labels(
        point_at=np.array(order, np.uint8),
        depth_of=np.argsort(order).astype(np.uint8),
        half_rank=half_rank,
        by_halves=by_halves,
        right_out=right_hand(outs, 1),
        right_in=right_hand(ins, -1),
        ahead=neighbours(1),
        behind=neighbours(-1),
        flipped=alphabet.flipped,
        least_flipped=alphabet.least_flipped,
        sources=sources,
        near=np.append(near[order[:-1]], -1),
    )


def memo(moves: Moves, period: Period, size: int) -> Memo:
    """Room for about `size` bytes at most. Only what is used takes up memory."""
    area, words = moves.in_play.shape
    nodes = np.zeros(
        (1 << max(2, (size // (8 * words + 64)).bit_length() - 1), 4 + words), np.int64
    )
    nodes[WHOLE, [1, 3]] = 1  # one ending, which has no drift and no slots
    # Most dead ends lie in the last two lines, which must meet the first. States are fewest between
    # two lines, and long endings would lose the pruning by labels.
    line = period.rows if _is_wide(period) else period.columns
    ledger = np.zeros(BUILT + 1, np.int64)
    ledger[[NODES, WORDS, FIRST_DEPTH]] = (
        WHOLE + 1,
        1,
        max(1, area - line * min(4, max(2, 9 // line))),
    )
    return Memo(
        table=np.zeros(2 * len(nodes), np.uint32),
        nodes=nodes,
        endings=np.zeros(8 * len(nodes), np.int32),
        found=np.empty((area, np.diff(moves.first).max(), 2), np.uint32),
        building=np.zeros((area + 1, 4), np.int64),
        ledger=ledger,
    )


def trail(moves: Moves) -> Trail:
    area = len(moves.first)
    by_depth = ("next", "end", "slots", "given", "drift", "ties", "banks")
    return Trail(
        states=np.tile(moves.start, (area + 1, 1)),
        labels=np.zeros(area, np.uint16),
        position=np.zeros(3, np.int64),
        **{name: np.zeros(area + 1, np.int64) for name in by_depth},
    )
