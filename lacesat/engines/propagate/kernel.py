"""The compiled half of the engine `propagate`. `tables.py` explains the arrays.

What is known of a point is one word: a bit for each slot that must hold an arc, and above those a
bit for each that must not. Its domain is the labels that agree with the word. Nothing here
allocates, so reference counting is switched off: it would cost more than the search.

Numba's cache notices changes to this file only, so every compiled function lives here.
"""

from typing import Any

import numpy as np
from numba import njit
from numba.cpython.unsafe.numbers import trailing_zeros

Array = np.ndarray

DEAD = -1
"""In the diagram: no completion, and the end of a node's list of edges."""
WHOLE = -2
"""In the diagram: every point has its label."""
FULL = -3
"""The diagram outgrew its memory."""

_MIX = 0x2545F4914F6CDD1D
_compiled = njit(cache=True, nogil=True, _nrt=False)
_inlined = njit(cache=True, nogil=True, _nrt=False, forceinline=True)


@_compiled
def _fill_domain(d: Any, word: int, line: int) -> None:
    """Work out a word's domain, and put it in a line of the cache."""
    if d.pool_size[0] + len(d.allowed) > len(d.pool):
        d.pool_size[0] = 0
        for i in range(len(d.cache)):
            d.cache[i, 0] = -1
    start = end = d.pool_size[0]
    common, least, most = -1, 99, -99
    for i in range(len(d.allowed)):
        if d.allowed_words[i] & word == word:
            label = d.allowed[i]
            d.pool[end] = label
            end += 1
            common &= d.allowed_words[i]
            least, most = min(least, d.drift[label]), max(most, d.drift[label])
    d.pool_size[0] = end
    d.cache[line, 0] = word
    d.cache[line, 1] = common
    d.cache[line, 2] = start << 16 | (end - start)
    d.cache[line, 3] = (least + 99) << 16 | (most + 99)


@_inlined
def _domain(d: Any, word: int) -> int:
    """The cache line of a word: what all its labels agree on, where they are, and their drift."""
    line = (word * _MIX >> 40) & (len(d.cache) - 1)
    if d.cache[line, 0] != word:
        _fill_domain(d, word, line)
    return line


@_inlined
def _assign(t: Any, d: Any, words: Array, point: int, word: int, first: int) -> bool:
    """Narrow a point to a word, and restore arc consistency from `first` on. False on conflict."""
    dirty, open_points = 0, -1 << first
    while True:
        new = word & ~words[point]
        words[point] = word
        while new:
            bit = trailing_zeros(new)
            new &= new - 1
            for i in range(t.effect_start[point, bit], t.effect_start[point, bit + 1]):
                other, old = t.effect_point[i], words[t.effect_point[i]]
                words[other] = old | t.effect_word[i]
                dirty |= np.int64(words[other] != old) << other
        dirty &= open_points
        if not dirty:
            return True
        point = trailing_zeros(dirty)
        dirty &= dirty - 1
        word = d.cache[_domain(d, words[point]), 1]
        if word < 0:
            return False


@_compiled
def start(t: Any, d: Any, words: Array, cube: Array) -> bool:
    """Set the words to what a cube implies. False if that is a contradiction."""
    for point in range(len(words)):
        words[point] = 0
    for point in range(len(words)):
        known = words[point] | t.impossible[point]
        if point < len(cube):
            known |= t.label_words[cube[point]]
        word = d.cache[_domain(d, known), 1]
        if word < 0 or not _assign(t, d, words, point, word, 0):
            return False
    return True


@_inlined
def _can_balance(d: Any, words: Array, first: int, drift: int) -> bool:
    """Whether the points from `first` on can bring the drift back to 0."""
    bounds = 0
    for point in range(first, len(words)):
        bounds += d.cache[_domain(d, words[point]), 3]
    offset = drift - 99 * (len(words) - first)
    return (bounds >> 16) + offset <= 0 <= (bounds & 0xFFFF) + offset


@_inlined
def _memo_slot(g: Any, words: Array, depth: int, drift: int) -> int:
    """The slot of the hash table that holds this state, or the empty one where it belongs."""
    tag = drift << 8 | depth
    code = tag
    for point in range(depth, len(words)):
        code = code * _MIX + words[point]
    slot = ((code ^ code >> 29) * _MIX >> 32) & (len(g.memo) - 1)
    while g.memo[slot]:
        at = g.memo[slot]
        if g.states[at + 1] == tag:
            differs = 0
            for point in range(depth, len(words)):
                differs |= g.states[at + 2 + point - depth] ^ words[point]
            if not differs:
                break
        slot = (slot + 1) & (len(g.memo) - 1)
    return slot


