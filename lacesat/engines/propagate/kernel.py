"""The compiled search of the engine `propagate`. tables.py describes the arrays.

The points are taken in a fixed order. A move gives a point all its arcs to later points. The state
is a row of small counters, packed into words: the arcs into and out of each point, and the arcs
through each place where two could meet. A move adds its own counters, and is refused if one
overflows. Here a and b have moved, in one row of a larger torus:

    a     b     c          into d: 2    into e: 2    the square a-b-e-d: 1
    | \\   |
    v  v  v                so c may send nothing to e
    d     e     f

The state forgets where arcs came from, so many branches reach the same one. Near the end of the
order, the ways to finish from a state are worked out once, and kept as a node of a decision
diagram that all cubes share. The search walks that, with no dead ends but those of its labels.
"""

from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from lacesat.compiled import compiled, inlined

Array = np.ndarray
signed: Any = np.int64
unsigned: Any = np.uint64
"""An unsigned index spares Numba its test for a negative one."""

NODES, EDGES, FIRST_DEPTH, LOOKUPS, BUILT, LEAST_DEPTH = range(6)
"""The diagram's ledger: what it holds and the depth at which it begins; how often it was asked and
how many nodes were ever built; and a depth above which it is known not to fit."""

FULL, WHOLE = 0, 1
"""In place of a node: there is no room for it; or every point has moved."""

_OUTSIDE = 99
_MIX = 0x2545F4914F6CDD1D
_LOOKUPS_PER_NODE = 4
"""The diagram begins one point earlier once it has been asked this often for each node built."""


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
    for word in range(states.shape[1]):
        states[below, word] = total = states[depth, word] + moves.counters[move, word]
        overflow |= total & moves.overflow[word]
    return overflow == 0


@inlined
def _can_balance(moves: Any, depth: int, drift: int) -> bool:
    return moves.drift_left[depth, 0] + drift <= 0 <= moves.drift_left[depth, 1] + drift


@inlined
def _shifted(drifts: int, by: int) -> int:
    bits = unsigned(drifts)
    return signed(bits << unsigned(by & 63) | bits >> unsigned(-by & 63))


@inlined
def _table_slot(moves: Any, diagram: Any, states: Array, depth: int) -> int:
    """The slot of the hash table that holds a state's node, or the empty one where it belongs."""
    code = signed(depth)
    for word in range(states.shape[1]):
        code = (code ^ code >> 29) * _MIX + (states[depth, word] & moves.in_play[depth, word])
    slot = ((code ^ code >> 29) * _MIX >> 32) & (len(diagram.table) - 1)
    while diagram.table[slot]:
        node = diagram.table[slot]
        differs = diagram.nodes[node, 3] ^ depth
        for word in range(states.shape[1]):
            key = states[depth, word] & moves.in_play[depth, word]
            differs |= diagram.nodes[node, 4 + word] ^ key
        if not differs:
            break
        slot = (slot + 1) & (len(diagram.table) - 1)
    return slot


@compiled
def clear(diagram: Any, first_depth: int) -> None:
    """Empty the diagram, and let it begin at a depth."""
    for slot in range(len(diagram.table) if diagram.ledger[NODES] else 0):
        diagram.table[slot] = 0
    diagram.nodes[WHOLE, 2] = 1
    diagram.ledger[NODES], diagram.ledger[EDGES] = WHOLE + 1, 0
    diagram.ledger[FIRST_DEPTH] = first_depth


@inlined
def _close_node(moves: Any, diagram: Any, depth: int) -> int:
    """Write the edges that the node at a depth has found."""
    node, edge, drifts = diagram.building[depth, 0], diagram.ledger[EDGES], 0
    if edge + diagram.building[depth, 3] > len(diagram.edges):
        return FULL
    diagram.nodes[node, 0] = edge
    for i in range(diagram.building[depth, 3]):
        move, child = diagram.found[depth, i, 0], diagram.found[depth, i, 1]
        diagram.edges[edge, 0] = move
        diagram.edges[edge, 1] = diagram.nodes[child, 0]
        diagram.edges[edge, 2] = diagram.nodes[child, 1]
        diagram.edge_drifts[edge] = _shifted(diagram.nodes[child, 2], moves.drift[move])
        drifts |= diagram.edge_drifts[edge]
        edge += 1
    diagram.nodes[node, 1], diagram.nodes[node, 2] = edge, drifts
    diagram.ledger[EDGES] = edge
    return node


@compiled
def _build(moves: Any, diagram: Any, states: Array, top: int, slot: int) -> int:
    """The node of the state at the depth `top`, which is not yet in its `slot` of the table."""
    building, ledger, depth = diagram.building, diagram.ledger, top
    is_new = True
    while True:
        if is_new:
            node = ledger[NODES]
            if node == len(diagram.nodes):
                return FULL
            ledger[NODES] += 1
            ledger[BUILT] += 1
            diagram.table[slot], diagram.nodes[node, 3] = node, depth
            for word in range(states.shape[1]):
                diagram.nodes[node, 4 + word] = states[depth, word] & moves.in_play[depth, word]
            building[depth, 0], building[depth, 3] = node, 0
            building[depth, 1], building[depth, 2] = _first_move(moves, states, depth)
            is_new = False
        move = building[depth, 1]
        while move < building[depth, 2] and not _add(moves, states, depth, move):
            move += 1
        building[depth, 1] = move + 1
        if move >= building[depth, 2]:
            child = _close_node(moves, diagram, depth)
            if depth == top or child == FULL:
                return child
            depth -= 1
        elif depth + 1 == len(moves.first):
            child = WHOLE
        else:
            slot = _table_slot(moves, diagram, states, depth + 1)
            child = diagram.table[slot]
            if not child:
                depth, is_new = depth + 1, True
                continue
        if diagram.nodes[child, 2]:
            diagram.found[depth, building[depth, 3], 0] = building[depth, 1] - 1
            diagram.found[depth, building[depth, 3], 1] = child
            building[depth, 3] += 1


