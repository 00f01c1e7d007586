"""The compiled search of the engine `propagate`. tables.py describes the arrays.

The points are taken in a fixed order. A move gives a point all its arcs to later points. The state
is a row of small counters, packed into words: the arcs into and out of each point, and the arcs
through each place where two could meet. A move adds its own counters, and is refused if one
overflows. Here a and b have moved, in one row of a larger torus:

    a     b     c          into d: 1    into e: 2    through the square a-b-e-d: 1
    | \\   |
    v   v v                so c may send nothing to e
    d     e     f

The state forgets where arcs came from, so many branches of many cubes reach the same one. Near the
end of the order, a state's endings, the ways to finish from it, are listed once and kept in a memo.
An ending holds its drift, and the slots that it fills at each point that is left.
"""

from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from lacesat.search.engines.propagate.tables import (
    BUILT,
    FIRST_DEPTH,
    FULL,
    GROUP,
    NO_ARCS,
    NO_STEP,
    NODES,
    WHOLE,
    WORDS,
)
from lacesat.support.compiled import compiled, inlined

Array = np.ndarray
signed: Any = np.int64
unsigned: Any = np.uint64
"""An unsigned index spares Numba its test for a negative one."""

Marks = tuple[int, int, int]
"""Three sets of points, a bit for each. Ties: an image that starts there has the same first label.
Banks: the right-hand arc in leads back by right-hand arcs alone, as far as is known. Closing: banks
whose right-hand arc out leads to a labelled point."""

_MIX = (0x2545F4914F6CDD1D, 0x1E3779B97F4A7C15, 0x3F58476D1CE4E5B9, 0x14D049BB133111EB)


@inlined
def _first_move(moves: Any, states: Array, depth: int) -> tuple[int, int]:
    """The range of the moves that complete the point at a depth."""
    word, bit = moves.own_counters[depth, 0], moves.own_counters[depth, 1]
    reading = unsigned(states[depth, unsigned(word)] >> bit & 63)
    return moves.first[depth, reading], moves.first[depth, reading + unsigned(1)]


