"""Turning the keys of a design file into a `Design`, with an InputError for each kind of mistake.

`design_keys` gives each key its type and range. What depends on several keys is checked here.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from math import ceil, log, tau
from operator import add
from typing import Any

from lacesat.errors import InputError, require_whole
from lacesat.formats.traditional import angle_named_by
from lacesat.lace.pieces.design.design import EDGE_COLUMNS, Design, Filling, Region, Shape
from lacesat.lace.pieces.design.design_keys import (
    COMMON_KEYS,
    SHAPE_KEYS,
    DesignKeys,
    GroundKeys,
    RegionKeys,
)
from lacesat.lace.pieces.design.motif_regions import motif_region, own_motifs
from lacesat.lace.pieces.motifs.motif import Motif
from lacesat.lace.pieces.piece import (
    FORMS,
    MAX_LENGTH,
    MAX_POINTS,
    MAX_REGIONS,
    MAX_REPEATED_POINTS,
    MAX_WIDTH,
    Form,
)
from lacesat.lace.pieces.working.forms import MAX_GROWTH, MAX_INNER_PASSIVES
from lacesat.lace.strips.footsides import footsides
from lacesat.lace.strips.measures import columns_in, pin_distance_of, rows_in
from lacesat.model.lattice import SQUARE
from lacesat.model.pattern import Pattern
from lacesat.support.format_version import require_version
from lacesat.support.keys import table_of, within

VERSION = 4
_END_SEAM, _REGION_SEAM = 5, 4
"""How many lattice steps a seam may reach from an edge or an end, and from a region, by default."""

_GROUND_KEYS = ["ground", "stitch", "stitches", "shift"]
_BENT_FORMS = {"corner": "an edging with a corner", "square": "a square mat", "ring": "a round mat"}

GroundReader = Callable[[Any], Pattern]
"""A function that turns the value of a `ground` key, such as a name or a tile, into a pattern."""


def _filling(keys: GroundKeys, read: GroundReader, lattice: str | None) -> Filling:
    """Read the ground, stitches and shift of the background or of a region.

    `lattice` names the lattice to put the ground on. With None, the ground keeps its own.
    """
    pattern = read(keys.ground).downwards()
    pattern = replace(pattern, ground=pattern.ground.on(lattice or pattern.ground.lattice))
    if any(arc.dy < 0 for arc in pattern.ground.arcs):
        raise InputError("a ground in which some pairs go upwards cannot be part of a piece")
    settings = [f"{name}={word}" for name, word in keys.stitches.items()]
    if keys.stitch is not None:
        settings.append(keys.stitch)
    shift = keys.shift
    # If one vertex of the shifted ground is on the lattice, then all are.
    if shift and not pattern.ground.drawing_lattice.holds(
        *map(add, shift, min(pattern.ground.arcs))
    ):
        raise InputError("this shift puts the ground off the grid, where x + y is even")
    return Filling(pattern.with_stitches(*settings), shift)


def _shape(table: dict[str, Any], design: Design) -> Shape:
    """Read the shape of a [[region]] table that holds a ground: a diamond, rectangle or band."""
    kind = table_of(table, None, ["shape", "ground"])["shape"]
    table_of(table, [*COMMON_KEYS, "shape", *_GROUND_KEYS, *SHAPE_KEYS[kind]], SHAPE_KEYS[kind])
    keys = RegionKeys(**table)
    if kind == "diamond":
        return Shape.diamond(keys.centre, table["radius"])
    band = EDGE_COLUMNS, design.width - 1 - EDGE_COLUMNS
    (left, right), (top, bottom) = band if kind == "band" else keys.columns, keys.rows
    return Shape(left, top, right, bottom)


def _region(
    value: Any,
    number: int,
    design: Design,
    read: GroundReader,
    own: dict[str, Motif],
    whole: DesignKeys,
) -> Region:
    """Read one [[region]] table. Its `number`, from 1, goes into the default name."""
    table = with_heart_keys(RegionKeys.checked(value), whole)
    keys = RegionKeys(**table)
    name = f"region {number}" if keys.name is None else keys.name
    seams = keys.seam, whole.seam, _REGION_SEAM * design.lattice.spacing
    seam = next(given for given in seams if given is not None)
    blank = Region(name, Shape(0, 0, 0, 0), design.background, keys.gimp, seam)
    if "motif" in table:
        return motif_region(table, blank, design, own, whole.is_repeated)
    shape = _shape(table, design)
    if max(map(abs, shape[:4])) > 2 * MAX_LENGTH:
        raise InputError("it lies outside the piece")
    return blank._replace(shape=shape, filling=_filling(keys, read, design.lattice.name))


def _repeats(keys: DesignKeys, design: Design, name: str) -> tuple[int, int]:
    """Read how many repeats the first side and the second have, in the form called `name`."""
    fewest = 1
    if name == "ring":
        # A ring of radius r = repeats * rows / tau spreads its outer pins by exp((width - 1) / r).
        fewest = ceil(tau * (design.width - 1) / log(MAX_GROWTH) / design.length)
    repeats = keys.repeats or max(fewest + fewest // 2, ceil(2 * design.width / design.length) + 1)
    if isinstance(repeats, int):
        repeats = [repeats, repeats]
    elif name not in ("corner", "square"):
        raise InputError("repeats takes one number, unless the form is a corner or a square")
    if min(repeats) < fewest:
        raise InputError(f"a round mat of this width and length needs at least {fewest} repeats")
    return repeats[0], repeats[1]


def _sides_with_fans(design: Design) -> set[str]:
    """Return which of the sides "left" and "right" have a fan."""
    fans = (region for region in design.regions if region.rim_stitch)
    return {"right" if fan.shape.centre[0] else "left" for fan in fans}


def _require_repeatable(design: Design, form: Form) -> None:
    """Raise InputError unless the design's size, ends and background let it repeat."""
    if design.width * form.rows * sum(form.sides) > MAX_REPEATED_POINTS:
        raise InputError(f"all the repeats are past the limit of {MAX_REPEATED_POINTS:,} points")
    if {design.start, design.end} != {"flat"}:
        raise InputError("a design that repeats has no pointed start or end")
    period = design.background.pattern.ground.period.rows
    if form.rows % period:
        raise InputError(
            f"to repeat, the length must be a multiple of the background's {period} rows"
        )


