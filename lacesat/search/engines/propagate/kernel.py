r"""The kernels of the engine `propagate`: backtracking with forward checking and memoisation.

The points of the torus are taken in a fixed order, and a point's *depth* is its position in that
order. A *move* chooses all arcs between a point and later points, so it completes the point's
*label*, the set of arcs that meet there. A *slot* is one way to meet a point: a step, in or out.

The *state* is a vector of small counters, packed into words. They count the arcs into and out of
each point, and the arcs through each place where two could cross or overlap. A move adds to the
counters, and is refused if one overflows. Here a and b have moved, in one row of a larger torus:

    a     b     c          into d: 1    into e: 2    through the square a-b-e-d: 1
    | \   |
    v   v v                so c may send nothing to e
    d     e     f

That makes the arcs 2-regular and non-crossing. Three more tests make them a canonical ground:

    conserved    The *drift* is the net number of arcs that cross rightwards from the last column to
                 the first. It must end at 0.
    connected    No cycle may be the right-hand pair at all its vertices (`_has_right_hand_cycle`).
    canonical    No image under an equivalence may have a lesser string of labels
                 (`_has_lesser_image`). This is lex-leader symmetry breaking.

The state forgets where arcs came from, so many branches of the search reach the same one. Near the
end of the order, a state's *completions*, the ways to make all remaining moves, are listed once and
kept in a memo. The memo also serves later cubes (a cube fixes the first few labels).

tables.py describes the arrays `moves`, `labels`, `memo` and `stack`. The last two kernels here
serve sampling.py.
"""

from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from lacesat.search.engines.propagate.tables import (
    FIRST_DEPTH,
    GROUP,
    NO_ARCS,
    NO_ROOM,
    NO_STEP,
    NODES_BUILT,
    NODES_USED,
    TERMINAL,
    WORDS_USED,
)
from lacesat.support.compiled import compiled, inlined

Array = np.ndarray
signed: Any = np.int64
unsigned: Any = np.uint64
"""Indices are cast to this type to spare Numba's test for a negative index."""

PointSets = tuple[int, int, int]
"""Three sets of labelled points, as bit masks, which say where the costly tests need to look:

    ties            The points at which some image starts with the ground's own first label.
    right_paths     The vertices that may lie on a right-hand cycle. Followed backwards, their
                    right-hand arc in is part of a path of right-hand arcs, as far as is known.
    cycle_starts    The points of `right_paths` whose right-hand arc out led to a labelled point
                    when they were added. The last point of a cycle to be labelled is among them.
"""

_HASH_MULTIPLIERS = (0x2545F4914F6CDD1D, 0x1E3779B97F4A7C15, 0x3F58476D1CE4E5B9, 0x14D049BB133111EB)


@inlined
def _move_range(moves: Any, states: Array, depth: int) -> tuple[int, int]:
    """Return the range of the moves that leave this point with no arcs, or two in and two out."""
    word, bit = moves.counter_position[depth, 0], moves.counter_position[depth, 1]
    own_counts = unsigned(states[depth, unsigned(word)] >> bit & 63)
    return moves.first[depth, own_counts], moves.first[depth, own_counts + unsigned(1)]


