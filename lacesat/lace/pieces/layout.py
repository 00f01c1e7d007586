"""A design laid on the lattice: where each ground stands, and which arcs a solver may choose."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import groupby, product
from typing import NamedTuple

from lacesat.lace.pieces.design import EDGE_COLUMNS, Design, Filling, Region, Shape
from lacesat.lace.strips.mesh import Clause, Mesh
from lacesat.lace.strips.strip import end_of
from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.lattice import LATTICES
from lacesat.model.pattern import Pattern, moved
from lacesat.model.period import Point
from lacesat.model.steps import STEP_SETS

_MAX_SHIFTS = 256
_ROWS_AT_A_TIP = 3


class Seam(NamedTuple):
    """What a point of the background is nearest to, how far it is, and how far that may reach."""

    owner: str
    depth: int
    limit: int


def has(pattern: Pattern, arc: Arc) -> bool:
    return arc.wrapped(pattern.ground.period) in pattern.ground.arcs


def arcs_at(pattern: Pattern, points: set[Point]) -> set[Arc]:
    """The arcs of a pattern, repeated over the plane, that start or end at these points."""
    steps = {arc.step for arc in pattern.ground.arcs}
    near = (
        Arc(x - back * dx, y - back * dy, dx, dy)
        for (x, y), (dx, dy), back in product(points, steps, (0, 1))
    )
    return {arc for arc in near if has(pattern, arc)}


def middle(arc: Arc) -> tuple[float, float]:
    return arc.x + arc.dx / 2, arc.y + arc.dy / 2


def _is_symmetric(ground: Ground, twice_x: int) -> bool:
    return moved(Pattern(ground), twice_x, 0, mirrored=True).ground == ground


def _is_level(ground: Ground, twice_y: int) -> bool:
    """Whether the vertices are the same upside down."""
    vertices = set(ground.vertices)
    return {ground.period.wrap(x, twice_y - y) for x, y in vertices} == vertices


def _placed(filling: Filling, shape: Shape, fit: Callable[[Pattern], float]) -> Pattern:
    """Centred in its shape if the ground has a mirror, and then where it fits best."""
    if filling.shift:
        return moved(filling.pattern, *filling.shift)
    ground = filling.pattern.ground
    holds, (x, y, _, _) = LATTICES[ground.lattice].holds, min(ground.arcs)
    shifts = [(i, j) for i, j in ground.period.points() if holds(x + i, y + j)][:_MAX_SHIFTS]
    across, down = shape.left + shape.right, shape.top + shape.bottom
    options = [moved(filling.pattern, *shift) for shift in shifts]
    return max(
        options,
        key=lambda p: (_is_symmetric(p.ground, across), _is_level(p.ground, down) / 4 + fit(p)),
    )


class Layout:
    def __init__(self, design: Design) -> None:
        self.design, self.points = design, set(design.points())
        rim = [
            (x, y)
            for x, y in self.points
            if not {(x - 1, y), (x, y - 1), (x, y + 1)} <= self.points
        ]
        self.background = _placed(
            design.background,
            Shape(0, 0, design.width - 1, design.length - 1),
            lambda pattern: sum(arc.start in rim for arc in arcs_at(pattern, set(rim))),
        )
        self.patterns: list[Pattern] = []
        for region in design.regions:
            self.patterns.append(self._twin(region) or self._alone(region))
        self.owner = {
            point: i for i, region in enumerate(design.regions) for point in region.shape.points()
        }

    def _alone(self, region: Region) -> Pattern:
        inside = region.shape.points()

        def fit(pattern: Pattern) -> float:
            """The share of the arcs across its border that the background has too."""
            ends = [(arc, {arc.start, end_of(arc)}) for arc in arcs_at(pattern, inside)]
            crossing = [arc for arc, both in ends if not both <= inside]
            return sum(has(self.background, arc) for arc in crossing) / max(1, len(crossing))

        return _placed(region.filling, region.shape, fit)

    def _twin(self, region: Region) -> Pattern | None:
        """A region that faces an earlier one across the middle is its mirror image."""
        last = self.design.width - 1
        facing = region.shape._replace(
            left=last - region.shape.right, right=last - region.shape.left
        )
        for other, pattern in zip(self.design.regions, self.patterns):
            is_twin = (other.shape, other.filling) == (facing, region.filling)
            if is_twin and not other.filling.shift and self.design.lattice.holds(last, 0):
                return moved(pattern, last, 0, mirrored=True)
        return None

    def pattern_at(self, point: Point) -> Pattern:
        return self.patterns[self.owner[point]] if point in self.owner else self.background

    def mirrored(self, arc: Arc) -> Arc:
        return Arc(self.design.width - 1 - arc.x, arc.y, -arc.dx, arc.dy)

    def _is_allowed(self, arc: Arc) -> bool:
        """A pair is hung from just above the piece, and leaves it just below."""
        ends = arc.start, end_of(arc)
        if not self.points.issuperset(ends):
            above, below = (self.design.rows_at(x) for x, _ in ends)
            is_hung = ends[1] in self.points and arc.y < above.start
            is_over = ends[0] in self.points and bool(below) and ends[1][1] >= below.stop
            is_short = arc.step in ((-1, 1), (1, 1), (0, self.design.lattice.spacing))
            return is_short and (is_hung or is_over)
        gimps = (region.shape for region in self.design.regions if region.gimp)
        return not any(
            shape.depth(*middle(arc)) <= 0.5 and min(shape.depth(*end) for end in ends) > 0
            for shape in gimps
        )

    @cached_property
    def wanted(self) -> list[set[Arc]]:
        """The arcs at the points of each region."""
        shapes = (region.shape for region in self.design.regions)
        return [arcs_at(pattern, shape.points()) for pattern, shape in zip(self.patterns, shapes)]

    @cached_property
    def mesh(self) -> Mesh:
        arcs = arcs_at(self.background, self.points).union(*self.wanted)
        design, lattice = self.design, self.design.lattice
        box = product(range(design.width), range(-2, design.length), STEP_SETS[lattice.steps])
        arcs |= {Arc(x, y, *step) for x, y, step in box if lattice.holds(x, y)}
        return Mesh(filter(self._is_allowed, arcs), self.points)

    def edge_clauses(self) -> Iterator[Clause]:
        for depth in range(self.design.passives + 1):
            for x in (depth, self.design.width - 1 - depth):
                rows = self.design.rows_at(x)
                yield from self.mesh.straight(x, rows[1:-2])
                for y in rows if depth else ():
                    yield from self.mesh.crossed_through((x, y))

    @cached_property
    def seams(self) -> dict[Point, Seam]:
        """For each point of the background. One that is past its limit must stay as it is."""
        design, found = self.design, {}
        reach = max(max(abs(arc.dx), arc.dy) for arc in self.background.ground.arcs)
        for x, y in sorted(self.points - self.owner.keys()):
            rows, side = design.rows_at(x), min(x, design.width - 1 - x) + 1 - design.passives
            seams = [
                Seam("the edge", side, max(design.seam, EDGE_COLUMNS, reach)),
                Seam("the start", y - rows.start + 1, max(design.seam, _ROWS_AT_A_TIP, reach)),
                Seam("the end", rows.stop - y, max(design.seam, _ROWS_AT_A_TIP, reach)),
                *(Seam(repr(r.name), int(r.shape.depth(x, y)), r.seam) for r in design.regions),
            ]
            found[x, y] = min(seams, key=lambda seam: (seam.depth > seam.limit, seam.depth))
        return found

    def symmetric_rows(self) -> list[range]:
        """The stretches of rows in which the design is its own mirror image."""
        design = self.design
        if design.width % 2 == 0 or not _is_symmetric(self.background.ground, design.width - 1):
            return []  # no arc could cross an axis between two columns
        everything, lopsided = set[Arc]().union(*self.wanted), set[int]()
        for region, arcs in zip(design.regions, self.wanted):
            if not everything.issuperset(map(self.mirrored, arcs)):
                shape = region.shape
                lopsided.update(range(shape.top - region.seam, shape.bottom + region.seam + 1))
        stretches = groupby(range(-2, design.length), key=lopsided.__contains__)
        kept = [list(rows) for is_lopsided, rows in stretches if not is_lopsided]
        return [range(rows[0], rows[-1] + 1) for rows in kept]
