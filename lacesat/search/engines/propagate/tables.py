"""Build the arrays for the memoised backtracking of the engine `propagate`.

`Moves` and `Labels` are precomputed look-up tables. `Memo` and `Stack` are the search's working
memory, which is allocated here because kernels allocate nothing. kernel.py explains the search. In
short, it takes the points in a fixed order, and a point's *depth* is its position in that order.

    slot          one way for an arc to meet a point: its step, and whether it leaves or arrives
    move          a choice of all arcs between one point and the later points, loops included
    state         packed counters of the arcs at each point, and at each place where two could clash
    drift         the net number of arcs that cross rightwards from the last column to the first
    completion    one way to make all the moves that remain after a state
"""

from typing import NamedTuple

import numpy as np

from lacesat.model.labels import Slot
from lacesat.model.period import Period
from lacesat.search.problem.places import places
from lacesat.search.problem.sides import leaving_order
from lacesat.search.problem.torus import Torus

Array = np.ndarray

NODES_USED, WORDS_USED, FIRST_DEPTH, NODES_BUILT = range(4)
"""The indices into `Memo.status`: the nodes in use, the words of completions in use, the least
depth at which the memo is consulted, and the number of nodes that were ever built."""

NO_ROOM, TERMINAL = 0, 1
"""Two reserved node numbers: the memo is full; and the node in which every point has moved."""

NO_ARCS = 0
"""The number of a move that adds no arcs."""
NO_STEP = 15
"""Stands for the number of a step, at a point that is no vertex."""

GROUP = 4
"""A state is padded to a multiple of this many words, so that the loops over it unroll."""

_WORD_BITS = 62
"""The number of bits in each word of a state that may hold counters."""
_POINT_BITS = 6
"""A point has two counters of three bits, for its arcs in and its arcs out. Each starts at 1, so a
third arc sets its top bit."""
_PLACE_BITS = 2
"""A place between points has one counter. It starts at 0, so a second arc sets its top bit."""


class Moves(NamedTuple):
    """Every move at every depth, and the layout of the state that they act on."""

    first: Array
    """The moves from `first[depth, c]` up to `first[depth, c + 1]` are those that fit the point at
    that depth when its six bits of counters have the value c."""
    increments: Array
    """[move, word]: what the move adds to the state."""
    slots: Array
    """[move]: a bit mask of the slots that the move fills at its own point."""
    far_ends: Array
    """[move, i]: for each of up to four arcs to later points, the depth of the other end and the
    bit of the slot there. An unused entry has no bit."""
    drift: Array
    """[move]: what the move adds to the drift."""
    drift_range: Array
    """[depth]: a lower and an upper bound on the drift that the moves from there on can add."""
    start: Array
    """The state before any move."""
    overflow: Array
    """[word]: a mask of the top bit of each counter."""
    live_masks: Array
    """[depth, word]: a mask of the counters that the moves from there on read or change."""
    counter_position: Array
    """[depth]: the word and the bit at which the point's own counters begin."""


class Labels(NamedTuple):
    """The tables that turn slots into labels, and that test connectivity and canonical form."""

    point_at: Array
    """[depth]: the point, numbered row by row."""
    depth_of: Array
    """[point]: the inverse of `point_at`."""
    side_number: Array
    """[mask of steps]: a small number for each set of arcs in, or of arcs out, that a label has."""
    by_sides: Array
    """[side number of the arcs in, side number of the arcs out]: the label."""
    right_out: Array
    """[label]: the step of the right-hand arc out, or `NO_STEP`."""
    right_in: Array
    """[label]: the step of the right-hand arc in, or `NO_STEP`."""
    ahead: Array
    """[point, step]: the point to which the step leads."""
    behind: Array
    """[point, step]: the point from which the step comes."""
    flipped: Array
    """[flip, label]: the label's image under the flip."""
    least_flipped: Array
    """[label]: the least of its images under all flips."""
    sources: Array
    """[flip, origin, point]: the point of the ground from which that image takes this point."""
    origins_to_compare: Array
    """[depth]: a mask of the origins of the images that have this depth's point among their first
    three. Only those are compared at this depth. At the last depth, all are."""