def _require_bendable(design: Design, form: Form) -> None:
    """Raise InputError unless the design's grid, fans and passives suit a corner or a ring."""
    name = _BENT_FORMS[form.name]
    if design.lattice != SQUARE or design.angle != SQUARE.angle:
        raise InputError(f"{name} needs the square grid, at 45 degrees")
    if _sides_with_fans(design) - {form.outside}:
        raise InputError(f"the fans of {name} go on its outside")
    inner_side = design.sides[1 if form.outside == "left" else 0]
    if inner_side.passives > MAX_INNER_PASSIVES:
        raise InputError(f"the inside of {name} has at most {MAX_INNER_PASSIVES} passives")


def _form(keys: DesignKeys, design: Design) -> Form | None:
    """Read how the design repeats (straight, corner, square or ring), or None if it does not.

    By default the outside is the left if there are fans on the left, and else the right.
    """
    if not keys.is_repeated:
        return None
    name = keys.form or FORMS[0]
    outside = keys.outside or ("left" if "left" in _sides_with_fans(design) else "right")
    form = Form(name, design.length, _repeats(keys, design, name), outside)
    _require_repeatable(design, form)
    if name in _BENT_FORMS:
        _require_bendable(design, form)
    return form


def _design_without_regions(keys: DesignKeys, read: GroundReader) -> Design:
    """Read the size, ends, footsides, grid, thread and background of a design."""
    with within("background"):
        table = keys.background
        table = GroundKeys.checked(table if isinstance(table, Mapping) else {"ground": table})
        ground_keys = GroundKeys(**table_of(table, None, ["ground"]))
        background = _filling(ground_keys, read, keys.lattice)
    lattice = background.pattern.ground.drawing_lattice
    is_bent = keys.form in _BENT_FORMS  # which is possible only at 45 degrees
    own_angle = angle_named_by(ground_keys.ground) if lattice == SQUARE and not is_bent else None
    angle = keys.angle or own_angle or lattice.angle
    distance = pin_distance_of(keys.pin_distance, keys.wraps) or 5
    width = columns_in(keys.width, distance, angle, ends=1)
    # A piece has a row at each end, but the row that ends a repeat belongs to the next.
    length = rows_in(keys.length, distance, ends=0 if keys.is_repeated else 1)
    require_whole("width", width, 3)
    require_whole("length", length, 2)
    if width > MAX_WIDTH or length > MAX_LENGTH or width * length > MAX_POINTS:
        raise InputError(
            f"{width} columns by {length} rows are past the limit of {MAX_WIDTH} columns, "
            f"{MAX_LENGTH} rows and {MAX_POINTS:,} points"
        )
    return Design(
        keys.title,
        width,
        length,
        keys.start,
        keys.end,
        footsides(keys.edge, keys.passives),
        _END_SEAM * lattice.spacing if keys.seam is None else keys.seam,
        angle,
        distance,
        background,
        (),
        wraps=keys.wraps,
        thread=keys.thread,
    )


def with_heart_keys(table: dict[str, Any], whole: DesignKeys) -> dict[str, Any]:
    """Return a region's checked keys, with a heart's defaults filled in. Version 4 changed them."""
    if table.get("motif", "").lower() != "heart" or "heart" in map(str.lower, whole.motif):
        return table
    if whole.version < 4:
        return {"radius": 4, "tip": "left"} | table
    return {"radius": 5, "tip": "down"} | table


def design_of(data: Mapping[str, Any], read: GroundReader) -> Design:
    """Check the keys of a design file, and return the design.

    Whether the regions fit is left to `require_room`, so that an editor can show those that do not.
    """
    keys = DesignKeys.of(data)
    require_version("the design", keys.version, VERSION)
    design, own = _design_without_regions(keys, read), own_motifs(keys.motif)
    if len(keys.region) > MAX_REGIONS:
        raise InputError(f"{len(keys.region):,} regions are past the limit of {MAX_REGIONS}")
    regions, solid_cells = [], 0
    for number, value in enumerate(keys.region, 1):
        with within(f"region {number}"):
            regions.append(region := _region(value, number, design, read, own, keys))
        solid_cells += len(region.shape.solid.cells) if region.shape.solid else 0
        if solid_cells > MAX_POINTS:
            raise InputError("the solid areas together are larger than any piece")
    design = replace(design, regions=tuple(regions))
    design = replace(design, form=_form(keys, design))
    if not design.form and len(design.rows_at(0)) < 3:
        raise InputError("the piece is too small for its ends")
    return design
