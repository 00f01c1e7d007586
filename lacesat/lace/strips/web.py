"""Lace while it is being put together: for each pair, the nodes that it passes in turn.

Two pairs that share a node are worked together there. Footsides, motifs and corners all splice
nodes into these lists, and only then is an order of work found.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import networkx as nx

from lacesat.lace.strips.strip import EDGE_STITCH, GimpPass, Site, Strip, Work
from lacesat.model.period import Point
from lacesat.structure.stitch_layout import point_at


@dataclass(eq=False, slots=True)
class Node:
    """A stitch, a pin, a gimp's pass, or a pair's end. Its first four fields are a `Site`."""

    position: complex
    pin: int = 0
    part: str = ""
    number: int = 0
    word: str = ""
    point: Point | None = None
    """Its name, where that is not the lattice point nearest to it."""
    rank: tuple[float, ...] = ()
    """Of the nodes that are ready, the least is worked first. With none, it goes row by row."""
    unit: list["Node"] = field(default_factory=list, repr=False)
    """The nodes that are worked in one go with this one, in their order."""
    gimp: GimpPass | None = None


Web = list[list[Node]]
"""Each pair's first and last node are where it hangs from, and where it would go next."""


def as_unit(nodes: list[Node]) -> None:
    for node in nodes:
        node.unit = nodes


def pairs_at(web: Web) -> dict[Node, list[int]]:
    found: dict[Node, list[int]] = {}
    for pair, chain in enumerate(web):
        for node in chain[1:-1]:
            found.setdefault(node, []).append(pair)
    return found


def with_edge_pins(web: Web) -> Web:
    """Where an outer pair has no partner, it goes round a pin."""
    for node, pairs in pairs_at(web).items():
        if not pairs[1:]:
            node.word, node.pin = EDGE_STITCH, -1 if pairs[0] else 1
    return web


def in_order(chains: Iterable[list[Node]]) -> list[Node]:
    """Each node comes after those before it in a chain."""

    def head(node: Node) -> Node:
        return node.unit[0] if node.unit else node

    def rank(node: Node) -> tuple[float, ...]:
        return node.rank or (round(node.position.imag, 6), node.position.real)

    order = nx.DiGraph()
    for chain in chains:
        order.add_nodes_from(heads := list(map(head, chain)))
        order.add_edges_from((a, b) for a, b in pairwise(heads) if a is not b)
    heads = nx.lexicographical_topological_sort(order, key=rank)
    return [node for first in heads for node in first.unit or [first]]


def strip_of_web(web: Web, pattern: Any, bobbins: Iterable[list[Node]] = (), **more: Any) -> Strip:
    """`bobbins` has the passes of each gimp's bobbin. `more` are further fields of the strip."""
    pairs, work, sites, passes = pairs_at(web), list[Work](), [], []
    for node in in_order([*(chain[1:-1] for chain in web), *bobbins]):
        if node.gimp:
            passes.append(node.gimp._replace(done=len(work), pair=pairs[node][0]))
        else:
            work.append(Work(node.point or point_at(node.position), tuple(pairs[node]), node.word))
            sites.append(Site(node.position, node.pin, node.part, node.number))
    paths = tuple(
        tuple(node.point or point_at(node.position) for node in chain if not node.gimp)
        for chain in web
    )
    ends = tuple((chain[0].position, chain[-1].position) for chain in web)
    return Strip(pattern, tuple(work), paths, tuple(passes), sites=tuple(sites), ends=ends, **more)
