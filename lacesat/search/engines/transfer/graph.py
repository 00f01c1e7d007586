"""The graph whose nodes are profiles and whose edges are layers, and how to take parts of it.

A set of arcs that is 2-regular and non-crossing is a walk in this graph that goes on for ever, up
and down. So a profile with no way in or no way out is of no use, and is *trimmed* away.
"""

from typing import Any, NamedTuple

import numpy as np

from lacesat.search.engines.transfer.layers import Layers, inter_row_halves, layers_from, row_layers
from lacesat.search.engines.transfer.profiles import Array, Profiles
from lacesat.search.engines.transfer.terms import ROW
from lacesat.support.compiled import compiled, inlined

CUTS = 3
ABOVE_ROW, BELOW_ROW, BROKEN = range(CUTS)
"""The cuts that a walk goes through for each row. Each has nodes of its own.

The first two have the numbers ROW and INTER_ROW of the layers that begin on them.
"""

Alive = tuple[Array, ...]
"""For each cut, which of its nodes are kept."""


class Rule(NamedTuple):
    """Which layers may be used."""

    open_gaps: int = 0
    """A mask of the gaps that no layer may close."""
    may_move: bool = True
    """Whether a layer may change the offset."""


class Graph(NamedTuple):
    """The nodes and the edges, by their cut. Half an inter-row layer is called a layer here."""

    profiles: tuple[Array, ...]
    """The profile that each node stands for, in rising order. Broken ones are merely numbered."""
    down: tuple[Layers, ...]
    """The layers from each cut to the next."""
    up: tuple[Layers, ...]
    """The same layers backwards, which lead to that cut."""

    @classmethod
    def of(cls, profiles: Profiles, chosen: Array, split: int, rule: Rule) -> "Graph":
        """Build the trimmed graph of some profiles. The left halves move `split` pairs."""
        rows = row_layers(profiles, chosen)
        has_layers = np.flatnonzero(np.diff(rows.first))
        reached, targets = np.unique(rows.target, return_inverse=True)
        first = np.append(rows.first[has_layers], rows.first[-1])
        rows = rows._replace(first=first, target=targets.astype(np.uint32))
        left, right = inter_row_halves(profiles, chosen[reached], chosen[has_layers], split)
        nodes = chosen[has_layers], chosen[reached], np.arange(len(right.first) - 1)
        graph = _both_ways(nodes, [rows, left, right])
        return graph.part(graph.everything(), rule)

    @property
    def is_empty(self) -> bool:
        return not len(self.profiles[ABOVE_ROW])

    def everything(self) -> Alive:
        """Return a choice of nodes that keeps them all."""
        return tuple(np.ones(len(nodes), bool) for nodes in self.profiles)

    def trimmed(self, alive: Alive, rule: Rule) -> Alive:
        """Return those of some nodes through which an endless walk can go, within them."""
        alive = tuple(nodes.copy() for nodes in alive)
        _trim(self, alive, rule)
        return alive

    def part(self, alive: Alive, rule: Rule) -> "Graph":
        """Return the trimmed graph of some nodes, and of the layers that the rule allows."""
        alive = self.trimmed(alive, rule)
        down = []
        for cut, layers in enumerate(self.down):
            sources = np.flatnonzero(alive[cut])
            kept = Layers.empty(len(sources), len(layers.target) + 1, cut == ABOVE_ROW)
            targets = alive[(cut + 1) % CUTS]
            numbers = targets.cumsum(dtype=np.int32) * targets - 1
            _copy_part(layers, sources, numbers, rule, kept)
            down.append(kept.fitted())
        return _both_ways(tuple(nodes[keep] for nodes, keep in zip(self.profiles, alive)), down)

    def traffic(self) -> Array:
        """Return, for each node below a row, its ways in times its ways out over one whole row."""
        ways_in = ways_out = np.ones(len(self.profiles[BELOW_ROW]), np.int64)
        for cut in (BELOW_ROW, BROKEN, ABOVE_ROW):
            ways_in = _sums(self.up[cut], ways_in)
        for cut in (ABOVE_ROW, BROKEN, BELOW_ROW):
            ways_out = _sums(self.down[cut], ways_out)
        return np.asarray(ways_in * ways_out)

    def layers_into(self, kind: int, node: int) -> tuple[Array, Array, Array]:
        """Find the whole layers of one kind that lead to a node.

        Return the node above each of them, its move, and the gaps that it closes.
        """
        layers = self.up[ABOVE_ROW if kind == ROW else BROKEN]
        into = slice(layers.first[node], layers.first[node + 1])
        nodes = layers.target[into]
        moves = -layers.move[into].astype(int)
        if kind == ROW:
            return nodes, moves, layers.closed[into]
        left = self.up[BELOW_ROW]
        counts = left.first[nodes + 1] - left.first[nodes]
        # These are the ranges from first[node] to first[node + 1], one after the other.
        halves = np.arange(counts.sum()) + (left.first[nodes + 1] - counts.cumsum()).repeat(counts)
        return left.target[halves], moves.repeat(counts) - left.move[halves], np.zeros_like(halves)

    def layers_between(self, kind: int, partners: Array) -> tuple[Array, Array, Array]:
        """Find the whole layers of one kind that lead from a node to its partner, if it has one.

        Return the node above each of them, its move, and the gaps that it closes.
        """
        layers = self.down[kind]
        sources = layers.sources()
        if kind == ROW:
            found = np.flatnonzero(layers.target == partners[sources])
            return sources[found], layers.move[found], layers.closed[found]
        right = self.down[BROKEN]
        halves = np.empty((_match_halves(layers, right, partners, np.empty((0, 2), int)), 2), int)
        _match_halves(layers, right, partners, halves)
        moves = layers.move[halves[:, 0]].astype(int) + right.move[halves[:, 1]]
        return sources[halves[:, 0]], moves, np.zeros(len(halves), np.int64)


