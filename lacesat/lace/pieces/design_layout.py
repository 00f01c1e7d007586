"""A design laid on the lattice: where each ground stands, and which arcs a solver may choose."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import groupby, product
from typing import NamedTuple

from lacesat.lace.pieces.design import EDGE_COLUMNS, Design, Filling, Region, Shape
from lacesat.lace.strips.mesh import Clause, Mesh
from lacesat.lace.strips.strip import end_of
from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.pattern import Pattern, moved
from lacesat.model.period import Point
from lacesat.model.steps import STEP_SETS

_MAX_SHIFTS = 256
_ROWS_AT_A_TIP = 3
_LAST_RESORT = 100
"""An edge that is known to repeat is let go only after all other seams."""


class Seam(NamedTuple):
    """What a point of the background is nearest to, how far it is, and how far that may reach."""

    owner: str
    depth: int
    limit: int

    @property
    def is_tip(self) -> bool:
        return self.owner in ("the start", "the end")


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


def _line(arc: Arc) -> Arc:
    """A level arc looks the same whichever way it is worked."""
    return Arc(arc.x + arc.dx, arc.y, -arc.dx, 0) if arc.dx < 0 and not arc.dy else arc


def _symmetry(ground: Ground, twice_x: int) -> int:
    """2 if the ground is its own mirror image there, 1 if it only looks so, and else 0."""
    image = moved(Pattern(ground), twice_x, 0, mirrored=True).ground
    ours, theirs = ({_line(arc).wrapped(g.period) for arc in g.arcs} for g in (ground, image))
    return (image == ground) + (ours == theirs)


def _is_level(ground: Ground, twice_y: int) -> bool:
    """Whether the vertices are the same upside down."""
    vertices = set(ground.vertices)
    return {ground.period.wrap(x, twice_y - y) for x, y in vertices} == vertices


def _placed(filling: Filling, shape: Shape, fit: Callable[[Pattern], float]) -> Pattern:
    """Centred in its shape if the ground has a mirror, and then where it fits best."""
    if filling.shift:
        return moved(filling.pattern, *filling.shift)
    ground = filling.pattern.ground
    holds, (x, y, _, _) = ground.drawing_lattice.holds, min(ground.arcs)
    shifts = [(i, j) for i, j in ground.period.points() if holds(x + i, y + j)][:_MAX_SHIFTS]
    across, down = shape.left + shape.right, shape.top + shape.bottom
    options = [moved(filling.pattern, *shift) for shift in shifts]
    return max(
        options,
        key=lambda p: (_symmetry(p.ground, across), _is_level(p.ground, down) / 4 + fit(p)),
    )


class DesignLayout:
    """`ground` is the background where it stands. `background` is that with its edges, if given."""

    def __init__(self, design: Design, edged: Pattern | None = None) -> None:
        self.design, self.points = design, set(design.points())
        rim = {
            (x, y)
            for x, y in self.points
            if not {(x - 1, y), design.wrap(x, y - 1), design.wrap(x, y + 1)} <= self.points
        }
        motifs = [region for region in design.regions if region.motif]

        def fit(pattern: Pattern) -> float:
            """Above all, the motifs' pins should be stitches of the background."""
            vertices, wrap = set(pattern.ground.vertices), pattern.ground.period.wrap
            on_pins = sum(wrap(int(r.shape.centre[0]), r.shape.top) in vertices for r in motifs)
            return 1000 * on_pins + sum(arc.start in rim for arc in arcs_at(pattern, rim))

        whole = Shape(0, 0, design.width - 1, design.length - 1)
        self.ground = _placed(design.background, whole, fit)
        self.background, self.has_edges = edged or self.ground, edged is not None
        self.patterns: list[Pattern] = []
        for region in design.regions:
            self.patterns.append(self._twin(region) or self._alone(region))
        self.owner = {
            design.wrap(*point): (i, point)
            for i, region in enumerate(design.regions)
            for point in region.points(design.width)
        }
        """For a point of a region: which, and the point as the region's shape has it."""

    @property
    def is_torchon(self) -> bool:
        return {arc.step for arc in self.ground.ground.arcs} == {(-1, 1), (1, 1)}

    @property
    def is_meant_symmetric(self) -> bool:
        """Whether each region has a twin or is its own, and all that should have a mirror has."""
        design, last = self.design, self.design.width - 1

        def outline(region: Region, is_mirrored: bool) -> object:
            left, top, right, bottom, _ = region.shape
            sides = (last - right, last - left) if is_mirrored else (left, right)
            return sides, top, bottom, region.motif, region.filling.pattern

        central = [r.filling for r in design.regions if r.shape.left + r.shape.right == last]
        grounds = (filling.pattern.ground for filling in (design.background, *central))
        return (
            (design.width % 2 == 1 or bool(design.regions))
            and {outline(r, False) for r in design.regions}
            == {outline(r, True) for r in design.regions}
            and all(any(_symmetry(g, x) for x in range(g.period.columns)) for g in grounds)
        )

    def wrapped(self, arcs: Iterable[Arc]) -> set[Arc]:
        return {Arc(*self.design.wrap(x, y), dx, dy) for x, y, dx, dy in arcs}

    def _alone(self, region: Region) -> Pattern:
        inside = region.shape.points()

        def fit(pattern: Pattern) -> float:
            """The share of the arcs across its border that the background has too."""
            ends = [(arc, {arc.start, end_of(arc)}) for arc in arcs_at(pattern, inside)]
            crossing = [arc for arc, both in ends if not both <= inside]
            return sum(has(self.ground, arc) for arc in crossing) / max(1, len(crossing))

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

    def region_stitch(self, point: Point) -> str:
        region, own = self.owner[point]
        return self.patterns[region].stitch_at(own)

    def images(self, arc: Arc) -> list[Arc]:
        """The arcs, of which one makes the piece symmetric where it has this one."""
        image = Arc(self.design.width - 1 - arc.x, arc.y, -arc.dx, arc.dy)
        if arc.dy or self._has_true_mirrors:
            return [image]
        return [image, Arc(image.x + image.dx, arc.y, arc.dx, 0)]

    @cached_property
    def _has_true_mirrors(self) -> bool:
        """Whether no ground that looks symmetric is worked from one side."""
        grounds = (pattern.ground for pattern in (self.background, *self.patterns))
        return all(_symmetry(ground, self.design.width - 1) != 1 for ground in grounds)

    def _is_allowed(self, arc: Arc) -> bool:
        """A pair is hung from just above the piece, and leaves it just below."""
        ends, design = (arc.start, end_of(arc)), self.design
        if not self.points.issuperset(design.wrap(*end) for end in ends):
            above, below = (self.design.rows_at(x) for x, _ in ends)
            is_hung = ends[1] in self.points and arc.y < above.start
            is_over = ends[0] in self.points and bool(below) and ends[1][1] >= below.stop
            is_short = arc.step in ((-1, 1), (1, 1), (0, self.design.lattice.spacing))
            is_short |= arc.step == (0, 2) and arc.x in (0, design.width - 1)
            return is_short and (is_hung or is_over)
        gimps = (region.shape for region in self.design.regions if region.gimp)
        return not any(
            design.depth(shape, *middle(arc)) <= 0.5
            and min(design.depth(shape, *end) for end in ends) > 0
            for shape in gimps
        )

    @cached_property
    def wanted(self) -> list[set[Arc]]:
        """The arcs at the points of each region."""
        points = (region.points(self.design.width) for region in self.design.regions)
        return [self.wrapped(arcs_at(*both)) for both in zip(self.patterns, points)]

    @cached_property
    def mesh(self) -> Mesh:
        arcs = arcs_at(self.background, self.points).union(*self.wanted)
        design, lattice = self.design, self.design.lattice
        box = product(range(design.width), range(-2, design.length), STEP_SETS[lattice.steps])
        arcs |= {Arc(x, y, *step) for x, y, step in box if lattice.holds(x, y)}
        rows = design.length if design.form else 0
        return Mesh(filter(self._is_allowed, self.wrapped(arcs)), self.points, rows)

    def edge_clauses(self) -> Iterator[Clause]:
        for x in (0, self.design.width - 1):
            rows = self.design.rows_at(x)
            yield from self.mesh.straight(x, rows if self.design.form else rows[1:-2])

    @cached_property
    def seams(self) -> dict[Point, Seam]:
        """For each point of the background. One that is past its limit must stay as it is."""
        design, found = self.design, {}
        reach = max(max(abs(arc.dx), arc.dy) for arc in self.background.ground.arcs)
        late, tip = _LAST_RESORT * self.has_edges, max(design.seam, _ROWS_AT_A_TIP, reach)
        for x, y in sorted(self.points - self.owner.keys()):
            rows, side = design.rows_at(x), min(x, design.width - 1 - x) + 1
            seams = [Seam("the edge", late + side, late + max(design.seam, EDGE_COLUMNS, reach))]
            if not design.form:
                seams += [
                    Seam("the start", y - rows.start + 1, tip),
                    Seam("the end", rows.stop - y, tip),
                ]
            seams += [
                Seam(repr(r.name), int(design.depth(r.shape, x, y)), r.seam) for r in design.regions
            ]
            found[x, y] = min(seams, key=lambda seam: (seam.depth > seam.limit, seam.depth))
        return found

    def symmetric_rows(self) -> list[range]:
        """The stretches of rows in which the design is its own mirror image."""
        design = self.design
        if design.width % 2 == 0 or not _symmetry(self.background.ground, design.width - 1):
            return []  # no arc could cross an axis between two columns
        everything, lopsided = set[Arc]().union(*self.wanted), set[int]()
        for region, arcs in zip(design.regions, self.wanted):
            if any(everything.isdisjoint(self.images(arc)) for arc in arcs):
                shape = region.shape
                rows = range(shape.top - region.seam, shape.bottom + region.seam + 1)
                lopsided.update(design.wrap(0, y)[1] for y in rows)
        stretches = groupby(range(-2, design.length), key=lopsided.__contains__)
        kept = [list(group) for is_lopsided, group in stretches if not is_lopsided]
        return [range(rows[0], rows[-1] + 1) for rows in kept]
