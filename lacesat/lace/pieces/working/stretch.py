"""A straight run of a piece, held pair by pair, to which gimps, motifs and footsides are added.

A `Web` lists, for each pair from the left, the nodes that it passes: stitches, pins, and crossings
with a gimp. A *gimp* is a thick thread that outlines a region.
"""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import pairwise
from math import atan2, inf
from typing import NamedTuple

from lacesat.lace.pieces.motifs.library import closed_fan_end
from lacesat.lace.pieces.motifs.motif import PlacedMotif, splice
from lacesat.lace.pieces.piece import END_SHAPES, Piece
from lacesat.lace.pieces.working.gimp_work import Outline, Passage, bobbins_of_gimp
from lacesat.lace.strips.ends import END, START, finish_end
from lacesat.lace.strips.footside_work import with_footsides
from lacesat.lace.strips.strip import GimpEnds, GimpPass, end_of
from lacesat.lace.strips.web import Node, Web
from lacesat.model.arc import Arc
from lacesat.model.period import Point
from lacesat.structure.stitch_layout import cross


class Crossing(NamedTuple):
    """Where an arc crosses a gimp's outline.

    `at` is the point. `fraction` says how far round the outline it is, from 0 to 1, clockwise from
    the top. `inwards` says whether the arc enters the region.
    """

    at: complex
    fraction: float
    inwards: bool


def is_inside(outline: Outline, point: complex) -> bool:
    """Return whether a point is strictly inside a convex, clockwise outline."""
    return all(cross(b - a, point - a) > 0 for a, b in pairwise([*outline, outline[0]]))


def crossing(outline: Outline, arc: Arc) -> Crossing | None:
    """Return where an arc crosses a convex outline, or None unless exactly one end is inside."""
    sides = list(pairwise([*outline, outline[0]]))
    start, step = complex(arc.x, arc.y), complex(arc.dx, arc.dy)
    inside = [is_inside(outline, end) for end in (start, start + step)]
    if inside[0] == inside[1]:
        return None
    inner, way = (start, step) if inside[0] else (start + step, -step)
    # Follow the arc from its inner end, and find where it first leaves.
    point = inner + way * min(
        cross(b - a, a - inner) / cross(b - a, way) for a, b in sides if cross(b - a, way) < 0
    )
    # A rectangle's top is two sides in one line, so take the side that the point lies within.
    lengths = [abs(b - a) for a, b in sides]
    detours = [abs(point - a) + abs(b - point) - abs(b - a) for a, b in sides]
    i = next(i for i, detour in enumerate(detours) if detour < min(detours) + 1e-9)
    return Crossing(point, (sum(lengths[:i]) + abs(point - sides[i][0])) / sum(lengths), inside[1])


def _paths(piece: Piece) -> list[list[Point]]:
    """Return the points that each pair passes, with the pairs in order from the left.

    Pairs are known by position: at each stitch, the left arc in goes on as the left arc out.
    """
    arriving: dict[Point, list[Arc]] = defaultdict(list)
    leaving: dict[Point, list[Arc]] = defaultdict(list)
    # Sorting by direction puts the arcs at each point in order from left to right.
    for arc in sorted(piece.arcs, key=lambda arc: atan2(arc.dy, arc.dx)):
        arriving[end_of(arc)].append(arc)
        leaving[arc.start].insert(0, arc)
    onward = {a: b for point in piece.stitches for a, b in zip(arriving[point], leaving[point])}
    hung = (arc for arc in piece.arcs if arc.start not in piece.stitches)
    paths = [[arc] for arc in sorted(hung, key=lambda arc: (2 * arc.x + arc.dx, arc))]
    for path in paths:
        while path[-1] in onward:
            path.append(onward[path[-1]])
    return [[path[0].start, *map(end_of, path)] for path in paths]


