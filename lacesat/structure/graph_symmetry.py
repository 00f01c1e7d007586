"""The wallpaper group of a graph's most even drawing, found without drawing it.

A flag is a stitch, one of its four arcs, and one of the two holes beside that arc. Three moves each
change one of those. Two flags that no sequence of moves can tell apart, by the sizes of the holes
that it meets, are images of each other. So merging them folds the lace up into its orbifold (this
is its least Delaney symbol), from which the group can be read. Torchon folds up into one flag.
"""

from itertools import combinations

from lacesat.model.faces import Links
from lacesat.structure.groups import group_name
from lacesat.structure.refinement import Signature, refine

Moves = list[list[int]]
"""For each flag, where it goes by a change of stitch, of arc and of hole."""


def _moves(links: Links) -> Moves:
    """Round stitch v go the ends 4v to 4v + 3: left in, right in, right out, left out.

    Flag 2e lies just before end e, and flag 2e + 1 just after it.
    """
    far = [0] * (2 * len(links))
    for side, arrival in enumerate(links):
        start, end = 4 * (side >> 1) + 3 - (side & 1), 4 * (arrival >> 1) + (arrival & 1)
        far[start], far[end] = end, start
    return [
        [
            2 * far[flag >> 1] + 1 - flag % 2,
            flag & ~7 | (flag + (1 if flag % 2 else -1)) % 8,
            flag ^ 1,
        ]
        for flag in range(4 * len(links))
    ]


def _cycle(moves: Moves, flag: int, first: int, second: int) -> list[int]:
    """The flags reached by two moves in turn."""
    cycle = [flag]
    while (following := moves[moves[cycle[-1]][first]][second]) != flag:
        cycle.append(following)
    return cycle


def _folded(moves: Moves) -> tuple[Moves, list[int]]:
    """The merged flags, and the number of sides of each one's hole."""
    sides = [0] * len(moves)
    for flag in range(len(moves)):
        for other in (cycle := [] if sides[flag] else _cycle(moves, flag, 0, 1)):
            sides[other] = len(cycle)

    def signatures(classes: list[int]) -> list[Signature]:
        return [(own, classes[a], classes[b], classes[c]) for own, (a, b, c) in zip(classes, moves)]

    rank = {size: i for i, size in enumerate(sorted(set(sides)))}
    classes, merged = refine([rank[size] for size in sides], signatures)
    sides_of = dict(zip(classes, sides))
    return [moved for _, *moved in merged], [sides_of[own] for own in range(len(merged))]


def _is_orientable(moves: Moves) -> bool:
    """Whether the flags take two colours so that each move, but those at a mirror, changes it."""
    colours, reached = {0: False}, [0]
    for flag in reached:
        for other in set(moves[flag]) - {flag}:
            if other not in colours:
                colours[other] = not colours[flag]
                reached.append(other)
            elif colours[other] == colours[flag]:
                return False
    return True


def drawable_group(links: Links) -> str:
    """As for a ground, the directions of the arcs are left out.

    >>> drawable_group([1, 0]), drawable_group([1, 3, 0, 2])
    ('p4m', 'p4m')
    """
    moves, sides = _folded(_moves(links))
    turns: list[str] = []
    corners: list[str] = []
    for first, second in combinations(range(3), 2):  # round a hole, an arc's middle and a stitch
        waiting = set(range(len(moves)))
        while waiting:
            cycle = _cycle(moves, flag := waiting.pop(), first, second)
            around = {*cycle, *(moves[other][first] for other in cycle)}
            waiting -= around
            whole = {1: sides[flag], 2: 2, 3: 4}[first + second]
            on_mirror = any(
                other in (moves[other][first], moves[other][second]) for other in around
            )
            if whole > len(cycle):
                (corners if on_mirror else turns).append(str(whole // len(cycle)))
    has_mirror = any(flag in moved for flag, moved in enumerate(moves))
    name = "".join([*sorted(turns)[::-1], "*" * has_mirror, *sorted(corners)[::-1]])
    name += "" if _is_orientable(moves) else "x"
    return group_name({"": "o", "*": "**", "x": "xx"}.get(name, name))
