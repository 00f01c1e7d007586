"""A design laid on the lattice: where each ground stands, and which arcs a solver may choose.

An *arc* is the way of one pair from a stitch to the next. A `Pattern` is a ground with its
stitches. A *seam* is the part of the background, round a region or along an edge or an end, that a
solver may change. Mirror axes are given as twice their coordinate, since one may lie between two
columns or rows.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import groupby, product
from typing import NamedTuple

from lacesat.lace.pieces.design.design import (
    EDGE_COLUMNS,
    Design,
    Filling,
    Region,
    Shape,
    diagonal_parity,
)
from lacesat.lace.strips.mesh import Clause, Mesh
from lacesat.lace.strips.strip import end_of
from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.pattern import Pattern, moved
from lacesat.model.period import Point
from lacesat.model.steps import STEP_SETS

_MAX_SHIFTS = 256
"""At most this many positions of a ground are compared."""
_MIN_END_SEAM = 3
"""At least this many rows may change at the start and at the end."""


class Seam(NamedTuple):
    """The seam that a point of the background belongs to, and the point's place in it.

    `owner` is "the edge", "the start", "the end" or a region's quoted name. `depth` is the point's
    distance from the owner. The point's arcs may change only if `depth` is at most `limit`.
    """

    owner: str
    depth: int
    limit: int


def has(pattern: Pattern, arc: Arc) -> bool:
    """Return whether the pattern, repeated over the plane, contains the arc."""
    return arc.wrapped(pattern.ground.period) in pattern.ground.arcs


def arcs_at(pattern: Pattern, points: set[Point]) -> set[Arc]:
    """Return the arcs of a pattern, repeated over the plane, that start or end at these points."""
    steps = {arc.step for arc in pattern.ground.arcs}
    near = (
        Arc(x - back * dx, y - back * dy, dx, dy)
        for (x, y), (dx, dy), back in product(points, steps, (0, 1))
    )
    return {arc for arc in near if has(pattern, arc)}


def middle(arc: Arc) -> tuple[float, float]:
    """Return the arc's midpoint."""
    return arc.x + arc.dx / 2, arc.y + arc.dy / 2


def _undirected(arc: Arc) -> Arc:
    """Return a leftward horizontal arc reversed, so that both directions compare equal.

    Any other arc is returned as it is.
    """
    return Arc(arc.x + arc.dx, arc.y, -arc.dx, 0) if arc.dx < 0 and not arc.dy else arc


def mirror_score(ground: Ground, twice_x: int) -> int:
    """Rate the ground's symmetry about the vertical line x = twice_x / 2.

    The score is 2 if the ground is its own mirror image, 1 if it is so only when the directions of
    horizontal arcs are ignored, and otherwise 0.
    """
    image = moved(Pattern(ground), twice_x, 0, mirrored=True).ground
    ours, theirs = ({_undirected(arc).wrapped(g.period) for arc in g.arcs} for g in (ground, image))
    return (image == ground) + (ours == theirs)


def _has_top_bottom_mirror(ground: Ground, twice_y: int) -> bool:
    """Return whether the ground's vertices are symmetric about the line y = twice_y / 2."""
    vertices = set(ground.vertices)
    return {ground.period.wrap(x, twice_y - y) for x, y in vertices} == vertices


def _positioned(filling: Filling, shape: Shape, fit: Callable[[Pattern], float]) -> Pattern:
    """Return the filling's pattern, moved to where it will stand in the shape.

    A shift that the design gives is obeyed. Otherwise the best shift is one that puts a mirror of
    the ground on the shape's vertical axis. Ties go to the highest `fit`, with a bonus of 1/4 for
    vertices that are also symmetric from top to bottom.
    """
    if filling.shift:
        return moved(filling.pattern, *filling.shift)
    ground = filling.pattern.ground
    holds, (x, y, _, _) = ground.drawing_lattice.holds, min(ground.arcs)
    shifts = [(i, j) for i, j in ground.period.points() if holds(x + i, y + j)][:_MAX_SHIFTS]
    across, down = shape.left + shape.right, shape.top + shape.bottom
    options = [moved(filling.pattern, *shift) for shift in shifts]
    return max(
        options,
        key=lambda p: (
            mirror_score(p.ground, across),
            _has_top_bottom_mirror(p.ground, down) / 4 + fit(p),
        ),
    )


