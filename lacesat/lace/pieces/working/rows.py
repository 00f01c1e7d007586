"""Ordering the work so that a solid area is only ever left at a pin.

In a solid area a *worker* pair goes through the passives from one pin to the next, which is a
*row*. The area must wait at a notch, at a bend and between two repeats, until the ground has
brought its next pairs. If that falls within a row, the worker would hang with nothing to hold it:

    pin a b   (the ground)   c pin      becomes      pin   (the ground)   a b c pin

So each row is made one unit, which is worked when its last pin can be set.
"""

from collections.abc import Iterator, Set
from itertools import pairwise

from lacesat.lace.strips.web import Node, Web, as_unit, in_order, keep_roses_whole, pairs_at


def _rows(web: Web, solids: Set[str]) -> Iterator[tuple[list[Node], Node | None]]:
    """Yield the stitches of the rows, each with the pin at which it ends, or None if the lace does.

    The worker is followed both ways from each pin that it goes round alone, so most rows come
    twice.
    """
    pairs = pairs_at(web)
    after = [dict(pairwise(chain)) for chain in web]
    before = [dict(pairwise(chain[::-1])) for chain in web]

    def followed(pin: Node, onward: list[dict[Node, Node]]) -> tuple[list[Node], Node]:
        """Return the worker's stitches with no pin, and the node that it comes to after them."""
        (worker,) = pairs[pin]
        stitches = []
        node = onward[worker][pin]
        while node in pairs and node.part in solids and "p" not in node.word:
            stitches.append(node)
            left, right = pairs[node]
            worker = right if worker == left else left
            node = onward[worker][node]
        return stitches, node

    for pin in pairs:
        if pin.part in solids and len(pairs[pin]) == 1:
            yield followed(pin, before)[0], pin
            stitches, last = followed(pin, after)
            yield stitches, last if last in pairs and last.part in solids else None


def keep_rows_whole(web: Web, bobbins: Web, solids: Set[str]) -> None:
    """Make a unit of each row of the motifs named in `solids`, and keep the rest of the order.

    `bobbins` has the passages of the gimps. A node's rank begins with the number of its side.
    """
    chains = [chain[1:-1] for chain in web]
    keep_roses_whole(chains)
    order = {node: i for i, node in enumerate(in_order([*chains, *bobbins]))}
    for node, i in order.items():
        node.rank = (*node.rank[:1], i)
        if node.part in solids:
            node.unit = []
    rows_to: dict[Node, set[Node]] = {}  # two workers may come to one pin
    for stitches, pin in _rows(web, solids):
        if pin:
            rows_to.setdefault(pin, {pin}).update(stitches)
        elif stitches:  # the last row of a trail, which waits for the end of the lace
            as_unit(stitches)
            stitches[0].rank = (*stitches[0].rank[:1], len(order))
    for pin, nodes in rows_to.items():
        row = sorted(nodes, key=order.__getitem__)
        as_unit(row)
        row[0].rank = pin.rank