@_compiled
def compile_diagram(t: Any, d: Any, g: Any) -> int:
    """Search from g.words[0], and record every conserved completion in a decision diagram.

    Points are taken in a fixed order. Two branches that leave the same words on the remaining
    points, and the same drift, have the same completions, and share a node. Returns the root.
    """
    points = g.words.shape[1]
    for i in range(g.nodes[0]):
        g.memo[g.memo_used[i]] = 0
    edges, stored, depth = 0, 1, 0
    g.level[0] = g.drift[0] = g.nodes[0] = 0
    entering, result = True, DEAD
    while depth >= 0:
        if entering:
            entering = False
            if depth == points:
                result = WHOLE if g.drift[depth] == 0 else DEAD
                depth -= 1
                continue
            words = g.words[g.level[depth]]
            place = d.cache[_domain(d, words[depth]), 2]
            size = place & 0xFFFF
            for i in range(size):
                g.choices[depth, i] = d.pool[(place >> 16) + i]
            g.state_at[depth] = 0
            if size > 1:
                slot = _memo_slot(g, words, depth, g.drift[depth])
                if g.memo[slot]:
                    result = g.states[g.memo[slot]]
                    depth -= 1
                    continue
                if not _can_balance(d, words, depth, g.drift[depth]):
                    result = DEAD
                    depth -= 1
                    continue
                if stored + points + 2 > len(g.states) or g.nodes[0] == len(g.memo_used):
                    return FULL
                g.memo_used[g.nodes[0]] = slot
                g.nodes[0] += 1
                g.memo[slot] = g.state_at[depth] = stored
                g.states[stored + 1] = g.drift[depth] << 8 | depth
                for point in range(depth, points):
                    g.states[stored + 2 + point - depth] = words[point]
                stored += 2 + points - depth
            g.left[depth], g.head[depth] = size, DEAD
        elif result != DEAD:
            if edges == len(g.edges):
                return FULL
            g.edges[edges, 0] = g.choices[depth, g.left[depth]]
            g.edges[edges, 1] = result
            g.edges[edges, 2] = g.head[depth]
            g.head[depth] = edges
            edges += 1
        while g.left[depth] and not entering:
            g.left[depth] -= 1
            label = g.choices[depth, g.left[depth]]
            level = g.level[depth]
            entering = True
            if g.state_at[depth]:  # a forced label tells nothing new, and needs no copy
                level += 1
                for point in range(depth, points):
                    g.words[level, point] = g.words[level - 1, point]
                entering = _assign(t, d, g.words[level], depth, t.label_words[label], depth)
            g.level[depth + 1] = level
            g.drift[depth + 1] = g.drift[depth] + d.drift[label]
        if entering:
            depth += 1
        else:
            result = g.head[depth]
            if g.state_at[depth]:
                g.states[g.state_at[depth]] = result
            depth -= 1
    return result


@_inlined
def _is_connected(t: Any, labels: Array) -> bool:
    """No circuit is the right-hand pair at all its vertices. Each passes one of the top rows."""
    for first in range(t.top_points):
        point = first
        while t.right_out[labels[point]] >= 0:
            step = t.right_out[labels[point]]
            point = t.neighbour[point, step]
            if t.right_in[labels[point]] != step:
                break
            if point == first:
                return False
    return True


@_inlined
def _compare(t: Any, labels: Array, flip: int, origin: int) -> int:
    """Negative if this image is less than the ground, 0 if it is the ground."""
    for point in range(len(labels)):
        theirs = t.flipped[flip, labels[t.sources[flip, origin, point]]]
        if theirs != labels[point]:
            return np.int64(theirs) - np.int64(labels[point])  # type: ignore[return-value]
    return 0


@_inlined
def _is_canonical(t: Any, labels: Array, ties: int) -> bool:
    """Only an image that starts at one of the `ties` can begin with the same label."""
    while ties:
        origin = trailing_zeros(ties)
        ties &= ties - 1
        for flip in range(len(t.flipped)):
            rival = t.flipped[flip, labels[origin]] == labels[0] and (flip or origin)
            if rival and _compare(t, labels, flip, origin) < 0:
                return False
    return True


@_compiled
def walk(t: Any, g: Any, least: int, out: Array) -> int:
    """Write the diagram's next connected, canonical grounds to `out`, and return how many.

    g.head holds the edge at each depth, and g.depth[0] the depth, so a later call goes on.
    """
    labels, last = g.labels, len(g.labels) - 1
    depth, found = g.depth[0], 0
    while depth >= 0 and found < len(out):
        edge = g.head[depth]
        if edge == DEAD:
            depth -= 1
            continue
        label, point = g.edges[edge, 0], t.order[depth]
        g.head[depth] = g.edges[edge, 2]
        labels[point] = label
        ties = g.ties[depth] | np.int64(t.least_flipped[label] == least) << point
        if depth < last:
            depth += 1
            g.head[depth], g.ties[depth] = g.edges[edge, 1], ties
        elif _is_canonical(t, labels, ties) and _is_connected(t, labels):
            for point in range(len(labels)):
                out[found, point] = labels[point]
            found += 1
    g.depth[0] = depth
    return found


@_compiled
def branch(t: Any, d: Any, depth: int, swarm: Any, parents: Array, draws: Array) -> None:
    """One step of random sampling: each sample copies a parent, and labels one more point.

    Its weight is the number of labels that it could have taken, or 0 at a dead end.
    """
    for i in range(len(parents)):
        words, parent = swarm.next_words[i], parents[i]
        for point in range(len(words)):
            words[point] = swarm.words[parent, point]
        place = d.cache[_domain(d, words[depth]), 2]
        label = d.pool[(place >> 16) + int(draws[i] * (place & 0xFFFF))]
        swarm.next_drift[i] = swarm.drift[parent] + d.drift[label]
        alive = _assign(t, d, words, depth, t.label_words[label], depth)
        alive = alive and _can_balance(d, words, depth + 1, swarm.next_drift[i])
        swarm.weights[i] = place & 0xFFFF if alive else 0


@_compiled
def stabilisers(t: Any, rows: Array, out: Array) -> None:
    """For each row, how many equivalences fix it, or 0 if it is no connected ground."""
    for i in range(len(rows)):
        out[i] = vertices = 0
        for point in range(rows.shape[1]):
            vertices += t.right_out[rows[i, point]] >= 0
        if vertices and _is_connected(t, rows[i]):
            for flip in range(len(t.flipped)):
                for origin in range(rows.shape[1]):
                    out[i] += _compare(t, rows[i], flip, origin) == 0
