"""Lace while it is being put together, and the topological sort that gives its working order.

A *web* has one list for each pair, its *chain*: the nodes that the pair passes in turn. Two pairs
that share a node are worked together there.

  pair 0:  start  a     c  end
  pair 1:  start  a  b  c  end        a is worked first, then b, then c
  pair 2:  start     b     end

Footsides, motifs and corners all splice nodes into the chains. Only then is the order found.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import networkx as nx

from lacesat.lace.strips.roses import roses
from lacesat.lace.strips.strip import EDGE_STITCH, GimpPass, Site, Strip, Work
from lacesat.model.period import Point
from lacesat.structure.stitch_layout import point_at


@dataclass(eq=False, slots=True)
class Node:
    """A stitch, a pin, a gimp's passage through a pair, or one end of a pair.

    The first four fields are those of a `Site`, and `word` is the stitch, such as "CTpCT". Nodes
    compare by identity.
    """

    position: complex
    pin: int = 0
    part: str = ""
    number: int = 0
    word: str = ""
    point: Point | None = None
    """The lattice point by which it is listed, if that is not the nearest one."""
    rank: tuple[float, ...] = ()
    """The node's priority: of those that are ready, the least is worked first. () means by row."""
    unit: list["Node"] = field(default_factory=list, repr=False)
    """The nodes, this one included, that are worked in order with no other between them."""
    gimp: GimpPass | None = None


Web = list[list[Node]]
"""The chains, from left to right. A chain's first and last nodes are not worked: they are where the
pair hangs from, and where it would go next.
"""


def as_unit(nodes: list[Node]) -> None:
    """Mark the nodes to be worked in this order, with no other node between them."""
    for node in nodes:
        node.unit = nodes


def pairs_at(web: Web) -> dict[Node, list[int]]:
    """Return the pairs that pass through each node, leaving out the ends of the chains."""
    found: dict[Node, list[int]] = {}
    for pair, chain in enumerate(web):
        for node in chain[1:-1]:
            found.setdefault(node, []).append(pair)
    return found


def with_edge_pins(web: Web) -> Web:
    """Make each node that has only one pair a turn round a pin, in place, and return the web."""
    for node, pairs in pairs_at(web).items():
        if len(pairs) == 1:
            node.word, node.pin = EDGE_STITCH, -1 if pairs[0] else 1
    return web


def keep_roses_whole(chains: Web) -> None:
    """Make a unit of each rose that is all in the ground, and on one side of any corner."""
    for rose in roses(chains):
        is_ground = not any(node.part or node.unit or node.gimp for node in rose)
        if is_ground and len({node.rank[:1] for node in rose}) == 1:
            as_unit(rose)


def in_order(chains: Iterable[list[Node]]) -> list[Node]:
    """Return the nodes in a topological order of the chains, the least rank first.

    A unit of nodes is sorted as one, by its first node.
    """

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
    """Put a web's nodes in working order, and return them as a `Strip`.

    `bobbins` has a chain of passages for each bobbin of a gimp. `more` are further fields of the
    strip.
    """
    pairs, work, sites, passes = pairs_at(web), list[Work](), [], []
    chains = [chain[1:-1] for chain in web]
    keep_roses_whole(chains)
    for node in in_order([*chains, *bobbins]):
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
