"""Finding the roses of rose ground in a web, so that each is finished before the next begins.

A *rose* is a diamond of four stitches on four pairs, with a crossing at each corner:

    a         b     The two upper corners come first, then the top, the left, the right and the
    |   top   |     bottom, and then the two lower corners. A corner between two roses is worked
    left  right     once, with the rose above it. That is the order in
    | bottom  |     https://theedkins.co.uk/jo/lace/grrose.htm.
    c         d

A rose is known by how its stitches are joined, whichever stitches they are.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise
from typing import Generic, NamedTuple, TypeVar

_Node = TypeVar("_Node", bound=Hashable)


class _Rose(NamedTuple, Generic[_Node]):
    """A rose's stitches. At the edge of rose ground it lacks some corners, but has at least two."""

    upper_corners: list[_Node]
    diamond: list[_Node]
    lower_corners: list[_Node]


def _candidates(chains: Sequence[Sequence[_Node]]) -> Iterator[_Rose[_Node]]:
    """Yield each diamond of four stitches that has two corners or more."""
    after = [dict(pairwise(chain)) for chain in chains]
    before = [{later: node for node, later in onward.items()} for onward in after]
    for pair in range(1, len(chains) - 2):  # the left pair of the top stitch
        for top, left in after[pair].items():
            right = after[pair + 1].get(top)
            bottom = after[pair].get(left)
            if not right or not bottom or after[pair + 1].get(right) is not bottom:
                continue
            rose = _Rose([], [top, left, right, bottom], [])
            for side, outer, inner in ((left, pair - 1, pair), (right, pair + 2, pair + 1)):
                above = before[outer].get(side)
                below = after[outer].get(side)
                if above and above is before[inner].get(top):
                    rose.upper_corners.append(above)
                if below and below is after[inner].get(bottom):
                    rose.lower_corners.append(below)
            if len(rose.upper_corners + rose.lower_corners) >= 2:
                yield rose


def roses(chains: Sequence[Sequence[_Node]]) -> Iterator[list[_Node]]:
    """Yield the stitches of each rose in their order of work. `chains` has each pair's stitches.

    No stitch is yielded twice. In some other grounds the diamonds overlap, and those are no roses.
    """
    found = list(_candidates(chains))
    in_diamonds = Counter(node for rose in found for node in rose.diamond)
    found = [
        rose
        for rose in found
        if all(in_diamonds[node] == 1 for node in rose.diamond)
        and in_diamonds.keys().isdisjoint(rose.upper_corners + rose.lower_corners)
    ]
    taken = {node for rose in found for node in rose.lower_corners}
    for upper_corners, diamond, lower_corners in found:
        yield [node for node in upper_corners if node not in taken] + diamond + lower_corners