@inlined
def _add(moves: Any, states: Array, depth: int, move: int) -> bool:
    """Make the next state. False if a counter overflows."""
    overflow, below = 0, unsigned(depth + 1)
    for group in range(states.shape[1] // GROUP):
        for i in range(GROUP):
            word = unsigned(GROUP * group + i)
            states[below, word] = total = states[depth, word] + moves.counters[move, word]
            overflow |= total & moves.overflow[word]
        if overflow:
            return False
    return True


@inlined
def _can_balance(moves: Any, depth: int, drift: int) -> bool:
    return moves.drift_left[depth, 0] + drift <= 0 <= moves.drift_left[depth, 1] + drift


@inlined
def _table_slot(moves: Any, memo: Any, states: Array, depth: int) -> int:
    """The slot of the hash table that holds a state's node, or the empty one where it belongs."""
    code, groups = signed(depth), states.shape[1] // GROUP
    for group in range(groups):
        for i in range(GROUP):
            word = unsigned(GROUP * group + i)
            key = states[depth, word] & moves.in_play[depth, word]
            code += (key ^ key >> 31) * _MIX[i]
        code ^= code >> 29
    slot = unsigned(code * _MIX[0] >> 32 & len(memo.table) - 1)
    while memo.table[slot]:
        node = memo.table[slot]
        differs = memo.nodes[node, 2] ^ signed(depth)
        for group in range(groups):
            for i in range(GROUP):
                word = unsigned(GROUP * group + i)
                key = states[depth, word] & moves.in_play[depth, word]
                differs |= key ^ memo.nodes[node, word + unsigned(4)]
            if differs:
                break
        if not differs:
            break
        slot = unsigned(signed(slot) + 1 & len(memo.table) - 1)
    return slot


@inlined
def _list_endings(moves: Any, memo: Any, depth: int) -> int:
    """Finish the node at a depth: put each move that it found before each ending of its child."""
    node, at, left = memo.building[depth, 0], memo.ledger[WORDS], len(moves.first) - depth
    memo.nodes[node, 0], drifts = at, 0
    for i in range(memo.building[depth, 3]):
        move, child = memo.found[depth, i, 0], memo.found[depth, i, 1]
        for ending in range(memo.nodes[child, 0], memo.nodes[child, 1], left):
            if at + left + 1 > len(memo.endings):
                return FULL
            memo.endings[at] = memo.endings[ending] + moves.drift[move]
            drifts |= 1 << (memo.endings[at] & 63)
            memo.endings[at + 1] = moves.slots[move]
            for later in range(1, left):
                memo.endings[at + 1 + later] = memo.endings[ending + later]
            for gift in range(4):
                later = max(signed(moves.gifts[move, gift, 0]) - depth, 0)
                memo.endings[at + 1 + later] |= moves.gifts[move, gift, 1]
            at += left + 1
    memo.nodes[node, 1] = memo.ledger[WORDS] = at
    memo.nodes[node, 3] = drifts
    return node


@inlined
def _build(moves: Any, memo: Any, states: Array, top: int, slot: int) -> int:
    """The node of the state at the depth `top`, which is not yet in its `slot` of the table."""
    building, ledger, depth = memo.building, memo.ledger, top
    is_new = True
    while True:
        if is_new:
            node = ledger[NODES]
            if node == len(memo.nodes):
                return FULL
            ledger[NODES] += 1
            ledger[BUILT] += 1
            memo.table[slot], memo.nodes[node, 2] = node, depth
            for word in range(states.shape[1]):
                memo.nodes[node, 4 + word] = states[depth, word] & moves.in_play[depth, word]
            building[depth, 0], building[depth, 3] = node, 0
            building[depth, 1], building[depth, 2] = _first_move(moves, states, depth)
            is_new = False
        move = building[depth, 1]
        while move < building[depth, 2] and not _add(moves, states, depth, move):
            move += 1
        building[depth, 1] = move + 1
        if move >= building[depth, 2]:
            child = _list_endings(moves, memo, depth)
            if depth == top or child == FULL:
                return child
            depth -= 1
        elif depth + 1 == len(moves.first):
            child = WHOLE
        else:
            slot = _table_slot(moves, memo, states, depth + 1)
            child = memo.table[slot]
            if not child:
                depth, is_new = depth + 1, True
                continue
        if memo.nodes[child, 0] < memo.nodes[child, 1]:
            memo.found[depth, building[depth, 3], 0] = building[depth, 1] - 1
            memo.found[depth, building[depth, 3], 1] = child
            building[depth, 3] += 1


@inlined
def _node(moves: Any, memo: Any, states: Array, depth: int) -> int:
    """The node of a state. If there is no room, the memo starts afresh and is asked later."""
    if depth == len(moves.first):
        return WHOLE
    slot = _table_slot(moves, memo, states, unsigned(depth))
    node = signed(memo.table[slot]) or _build(moves, memo, states, depth, slot)
    if node == FULL:
        for slot in range(len(memo.table)):
            memo.table[slot] = 0
        memo.ledger[NODES], memo.ledger[WORDS], memo.ledger[FIRST_DEPTH] = WHOLE + 1, 1, depth + 1
    return node


@inlined
def _label(labels: Any, slots: int) -> int:
    arriving, leaving = unsigned(slots & 0xFFFF), unsigned(slots >> 16)
    return labels.by_halves[labels.half_rank[arriving], labels.half_rank[leaving]]


@inlined
def _give(moves: Any, slots: Array, move: int) -> None:
    """Tell the later points of a move's arcs. To do it again takes them back."""
    for i in range(4):
        slots[moves.gifts[move, i, 0]] ^= moves.gifts[move, i, 1]


@inlined
def _replace_gifts(moves: Any, trail: Any, depth: int, move: int) -> None:
    _give(moves, trail.slots, unsigned(trail.given[depth]))
    _give(moves, trail.slots, unsigned(move))
    trail.given[depth] = move


@inlined
def _mark(labels: Any, ground: Array, depth: int, label: int, marks: Marks) -> Marks:
    """Give the point at a depth its label, and add it to the sets of points where it belongs."""
    point, (ties, banks, closing) = labels.point_at[depth], marks
    ground[point] = label
    # A point that is not yet labelled may turn out to be on a bank.
    step = labels.right_in[label]
    before = labels.behind[point, step]
    is_bank = (labels.depth_of[before] > depth) | (labels.right_out[ground[before]] == step) & (
        banks >> before & 1 | (before == point)
    )
    is_bank &= step != NO_STEP
    is_last = labels.depth_of[labels.ahead[point, labels.right_out[label]]] <= depth
    return (
        ties | signed(labels.least_flipped[label] == ground[0]) << point,
        banks | is_bank << point,
        closing | (is_bank & is_last) << point,
    )


@inlined
def _has_gap(labels: Any, ground: Array, closing: int, depth: int) -> bool:
    """Whether a circuit through one of these points is the right-hand pair at all its vertices.

    Nothing joins such a bank to its right-hand neighbour, so the ground falls apart.
    """
    while closing:
        first = point = unsigned(trailing_zeros(closing))
        closing &= closing - 1
        while True:
            step = labels.right_out[ground[point]]
            point = unsigned(labels.ahead[point, step])
            if labels.depth_of[point] > depth or labels.right_in[ground[point]] != step:
                break
            if point == first:
                return True
    return False


@inlined
def _compare(labels: Any, ground: Array, flip: int, origin: int, depth: int) -> int:
    """Negative if an image is less than the ground, positive if more, and 0 if it is not yet."""
    for point in range(len(ground)):
        source = labels.sources[flip, origin, point]
        if max(labels.depth_of[point], labels.depth_of[source]) > depth:
            break
        theirs = labels.flipped[flip, ground[source]]
        if theirs != ground[point]:
            return signed(theirs) - signed(ground[point])
    return 0


@inlined
def _beaten(labels: Any, ground: Array, ties: int, depth: int) -> tuple[bool, int]:
    """Whether an image that starts at one of the ties is less, and the ties where none can be."""
    settled = ties
    while ties:
        origin = unsigned(trailing_zeros(ties))
        ties &= ties - 1
        for flip in range(len(labels.flipped)):
            if labels.flipped[flip, ground[origin]] == ground[0] and (flip or origin):
                order = _compare(labels, ground, flip, origin, depth)
                if order < 0:
                    return True, 0
                settled &= ~(signed(order == 0) << signed(origin))
    return False, settled


@inlined
def _completes(labels: Any, trail: Any, endings: Array, at: int, depth: int, marks: Marks) -> bool:
    """Label the points from a depth on by an ending. Whether that makes a canonical ground."""
    ground, least = trail.labels, trail.labels[0]
    for later in range(depth, len(ground)):
        slots = trail.slots[unsigned(later)] | endings[unsigned(at + 1 + later - depth)]
        label = _label(labels, slots)
        least = min(least, labels.least_flipped[label])
        marks = _mark(labels, ground, unsigned(later), label, marks)
    ties, _, closing = marks
    return (
        least == ground[0]
        and labels.right_out[ground[0]] != NO_STEP
        and not _has_gap(labels, ground, closing, len(ground))
        and not _beaten(labels, ground, ties, len(ground))[0]
    )


@compiled
def walk(moves: Any, labels: Any, memo: Any, trail: Any, out: Array, cube: Array) -> int:
    """Write a cube's next canonical grounds to `out`, and return how many.

    If that fills `out`, a later call goes on. Otherwise trail.position is back at zero.
    """
    ground, found = trail.labels, 0
    level, at, end = trail.position[0] - 1, trail.position[1], trail.position[2]
    if level < 0:
        level = at = end = 0
        for earlier in range(len(ground)):  # the last cube may have been left halfway
            _replace_gifts(moves, trail, earlier, NO_ARCS)
        trail.next[0], trail.end[0] = _first_move(moves, trail.states, 0)
    while level >= 0 and found < len(out):
        depth, below = unsigned(level), unsigned(level + 1)
        if at < end:  # the endings that follow the last move
            marks = trail.ties[below], trail.banks[below], 0
            if memo.endings[unsigned(at)] + trail.drift[below] == 0 and _completes(
                labels, trail, memo.endings, at, level + 1, marks
            ):
                for point in range(len(ground)):
                    out[unsigned(found), point] = ground[point]
                found += 1
            at += len(ground) - level
            continue

        move = trail.next[depth]
        while move < trail.end[depth] and not _add(moves, trail.states, depth, unsigned(move)):
            move += 1
        if move == trail.end[depth]:
            _replace_gifts(moves, trail, depth, NO_ARCS)
            level -= 1
            continue
        trail.next[depth] = move + 1
        drift = trail.drift[depth] + moves.drift[unsigned(move)]
        label = _label(labels, trail.slots[depth] | moves.slots[unsigned(move)])
        if (
            labels.least_flipped[label] < (ground[0] if level else label)
            or (level < len(cube) and label != cube[depth])
            or not _can_balance(moves, below, drift)
        ):
            continue
        node, first, last = FULL, 0, 0
        if level + 1 >= max(memo.ledger[FIRST_DEPTH], len(cube)):
            node = _node(moves, memo, trail.states, level + 1)
        if node != FULL:
            if not memo.nodes[unsigned(node), 3] >> (-drift & 63) & 1:
                continue
            first, last = memo.nodes[unsigned(node), 0], memo.nodes[unsigned(node), 1]

        marks = trail.ties[depth], trail.banks[depth], 0
        ties, banks, closing = _mark(labels, ground, depth, label, marks)
        is_beaten, settled = _beaten(labels, ground, ties & labels.near[depth], level)
        if is_beaten or _has_gap(labels, ground, closing, level):
            continue
        _replace_gifts(moves, trail, depth, move)
        trail.drift[below], trail.ties[below], trail.banks[below] = drift, ties ^ settled, banks
        if node == FULL:
            trail.next[below], trail.end[below] = _first_move(moves, trail.states, below)
            level += 1
        at, end = first, last
    trail.position[0], trail.position[1], trail.position[2] = level + 1, at, end
    return found


@compiled
def branch(moves: Any, depth: int, old: Any, new: Any, parents: Array, draws: Array) -> None:
    """One step of random sampling: each sample copies a parent, and makes one more move.

    Its weight is the number of moves that it could have made, so 0 at a dead end.
    """
    for i in range(len(parents)):
        parent, states, count, chosen = parents[i], new.scratch, 0, 0
        for word in range(states.shape[1]):
            states[depth, word] = old.states[parent, word]
        first, end = _first_move(moves, states, depth)
        draw = draws[i]
        for move in range(first, end):
            drift = old.drift[parent] + moves.drift[move]
            if _add(moves, states, depth, move) and _can_balance(moves, depth + 1, drift):
                # One draw serves for each move in turn to replace the last, by a chance of 1/count.
                count += 1
                chosen, draw = (
                    (move, draw * count) if draw * count < 1 else
                    (chosen, (draw * count - 1) / (count - 1))
                )  # fmt: skip
        for word in range(states.shape[1]):
            new.states[i, word] = states[depth, word] + moves.counters[chosen, word]
        for earlier in range(depth):
            new.made[i, earlier] = old.made[parent, earlier]
        new.made[i, depth], new.weights[i] = chosen, count
        new.drift[i] = old.drift[parent] + moves.drift[chosen]


@compiled
def finish(moves: Any, labels: Any, made: Array, slots: Array, rows: Array, fixing: Array) -> None:
    """The labels of each sample, and how many equivalences fix it, or 0 if it is no ground."""
    for i in range(len(made)):
        ground, marks, vertices = rows[i], (0, 0, 0), 0
        for depth in range(len(ground)):
            slots[depth] = 0
        for depth in range(len(ground)):
            label = _label(labels, slots[depth] | moves.slots[made[i, depth]])
            marks = _mark(labels, ground, depth, label, marks)
            _give(moves, slots, made[i, depth])
            vertices += labels.right_out[label] != NO_STEP
        is_ground = vertices and not _has_gap(labels, ground, marks[2], len(ground))
        fixing[i] = 0
        for flip in range(len(labels.flipped) if is_ground else 0):
            for origin in range(len(ground)):
                fixing[i] += _compare(labels, ground, flip, origin, len(ground)) == 0
