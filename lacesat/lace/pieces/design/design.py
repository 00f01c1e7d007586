"""A design: the outline, background and regions that the user wants in a piece of lace.

Points are (column, row), counted from 0 at the top left. A *seam* is the part of the background,
round a region or along an edge, that the solver may change to join the grounds.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, product
from typing import NamedTuple

from lacesat.errors import InputError, LacesatError, Message, NoJoin
from lacesat.lace.pieces.motifs.motif import Motif
from lacesat.lace.pieces.motifs.solid_outline import SolidOutline
from lacesat.lace.pieces.piece import Form
from lacesat.lace.strips.footsides import Footsides
from lacesat.model.ground import Ground
from lacesat.model.lattice import Lattice
from lacesat.model.pattern import Pattern
from lacesat.model.period import Point

EDGE_COLUMNS = 3
"""How many columns a region of the shape "band" leaves free at each side, for the footside."""


class Shape(NamedTuple):
    """A rectangle, the diamond inscribed in a square, or the outline of a `solid` area.

    All four bounds are inclusive.
    """

    left: int
    top: int
    right: int
    bottom: int
    is_diamond: bool = False
    solid: SolidOutline | None = None

    @classmethod
    def diamond(cls, centre: Point, radius: int) -> "Shape":
        """Return the diamond whose corners are `radius` from its centre."""
        x, y = centre
        return cls(x - radius, y - radius, x + radius, y + radius, is_diamond=True)

    @property
    def is_slanted(self) -> bool:
        """Whether its sides run along the diagonals."""
        return self.is_diamond or bool(self.solid)

    @property
    def top_pin(self) -> Point:
        """The highest pin of a motif that has this shape, or the leftmost of several."""
        return self.solid.corners[0] if self.solid else (int(self.centre[0]), self.top)

    @property
    def centre(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def depth(self, x: float, y: float) -> float:
        """Return how far a point is outside the shape: 0 on its border, and negative inside.

        For the diamond of radius 1, and for the rectangle of the same bounds:

            3  2  1  2  3        1  1  1  1  1
            2  1  0  1  2        1  0  0  0  1
            1  0 -1  0  1        1  0 -1  0  1
            2  1  0  1  2        1  0  0  0  1
            3  2  1  2  3        1  1  1  1  1
        """
        if self.solid:
            return self.solid.depth(x, y)
        if self.is_diamond:
            across, down = self.centre
            return abs(x - across) + abs(y - down) - (self.right - across)
        return max(self.left - x, x - self.right, self.top - y, y - self.bottom)

    def points(self) -> set[Point]:
        """Return the grid points in the shape, those on its border included."""
        if self.solid:
            return self.solid.points()
        box = product(range(self.left, self.right + 1), range(self.top, self.bottom + 1))
        return {point for point in box if self.depth(*point) <= 0}

    def outline(self, depth: float) -> tuple[complex, ...]:
        """Return the corners, as x + yj, of the outline that runs `depth` outside the shape.

        They go clockwise, and the first is the middle of the top.
        """
        if self.solid:
            return self.solid.around(depth)
        (x, y), left, right = self.centre, self.left - depth, self.right + depth
        top, bottom = self.top - depth, self.bottom + depth
        corners = [(right, top), (right, bottom), (left, bottom), (left, top)]
        if self.is_diamond:
            corners = [(right, y), (x, bottom), (left, y)]
        return tuple(complex(*corner) for corner in [(x, top), *corners])

    def mirrored(self, last_column: int) -> "Shape":
        """Return the shape that faces this one across the middle of a piece."""
        left, right = last_column - self.right, last_column - self.left
        solid = self.solid and self.solid.mirrored().moved(last_column, 0)
        return self._replace(left=left, right=right, solid=solid)


class Filling(NamedTuple):
    """The ground, with its stitches, that fills a region or the background.

    `shift` is where the ground's top left point stands, or None if the layout is to choose.
    """

    pattern: Pattern
    shift: Point | None


class Region(NamedTuple):
    """A part of the design that holds another ground, or a motif such as a spider.

    `gimp` says whether a thick thread outlines it. `seam` is how many steps from it the background
    may change.

    The solver sees a motif as a filling of torchon, whose stitches the motif later replaces. If
    `frame` is true, as for a spider, the stitches on the shape's border stay torchon and surround
    the motif. If not, as for a solid area or a fan, the motif replaces those too.
    """

    name: str
    shape: Shape
    filling: Filling
    gimp: bool
    seam: int
    motif: Motif | None = None
    frame: bool = False
    rim_stitch: str = ""
    """The stitch at the two points where a fan meets the edge. It is empty for all but fans."""

    def points(self, width: int) -> set[Point]:
        """Return the points that must keep the filling's arcs, in a piece of this width.

        A motif may reach the outer columns, but these keep the arcs of the edge.
        """
        return {(x, y) for x, y in self.shape.points() if not self.motif or 0 < x < width - 1}

    def rim(self) -> tuple[Point, ...]:
        """Return the top and bottom points of a fan, on the edge, or () for any other region."""
        x = int(self.shape.centre[0])
        return ((x, self.shape.top), (x, self.shape.bottom)) if self.rim_stitch else ()

    def patch(self, width: int) -> set[Point]:
        """Return the points of the torchon stitches that the region's motif replaces."""
        depths = {point: self.shape.depth(*point) for point in self.shape.points()}
        # Torchon has a stitch at every other point, so its stitches are at the even depths.
        max_depth = -1 if self.frame else 0
        inner = {p for p, depth in depths.items() if depth % 2 == 0 and depth <= max_depth}
        return {(x, y) for x, y in inner if 0 <= x < width} - set(self.rim())

    def moved(self, dx: int, dy: int) -> "Region":
        """Return the region moved by dx columns and dy rows."""
        left, top, right, bottom, is_diamond, solid = self.shape
        box = left + dx, top + dy, right + dx, bottom + dy
        shift = self.filling.shift and (self.filling.shift[0] + dx, self.filling.shift[1] + dy)
        shape = Shape(*box, is_diamond, solid and solid.moved(dx, dy))
        return self._replace(shape=shape, filling=self.filling._replace(shift=shift))