class Memo(NamedTuple):
    """The completions of each state that the search has met near the end of the order."""

    table: Array
    """A hash table of node numbers, in which 0 marks a free entry."""
    nodes: Array
    """A row for each memoised state, with these columns:

        0, 1    where its completions start and stop in `completions`
        2       its depth
        3       a bit for each drift, modulo 64, that one of its completions has
        4...    the words of the state, masked by `Moves.live_masks`
    """
    completions: Array
    """Each completion as its drift, and then a mask of slots for each remaining point."""
    children: Array
    """[depth, i]: the (move, child node) pairs found so far for the node being built there."""
    frames: Array
    """[depth]: that node, its next move, the end of its moves, and its number of children."""
    status: Array
    """Four numbers, indexed by `NODES_USED`, `WORDS_USED`, `FIRST_DEPTH` and `NODES_BUILT`."""


class Stack(NamedTuple):
    """The backtracking stack, which lasts between calls so that the search can be resumed.

    All arrays but the last two are indexed by depth.
    """

    states: Array
    """The state before the move at this depth."""
    next: Array
    """The next move to try."""
    end: Array
    """The end of the range of moves to try."""
    slots: Array
    """The slots of this depth's point that earlier moves have filled."""
    applied: Array
    """The move at this depth whose far ends are now recorded in `slots`."""
    drift: Array
    """The drift of the earlier moves."""
    ties: Array
    """This and `right_paths` are sets of earlier points, which `kernel.PointSets` describes."""
    right_paths: Array
    labels: Array
    """[point]: the labels of the ground so far."""
    position: Array
    """Where to resume: the depth + 1, or 0 to start afresh, and then the start and the stop of the
    completions that are still to be tried."""


def _is_wide(period: Period) -> bool:
    """Return whether the search should go column by column, rather than row by row.

    The frontier after a column holds more state than that after a row of the same length, so a
    period must be clearly wider than it is tall.
    """
    return period.columns > 1.3 * period.rows


def search_order(period: Period, prefix: int) -> list[int]:
    """Return the points, numbered row by row, in the order in which the search takes them.

    The `prefix` points that the cube fixes come first. The rest follow row by row, or column by
    column on a wide period. That keeps the frontier between finished and unfinished points short.

    >>> search_order(Period(2, 4), 2)
    [0, 1, 4, 5, 2, 6, 3, 7]
    """
    rest = list(range(prefix, period.area))
    if _is_wide(period):
        rest.sort(key=lambda point: point % period.columns)
    return [*range(prefix), *rest]


def _bits(masks: Array, count: int) -> Array:
    """Unpack each mask into a row of its lowest `count` bits, the lowest first."""
    return masks[:, None] >> np.arange(count) & 1


