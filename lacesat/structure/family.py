"""A key for a ground as an embedded directed graph, whatever its period and pin positions.

Each vertex has a left and a right arc out, and each arc arrives on the left or on the right. That
makes the ground an automaton. Merging the vertices that no walk can tell apart gives the smallest
torus that the plane graph covers: a hole has one top and one bottom, so no hole is folded up.
Partition refinement finds that torus, and names its vertices canonically on the way.
"""

from hashlib import blake2b

from lacesat.structure.embedding import Links

Code = list[int]
"""The links of the smallest torus, with its vertices in the order of their names."""

_VERTEX = bytes(side >> 1 for side in range(256))
_IS_RIGHT = bytes(side & 1 for side in range(256))
_SIDES = bytes(range(256))
_SHORT_WALKS = 14
"""Those of up to three arcs. Each is continued both ways."""


def _smallest(links: Links) -> Code:
    """In a round, a vertex's name becomes that name, then those of the sides that it leads to."""
    leaving = list(zip(links[::2], links[1::2]))
    names, classes = [0] * len(leaving), 1
    while True:
        seen = [
            (name, 2 * names[left >> 1] + (left & 1), 2 * names[right >> 1] + (right & 1))
            for name, (left, right) in zip(names, leaving)
        ]
        distinct = sorted(set(seen))
        if len(distinct) == classes:
            return [side for signature in distinct for side in signature[1:]]
        rank = {signature: i for i, signature in enumerate(distinct)}
        names, classes = [rank[signature] for signature in seen], len(distinct)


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


def family_key(links: Links) -> str:
    """`V-HASH`: the vertices of the smallest torus, and 128 bits of hash of its canonical code."""
    codes = []
    for view in (links, sorted(range(len(links)), key=links.__getitem__)):  # and reversed
        last = len(view) - 1
        for seen in (view, [last - side for side in reversed(view)]):  # and mirrored
            codes.append((last < 256 and _if_plain(bytes(seen))) or _smallest(seen))
    code = min(codes)
    text = " ".join(["%d,%d"] * (len(code) // 2)) % tuple(code)
    return f"{len(code) // 2}-{blake2b(text.encode(), digest_size=16).hexdigest()}"