@dataclass
class Stretch:
    """A straight run of lace while it is being put together.

    `web` has each pair's nodes, and `nodes` the stitch at each lattice point. `motifs` and `gimps`
    are those that `finish` will put in. After that, `passes` has the nodes of each gimp bobbin, in
    order, and `gimp_ends` each gimp's pin and overlap. `turns` has the two ends of each line at
    which the pillow is turned for a corner.
    """

    piece: Piece
    web: Web
    nodes: dict[Point, Node]
    motifs: list[PlacedMotif]
    gimps: list[Outline]
    passes: Web
    turns: tuple[tuple[complex, complex], ...] = ()
    gimp_ends: list[GimpEnds] = field(default_factory=list)

    @classmethod
    def of(cls, piece: Piece) -> "Stretch":
        """Build the stretch of a whole piece that does not repeat.

        Its stitches are ranked to be worked in diagonals, each from upper right to lower left.
        """
        nodes = {
            (x, y): Node(complex(x, y), word=word, point=(x, y), rank=(0, x + y, y))
            for (x, y), word in piece.stitches.items()
        }
        web = [[nodes.get(p) or Node(complex(*p), point=p) for p in path] for path in _paths(piece)]
        return cls(piece, web, nodes, list(piece.motifs), [area.gimp for area in piece.gimps], [])

    def within(self, outline: Outline) -> set[Point]:
        """Return the points of the stitches inside an outline."""
        top, bottom = (int(extreme(c.imag for c in outline)) for extreme in (min, max))
        box = ((x, y) for y in range(top, bottom + 1) for x in range(self.piece.width))
        return {p for p in box if p in self.nodes and is_inside(outline, complex(*p))}

    def cut_to(self, kept: set[Point]) -> None:
        """Drop all stitches but those at the points `kept`.

        A motif or a gimp that is cut is dropped too. What is left of a motif is worked as torchon.
        """
        self.motifs = [m for m in self.motifs if kept.issuperset(m.points + m.rim)]
        self.gimps = [outline for outline in self.gimps if self.within(outline) <= kept]
        self.nodes = {point: self.nodes[point] for point in kept}
        for pair, chain in enumerate(self.web):
            inside = [i for i, node in enumerate(chain) if node.point in kept]
            first, *middle, last = chain[inside[0] - 1 : inside[-1] + 2]
            self.web[pair] = [replace(first), *middle, replace(last)]

    def _lay_gimp(self, number: int, outline: Outline) -> None:
        """Add a node wherever a pair crosses a gimp's outline.

        A gimp has two bobbins, which go down the left and the right of the region. The nodes of
        each are added to `passes`, from the top down.
        """
        inside = self.within(outline)
        passages = []
        for chain in self.web:
            stitches = [node for node in chain if node.point]
            for a, b in pairwise(stitches):
                if (a.point in inside) == (b.point in inside):
                    continue
                assert a.point and b.point
                arc = Arc(*a.point, b.point[0] - a.point[0], b.point[1] - a.point[1])
                if not (meeting := crossing(outline, arc)):
                    continue
                is_right = meeting.fraction < 0.5
                # The gimp passes just before the pair's first stitch inside, or after its last.
                rank = b.rank if meeting.inwards else a.rank
                node = Node(
                    meeting.at,
                    rank=rank,
                    gimp=GimpPass(0, number, 0, is_right == meeting.inwards, arc),
                )
                chain.insert(chain.index(b) if meeting.inwards else chain.index(a) + 1, node)
                passages.append(Passage(meeting.fraction, node, chain, not meeting.inwards))
        pins = [node.position for node in self.nodes.values() if "p" in node.word]
        bobbins, ends = bobbins_of_gimp(outline, passages, pins + [e.pin for e in self.gimp_ends])
        self.passes += bobbins
        self.gimp_ends.append(ends)

    def _finish_fans(self) -> None:
        """Have each pin at the end of a fan set as soon as it can be, and closed.

        Between two fans, the first row of the second closes it. Elsewhere, as before a corner, it
        needs a stitch of its own, or the worker would stay outside in the place of a passive.
        """
        fans = [placed for placed in self.motifs if placed.name in self.piece.solid_areas]
        tops = {placed.rim[0] for placed in fans if placed.rim}
        for point in {point for placed in fans for point in placed.rim}:
            node = self.nodes[point]
            node.rank = (-inf,)
            if point not in tops and node.word.endswith("p"):
                node.word = closed_fan_end(node.word)

    def finish(self, first_gimp: int = 0, tight: int = 0) -> None:
        """Put in the gimps, the motifs and the footsides.

        Gimps are numbered from `first_gimp`. `tight` is -1 or 1 if the left or right footside must
        keep its pins on the grid, as on the inside of a corner, and 0 if neither must.
        """
        for number, outline in enumerate(self.gimps, first_gimp):
            self._lay_gimp(number, outline)
        for placed in self.motifs:
            splice(self.web, placed, self.nodes)
        self._finish_fans()
        if sides := self.piece.sides:
            spacing = self.piece.background.ground.drawing_lattice.spacing
            self.web = with_footsides(self.web, sides, spacing, tight)

    def finish_ends(self, start: str, end: str) -> None:
        """Give each end that is "flat" or "pointed" its edge. The footsides must be in already."""
        points = [complex(*point) for point in self.nodes] + [c for g in self.gimps for c in g]
        for part, shape in ((START, start), (END, end)):
            if shape in END_SHAPES and self.piece.sides:
                finish_end(self.web, part, shape, self.piece.sides, points)
