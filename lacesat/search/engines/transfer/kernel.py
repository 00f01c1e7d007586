"""The compiled loops that count walks: a layer at a time, from both ends, meeting in the middle.

A call counts the walks of a *batch* of up to eight starts. While a graph is peeled (see walks.py),
each walk is weighted by the rows until it first comes back to the batch. That takes two counts for
each start, which are the two halves of a cell. Each rule applies at every cut below a row:

                first half             second half            at a cut
    downwards   u, not yet back        w, weighted so far     set u to 0 in the batch; add u to w
    upwards     g, plain               h, weight to come      set h to 0 in the batch, else add g

They begin as u = w = g = 1 and h = 0. Where the halves meet, the weighted count is w·g + u·h. With
no peeling no rule is applied, and that is the plain count.

A *cell* is a vector of counts for one node and offset, and each count is a *lane* (see cells.py). A
*span* is a node's range of cells. Counts are *narrow* or *wide*, of 32 or 64 bits, and larger ones
take several *planes* (see counts.py).

A function that returns False has run out of room, and is called again with more.
"""

from typing import Any, NamedTuple

import numpy as np

from lacesat.search.engines.transfer.cells import (
    HALF,
    LANES,
    add_cell,
    add_first_half_to_second,
    add_products,
)
from lacesat.search.engines.transfer.counts import (
    empty_span,
    fill_with_zeros,
    forget,
    lay_out,
    make_headroom,
    tighten,
    widen,
    widen_span,
)
from lacesat.search.engines.transfer.graph import BELOW_ROW, BROKEN, CUTS
from lacesat.search.engines.transfer.layers import layers_from
from lacesat.search.engines.transfer.profiles import Array
from lacesat.support.compiled import compiled, inlined

NODE, OFFSET, POWER, LANE_MASK = range(4)
"""The columns of an array of *seeds*. Each seed begins one walk in every lane of its mask."""


class Course(NamedTuple):
    """The layers that some walks go through, and what is counted on the way."""

    first: int
    """The cut on which they begin."""
    length: int
    tracks_offset: bool
    """If not, every offset is taken as 0."""
    power_per_vertex: int
    least_power: int
    powers: int
    """The powers from `least_power` up to `powers` are wanted. No higher one is computed."""


@inlined
def _power_of(layers: Any, layer: int, course: Any) -> int:
    """Return what a row layer adds to the power. Each of its vertices closes one gap."""
    power = 0
    closed = layers.closed[layer]
    while closed:
        closed &= closed - 1  # clears the lowest bit
        power += course.power_per_vertex
    return power


@compiled
def sow(counts: Any, nodes: int, seeds: Array, course: Any) -> bool:
    """Set the counts to some seeds."""
    forget(counts)
    powers = 0
    for seed in seeds:
        span = counts.spans[seed[POWER] * nodes + seed[NODE]]
        widen_span(span, seed[OFFSET], seed[OFFSET], 1)
        powers = max(powers, seed[POWER] + 1)
    lay_out(counts, nodes, powers)
    if not fill_with_zeros(counts, 1, False):
        return False
    for seed in seeds:
        cell = counts.spans[seed[POWER] * nodes + seed[NODE]].base + seed[OFFSET]
        for lane in range(LANES):
            counts.narrow[cell * LANES + lane] += seed[LANE_MASK] >> lane & 1
    return True


@inlined
def _find_spans(
    layers: Any, source: Any, target: Any, nodes: int, course: Any, is_plain: bool
) -> None:
    """Lay out the spans that the layers lead to. If `is_plain`, no layer changes the power."""
    forget(target)
    most = 0
    for reached in source.reached[: source.state[0].reached]:
        span = source.spans[reached.span]
        low = span.low
        high = span.high
        bound = span.bound
        spans = target.spans[reached.power * nodes :]
        most = max(most, reached.power)
        for layer in layers_from(layers, reached.node):
            index = np.uint64(layers.target[layer])
            if not is_plain:
                added = _power_of(layers, layer, course)
                if reached.power + added >= course.powers:
                    continue
                most = max(most, reached.power + added)
                index += np.uint64(added * nodes)
            move = layers.move[layer] if course.tracks_offset else 0
            widen_span(spans[index], low + move, high + move, bound)
    lay_out(target, nodes, most + 1)


@inlined
def _push(layers: Any, source: Any, target: Any, nodes: int, course: Any, words: Any) -> None:
    """Add each reached span's cells to those that its layers lead to, with the same power.

    A count spends most of its time here.
    """
    old, new = words
    for plane in range(source.state[0].planes):
        for reached in source.reached[: source.state[0].reached]:
            span = source.spans[reached.span]
            cells = span.high - span.low + 1
            start = plane * source.state[0].cells + span.base + span.low
            low = plane * target.state[0].cells + span.low
            spans = target.spans[reached.power * nodes :]
            for layer in layers_from(layers, reached.node):
                move = layers.move[layer] if course.tracks_offset else 0
                to = spans[layers.target[layer]].base + low + move
                for i in range(cells):
                    add_cell(new, to + i, old, start + i)


