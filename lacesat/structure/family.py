"""A key for a ground as an embedded directed graph, whatever its period and pin positions.

Each vertex has a left and a right arc out, and each arc arrives on the left or on the right. That
makes the ground an automaton. Merging the vertices that no walk can tell apart gives the smallest
torus that the plane graph covers: a hole has one top and one bottom, so no hole is folded up.
Partition refinement finds that torus, and names its vertices canonically on the way.
"""

from hashlib import blake2b
from itertools import product

from lacesat.model.faces import Links
from lacesat.structure.refinement import Signature, refine

Code = list[int]
"""The links of the smallest torus, with its vertices in the order of their names."""

_VERTEX = bytes(side >> 1 for side in range(256))
_IS_RIGHT = bytes(side & 1 for side in range(256))
_SIDES = bytes(range(256))
_SHORT_WALKS = 14
"""Those of up to three arcs. Each is continued both ways."""


def _refined(links: Links) -> tuple[list[int], Code]:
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
    return _refined(links)[1]


def images_of(links: Links, vertex: int) -> dict[int, bool]:
    """The vertices from which some flip of the graph looks the same, and if only a mirrored one.

    >>> images_of([1, 3, 0, 2], 0)
    {0: False, 1: False}
    """
    size = len(links) // 2
    names, _ = _refined(
        [2 * size * i + side for i, view in enumerate(flips(links)) for side in view]
    )
    found: dict[int, bool] = {}
    for flip, other in product((0, 2, 1, 3), range(size)):
        if names[flip * size + (size - 1 - other if flip & 1 else other)] == names[vertex]:
            found.setdefault(other, bool(flip & 1))
    return found


def _if_plain(links: bytes) -> Code | None:
    """The same for a small ground whose vertices short walks tell apart, as is mostly so.

    A name then comes to the sides on which the walks L, R, LL, LR, RL, ... arrive, and
    `bytes.translate` takes a step from all vertices at once.
    """
    size, walks = len(links) // 2, [links[::2], links[1::2]]
    left, right = _VERTEX.translate(walks[0].ljust(256)), _VERTEX.translate(walks[1].ljust(256))
    for i in range(_SHORT_WALKS):
        walks += walks[i].translate(left), walks[i].translate(right)
    sides = b"".join(walks).translate(_IS_RIGHT)
    named = {sides[v::size]: _SIDES[2 * v : 2 * v + 2] for v in range(size)}
    if len(named) < size:
        return None
    order = b"".join(map(named.__getitem__, sorted(named)))
    renamed = bytes.maketrans(order, _SIDES[: len(links)])
    return list(order.translate(links.ljust(256)).translate(renamed))


def flips(links: Links) -> list[Links]:
    """The graph as it is, mirrored, reversed, and both."""
    last = len(links) - 1
    views = links, sorted(range(len(links)), key=links.__getitem__)
    return [seen for view in views for seen in (view, [last - side for side in reversed(view)])]


def _breadth_first(links: Links, root: int, bound: Code) -> Code:
    """The links with the vertices numbered as they are reached, or `bound` if that is less."""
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
    """One numbering for the whole family: the least breadth-first one, of any root and flip.

    >>> least_links([3, 2, 1, 0]), least_links([2, 0, 3, 1])
    ([1, 0], [1, 3, 0, 2])
    """
    views = flips(smallest(links))
    least = [len(links)]
    for view, root in product(views, range(len(views[0]) // 2)):
        least = _breadth_first(view, root, least)
    return least


def family_key(links: Links) -> str:
    """`V-HASH`: the vertices of the smallest torus, and 128 bits of hash of its canonical code."""
    is_short = len(links) <= 256
    codes = [(is_short and _if_plain(bytes(seen))) or smallest(seen) for seen in flips(links)]
    code = min(codes)
    text = " ".join(["%d,%d"] * (len(code) // 2)) % tuple(code)
    return f"{len(code) // 2}-{blake2b(text.encode(), digest_size=16).hexdigest()}"