@dataclass(frozen=True)
class Design:
    """A design whose keys have been checked, ready to be solved.

    `width` and `length` count lattice columns and rows. `start` and `end` are "flat" or "pointed".
    `seam` is how many steps from an edge or an end the background may change. A design with a
    `form` repeats downwards, and `length` is then that of one repeat. The remaining fields of the
    same name are passed on to `Piece`, which describes them.
    """

    title: str
    width: int
    length: int
    start: str
    end: str
    sides: Footsides
    seam: int
    angle: float
    pin_distance: float
    background: Filling
    regions: tuple[Region, ...]
    form: Form | None = None
    wraps: float | None = None
    thread: str = ""

    def wrap(self, x: int, y: int) -> Point:
        """Return the matching point of the first repeat, or (x, y) if there are no repeats."""
        return x, y % self.length if self.form else y

    def depth(self, shape: Shape, x: float, y: float) -> float:
        """Return how far a point is outside a shape, or outside the shape's nearest repeat."""
        row_offsets = (-self.length, 0, self.length) if self.form else (0,)
        return min(shape.depth(x, y + offset) for offset in row_offsets)

    @property
    def lattice(self) -> Lattice:
        return self.background.pattern.ground.drawing_lattice

    def rows_at(self, x: int) -> range:
        """Return the rows that the piece has in column x.

        A pointed start or end takes off one row for each column away from the middle.
        """
        from_middle = abs(2 * x - self.width + 1) // 2
        top = from_middle if self.start == "pointed" else 0
        bottom = from_middle if self.end == "pointed" else 0
        return range(top, self.length - bottom) if 0 <= x < self.width else range(0)

    def points(self) -> list[Point]:
        """Return the lattice points inside the piece's outline, column by column."""
        return [
            (x, y) for x in range(self.width) for y in self.rows_at(x) if self.lattice.holds(x, y)
        ]


class Fault(NamedTuple):
    """Why a design does not work: the `error` to raise, and the regions to blame, by index."""

    error: LacesatError
    culprits: tuple[int, ...]


def diagonal_parity(ground: Ground) -> int | None:
    """Return the parity of x + y that all a ground's short diagonal arcs share, or None.

    Torchon and rose have one. A motif's pins must have it too: the other parity can be reached only
    through a ring of holes.
    """
    period = ground.period
    parities = {(arc.x + arc.y) % 2 for arc in ground.arcs if (abs(arc.dx), arc.dy) == (1, 1)}
    is_kept_by_repeats = period.rows % 2 == period.columns % 2 == 0
    return parities.pop() if len(parities) == 1 and is_kept_by_repeats else None


def _require_inside(design: Design, region: Region) -> None:
    """Raise InputError if a region is empty, or has a corner outside the piece."""
    shape = region.shape
    if shape.left > shape.right or shape.top > shape.bottom:
        raise InputError(
            f"{region.name!r} is empty: give the first column or row, and then the last"
        )
    for corner in shape.outline(0):
        x, y = design.wrap(int(corner.real), int(corner.imag))
        if region.rim_stitch and not 0 <= x < design.width:
            continue  # half of a fan's diamond lies beyond the edge
        if y not in design.rows_at(x):
            raise InputError(
                Message(
                    "outside_piece",
                    "{name!r} lies outside the piece, whose columns are 0 to {last_column} and "
                    "whose rows are 0 to {last_row}, less at a pointed end",
                    name=region.name,
                    last_column=design.width - 1,
                    last_row=design.length - 1,
                )
            )