class DesignLayout:
    """A design with each ground in position, and the variables and constraints for solving it.

    - `points` are the lattice points of the piece.
    - `ground` is the background pattern, in position.
    - `background` is what the solvers try to keep: `edged` if that is given, and else `ground`.
      `edged` is the background across the whole width, with both its edges already solved.
    - `has_edges` says whether `edged` was given.
    - `patterns` has each region's pattern, in position.
    """

    def __init__(self, design: Design, edged: Pattern | None = None) -> None:
        self.design, self.points = design, set(design.points())
        border = {
            (x, y)
            for x, y in self.points
            if not {(x - 1, y), design.wrap(x, y - 1), design.wrap(x, y + 1)} <= self.points
        }
        motifs = [region for region in design.regions if region.motif]
        pinned = [r for r in design.regions if r.motif or (r.gimp and r.shape.is_slanted)]

        def fit(pattern: Pattern) -> float:
            """Score a position by the motifs whose top pin is on the background's diagonals.

            Ties go to the most top pins on its stitches, those of diamonds with a gimp included,
            and then to the position in which most arcs start on the piece's left, top and bottom.
            """
            vertices, wrap = set(pattern.ground.vertices), pattern.ground.period.wrap
            parity = diagonal_parity(pattern.ground)
            on_diagonals = sum(sum(r.shape.top_pin) % 2 == parity for r in motifs)
            on_pins = sum(wrap(*r.shape.top_pin) in vertices for r in pinned)
            on_border = sum(arc.start in border for arc in arcs_at(pattern, border))
            return 10**6 * on_diagonals + 1000 * on_pins + on_border

        whole = Shape(0, 0, design.width - 1, design.length - 1)
        self.ground = _positioned(design.background, whole, fit)
        self.background, self.has_edges = edged or self.ground, edged is not None
        self.patterns: list[Pattern] = []
        for region in design.regions:
            self.patterns.append(self._mirror_of_twin(region) or self._positioned_alone(region))
        self.owner = {
            design.wrap(*point): (i, point)
            for i, region in enumerate(design.regions)
            for point in region.points(design.width)
        }
        """Maps each point of a region to the region's index, and the point before wrapping."""

    def _gimp_depth(self, region: Region) -> int:
        """Return how many steps outside a region its gimp would run.

        Along a diagonal, that is 1 or 2: whichever has fewer of the background's stitches.
        """
        if region.motif or not region.shape.is_slanted:
            return 1
        vertices, wrap = set(self.ground.ground.vertices), self.ground.ground.period.wrap
        depths = [self.design.depth(region.shape, *p) for p in self.points if wrap(*p) in vertices]
        return min((1, 2), key=depths.count)

    @cached_property
    def gimp_depths(self) -> dict[Shape, int]:
        """For the shape of each region with a gimp, how many steps outside it the gimp runs."""
        return {r.shape: self._gimp_depth(r) for r in self.design.regions if r.gimp}

    @cached_property
    def channels(self) -> set[Point]:
        """The points along which a gimp runs diagonally. None may have a stitch.

        A gimp that had to dodge stitches there would wobble in and out.
        """
        return {
            point
            for shape, depth in self.gimp_depths.items()
            for point in self.points
            if shape.is_slanted and self.design.depth(shape, *point) == depth
        }

    def wrapped(self, arcs: Iterable[Arc]) -> set[Arc]:
        """Return the arcs, each moved to start in the first repeat if the design repeats."""
        return {Arc(*self.design.wrap(x, y), dx, dy) for x, y, dx, dy in arcs}

    def _positioned_alone(self, region: Region) -> Pattern:
        """Position a region's ground so that it agrees best with the background round it."""
        inside = region.shape.points()

        def fit(pattern: Pattern) -> float:
            """Return the fraction of the arcs across the border that the background has too."""
            ends = [(arc, {arc.start, end_of(arc)}) for arc in arcs_at(pattern, inside)]
            crossing = [arc for arc, both in ends if not both <= inside]
            return sum(has(self.ground, arc) for arc in crossing) / max(1, len(crossing))

        return _positioned(region.filling, region.shape, fit)

    def _mirror_of_twin(self, region: Region) -> Pattern | None:
        """Return the mirrored pattern of the region's twin, or None if it has no twin.

        A twin is an earlier region with the same filling and no shift of its own, whose shape faces
        this one across the middle of the piece.
        """
        last = self.design.width - 1
        facing = region.shape.mirrored(last)
        for other, pattern in zip(self.design.regions, self.patterns):
            is_twin = (other.shape, other.filling) == (facing, region.filling)
            if is_twin and not other.filling.shift and self.design.lattice.holds(last, 0):
                return moved(pattern, last, 0, mirrored=True)
        return None

    def region_stitch(self, point: Point) -> str:
        """Return the stitch word at a point that belongs to a region."""
        region, own = self.owner[point]
        return self.patterns[region].stitch_at(own)

    def images(self, arc: Arc) -> list[Arc]:
        """Return the arc's mirror images. A symmetric piece with the arc has one of them.

        There is one image as a rule. A horizontal arc has two, one in each direction, if some
        ground is symmetric only when those directions are ignored.
        """
        image = Arc(self.design.width - 1 - arc.x, arc.y, -arc.dx, arc.dy)
        if arc.dy or self._has_true_mirrors:
            return [image]
        return [image, Arc(image.x + image.dx, arc.y, arc.dx, 0)]

    @cached_property
    def _has_true_mirrors(self) -> bool:
        """Whether each ground that looks symmetric is so in its arcs' directions too."""
        grounds = (pattern.ground for pattern in (self.background, *self.patterns))
        return all(mirror_score(ground, self.design.width - 1) != 1 for ground in grounds)

    def _is_allowed(self, arc: Arc) -> bool:
        """Return whether an arc may be a candidate for the solver.

        An arc with an end outside the piece must be short, and be a pair that is hung from above or
        tied off below. An arc within the piece must not graze a gimp: with both ends beyond the
        gimp, its midpoint must keep away too. No arc may end in a gimp's channel.
        """
        ends, design = (arc.start, end_of(arc)), self.design
        if any(design.wrap(*end) in self.channels for end in ends):
            return False
        if not self.points.issuperset(design.wrap(*end) for end in ends):
            above, below = (self.design.rows_at(x) for x, _ in ends)
            is_hung = ends[1] in self.points and arc.y < above.start
            is_tied_off = ends[0] in self.points and bool(below) and ends[1][1] >= below.stop
            is_short = arc.step in ((-1, 1), (1, 1), (0, self.design.lattice.spacing))
            is_short |= arc.step == (0, 2) and arc.x in (0, design.width - 1)
            return is_short and (is_hung or is_tied_off)
        return not any(
            design.depth(shape, *middle(arc)) <= depth - 0.5
            and min(design.depth(shape, *end) for end in ends) >= depth
            for shape, depth in self.gimp_depths.items()
        )

    def border(self, region: Region) -> set[Point]:
        """Return the points at which a region's ground may give way to its gimp's channel."""
        if region.motif or not region.gimp or not region.shape.is_slanted:
            return set()
        points = region.shape.points()
        return {self.design.wrap(*point) for point in points if region.shape.depth(*point) >= -1}

    @cached_property
    def wanted(self) -> list[set[Arc]]:
        """For each region, the arcs that its ground has at the region's points."""
        points = (region.points(self.design.width) for region in self.design.regions)
        return [self.wrapped(arcs_at(pattern, at)) for pattern, at in zip(self.patterns, points)]

    def is_kept(self, arc: Arc) -> bool:
        """Return whether the solvers should try to keep an arc.

        An arc at a region must be of that region's ground, and any other of the background.
        """
        ends = arc.start, self.design.wrap(*end_of(arc))
        regions = [self.owner[end][0] for end in ends if end in self.owner]
        return arc in self.wanted[regions[0]] if regions else has(self.background, arc)

    @cached_property
    def mesh(self) -> Mesh:
        """The candidate arcs and the points, numbered as SAT variables.

        The candidates are the grounds' own arcs and each of the lattice's usual steps from each
        point, as far as they are allowed.
        """
        arcs = arcs_at(self.background, self.points).union(*self.wanted)
        design, lattice = self.design, self.design.lattice
        box = product(range(design.width), range(-2, design.length), STEP_SETS[lattice.steps])
        arcs |= {Arc(x, y, *step) for x, y, step in box if lattice.holds(x, y)}
        rows = design.length if design.form else 0
        return Mesh(filter(self._is_allowed, self.wrapped(arcs)), self.points, rows)

    def edge_clauses(self) -> Iterator[Clause]:
        """Yield the clauses that make both edges straight: vertical arcs cover the outer columns.

        Unless the design repeats, the rows at the very start and end are exempt.
        """
        for x in (0, self.design.width - 1):
            rows = self.design.rows_at(x)
            yield from self.mesh.straight(x, rows if self.design.form else rows[1:-2])

    @cached_property
    def seams(self) -> dict[Point, Seam]:
        """The seam of each point that is in no region.

        It is the nearest seam whose limit reaches the point, or the nearest of all if none does. In
        that case the point must keep the background's arcs. Edges that are solved already have no
        seam. Others leave the middle third of the width alone, unless the piece is very narrow.
        """
        design, found = self.design, {}
        reach = max(max(abs(arc.dx), arc.dy) for arc in self.background.ground.arcs)
        edge_limit = max(min(design.seam, design.width // 3), EDGE_COLUMNS, reach)
        end_limit = max(design.seam // design.lattice.spacing, _MIN_END_SEAM, reach)
        for x, y in sorted(self.points - self.owner.keys()):
            rows, side = design.rows_at(x), min(x, design.width - 1 - x) + 1
            seams = [Seam("the edge", side, 0 if self.has_edges else edge_limit)]
            if not design.form:
                seams += [
                    Seam("the start", y - rows.start + 1, end_limit),
                    Seam("the end", rows.stop - y, end_limit),
                ]
            seams += [
                Seam(repr(r.name), int(design.depth(r.shape, x, y)), r.seam) for r in design.regions
            ]
            found[x, y] = min(seams, key=lambda seam: (seam.depth > seam.limit, seam.depth))
        return found

    def symmetric_rows(self) -> list[range]:
        """Return the ranges of rows in which the design is its own mirror image.

        These leave out the rows of each region that has no mirror image, and of its seam.
        """
        design = self.design
        if design.width % 2 == 0 or not mirror_score(self.background.ground, design.width - 1):
            return []  # no arc could cross an axis between two columns
        everything, asymmetric = set[Arc]().union(*self.wanted), set[int]()
        for region, arcs in zip(design.regions, self.wanted):
            if any(everything.isdisjoint(self.images(arc)) for arc in arcs):
                shape = region.shape
                rows = range(shape.top - region.seam, shape.bottom + region.seam + 1)
                asymmetric.update(design.wrap(0, y)[1] for y in rows)
        runs = groupby(range(-2, design.length), key=asymmetric.__contains__)
        kept = [list(group) for is_asymmetric, group in runs if not is_asymmetric]
        return [range(rows[0], rows[-1] + 1) for rows in kept]

    def must_be_symmetric(self) -> bool:
        """Return whether the whole design is its own mirror image, edges included."""
        is_whole = self.symmetric_rows() == [range(-2, self.design.length)]
        return self.has_edges and self._has_true_mirrors and is_whole
