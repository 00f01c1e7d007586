"""A design: a piece's outline, background and regions. docs/pieces.md has the keys."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import combinations, product
from operator import add
from typing import Any, NamedTuple

from lacesat.errors import InputError, located, require_positive, require_whole, unknown
from lacesat.lace.pieces.piece import MAX_LENGTH, MAX_POINTS, MAX_WIDTH
from lacesat.lace.strips.edges import require_passives
from lacesat.lace.strips.strip import downwards
from lacesat.model.lattice import LATTICES, Lattice
from lacesat.model.pattern import Pattern
from lacesat.model.period import Point

DEFAULT_SEAM = 5
EDGE_COLUMNS = 3
"""A band stops so far from each side, besides the passives."""

_KEYS = [
    "title",
    "width",
    "length",
    "start",
    "end",
    "passives",
    "seam",
    "angle",
    "pin_distance",
    "lattice",
]
_GROUND_KEYS = ["ground", "stitch", "stitches", "shift"]
_SHAPE_KEYS = {"diamond": ["centre", "radius"], "rectangle": ["columns", "rows"], "band": ["rows"]}
_TIPS = ["flat", "pointed"]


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
    name: str
    shape: Shape
    filling: Filling
    gimp: bool
    seam: int


@dataclass(frozen=True)
class Design:
    title: str
    width: int
    length: int
    start: str
    end: str
    passives: int
    seam: int
    angle: float
    pin_distance: float
    background: Filling
    regions: tuple[Region, ...]

    @property
    def lattice(self) -> Lattice:
        return LATTICES[self.background.pattern.ground.lattice]

    def rows_at(self, x: int) -> range:
        """The rows that the piece has in a column."""
        slope = abs(2 * x - self.width + 1) // 2
        top, bottom = (slope * (tip == "pointed") for tip in (self.start, self.end))
        return range(top, self.length - bottom) if 0 <= x < self.width else range(0)

    def points(self) -> list[Point]:
        return [
            (x, y) for x in range(self.width) for y in self.rows_at(x) if self.lattice.holds(x, y)
        ]


@contextmanager
def _within(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise located(error, place) from None


def _table(value: Any, known: list[str], needed: list[str]) -> dict[str, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f"this must be a table of keys, not {value!r}")
    table = {"centre" if key == "center" else key: item for key, item in value.items()}
    for key in table:
        if key not in known:
            raise unknown("key", key, known)
    for key in needed:
        if key not in table:
            raise InputError(f"the key {key!r} is missing")
    return table


def _text(
    table: Mapping[str, Any], key: str, default: str, choices: list[str] | None = None
) -> str:
    if not isinstance(value := table.get(key, default), str):
        raise InputError(f"{key} takes text in quotes, not {value!r}")
    if choices and value.lower() not in choices:
        raise unknown(key, value, choices)
    return value.lower() if choices else value


def _whole(table: Mapping[str, Any], key: str, default: int, least: int) -> int:
    require_whole(key, value := table.get(key, default), least)
    return int(value)


def _two(table: Mapping[str, Any], key: str) -> Point:
    value = table[key]
    if not isinstance(value, list | tuple) or [type(item) for item in value] != [int, int]:
        raise InputError(f"{key} takes two whole numbers, as in [4, 12], not {value!r}")
    return value[0], value[1]


def _filling(
    table: Mapping[str, Any], read: Callable[[Any], Pattern], lattice: str | None
) -> Filling:
    pattern = downwards(read(table["ground"]))
    pattern = replace(pattern, ground=pattern.ground.on(lattice or pattern.ground.lattice))
    if any(arc.dy < 0 for arc in pattern.ground.arcs):
        raise InputError("a ground with steps upwards cannot be composed")
    if not isinstance(single := table.get("stitches", {}), Mapping):
        raise InputError('stitches takes a table such as { a1 = "CTC" }')
    settings = [f"{name}={_text(single, name, '')}" for name in single]
    settings += [_text(table, "stitch", "")] if "stitch" in table else []
    shift = _two(table, "shift") if "shift" in table else None
    if shift and not LATTICES[pattern.ground.lattice].holds(
        *map(add, shift, min(pattern.ground.arcs))
    ):
        raise InputError("this shift puts the ground off the lattice, where x + y is even")
    return Filling(pattern.with_stitches(*settings), shift)


def _region(value: Any, number: int, design: Design, read: Callable[[Any], Pattern]) -> Region:
    common = ["name", "shape", "gimp", "seam", *_GROUND_KEYS]
    table = _table(value, [*common, "centre", "radius", "columns", "rows"], ["shape", "ground"])
    kind = _text(table, "shape", "", list(_SHAPE_KEYS))
    _table(table, common + _SHAPE_KEYS[kind], _SHAPE_KEYS[kind])
    if kind == "diamond":
        (x, y), radius = _two(table, "centre"), _whole(table, "radius", 0, 1)
        shape = Shape(x - radius, y - radius, x + radius, y + radius, is_diamond=True)
    else:
        margin = EDGE_COLUMNS + design.passives
        left, right = (
            (margin, design.width - 1 - margin) if kind == "band" else _two(table, "columns")
        )
        top, bottom = _two(table, "rows")
        shape = Shape(left, top, right, bottom)
    if shape.left > shape.right or shape.top > shape.bottom:
        raise InputError("it is empty: give the first column or row, and then the last")
    corners = shape.outline(0)
    if any(c.imag not in design.rows_at(int(c.real)) for c in corners):
        raise InputError(
            f"it lies outside the piece, whose columns are 0 to {design.width - 1} and whose rows "
            f"are 0 to {design.length - 1}, less at a pointed end"
        )
    if not isinstance(gimp := table.get("gimp", False), bool):
        raise InputError(f"gimp takes true or false, not {gimp!r}")
    name, seam = _text(table, "name", f"region {number}"), _whole(table, "seam", design.seam, 0)
    return Region(name, shape, _filling(table, read, design.lattice.name), gimp, seam)


def design_of(data: Mapping[str, Any], read: Callable[[Any], Pattern]) -> Design:
    """Check what a design file holds. `read` turns the value of a key `ground` into a pattern."""
    table = _table(data, ["version", *_KEYS, "background", "region"], ["width", "length"])
    width, length = _whole(table, "width", 0, 5), _whole(table, "length", 0, 4)
    if width > MAX_WIDTH or length > MAX_LENGTH or width * length > MAX_POINTS:
        raise InputError(
            f"{width} columns by {length} rows are past the limit of {MAX_WIDTH} columns, "
            f"{MAX_LENGTH} rows and {MAX_POINTS:,} points"
        )
    require_passives(passives := table.get("passives", 0))
    require_positive("pin_distance", pin_distance := table.get("pin_distance", 5))
    with _within("background"):
        value = table.get("background", "torchon")
        value = value if isinstance(value, Mapping) else {"ground": value}
        lattice = _text(table, "lattice", "", list(LATTICES)) if "lattice" in table else None
        background = _filling(_table(value, _GROUND_KEYS, ["ground"]), read, lattice)
    require_positive(
        "angle", angle := table.get("angle", LATTICES[background.pattern.ground.lattice].angle)
    )
    tips = _text(table, "start", "flat", _TIPS), _text(table, "end", "flat", _TIPS)
    title, seam = (
        _text(table, "title", "A piece of lace"),
        _whole(
            table, "seam", DEFAULT_SEAM * LATTICES[background.pattern.ground.lattice].spacing, 0
        ),
    )
    settings = title, width, length, *tips, passives, seam, angle, pin_distance, background
    empty, regions = Design(*settings, ()), []
    if len(empty.rows_at(0)) < 3 or width < 2 * passives + 5:
        raise InputError("the piece is too small for its pointed ends or its passives")
    if not isinstance(values := table.get("region", []), list):
        raise InputError("write each region under its own line [[region]], with two brackets")
    for number, value in enumerate(values, 1):
        with _within(f"region {number}"):
            regions.append(_region(value, number, empty, read))
    for (a, ours), (b, theirs) in combinations([(r, r.shape.points()) for r in regions], 2):
        if shared := ours & theirs:
            raise InputError(
                "{!r} and {!r} overlap at [{}, {}]".format(a.name, b.name, *min(shared))
            )
    return Design(*settings, tuple(regions))
