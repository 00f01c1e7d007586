"""The wallpaper group of a graph's most symmetric drawing, from its minimal Delaney symbol.

A *flag* is a stitch, one of its four arcs, and one of the two holes beside that arc. Three *moves*
(involutions) each change one of those and keep the other two. Two flags are images of each other
under a symmetry if every sequence of moves takes them to holes of equal size. Merging such flags by
partition refinement gives the minimal Delaney symbol. That is a triangulation of the group's
orbifold, from which the group's name can be read. In torchon, all flags merge into one.
"""

from itertools import combinations

from lacesat.model.faces import Links
from lacesat.structure.groups import group_name
from lacesat.structure.refinement import Signature, refine

Moves = list[list[int]]
"""For each flag, the flags reached by changing its stitch (move 0), arc (1) and hole (2)."""


def _moves(links: Links) -> Moves:
    """Return the three moves of every flag of the graph.

    Stitch v has the arc ends 4v to 4v + 3, clockwise from its left arc in. Flag 2e lies just before
    end e, and flag 2e + 1 just after it. For stitch 0:

         end 0     end 1
            \\ 1  2 /
           0 \\    / 3
               ()
           7 /    \\ 4
            / 6  5 \\
         end 3     end 2
    """
    other_end = [0] * (2 * len(links))
    for side, arrival in enumerate(links):
        start, end = 4 * (side >> 1) + 3 - (side & 1), 4 * (arrival >> 1) + (arrival & 1)
        other_end[start], other_end[end] = end, start
    return [
        [
            2 * other_end[flag >> 1] + 1 - flag % 2,  # "before" one end is "after" the other
            flag & ~7 | (flag + (1 if flag % 2 else -1)) % 8,  # 1 <-> 2, 3 <-> 4, ..., 7 <-> 0
            flag ^ 1,  # the other side of the same arc
        ]
        for flag in range(4 * len(links))
    ]


def _cycle(moves: Moves, flag: int, first: int, second: int) -> list[int]:
    """Return the orbit of a flag under the move `first` followed by the move `second`."""
    cycle = [flag]
    while (following := moves[moves[cycle[-1]][first]][second]) != flag:
        cycle.append(following)
    return cycle


def _minimal_symbol(moves: Moves) -> tuple[Moves, list[int]]:
    """Merge equivalent flags. Return the classes' moves, and the size of each one's hole."""
    sides = [0] * len(moves)  # for each flag, the number of sides of its hole
    for flag in range(len(moves)):
        if not sides[flag]:
            round_hole = _cycle(moves, flag, 0, 1)
            for other in round_hole:
                sides[other] = len(round_hole)

    def signatures(classes: list[int]) -> list[Signature]:
        return [(own, classes[a], classes[b], classes[c]) for own, (a, b, c) in zip(classes, moves)]

    # Start with one class for each size of hole, and split until the moves respect the classes.
    rank = {size: i for i, size in enumerate(sorted(set(sides)))}
    classes, merged = refine([rank[size] for size in sides], signatures)
    sides_of = dict(zip(classes, sides))
    return [moved for _, *moved in merged], [sides_of[own] for own in range(len(merged))]


def _is_orientable(moves: Moves) -> bool:
    """Return whether the orbifold is orientable, which is so if the flags are 2-colourable.

    Each move must change the colour, unless it fixes the flag, as it does at a mirror.
    """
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
    """Return the wallpaper group of the graph's most symmetric drawing, without its arrows.

    Two moves in alternation go round a hole, the middle of an arc, or a stitch. If that cycle is n
    times shorter in the minimal symbol than in the plane, it goes round a centre of n-fold
    rotation. Conway's orbifold name lists the centres off mirrors, then "*" if there is a mirror,
    then the centres on mirrors (corners), then "x" if the orbifold is not orientable.

    >>> drawable_group([1, 0]), drawable_group([1, 3, 0, 2])
    ('p4m', 'p4m')
    """
    moves, sides = _minimal_symbol(_moves(links))
    rotation_orders: list[str] = []
    corner_orders: list[str] = []
    for first, second in combinations(range(3), 2):  # round a hole, an arc's middle and a stitch
        waiting = set(range(len(moves)))
        while waiting:
            cycle = _cycle(moves, flag := waiting.pop(), first, second)
            around = {*cycle, *(moves[other][first] for other in cycle)}
            waiting -= around
            length_in_plane = {1: sides[flag], 2: 2, 3: 4}[first + second]
            on_mirror = any(
                other in (moves[other][first], moves[other][second]) for other in around
            )
            if length_in_plane > len(cycle):
                orders = corner_orders if on_mirror else rotation_orders
                orders.append(str(length_in_plane // len(cycle)))
    has_mirror = any(flag in moved for flag, moved in enumerate(moves))
    name = "".join([*sorted(rotation_orders)[::-1], "*" * has_mirror, *sorted(corner_orders)[::-1]])
    name += "" if _is_orientable(moves) else "x"
    # With no centres, a second mirror or cross-cap is implied, or else a handle.
    return group_name({"": "o", "*": "**", "x": "xx"}.get(name, name))