class _Counters:
    """The counters of a state: what each arc adds to them, and how they are packed into words.

    Counters 2p and 2p + 1 count the arcs into and out of point p. A long arc that passes through p
    adds 2 to both, which leaves room for no other. The remaining counters are the places between
    points where arcs could cross or overlap, and each has room for one arc.

    `use[arc, counter]` is what an arc adds, `capacity[counter]` is the most that is allowed, and
    `positions[counter]` is the word and the bit at which the counter begins.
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
        self.capacity = np.array([2] * 2 * period.area + [1] * len(between))

        positions, word, bit = [], 0, 0
        for size in [_POINT_BITS] * period.area + [_PLACE_BITS] * len(between):
            if bit + size > _WORD_BITS:
                word, bit = word + 1, 0
            positions += [(word, bit), (word, bit + 3)] if size == _POINT_BITS else [(word, bit)]
            bit += size
        self.positions = np.array(positions)

    def packed(self, values: Array) -> Array:
        """Pack the last axis, which has a value for each counter, into the words of a state."""
        word, bit = self.positions.T
        words = np.add.reduceat(values << bit, np.unique(word, return_index=True)[1], axis=-1)
        spare = np.zeros((*words.shape[:-1], -words.shape[-1] % GROUP), np.int64)
        return np.concatenate([words, spare], axis=-1)


def moves(torus: Torus, order: list[int]) -> Moves:
    """List the moves of each point, when the points are taken in this order."""
    alphabet, counters = torus.alphabet, _Counters(torus)
    leaves = np.array([slot.leaves for slot in alphabet.slots])
    opposite_slot = np.array(
        [alphabet.slots.index(Slot(step, not out)) for step, out in alphabet.slots]
    )
    depth_of, slot_bits = np.argsort(order), _slot_bits(torus)
    other_end = np.array([depth_of[torus.shifted(*slot.outward)] for slot in alphabet.slots]).T
    winding = np.array([(arc.x + arc.dx) // torus.period.columns for arc in torus.arcs])
    all_counts = np.arange((1 << _POINT_BITS) + 1)

    first, parts, touched, drifts, count = [], [], [], [], 0
    for depth, point in enumerate(order):
        # Restrict every label to its slots towards later points and its loops. A row of `holds` has
        # a 1 for each slot of one move. A loop must have both of its ends.
        later, loop = other_end[point] > depth, other_end[point] == depth
        masks = np.unique(alphabet.masks & (later | loop) @ (1 << np.arange(len(later))))
        holds = _bits(masks, len(later))
        holds = holds[(holds == holds[:, opposite_slot])[:, loop].all(axis=1)]
        # The move with no arcs is listed twice: for a point that stays empty, and for a full one.
        holds = np.vstack([holds[:1], holds])
        # A move fits if it brings both of the point's counters to 3, which stands for two arcs.
        count_in, count_out = 3 - holds @ ~leaves, 3 - holds @ leaves
        own_counts = count_in + (count_out << 3)
        own_counts[0] = 1 + (1 << 3)  # an empty point, with both counters as they started
        # Count a loop only at the end where it leaves, and drop the moves that overflow alone.
        counted, arcs = holds * (later | leaves), torus.slot_arcs[point]
        use = counted @ counters.use[arcs]
        keep = np.flatnonzero((use <= counters.capacity).all(axis=1))
        keep = keep[np.argsort(own_counts[keep], kind="stable")]

        # Pick four slots of each move, with those that lead to later points first.
        slot = np.argsort(-holds[keep] * later, axis=1, kind="stable")[:, np.arange(4) % len(later)]
        goes_later = np.take_along_axis(holds[keep] * later, slot, 1) * (np.arange(4) < len(later))
        far_ends = np.stack(
            [other_end[point][slot], slot_bits[opposite_slot[slot]] * goes_later], axis=-1
        )
        drift = counted[keep] @ winding[arcs]
        parts.append((counters.packed(use[keep]), holds[keep] @ slot_bits, far_ends, drift))
        first.append(count + np.searchsorted(own_counts[keep], all_counts))
        touched.append(use[keep].any(axis=0))
        touched[-1][2 * point : 2 * point + 2] = True
        drifts.append((drift.min(), drift.max()))
        count += len(keep)

    added, slots, far_ends, drift = (np.concatenate(part) for part in zip(*parts))
    live_masks = np.logical_or.accumulate(np.array(touched)[::-1])[::-1]
    return Moves(
        first=np.array(first),
        increments=added,
        slots=slots,
        far_ends=far_ends.astype(np.uint32),
        drift=drift,
        drift_range=np.cumsum([(0, 0), *drifts[::-1]], axis=0)[::-1].copy(),
        start=counters.packed(counters.capacity - 1),
        overflow=counters.packed(2 * counters.capacity),
        live_masks=counters.packed(live_masks * (2 * counters.capacity - 1)),
        counter_position=counters.positions[2 * np.array(order)],
    )


def _slot_bits(torus: Torus) -> Array:
    """Return each slot's bit: the step's number for an arc in, and 16 more for an arc out."""
    return np.array([1 << torus.steps.index(step) + 16 * out for step, out in torus.alphabet.slots])


def labels(torus: Torus, order: list[int]) -> Labels:
    """Build the tables about labels and points, when the points are taken in this order."""
    alphabet, area = torus.alphabet, torus.period.area
    slots = _bits(alphabet.masks, len(alphabet.slots)) @ _slot_bits(torus)
    ins, outs = slots & 0xFFFF, slots >> 16
    sides = np.union1d(ins, outs)
    side_number = np.zeros(1 << len(torus.steps), np.uint8)
    side_number[sides] = np.arange(len(sides))
    by_sides = np.zeros((len(sides), len(sides)), np.uint16)
    by_sides[side_number[ins], side_number[outs]] = np.arange(len(alphabet))
    rank = np.array([leaving_order(torus.steps).index(step) for step in torus.steps])

    def right_hand(side: Array, sense: int) -> Array:
        """Return the right-hand step in each mask. `sense` is 1 for arcs out, -1 for arcs in."""
        held = np.where(_bits(side, len(rank)), sense * rank, -len(rank))
        return np.where(side, held.argmax(axis=1), NO_STEP).astype(np.uint8)

    def neighbours(sense: int) -> Array:
        """Return where each step leads from each point, or comes from if `sense` is -1."""
        points = np.zeros((area, NO_STEP + 1), np.uint8)
        for i, (dx, dy) in enumerate(torus.steps):
            points[:, i] = torus.shifted(sense * dx, sense * dy)
        return points

    sources = torus.group_sources()[1].reshape(-1, area, area).astype(np.uint8)
    origins_to_compare = np.zeros(area, np.int64)
    np.bitwise_or.at(origins_to_compare, sources[:, :, :3], (1 << np.arange(area))[:, None])
    return Labels(
        point_at=np.array(order, np.uint8),
        depth_of=np.argsort(order).astype(np.uint8),
        side_number=side_number,
        by_sides=by_sides,
        right_out=right_hand(outs, 1),
        right_in=right_hand(ins, -1),
        ahead=neighbours(1),
        behind=neighbours(-1),
        flipped=alphabet.flipped,
        least_flipped=alphabet.least_flipped,
        sources=sources,
        origins_to_compare=np.append(origins_to_compare[order[:-1]], -1),
    )


def memo(moves: Moves, period: Period, size: int) -> Memo:
    """Allocate an empty memo of at most about `size` bytes. Only pages in use take up memory."""
    area, words = moves.live_masks.shape
    bytes_per_node = 8 * words + 64  # with its share of the hash table and of the completions
    log2_nodes = max(2, (size // bytes_per_node).bit_length() - 1)
    nodes = np.zeros((1 << log2_nodes, 4 + words), np.int64)
    nodes[TERMINAL, [1, 3]] = 1  # one completion, which has no drift and no slots
    # The memo covers the last two to four lines (rows, or columns of a wide period). Most dead ends
    # lie in the last two, which must fit the first. It starts between two lines, where states are
    # fewest, and no earlier, as completions are listed without pruning by labels.
    line_length = period.rows if _is_wide(period) else period.columns
    lines = min(4, max(2, 9 // line_length))
    status = np.zeros(NODES_BUILT + 1, np.int64)
    status[NODES_USED], status[WORDS_USED] = TERMINAL + 1, 1
    status[FIRST_DEPTH] = max(1, area - line_length * lines)
    return Memo(
        table=np.zeros(2 * len(nodes), np.uint32),
        nodes=nodes,
        completions=np.zeros(8 * len(nodes), np.int32),
        children=np.empty((area, np.diff(moves.first).max(), 2), np.uint32),
        frames=np.zeros((area + 1, 4), np.int64),
        status=status,
    )


def stack(moves: Moves) -> Stack:
    """Allocate the stack for a search that has not yet begun."""
    area = len(moves.first)
    by_depth = ("next", "end", "slots", "applied", "drift", "ties", "right_paths")
    return Stack(
        states=np.tile(moves.start, (area + 1, 1)),
        labels=np.zeros(area, np.uint16),
        position=np.zeros(3, np.int64),
        **{name: np.zeros(area + 1, np.int64) for name in by_depth},
    )
