"""A canonical key for a ground's *family*: its directed plane graph, whatever the drawing.

Each vertex has a left and a right arc out, and each arc arrives on the left or on the right. So a
ground is a finite automaton over the letters L and R, whose output is the side of arrival.
Minimising it (Moore's partition refinement) merges the vertices that no walk can tell apart, and
numbers the rest canonically. The result is the same plane graph on its smallest torus. A hole has
just one top and one bottom, so merging never wraps a hole onto itself.

In `Links`, side 2v is the left of vertex v and 2v + 1 its right, and the arc that leaves by side i
arrives at side `links[i]`. Torchon on a 2x2 period is [3, 2, 1, 0], and minimises to [1, 0].
"""

from hashlib import blake2b
from itertools import product

from lacesat.model.faces import Links
from lacesat.structure.refinement import Signature, refine

Code = list[int]
"""The links of the smallest torus, with its vertices in their canonical order."""

_VERTEX_OF_SIDE = bytes(side >> 1 for side in range(256))
_IS_RIGHT = bytes(side & 1 for side in range(256))
_SIDES = bytes(range(256))
_SHORT_WALKS = 14
"""The number of walks of one to three arcs, 2 + 4 + 8. Each is extended by one arc, both ways."""


def _minimised(links: Links) -> tuple[list[int], Code]:
    """Merge the vertices that no walk tells apart. Return their classes and the merged links."""
    leaving = list(zip(links[::2], links[1::2]))

    def signatures(classes: list[int]) -> list[Signature]:
        return [
            (own, 2 * classes[left >> 1] + (left & 1), 2 * classes[right >> 1] + (right & 1))
            for own, (left, right) in zip(classes, leaving)
        ]

    classes, merged = refine([0] * len(leaving), signatures)
    return classes, [side for signature in merged for side in signature[1:]]


def smallest(links: Links) -> Code:
    """Return the links of the same plane graph on its smallest torus, numbered canonically.

    >>> smallest([3, 2, 1, 0])
    [1, 0]
    """
    return _minimised(links)[1]


def images_of(links: Links, vertex: int) -> dict[int, bool]:
    """Return the vertices to which an automorphism of the plane graph can take `vertex`.

    The automorphism may mirror the graph or reverse its arcs. A vertex maps to whether the first
    that will do mirrors, in the order of `flips`: so an upright match comes before one that is
    upside down. All four flips of the graph are minimised together, as one automaton, so that
    matching vertices fall into one class.

    >>> images_of([1, 3, 0, 2], 0)
    {0: False, 1: True}
    """
    size = len(links) // 2
    disjoint_union = [2 * size * i + side for i, view in enumerate(flips(links)) for side in view]
    classes, _ = _minimised(disjoint_union)
    found: dict[int, bool] = {}
    # The odd flips are the mirrored ones, and number the vertices backwards.
    for flip, other in product(range(4), range(size)):
        if classes[flip * size + (size - 1 - other if flip & 1 else other)] == classes[vertex]:
            found.setdefault(other, bool(flip & 1))
    return found


def _if_plain(links: bytes) -> Code | None:
    """Return `smallest(links)` quickly, or None unless short walks tell all vertices apart.

    This fast path takes up to 256 links, one a byte, and most grounds pass it. A vertex's signature
    is the list of sides, left or right, on which its walks L, R, LL, LR, RL, ... of up to four arcs
    arrive. Sorting distinct signatures gives the order that refinement would. `bytes.translate` is
    a table look-up, so one call advances a walk from all vertices at once.
    """
    size, walks = len(links) // 2, [links[::2], links[1::2]]
    # Tables from the side where a walk has arrived to the side where its next arc arrives.
    left = _VERTEX_OF_SIDE.translate(walks[0].ljust(256))
    right = _VERTEX_OF_SIDE.translate(walks[1].ljust(256))
    for i in range(_SHORT_WALKS):
        walks += walks[i].translate(left), walks[i].translate(right)
    sides = b"".join(walks).translate(_IS_RIGHT)
    by_signature = {sides[v::size]: _SIDES[2 * v : 2 * v + 2] for v in range(size)}
    if len(by_signature) < size:
        return None
    # List the sides in their new order, look up each one's link, and renumber that.
    order = b"".join(map(by_signature.__getitem__, sorted(by_signature)))
    renamed = bytes.maketrans(order, _SIDES[: len(links)])
    return list(order.translate(links.ljust(256)).translate(renamed))


def flips(links: Links) -> list[Links]:
    """Return the links of four graphs: this one, mirrored, with arcs reversed, and both.

    Reversing inverts the permutation. Mirroring numbers the sides backwards, which swaps each
    vertex's left and right.
    """
    last = len(links) - 1
    views = links, sorted(range(len(links)), key=links.__getitem__)
    return [seen for view in views for seen in (view, [last - side for side in reversed(view)])]


def _breadth_first(links: Links, root: int, bound: Code) -> Code:
    """Return the links renumbered breadth first from `root`, or `bound` if that is less.

    Lists compare lexicographically, so the search stops as soon as it is known to exceed `bound`.
    """
    numbers, order, is_tied = {root: 0}, [root], True
    code: Code = []
    for side in (links[2 * vertex + i] for vertex in order for i in (0, 1)):
        if side >> 1 not in numbers:
            numbers[side >> 1] = len(order)
            order.append(side >> 1)
        link = 2 * numbers[side >> 1] + (side & 1)
        if is_tied and link > bound[len(code)]:
            return bound
        is_tied = is_tied and link == bound[len(code)]
        code.append(link)
    return code


def least_links(links: Links) -> Code:
    """Return the same links for every ground of a family.

    They are the least breadth-first numbering of the smallest torus, over all roots and flips.

    >>> least_links([3, 2, 1, 0]), least_links([2, 0, 3, 1])
    ([1, 0], [1, 3, 0, 2])
    """
    views = flips(smallest(links))
    least = [len(links)]  # greater than any numbering
    for view, root in product(views, range(len(views[0]) // 2)):
        least = _breadth_first(view, root, least)
    return least


def family_key(links: Links) -> str:
    """Return the key `V-HASH`, which is equal for all grounds of one family.

    V is the number of vertices on the smallest torus. HASH is 128 bits of BLAKE2b over the least of
    the canonical codes of the four flips. Keys are stored in files, so they must never change.
    """
    is_short = len(links) <= 256
    codes = [(is_short and _if_plain(bytes(seen))) or smallest(seen) for seen in flips(links)]
    code = min(codes)
    text = " ".join(["%d,%d"] * (len(code) // 2)) % tuple(code)  # [1, 3, 0, 2] is "1,3 0,2"
    return f"{len(code) // 2}-{blake2b(text.encode(), digest_size=16).hexdigest()}"