@inlined
def _push_rows(
    layers: Any, source: Any, target: Any, nodes: int, course: Any, words: Any, sets: Array
) -> None:
    """Do as `_push` does, for row layers whose vertices or closed gaps matter."""
    old, new = words
    for plane in range(source.state[0].planes):
        for reached in source.reached[: source.state[0].reached]:
            span = source.spans[reached.span]
            cells = span.high - span.low + 1
            start = plane * source.state[0].cells + span.base + span.low
            low = plane * target.state[0].cells + span.low
            for layer in layers_from(layers, reached.node):
                power = reached.power + _power_of(layers, layer, course)
                if power >= course.powers:
                    continue
                move = layers.move[layer] if course.tracks_offset else 0
                to = target.spans[power * nodes + layers.target[layer]].base + low + move
                for i in range(0 if len(sets) else cells):
                    add_cell(new, to + i, old, start + i)
                for lane in range(len(sets)):
                    for i in range(0 if layers.closed[layer] & sets[lane] else cells):
                        new[(to + i) * LANES + lane] += old[(start + i) * LANES + lane]


@compiled
def advance(layers: Any, source: Any, target: Any, nodes: int, course: Any, sets: Array) -> bool:
    """Take the walks of `source` one layer further, to a cut with so many nodes.

    `sets` is empty, or has for each lane a mask of gaps that its walks must leave open.
    """
    is_plain = len(layers.closed) == 0 or (course.power_per_vertex == 0 and len(sets) == 0)
    _find_spans(layers, source, target, nodes, course, is_plain)
    if not make_headroom(source, target.state[0].bound):
        return False
    is_wide = source.state[0].is_wide > 0
    if not fill_with_zeros(target, source.state[0].planes, is_wide):
        return False
    if is_plain and is_wide:
        _push(layers, source, target, nodes, course, (source.wide, target.wide))
    elif is_plain:
        _push(layers, source, target, nodes, course, (source.narrow, target.narrow))
    elif is_wide:
        _push_rows(layers, source, target, nodes, course, (source.wide, target.wide), sets)
    else:
        _push_rows(layers, source, target, nodes, course, (source.narrow, target.narrow), sets)
    return True


@inlined
def _weigh(counts: Any, words: Array, batch_of: Array, batch: int, upwards: bool) -> None:
    """Apply the rule for a cut, and drop the walks that have come to an earlier batch."""
    state = counts.state[0]
    kept = 0
    for reached in counts.reached[: state.reached]:
        span = counts.spans[reached.span]
        if batch_of[reached.node] < batch:
            empty_span(span)
            continue
        for plane in range(state.planes):
            base = plane * state.cells + span.base
            for cell in range(base + span.low, base + span.high + 1):
                if batch_of[reached.node] > batch:
                    add_first_half_to_second(words, cell)
                else:
                    for lane in range(HALF):
                        words[cell * LANES + HALF * upwards + lane] = 0
        counts.reached[kept] = reached
        kept += 1
    state.reached = kept
    tighten(counts, words)


@inlined
def _join(upper: Any, lower: Any, nodes: int, course: Any, words: Any, totals: Array) -> None:
    """Add to `totals[power - least_power]` the products of the halves that meet in each state."""
    upper_words, lower_words = words
    above, below = upper.state[0], lower.state[0]
    most = lower.reached[below.reached - 1].power if below.reached else 0
    for reached in upper.reached[: above.reached]:
        span = upper.spans[reached.span]
        least = max(0, course.least_power - reached.power)
        for power in range(least, min(most + 1, course.powers - reached.power)):
            other = lower.spans[power * nodes + reached.node]
            total = totals[reached.power + power - course.least_power]
            for offset in range(max(span.low, other.low), min(span.high, other.high) + 1):
                for p in range(above.planes):
                    for q in range(below.planes):
                        i = p * above.cells + span.base + offset
                        j = q * below.cells + other.base + offset
                        add_products(total, p + q, upper_words, i, lower_words, j)


@compiled
def count_batch(
    graph: Any, course: Any, seeds: tuple[Array, Array], batch_of: Array, totals: Array, room: Any
) -> int:
    """Count the walks from the first seeds to the second. Return the digits used, or 0 for no room.

    `batch_of` has the batch of each node below a row, or is empty if there is no peeling. `room` is
    three `Counts`. `totals` is indexed by wanted power, and then as `add_products` says.
    """
    middle = course.length // 2
    middle += (course.first + middle) % CUTS == BROKEN  # that cut has the most nodes
    batch = batch_of[seeds[0][0, NODE]] if len(batch_of) else 0
    no_sets = graph.down[BROKEN].closed
    for half in range(2):
        upwards = half == 1
        position = course.length if upwards else 0
        left = abs(position - middle)
        # A half of the walk goes back and forth between room[2] and its own room, in which it ends.
        here = 2 if left % 2 else half
        cut = (course.first + position) % CUTS
        if not sow(room[here], len(graph.profiles[cut]), seeds[half], course):
            return 0
        for _ in range(left):
            layers = graph.up[(cut - 1) % CUTS] if upwards else graph.down[cut]
            position += -1 if upwards else 1
            cut = (course.first + position) % CUTS
            source = room[here]
            here = 2 + half - here
            counts = room[here]
            if not advance(layers, source, counts, len(graph.profiles[cut]), course, no_sets):
                return 0
            if len(batch_of) and cut == BELOW_ROW and not (upwards and position == middle):
                if counts.state[0].is_wide:
                    _weigh(counts, counts.wide, batch_of, batch, upwards)
                else:
                    _weigh(counts, counts.narrow, batch_of, batch, upwards)
    nodes = len(graph.profiles[cut])
    upper, lower, _ = room
    if not upper.state[0].is_wide and not lower.state[0].is_wide:
        _join(upper, lower, nodes, course, (upper.narrow, lower.narrow), totals)
        return 2
    widen(upper)
    widen(lower)
    _join(upper, lower, nodes, course, (upper.wide, lower.wide), totals)
    return int(upper.state[0].planes + lower.state[0].planes + 2)