@inlined
def _apply_move(moves: Any, states: Array, depth: int, move: int) -> bool:
    """Add a move to the state at `depth`, giving the next state. Return False on an overflow.

    Each counter starts so that one arc too many sets its top bit, and one AND tests a whole word:

        arcs into a point      0      1      2      3
        its counter           001    010    011    100
    """
    overflow, below = 0, unsigned(depth + 1)
    for group in range(states.shape[1] // GROUP):
        for i in range(GROUP):
            word = unsigned(GROUP * group + i)
            states[below, word] = total = states[depth, word] + moves.increments[move, word]
            overflow |= total & moves.overflow[word]
        if overflow:
            return False
    return True


@inlined
def _can_balance(moves: Any, depth: int, drift: int) -> bool:
    """Return whether the moves from `depth` on might still bring the drift back to 0."""
    return moves.drift_range[depth, 0] + drift <= 0 <= moves.drift_range[depth, 1] + drift


@inlined
def _table_index(moves: Any, memo: Any, states: Array, depth: int) -> int:
    """Return the index in `memo.table` that holds a state's node, or the free one where it belongs.

    The table uses open addressing with linear probing. The key is the depth and the *live*
    counters, those that the remaining moves depend on. States that differ only in other counters
    share a node.
    """
    code, groups = signed(depth), states.shape[1] // GROUP
    for group in range(groups):
        for i in range(GROUP):
            word = unsigned(GROUP * group + i)
            key = states[depth, word] & moves.live_masks[depth, word]
            code += (key ^ key >> 31) * _HASH_MULTIPLIERS[i]
        code ^= code >> 29
    index = unsigned(code * _HASH_MULTIPLIERS[0] >> 32 & len(memo.table) - 1)
    while memo.table[index]:
        node = memo.table[index]
        differs = memo.nodes[node, 2] ^ signed(depth)
        for group in range(groups):
            for i in range(GROUP):
                word = unsigned(GROUP * group + i)
                key = states[depth, word] & moves.live_masks[depth, word]
                differs |= key ^ memo.nodes[node, word + unsigned(4)]
            if differs:
                break
        if not differs:
            break
        index = unsigned(signed(index) + 1 & len(memo.table) - 1)
    return index


@inlined
def _list_completions(moves: Any, memo: Any, depth: int) -> int:
    """List the completions of the node that is being built at `depth`, whose children are all done.

    Returns the node, or `NO_ROOM`. A completion is stored as its drift, and then the slots that it
    fills at each remaining point. Each is one move put in front of one completion of that move's
    child. With the points p, q and r left, and a move that sends one arc from p to r:

                                   drift    p        q    r
        the child's completion      -1               Q    R
        the move                     1      out           in
        the new completion           0      out      Q    R | in
    """
    node, at, points_left = memo.frames[depth, 0], memo.status[WORDS_USED], len(moves.first) - depth
    memo.nodes[node, 0], drifts = at, 0
    for i in range(memo.frames[depth, 3]):
        move, child = memo.children[depth, i, 0], memo.children[depth, i, 1]
        for completion in range(memo.nodes[child, 0], memo.nodes[child, 1], points_left):
            if at + points_left + 1 > len(memo.completions):
                return NO_ROOM
            memo.completions[at] = memo.completions[completion] + moves.drift[move]
            drifts |= 1 << (memo.completions[at] & 63)
            memo.completions[at + 1] = moves.slots[move]
            for later in range(1, points_left):
                memo.completions[at + 1 + later] = memo.completions[completion + later]
            # Add the far ends of the arcs. An unused entry has no bits, so it changes nothing.
            for arc in range(4):
                later = max(signed(moves.far_ends[move, arc, 0]) - depth, 0)
                memo.completions[at + 1 + later] |= moves.far_ends[move, arc, 1]
            at += points_left + 1
    memo.nodes[node, 1] = memo.status[WORDS_USED] = at
    memo.nodes[node, 3] = drifts
    return node


@inlined
def _build_node(moves: Any, memo: Any, states: Array, root_depth: int, index: int) -> int:
    """Build the memo's node for the state at `root_depth`, and any missing nodes below it.

    Returns the node, or `NO_ROOM`. `index` is the free entry of `memo.table` where it belongs. This
    is a post-order depth-first search, with `memo.frames` as its stack. Nodes are shared, so they
    form a directed acyclic graph:

        A --+-- move 1 --> B ---- move 4 --> TERMINAL
            +-- move 2 --> C                 C has no completions, so A does not record it
            +-- move 3 --> B                 B is found in the table, and is not built again

    A's completions are then the moves 1, 4 and the moves 3, 4.
    """
    frames, status, depth = memo.frames, memo.status, root_depth
    is_new = True
    while True:
        # A frame is: the node, its next move, the end of its moves, and its number of children.
        if is_new:
            node = status[NODES_USED]
            if node == len(memo.nodes):
                return NO_ROOM
            status[NODES_USED] += 1
            status[NODES_BUILT] += 1
            memo.table[index], memo.nodes[node, 2] = node, depth
            for word in range(states.shape[1]):
                memo.nodes[node, 4 + word] = states[depth, word] & moves.live_masks[depth, word]
            frames[depth, 0], frames[depth, 3] = node, 0
            frames[depth, 1], frames[depth, 2] = _move_range(moves, states, depth)
            is_new = False
        move = frames[depth, 1]
        while move < frames[depth, 2] and not _apply_move(moves, states, depth, move):
            move += 1
        frames[depth, 1] = move + 1
        if move >= frames[depth, 2]:
            # All moves are tried. Finish the node, which is a child of the one above.
            child = _list_completions(moves, memo, depth)
            if depth == root_depth or child == NO_ROOM:
                return child
            depth -= 1
        elif depth + 1 == len(moves.first):
            child = TERMINAL
        else:
            index = _table_index(moves, memo, states, depth + 1)
            child = memo.table[index]
            if not child:
                depth, is_new = depth + 1, True
                continue
        # Record the child, with the move that leads to it, if it has any completions.
        if memo.nodes[child, 0] < memo.nodes[child, 1]:
            memo.children[depth, frames[depth, 3], 0] = frames[depth, 1] - 1
            memo.children[depth, frames[depth, 3], 1] = child
            frames[depth, 3] += 1


@inlined
def _find_node(moves: Any, memo: Any, states: Array, depth: int) -> int:
    """Return the memo's node for the state at `depth`, building it if need be, or `NO_ROOM`.

    When the memo runs out of room it is emptied, and from then on it is consulted only at greater
    depths, where completions are fewer and shorter.
    """
    if depth == len(moves.first):
        return TERMINAL
    index = _table_index(moves, memo, states, unsigned(depth))
    node = signed(memo.table[index]) or _build_node(moves, memo, states, depth, index)
    if node == NO_ROOM:
        for index in range(len(memo.table)):
            memo.table[index] = 0
        memo.status[NODES_USED], memo.status[WORDS_USED], memo.status[FIRST_DEPTH] = (
            TERMINAL + 1,
            1,
            depth + 1,
        )
    return node


@inlined
def _label(labels: Any, slots: int) -> int:
    """Return the number of the label that has these slots, given as a bit mask."""
    arriving, leaving = unsigned(slots & 0xFFFF), unsigned(slots >> 16)
    return labels.by_sides[labels.side_number[arriving], labels.side_number[leaving]]


@inlined
def _toggle_far_ends(moves: Any, slots: Array, move: int) -> None:
    """Toggle the slots that a move's arcs fill at later points. A second call undoes the first."""
    for i in range(4):
        slots[moves.far_ends[move, i, 0]] ^= moves.far_ends[move, i, 1]


@inlined
def _replace_far_ends(moves: Any, stack: Any, depth: int, move: int) -> None:
    """Undo the far ends of the previous move at `depth`, and record those of `move` instead."""
    _toggle_far_ends(moves, stack.slots, unsigned(stack.applied[depth]))
    _toggle_far_ends(moves, stack.slots, unsigned(move))
    stack.applied[depth] = move


@inlined
def _assign_label(
    labels: Any, ground: Array, depth: int, label: int, point_sets: PointSets
) -> PointSets:
    """Label the point at `depth`, and return the `PointSets` with it added where it belongs."""
    point, (ties, right_paths, cycle_starts) = labels.point_at[depth], point_sets
    ground[point] = label
    # The right-hand arc in comes from `before`. If that has no label yet, assume that it will fit.
    step = labels.right_in[label]
    before = labels.behind[point, step]
    on_right_path = (labels.depth_of[before] > depth) | (
        labels.right_out[ground[before]] == step
    ) & (right_paths >> before & 1 | (before == point))
    on_right_path &= step != NO_STEP
    next_is_labelled = labels.depth_of[labels.ahead[point, labels.right_out[label]]] <= depth
    return (
        ties | signed(labels.least_flipped[label] == ground[0]) << point,
        right_paths | on_right_path << point,
        cycle_starts | (on_right_path & next_is_labelled) << point,
    )


@inlined
def _has_right_hand_cycle(labels: Any, ground: Array, cycle_starts: int, depth: int) -> bool:
    r"""Return whether a cycle through one of `cycle_starts` is the right-hand pair at every vertex.

    Two pairs meet at each vertex. The left arc in goes on as the left arc out, and the right as the
    right, which divides a ground into cycles that run side by side:

        A   B     C        B is the right-hand pair where it meets A. If B is the right-hand pair
         \ /      |        at all its vertices, it never meets C. Then nothing joins the two
          o       |        sides of the gap between B and C, and the ground is disconnected.
         / \      |
        A   B     C

    Only the points up to `depth` count as labelled.
    """
    while cycle_starts:
        first = point = unsigned(trailing_zeros(cycle_starts))
        cycle_starts &= cycle_starts - 1
        while True:
            step = labels.right_out[ground[point]]
            point = unsigned(labels.ahead[point, step])
            if labels.depth_of[point] > depth or labels.right_in[ground[point]] != step:
                break
            if point == first:
                return True
    return False


@inlined
def _compare_image(labels: Any, ground: Array, flip: int, origin: int, depth: int) -> int:
    """Compare the image under `flip` that starts at `origin` with the ground, label by label.

    The result is negative if the image is less, and positive if it is greater. It is 0 if they
    agree until one of them reaches a point beyond `depth`, which has no label yet.
    """
    for point in range(len(ground)):
        source = labels.sources[flip, origin, point]
        if max(labels.depth_of[point], labels.depth_of[source]) > depth:
            break
        image_label = labels.flipped[flip, ground[source]]
        if image_label != ground[point]:
            return signed(image_label) - signed(ground[point])
    return 0


@inlined
def _has_lesser_image(labels: Any, ground: Array, ties: int, depth: int) -> tuple[bool, int]:
    """Return whether an image that starts at one of `ties` is less than the ground.

    The second result is the set of ties at which every image is greater, and which therefore need
    no further comparing. With ? for a label that is not yet known:

        the ground     3 7 5 ?
        an image       3 6 ? ?       less: the ground is not canonical
        an image       3 8 ? ?       greater, whatever follows
        an image       3 7 ? ?       undecided: its origin stays among the ties
    """
    settled = ties
    while ties:
        origin = unsigned(trailing_zeros(ties))
        ties &= ties - 1
        for flip in range(len(labels.flipped)):
            if labels.flipped[flip, ground[origin]] == ground[0] and (flip or origin):
                order = _compare_image(labels, ground, flip, origin, depth)
                if order < 0:
                    return True, 0
                settled &= ~(signed(order == 0) << signed(origin))
    return False, settled


@inlined
def _try_completion(
    labels: Any, stack: Any, completions: Array, at: int, depth: int, point_sets: PointSets
) -> bool:
    """Label the points from `depth` on, and return whether the result is a canonical ground.

    The labels come from the completion that starts at `completions[at]`, together with the arcs
    from earlier moves. The caller has checked the drift.
    """
    ground, least = stack.labels, stack.labels[0]
    for later in range(depth, len(ground)):
        slots = stack.slots[unsigned(later)] | completions[unsigned(at + 1 + later - depth)]
        label = _label(labels, slots)
        least = min(least, labels.least_flipped[label])
        point_sets = _assign_label(labels, ground, unsigned(later), label, point_sets)
    ties, _, cycle_starts = point_sets
    return (
        least == ground[0]
        and labels.right_out[ground[0]] != NO_STEP  # the ground is not empty
        and not _has_right_hand_cycle(labels, ground, cycle_starts, len(ground))
        and not _has_lesser_image(labels, ground, ties, len(ground))[0]
    )


@compiled
def next_grounds(moves: Any, labels: Any, memo: Any, stack: Any, out: Array, cube: Array) -> int:
    """Write a cube's next canonical grounds to `out`, one row of labels each, and return how many.

    If that fills `out`, a later call resumes the search. Otherwise `stack.position[0]` is back at
    0, and the next call starts afresh. Take 16 points, a cube of 2 labels and a memo from depth 8:

        depth     0   1  |  2   3   4   5   6   7  |  8   9  ...  15
                  only the  every move that passes    each completion in the memo's node
                  cube's    the tests so far          for the state, tested as a whole
                  labels

    `level` is the current depth as a signed number, and is -1 when the search is over. `at` and
    `end` delimit the completions that are still to be tried after the move at that depth.
    """
    ground, found = stack.labels, 0
    level, at, end = stack.position[0] - 1, stack.position[1], stack.position[2]
    if level < 0:
        level = at = end = 0
        for earlier in range(len(ground)):  # the previous cube may have been abandoned
            _replace_far_ends(moves, stack, earlier, NO_ARCS)
        stack.next[0], stack.end[0] = _move_range(moves, stack.states, 0)
    while level >= 0 and found < len(out):
        depth, below = unsigned(level), unsigned(level + 1)
        if at < end:  # try the next completion of the last move
            point_sets = stack.ties[below], stack.right_paths[below], 0
            if memo.completions[unsigned(at)] + stack.drift[below] == 0 and _try_completion(
                labels, stack, memo.completions, at, level + 1, point_sets
            ):
                for point in range(len(ground)):
                    out[unsigned(found), point] = ground[point]
                found += 1
            at += len(ground) - level
            continue

        # Find the next move that overflows no counter, or backtrack if there is none.
        move = stack.next[depth]
        while move < stack.end[depth] and not _apply_move(
            moves, stack.states, depth, unsigned(move)
        ):
            move += 1
        if move == stack.end[depth]:
            _replace_far_ends(moves, stack, depth, NO_ARCS)
            level -= 1
            continue
        stack.next[depth] = move + 1
        drift = stack.drift[depth] + moves.drift[unsigned(move)]
        label = _label(labels, stack.slots[depth] | moves.slots[unsigned(move)])
        # Prune if a flip of this label is less than the first, if the label departs from the cube,
        # or if the drift can no longer return to 0.
        if (
            labels.least_flipped[label] < (ground[0] if level else label)
            or (level < len(cube) and label != cube[depth])
            or not _can_balance(moves, below, drift)
        ):
            continue
        # If the memo covers the next depth, prune unless a completion may cancel the drift. From
        # here on, `NO_ROOM` stands for any reason to go on without the memo.
        node, first, last = NO_ROOM, 0, 0
        if level + 1 >= max(memo.status[FIRST_DEPTH], len(cube)):
            node = _find_node(moves, memo, stack.states, level + 1)
        if node != NO_ROOM:
            if not memo.nodes[unsigned(node), 3] >> (-drift & 63) & 1:
                continue
            first, last = memo.nodes[unsigned(node), 0], memo.nodes[unsigned(node), 1]

        # Prune if the labels so far are not canonical, or already disconnect the ground.
        point_sets = stack.ties[depth], stack.right_paths[depth], 0
        ties, right_paths, cycle_starts = _assign_label(labels, ground, depth, label, point_sets)
        is_not_least, settled = _has_lesser_image(
            labels, ground, ties & labels.origins_to_compare[depth], level
        )
        if is_not_least or _has_right_hand_cycle(labels, ground, cycle_starts, level):
            continue
        # Keep the move. Go one point deeper, or else run through the node's completions.
        _replace_far_ends(moves, stack, depth, move)
        stack.drift[below], stack.ties[below], stack.right_paths[below] = (
            drift,
            ties ^ settled,
            right_paths,
        )
        if node == NO_ROOM:
            stack.next[below], stack.end[below] = _move_range(moves, stack.states, below)
            level += 1
        at, end = first, last
    stack.position[0], stack.position[1], stack.position[2] = level + 1, at, end
    return found


@compiled
def extend_samples(
    moves: Any, depth: int, old: Any, new: Any, parents: Array, draws: Array
) -> None:
    """Advance random samples by one point: sample i copies `parents[i]`, and makes a random move.

    Parents are read from `old`, and samples are written to `new`. A sample's weight is the number
    of moves that it could have made, so it is 0 at a dead end.

    The move is chosen by reservoir sampling: the k-th legal move replaces the choice so far with
    probability 1/k. One uniform number, `draws[i]`, serves for all of them, as it is rescaled to
    [0, 1) after each decision. With three legal moves and a draw of 0.6:

        k    draw * k    below 1?    chosen    next draw
        1      0.6         yes       move 1    0.6
        2      1.2         no        move 1    (1.2 - 1) / (2 - 1) = 0.2
        3      0.6         yes       move 3    0.6
    """
    for i in range(len(parents)):
        parent, states, count, chosen = parents[i], new.scratch, 0, 0
        for word in range(states.shape[1]):
            states[depth, word] = old.states[parent, word]
        first, end = _move_range(moves, states, depth)
        draw = draws[i]
        for move in range(first, end):
            drift = old.drift[parent] + moves.drift[move]
            if _apply_move(moves, states, depth, move) and _can_balance(moves, depth + 1, drift):
                count += 1
                chosen, draw = (
                    (move, draw * count) if draw * count < 1 else
                    (chosen, (draw * count - 1) / (count - 1))
                )  # fmt: skip
        for word in range(states.shape[1]):
            new.states[i, word] = states[depth, word] + moves.increments[chosen, word]
        for earlier in range(depth):
            new.history[i, earlier] = old.history[parent, earlier]
        new.history[i, depth], new.weights[i] = chosen, count
        new.drift[i] = old.drift[parent] + moves.drift[chosen]


@compiled
def evaluate_samples(
    moves: Any, labels: Any, history: Array, slots: Array, rows: Array, stabiliser_sizes: Array
) -> None:
    """Turn each finished sample's moves into labels, and count the equivalences that fix it.

    The moves are `history[i]`, and the labels go to `rows[i]`. The count goes to
    `stabiliser_sizes[i]`, where 0 means that the sample is no ground. `slots` is scratch space. At
    the period 2x2:

        sample                                      stabiliser size
        torchon, `5-,-5`                            8 of the 16 equivalences
        no arcs at all, or disconnected arcs        0
    """
    for i in range(len(history)):
        ground, point_sets, vertices = rows[i], (0, 0, 0), 0
        for depth in range(len(ground)):
            slots[depth] = 0
        for depth in range(len(ground)):
            label = _label(labels, slots[depth] | moves.slots[history[i, depth]])
            point_sets = _assign_label(labels, ground, depth, label, point_sets)
            _toggle_far_ends(moves, slots, history[i, depth])
            vertices += labels.right_out[label] != NO_STEP
        is_ground = vertices and not _has_right_hand_cycle(
            labels, ground, point_sets[2], len(ground)
        )
        stabiliser_sizes[i] = 0
        for flip in range(len(labels.flipped) if is_ground else 0):
            for origin in range(len(ground)):
                stabiliser_sizes[i] += (
                    _compare_image(labels, ground, flip, origin, len(ground)) == 0
                )
