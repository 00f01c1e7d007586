"""A key for a ground as an embedded directed graph, whatever its period and pin positions.

Each vertex has a left and a right arc out, and each arc arrives on the left or on the right. That
makes the ground an automaton. Merging the vertices that no walk can tell apart gives the smallest
torus that the plane graph covers: a hole has one top and one bottom, so no hole is folded up.
Partition refinement finds that torus, and names its vertices canonically on the way.
"""

from hashlib import blake2b

from lacesat.structure.embedding import Links

Code = list[tuple[int, int]]
"""For each vertex, the sides at which its left arc and its right arc arrive."""


def _smallest(left: Links, right: Links) -> Code:
    """In a round, a vertex's name becomes that name, then those of the sides that it leads to.

    They are the digits of one number. Ranking makes the names short again, and is skipped at first.
    """
    moves = [(v, a >> 1, a & 1, b >> 1, b & 1) for v, a, b in zip(range(len(left)), left, right)]
    names, classes, rounds = [2 * a + b for _, _, a, _, b in moves], 0, 2
    while True:
        base = max(4, classes)
        for _ in range(rounds):
            names = [
                (((names[v] * base + names[u]) * 2 + a) * base + names[w]) * 2 + b
                for v, u, a, w, b in moves
            ]
            base = 4 * base**3
        example = dict(zip(names, moves))
        rank = dict(zip(sorted(example), range(len(example))))
        names = [rank[name] for name in names]
        if len(rank) in (classes, len(moves)):
            chosen = map(example.__getitem__, rank)
            return [(2 * names[u] + a, 2 * names[w] + b) for _, u, a, w, b in chosen]
        classes, rounds = len(rank), 1


def family_key(links: Links) -> str:
    """`V-HASH`: the vertices of the smallest torus, and 128 bits of hash of its canonical code."""
    codes: list[Code] = []
    for view in (links, sorted(range(len(links)), key=links.__getitem__)):  # and reversed
        mirrored = [side ^ 1 for side in view]
        codes += _smallest(view[::2], view[1::2]), _smallest(mirrored[1::2], mirrored[::2])
    code = min(codes)
    text = " ".join([f"{left},{right}" for left, right in code])
    return f"{len(code)}-{blake2b(text.encode(), digest_size=16).hexdigest()}"
