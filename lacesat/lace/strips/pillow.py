"""Neighbouring pairs that hang in the plane of a layout, and are worked downwards."""

from typing import NamedTuple

from lacesat.lace.strips.web import Node, Web
from lacesat.structure.stitch_layout import StitchLayout


class Spot(NamedTuple):
    """A side of a stitch, in the repeat so far across and down."""

    side: int
    x: int
    y: int

    @property
    def is_left(self) -> bool:
        return not self.side & 1

    @property
    def opposite(self) -> "Spot":
        return Spot(self.side ^ 1, self.x, self.y)


class Pillow:
    """`count` pairs, of which the leftmost passes the side `first`. They start above row 0."""

    def __init__(self, layout: StitchLayout, count: int, first: int) -> None:
        self.layout = layout
        self.origins = {end: side for side, end in enumerate(layout.links)}
        spots = [Spot(first, 0, 0)]
        while len(spots) < count:
            spots.append(self._neighbour(spots[-1]))
        up = int(max(self.place(spot).imag for spot in spots) // layout.down.imag) + 2
        self.waiting_at = [spot._replace(y=spot.y - up) for spot in spots]

    def place(self, spot: Spot) -> complex:
        return self.layout.place(spot.side >> 1, spot.x, spot.y)

    def _after(self, spot: Spot) -> Spot:
        x, y = self.layout.shifts[spot.side]
        return Spot(self.layout.links[spot.side], spot.x + x, spot.y + y)

    def _before(self, spot: Spot) -> Spot:
        x, y = self.layout.shifts[side := self.origins[spot.side]]
        return Spot(side, spot.x - x, spot.y - y)

    def _neighbour(self, spot: Spot) -> Spot:
        """Where the next pair to the right can wait: by a stitch of the two, towards row 0."""
        if self.place(spot).imag < 0:
            while not spot.is_left:
                spot = self._after(spot)
            return spot.opposite
        while not (spot := self._before(spot)).is_left:
            pass
        return self._after(spot.opposite)

    def _work_down_to(self, row: float) -> list[list[Spot]]:
        """Work what lies above a row, and whatever that waits for."""
        spots = self.waiting_at
        paths = [[self._before(spot), spot] for spot in spots]
        for first in range(len(spots)):
            held: list[int] = []
            while held or self.place(spots[first]).imag < row - 1e-6:
                pair = held.pop() if held else first
                other = pair + 1 if spots[pair].is_left else pair - 1
                inside = 0 <= other < len(spots)
                if inside and spots[other] != spots[pair].opposite:
                    held += [pair, other]
                    continue
                for moved in (pair, other) if inside else (pair,):
                    spots[moved] = self._after(spots[moved])
                    paths[moved].append(spots[moved])
        return paths

    def web(self, length: int, words: list[str], numbered: bool = False) -> Web:
        """Each pair, from the last stitch above row 0 to the first that is left to work."""
        self._work_down_to(0)
        nodes: dict[tuple[int, int, int], Node] = {}

        def node(spot: Spot) -> Node:
            stitch = spot.side >> 1
            if (key := (stitch, spot.x, spot.y)) not in nodes:
                number = stitch + 1 if numbered else 0
                nodes[key] = Node(self.place(spot), number=number, word=words[stitch])
            return nodes[key]

        return [list(map(node, path)) for path in self._work_down_to(length)]
