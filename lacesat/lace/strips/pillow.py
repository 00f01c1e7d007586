"""Following neighbouring pairs down through a repeating layout, as on a lace pillow.

Stitch i of the repeat has the sides 2i (left) and 2i + 1 (right). A pair leaves a stitch by the
side at which it arrived, so pairs are known by position and their paths never cross. Each pair
waits at its next stitch until the neighbour that shares the stitch has come there too.
"""

from typing import NamedTuple

from lacesat.lace.strips.web import Node, Web
from lacesat.structure.stitch_layout import StitchLayout


class Spot(NamedTuple):
    """One side of one stitch in the plane: `side`, in the repeat x across and y down."""

    side: int
    x: int
    y: int

    @property
    def is_left(self) -> bool:
        return not self.side & 1

    @property
    def opposite(self) -> "Spot":
        """The other side of the same stitch."""
        return Spot(self.side ^ 1, self.x, self.y)


class Pillow:
    """`count` neighbouring pairs, of which the leftmost passes through the side `first`.

    `waiting_at` has each pair's next stitch. At the start all of those lie above row 0.
    """

    def __init__(self, layout: StitchLayout, count: int, first: int) -> None:
        self.layout = layout
        self.origins = {end: side for side, end in enumerate(layout.links)}
        spots = [Spot(first, 0, 0)]
        while len(spots) < count:
            spots.append(self._neighbour(spots[-1]))
        up = int(max(self.place(spot).imag for spot in spots) // layout.down.imag) + 2
        self.waiting_at = [spot._replace(y=spot.y - up) for spot in spots]

    def place(self, spot: Spot) -> complex:
        """Return the position of a spot's stitch, as x + yj."""
        return self.layout.place(spot.side >> 1, spot.x, spot.y)

    def _after(self, spot: Spot) -> Spot:
        """Return the next spot on the same pair's path."""
        x, y = self.layout.shifts[spot.side]
        return Spot(self.layout.links[spot.side], spot.x + x, spot.y + y)

    def _before(self, spot: Spot) -> Spot:
        """Return the previous spot on the same pair's path."""
        x, y = self.layout.shifts[side := self.origins[spot.side]]
        return Spot(side, spot.x - x, spot.y - y)

    def _neighbour(self, spot: Spot) -> Spot:
        """Return a spot on the path of the next pair to the right.

        It follows this pair towards row 0 until it is the left pair of a stitch. The right pair of
        that stitch is the neighbour.
        """
        if self.place(spot).imag < 0:
            while not spot.is_left:
                spot = self._after(spot)
            return spot.opposite
        spot = self._before(spot)
        while not spot.is_left:
            spot = self._before(spot)
        return self._after(spot.opposite)

    def _work_down_to(self, row: float) -> list[list[Spot]]:
        """Work every stitch above a row and all that those depend on, and return the paths.

        This is a depth-first search: a pair whose partner has not arrived goes on a stack, and the
        partner is advanced first. An outer pair with no partner goes on alone. Each path runs from
        the pair's last stitch before the call to its next stitch after it.
        """
        spots = self.waiting_at
        paths = [[self._before(spot), spot] for spot in spots]
        for first in range(len(spots)):
            stack: list[int] = []
            while stack or self.place(spots[first]).imag < row - 1e-6:
                pair = stack.pop() if stack else first
                other = pair + 1 if spots[pair].is_left else pair - 1
                inside = 0 <= other < len(spots)
                if inside and spots[other] != spots[pair].opposite:
                    stack += [pair, other]
                    continue
                for moved in (pair, other) if inside else (pair,):
                    spots[moved] = self._after(spots[moved])
                    paths[moved].append(spots[moved])
        return paths

    def web(self, length: int, words: list[str], numbered: bool = False) -> Web:
        """Work `length` rows from row 0, and return the nodes that each pair passes.

        Each list runs from the pair's last stitch before the strip to its first after it. `words`
        has the word of each stitch of the repeat. If `numbered`, nodes carry their stitch's number.
        """
        self._work_down_to(0)
        nodes: dict[tuple[int, int, int], Node] = {}

        def node(spot: Spot) -> Node:
            stitch = spot.side >> 1
            if (key := (stitch, spot.x, spot.y)) not in nodes:
                number = stitch + 1 if numbered else 0
                nodes[key] = Node(self.place(spot), number=number, word=words[stitch])
            return nodes[key]

        return [list(map(node, path)) for path in self._work_down_to(length)]