@inlined
def _node(moves: Any, diagram: Any, states: Array, depth: int) -> int:
    """The node of a state. The diagram grows upwards while that pays, and shrinks if it must."""
    ledger = diagram.ledger
    slot = _table_slot(moves, diagram, states, depth)
    node = signed(diagram.table[slot])
    if not node:
        node = _build(moves, diagram, states, depth, slot)
    ledger[LOOKUPS] += 1
    if node == FULL:
        ledger[LEAST_DEPTH] = depth + 1
        clear(diagram, depth + 1)
    elif ledger[LOOKUPS] > _LOOKUPS_PER_NODE * ledger[BUILT] + 1000:
        ledger[FIRST_DEPTH] = max(ledger[FIRST_DEPTH] - 1, ledger[LEAST_DEPTH])
        ledger[LOOKUPS] //= 2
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
def _opens_gap(labels: Any, ground: Array, depth: int) -> bool:
    """Whether the last point closes a circuit that is the right-hand pair at all its vertices.

    Nothing joins such a circuit to its right-hand neighbour, so the ground falls apart.
    """
    first = point = labels.point_at[depth]
    while labels.right_out[ground[point]] >= 0:
        step = labels.right_out[ground[point]]
        point = labels.neighbour[point, np.uint8(step)]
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


@compiled
def walk(moves: Any, labels: Any, diagram: Any, trail: Any, cube: Array, out: Array) -> int:
    """Write a cube's next canonical grounds to `out`, and return how many.

    If that fills `out`, a later call goes on. Otherwise the trail is ready for another cube.
    """
    ground, last = trail.labels, len(trail.labels) - 1
    level, entered, found = trail.position[0] - 1, trail.position[1], 0
    if level < 0:
        level, entered = 0, _OUTSIDE
        trail.next[0], trail.end[0] = _first_move(moves, trail.states, 0)
    while level >= 0 and found < len(out):
        depth, below = unsigned(level), unsigned(level + 1)
        choice = unsigned(trail.next[depth])
        if trail.next[depth] == trail.end[depth]:
            level -= 1
            continue
        trail.next[depth] += 1
        if level >= entered:
            if not diagram.edge_drifts[choice] >> (-trail.drift[depth] & 63) & 1:
                continue
            move = unsigned(diagram.edges[choice, 0])
        else:
            move, entered = choice, _OUTSIDE
            if not _add(moves, trail.states, depth, move):
                continue
        drift = trail.drift[depth] + moves.drift[move]
        point, label = (
            labels.point_at[depth],
            _label(labels, trail.slots[depth] | moves.slots[move]),
        )
        ground[point] = label
        least = labels.least_flipped[label]
        if (
            least < ground[0]
            or (level < len(cube) and label != cube[depth])
            or not _can_balance(moves, below, drift)
            or _opens_gap(labels, ground, level)
        ):
            continue
        ties = trail.ties[depth] | signed(least == ground[0]) << point
        if ties & labels.near[depth]:
            is_beaten, settled = _beaten(labels, ground, ties & labels.near[depth], level)
            if is_beaten:
                continue
            ties ^= settled
        if level == last:
            for i in range(len(ground)):
                out[found, i] = ground[i]
            found += labels.right_out[ground[0]] >= 0
            continue

        node = FULL
        if level < entered and level + 1 >= max(diagram.ledger[FIRST_DEPTH], len(cube)):
            node = _node(moves, diagram, trail.states, level + 1)
        if level >= entered:
            trail.next[below], trail.end[below] = diagram.edges[choice, 1], diagram.edges[choice, 2]
        elif node == FULL:
            trail.next[below], trail.end[below] = _first_move(moves, trail.states, below)
        elif diagram.nodes[node, 2] >> (-drift & 63) & 1:
            trail.next[below], trail.end[below] = diagram.nodes[node, 0], diagram.nodes[node, 1]
            entered = level + 1
        else:
            continue
        _give(moves, trail.slots, unsigned(trail.given[depth]))
        _give(moves, trail.slots, move)
        trail.given[depth], trail.drift[below], trail.ties[below] = move, drift, ties
        level += 1
    trail.position[0], trail.position[1] = level + 1, entered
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
        ground, vertices, is_connected = rows[i], 0, True
        for depth in range(len(ground)):
            slots[depth] = 0
        for depth in range(len(ground)):
            label = _label(labels, slots[depth] | moves.slots[made[i, depth]])
            ground[labels.point_at[depth]] = label
            _give(moves, slots, made[i, depth])
            vertices += labels.right_out[label] >= 0
            is_connected = is_connected and not _opens_gap(labels, ground, depth)
        fixing[i] = 0
        for flip in range(len(labels.flipped) if vertices and is_connected else 0):
            for origin in range(len(ground)):
                fixing[i] += _compare(labels, ground, flip, origin, len(ground)) == 0