def _both_ways(profiles: tuple[Array, ...], down: list[Layers]) -> Graph:
    """Complete a graph, given its layers downwards."""
    up = []
    for cut, layers in enumerate(down):
        below = profiles[(cut + 1) % CUTS]
        up.append(Layers.empty(len(below), len(layers.target), cut == ABOVE_ROW))
        _transpose(layers, up[cut])
    return Graph(profiles, tuple(down), tuple(up))


def _sums(layers: Layers, values: Array) -> Array:
    """Add up, for each node, the values of its layers' targets. Each node must have a layer."""
    return np.add.reduceat(values.take(layers.target), layers.first[:-1])


@compiled
def _transpose(layers: Any, backwards: Any) -> None:
    """Fill in the same layers backwards, by a counting sort on their targets."""
    first = backwards.first
    for target in layers.target:
        first[target] += 1
    for target in range(1, len(first)):
        first[target] += first[target - 1]
    for source in range(len(layers.first) - 2, -1, -1):
        for layer in layers_from(layers, source):
            target = layers.target[layer]
            first[target] -= 1
            backwards.target[first[target]] = source
            backwards.move[first[target]] = -layers.move[layer]
            if len(layers.closed):
                backwards.closed[first[target]] = layers.closed[layer]


@inlined
def _allows(rule: Any, layers: Any, layer: int) -> bool:
    if len(layers.closed) and layers.closed[layer] & rule.open_gaps:
        return False
    return bool(rule.may_move or layers.move[layer] == 0)


@inlined
def _drop_dead_ends(layers: Any, here: Array, there: Array, rule: Any) -> int:
    """Drop each node `here` from which no layer leads to a node `there`, and count them."""
    dropped = 0
    for source in range(len(here)):
        if here[source]:
            for layer in layers_from(layers, source):
                if there[layers.target[layer]] and _allows(rule, layers, layer):
                    break
            else:
                here[source] = False
                dropped += 1
    return dropped


@compiled
def _trim(graph: Any, alive: Alive, rule: Any) -> None:
    dropped = 1
    while dropped:
        dropped = 0
        for cut in range(CUTS):
            below = alive[(cut + 1) % CUTS]
            dropped += _drop_dead_ends(graph.up[cut], below, alive[cut], rule)
        for cut in range(CUTS - 1, -1, -1):
            below = alive[(cut + 1) % CUTS]
            dropped += _drop_dead_ends(graph.down[cut], alive[cut], below, rule)


@compiled
def _copy_part(layers: Any, sources: Array, numbers: Array, rule: Any, kept: Any) -> None:
    """Copy the allowed layers from some sources. `numbers` renumbers the targets, or is -1.

    Every layer is written, and the next overwrites it if it is not kept. That spares a branch.
    """
    count = 0
    for i, source in enumerate(sources):
        for layer in layers_from(layers, source):
            number = numbers[layers.target[layer]]
            kept.target[count] = number
            kept.move[count] = layers.move[layer]
            if len(layers.closed):
                kept.closed[count] = layers.closed[layer]
            count += (number >= 0) & _allows(rule, layers, layer)
        kept.first[i + 1] = count


@compiled
def _match_halves(left: Any, right: Any, partners: Array, found: Array) -> int:
    """Count the pairs of halves that lead from a node to its partner, and write those that fit."""
    count = 0
    for source, partner in enumerate(partners):
        for i in range(left.first[source], left.first[source + 1] if partner >= 0 else 0):
            for j in range(right.first[left.target[i]], right.first[left.target[i] + 1]):
                if right.target[j] == partner:
                    if count < len(found):
                        found[count, 0] = i
                        found[count, 1] = j
                    count += 1
    return count
