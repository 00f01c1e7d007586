"""A design: a piece's outline, background and regions."""

from dataclasses import dataclass
from itertools import combinations, product
from typing import NamedTuple

from lacesat.errors import InputError, Message
from lacesat.lace.pieces.motif import Motif
from lacesat.lace.pieces.piece import Form
from lacesat.lace.strips.footsides import Footsides
from lacesat.model.lattice import Lattice
from lacesat.model.pattern import Pattern
from lacesat.model.period import Point

EDGE_COLUMNS = 3
"""A band stops so far from each side."""


class Shape(NamedTuple):
    """A rectangle, or the diamond inside a square."""

    left: int
    top: int
    right: int
    bottom: int
    is_diamond: bool = False

    @property
    def centre(self) -> tuple[float, float]:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def depth(self, x: float, y: float) -> float:
        """How far outside a point lies: 0 on the outermost points, and less within."""
        if self.is_diamond:
            across, down = self.centre
            return abs(x - across) + abs(y - down) - (self.right - across)
        return max(self.left - x, x - self.right, self.top - y, y - self.bottom)

    def points(self) -> set[Point]:
        box = product(range(self.left, self.right + 1), range(self.top, self.bottom + 1))
        return {point for point in box if self.depth(*point) <= 0}

    def outline(self, depth: float) -> tuple[complex, ...]:
        """Clockwise, from the middle of the top."""
        (x, y), left, right = self.centre, self.left - depth, self.right + depth
        top, bottom = self.top - depth, self.bottom + depth
        corners = [(right, top), (right, bottom), (left, bottom), (left, top)]
        if self.is_diamond:
            corners = [(right, y), (x, bottom), (left, y)]
        return tuple(complex(*corner) for corner in [(x, top), *corners])


class Filling(NamedTuple):
    """A ground, and where its top left point stands if the design says so."""

    pattern: Pattern
    shift: Point | None


class Region(NamedTuple):
    """A motif's filling is torchon. With a `frame`, its outermost pins are worked as that."""

    name: str
    shape: Shape
    filling: Filling
    gimp: bool
    seam: int
    motif: Motif | None = None
    frame: bool = False
    rim_stitch: str = ""
    """A fan's, where it meets the edge."""

    def points(self, width: int) -> set[Point]:
        """Those that keep the filling's arcs. A motif may reach the edge, which keeps its own."""
        return {(x, y) for x, y in self.shape.points() if not self.motif or 0 < x < width - 1}

    def rim(self) -> tuple[Point, ...]:
        x = int(self.shape.centre[0])
        return ((x, self.shape.top), (x, self.shape.bottom)) if self.rim_stitch else ()

    def patch(self, width: int) -> set[Point]:
        """The stitches that a motif replaces."""
        depths = {point: self.shape.depth(*point) for point in self.shape.points()}
        inner = {p for p, depth in depths.items() if depth % 2 == 0 and depth <= -self.frame}
        return {(x, y) for x, y in inner if 0 <= x < width} - set(self.rim())

    def moved(self, dx: int, dy: int, growth: int) -> "Region":
        left, top, right, bottom, is_diamond = self.shape
        box = left + dx - growth, top + dy - growth, right + dx + growth, bottom + dy + growth
        shift = self.filling.shift and (self.filling.shift[0] + dx, self.filling.shift[1] + dy)
        return self._replace(
            shape=Shape(*box, is_diamond), filling=self.filling._replace(shift=shift)
        )


@dataclass(frozen=True)
class Design:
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
        return x, y % self.length if self.form else y

    def depth(self, shape: Shape, x: float, y: float) -> float:
        """How far a point is outside a shape, or outside its nearest repeat."""
        drops = (-self.length, 0, self.length) if self.form else (0,)
        return min(shape.depth(x, y + drop) for drop in drops)

    @property
    def lattice(self) -> Lattice:
        return self.background.pattern.ground.drawing_lattice

    def rows_at(self, x: int) -> range:
        """The rows that the piece has in a column."""
        slope = abs(2 * x - self.width + 1) // 2
        top, bottom = (slope * (tip == "pointed") for tip in (self.start, self.end))
        return range(top, self.length - bottom) if 0 <= x < self.width else range(0)

    def points(self) -> list[Point]:
        return [
            (x, y) for x in range(self.width) for y in self.rows_at(x) if self.lattice.holds(x, y)
        ]


def require_room(design: Design) -> None:
    """Each region lies in the piece, and by itself. Only motifs may share their frames."""
    width = design.width
    for region in design.regions:
        shape = region.shape
        if shape.left > shape.right or shape.top > shape.bottom:
            raise InputError(
                f"{region.name!r} is empty: give the first column or row, and then the last"
            )
        corners = {(int(c.real), int(c.imag)) for c in shape.outline(0)}
        corners = {(x, y) for x, y in corners if 0 <= x < width or not region.rim_stitch}
        if any(y not in design.rows_at(x) for x, y in (design.wrap(*c) for c in corners)):
            raise InputError(
                Message(
                    "outside_piece",
                    "{name!r} lies outside the piece, whose columns are 0 to {last_column} and "
                    "whose rows are 0 to {last_row}, less at a pointed end",
                    name=region.name,
                    last_column=width - 1,
                    last_row=design.length - 1,
                )
            )
        height = shape.bottom - shape.top + (0 if region.frame or region.rim_stitch else 1)
        if design.form and (height > design.length or not 0 <= shape.centre[1] <= design.length):
            raise InputError(f"{region.name!r} does not fit in one repeat of {design.length} rows")
        if region.rim_stitch and shape.centre[0] not in (0, width - 1):
            raise InputError(
                Message(
                    "fan_off_edge",
                    "the centre of the fan {name!r} is in column 0 or {last_column}",
                    name=region.name,
                    last_column=width - 1,
                )
            )
        reached = {x for x, _ in region.shape.points() if x in (0, width - 1)}
        if region.motif and len(reached) > bool(region.rim_stitch) and not region.frame:
            raise InputError(
                f"{region.name!r} reaches the footside; move it in, or make it smaller"
            )
        if region.motif and reached and region.gimp:
            raise InputError(f"{region.name!r} reaches the edge, so no gimp can go round it")

    def claimed(region: Region, other: Region) -> set[Point]:
        points = region.patch(width) if region.motif and other.motif else region.points(width)
        return {design.wrap(*point) for point in points}

    for a, b in combinations(design.regions, 2):
        is_near = design.form or max(a.shape.top, b.shape.top) <= min(
            a.shape.bottom, b.shape.bottom
        )
        if is_near and (shared := claimed(a, b) & claimed(b, a)):
            x, y = min(shared)
            raise InputError(
                Message(
                    "overlap",
                    "{first!r} and {second!r} overlap at [{x}, {y}]",
                    first=a.name,
                    second=b.name,
                    x=x,
                    y=y,
                )
            )