def _require_within_a_repeat(design: Design, region: Region) -> None:
    """Raise InputError if a region is longer than a repeat, or has its centre outside the first."""
    shape = region.shape
    # A fan or a framed motif may share its last row with the first row of its next repeat.
    height = shape.bottom - shape.top + (0 if region.frame or region.rim_stitch else 1)
    if height > design.length or not 0 <= shape.centre[1] <= design.length:
        raise InputError(f"{region.name!r} does not fit in one repeat of {design.length} rows")


def _require_place_by_the_edges(design: Design, region: Region) -> None:
    """Raise InputError unless a motif keeps off the edges, or is a fan that stands on one.

    The frame of a motif such as a spider may reach an edge, if no gimp has to go round it.
    """
    edges = {0, design.width - 1}
    is_fan = bool(region.rim_stitch)
    if is_fan and region.shape.centre[0] not in edges:
        raise InputError(
            Message(
                "fan_off_edge",
                "the centre of the fan {name!r} must be in column 0 or {last_column}",
                name=region.name,
                last_column=design.width - 1,
            )
        )
    edges_reached = edges & {x for x, _ in region.shape.points()}
    edges_allowed = 1 if is_fan else 0
    if len(edges_reached) > edges_allowed and not region.frame:
        raise InputError(f"{region.name!r} reaches the footside; move it in, or make it smaller")
    if edges_reached and region.gimp:
        raise InputError(f"{region.name!r} reaches the edge, so no gimp can go round it")


def require_apart(design: Design, first: Region, second: Region) -> None:
    """Raise InputError if two regions overlap.

    Two motifs may overlap in stitches that neither replaces, such as the pins that frame a spider.
    """
    shared_top = max(first.shape.top, second.shape.top)
    shared_bottom = min(first.shape.bottom, second.shape.bottom)
    if shared_top > shared_bottom and not design.form:
        return

    def claimed(region: Region) -> set[Point]:
        are_motifs = first.motif and second.motif
        points = region.patch(design.width) if are_motifs else region.points(design.width)
        return {design.wrap(*point) for point in points}

    if shared := claimed(first) & claimed(second):
        x, y = min(shared)
        raise InputError(
            Message(
                "overlap",
                "{first!r} and {second!r} overlap at [{x}, {y}]",
                first=first.name,
                second=second.name,
                x=x,
                y=y,
            )
        )


def require_fit(design: Design, region: Region) -> None:
    """Raise InputError unless a region fits in the piece, whatever else is there."""
    _require_inside(design, region)
    if design.form:
        _require_within_a_repeat(design, region)
    if region.motif:
        if not design.lattice.holds(*region.shape.top_pin):
            raise InputError(f"the pins of {region.name!r} are off the grid; move it by one row")
        _require_place_by_the_edges(design, region)


def misfits(design: Design) -> Iterator[Fault]:
    """Yield a fault for each region that does not fit in the piece, and each two that overlap."""
    for i, region in enumerate(design.regions):
        try:
            require_fit(design, region)
        except InputError as error:
            yield Fault(error, (i,))
    for (i, first), (j, second) in combinations(enumerate(design.regions), 2):
        try:
            require_apart(design, first, second)
        except InputError as error:
            yield Fault(error, (i, j))


def require_room(design: Design) -> None:
    """Raise InputError unless each region fits in the piece and overlaps no other."""
    for fault in misfits(design):
        raise fault.error


def motifs_off_the_pins(design: Design) -> Fault | None:
    """Return a fault if some motifs miss the background's pins, and so would get a ring of holes.

    A background with no `shift` stands where most of the motifs, or else the first, would have it.
    """
    pattern, shift = design.background
    parity = diagonal_parity(pattern.ground)
    parities = {i: sum(r.shape.top_pin) % 2 for i, r in enumerate(design.regions) if r.motif}
    if parity is None or not parities:
        return None
    usual = (parity + sum(shift)) % 2 if shift else Counter(parities.values()).most_common(1)[0][0]
    culprits = tuple(i for i in parities if parities[i] != usual)
    if not culprits:
        return None
    name = design.regions[culprits[-1]].name
    error = NoJoin(f"{name!r} misses the pins of the background, and would get a ring of holes")
    return Fault(error, culprits)
