"""A key for a ground as an embedded directed graph, whatever its period and pin positions.

Each vertex has a left and a right arc out, and each arc arrives on the left or on the right. That
makes the ground an automaton. Merging the vertices that no walk can tell apart gives the smallest
torus that the plane graph covers: a hole has one top and one bottom, so no hole is folded up.
Partition refinement finds that torus, and names its vertices canonically on the way.
"""

from hashlib import blake2b

from lacesat.model.ground import Ground
from lacesat.structure.embedding import meetings

Links = list[tuple[int, int]]
"""For each vertex, where its left arc and its right arc lead: 2 * vertex + side (0 left)."""


def _smallest(links: Links) -> Links:
    names = [0] * len(links)
    classes = 1
    while True:
        seen = [
            (name, 2 * names[left >> 1] + (left & 1), 2 * names[right >> 1] + (right & 1))
            for name, (left, right) in zip(names, links)
        ]
        distinct = sorted(set(seen))
        if len(distinct) == classes:
            return [(left, right) for _, left, right in distinct]
        rank = {signature: i for i, signature in enumerate(distinct)}
        names, classes = [rank[signature] for signature in seen], len(distinct)


def family_key(ground: Ground) -> str:
    """`V-HASH`: the vertices of the smallest torus, and 128 bits of hash of its canonical code."""
    vertices = list(meetings(ground).values())
    ends, starts = {}, {}
    for i, meeting in enumerate(vertices):
        ends[meeting.left_in], ends[meeting.right_in] = 2 * i, 2 * i + 1
        starts[meeting.left_out], starts[meeting.right_out] = 2 * i, 2 * i + 1
    forwards = [(ends[m.left_out], ends[m.right_out]) for m in vertices]
    backwards = [(starts[m.left_in], starts[m.right_in]) for m in vertices]
    code = min(
        _smallest(view)
        for links in (forwards, backwards)
        for view in (links, [(right ^ 1, left ^ 1) for left, right in links])
    )
    text = " ".join(f"{left},{right}" for left, right in code)
    return f"{len(code)}-{blake2b(text.encode(), digest_size=16).hexdigest()}"
