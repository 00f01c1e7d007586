"""Turning the keys of a design file into a `Design`, with an InputError for each kind of mistake.

docs/reference/pieces.md lists the keys. A `table` here is a TOML table, read as a dict.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from math import ceil, log, tau
from operator import add
from typing import Any

from lacesat.errors import InputError, Message, require_positive
from lacesat.lace.pieces import library
from lacesat.lace.pieces.design import EDGE_COLUMNS, Design, Filling, Region, Shape
from lacesat.lace.pieces.forms import MAX_GROWTH, MAX_INNER_PASSIVES
from lacesat.lace.pieces.motif import MAX_PAIRS, Motif
from lacesat.lace.pieces.piece import (
    FORMS,
    MAX_LENGTH,
    MAX_POINTS,
    MAX_REGIONS,
    MAX_REPEATED_POINTS,
    MAX_WIDTH,
    Form,
)
from lacesat.lace.strips.footsides import Footside, footsides
from lacesat.lace.strips.measures import Length, columns_in, pin_distance_of, rows_in
from lacesat.model.ground import Ground
from lacesat.model.lattice import LATTICES, SQUARE
from lacesat.model.pattern import Pattern
from lacesat.model.stitch_words import DEFAULT_STITCH, stitch_word
from lacesat.support.keys import table_of, text_in, two_in, whole_in, within

VERSION = 2
DEFAULT_SEAM = 5

_KEYS = """version title width length start end edge passives seam angle pin_distance wraps thread
lattice repeats form outside background region motif""".split()  # noqa: SIM905
_GROUND_KEYS = ["ground", "stitch", "stitches", "shift"]
_SHAPE_KEYS = {"diamond": ["centre", "radius"], "rectangle": ["columns", "rows"], "band": ["rows"]}
_MOTIF_KEYS = {
    "spider": ["legs", "stitch"],
    "diamond": ["radius", "stitch"],
    "fan": ["radius", "stitch"],
    "star": [],
}
_END_SHAPES = ["flat", "pointed"]
_TORCHON = Ground.parse("5-,-5")

GroundReader = Callable[[Any], Pattern]
"""A function that turns the value of a `ground` key, such as a name or a tile, into a pattern."""


def _filling(table: Mapping[str, Any], read: GroundReader, lattice: str | None) -> Filling:
    """Read the ground, stitches and shift of the background or of a region.

    `lattice` names the lattice to put the ground on. With None, the ground keeps its own.
    """
    pattern = read(table["ground"]).downwards()
    pattern = replace(pattern, ground=pattern.ground.on(lattice or pattern.ground.lattice))
    if any(arc.dy < 0 for arc in pattern.ground.arcs):
        raise InputError(Message("upward_ground", "a ground with steps upwards cannot be composed"))
    if not isinstance(by_point := table.get("stitches", {}), Mapping):
        raise InputError('stitches takes a table such as { a1 = "CTC" }')
    settings = [f"{name}={text_in(by_point, name, '')}" for name in by_point]
    if "stitch" in table:
        settings.append(text_in(table, "stitch", ""))
    shift = two_in(table, "shift") if "shift" in table else None
    # If one vertex of the shifted ground is on the lattice, then all are.
    if shift and not pattern.ground.drawing_lattice.holds(
        *map(add, shift, min(pattern.ground.arcs))
    ):
        raise InputError(
            Message(
                "shift_off_lattice",
                "this shift puts the ground off the lattice, where x + y is even",
            )
        )
    return Filling(pattern.with_stitches(*settings), shift)


def _own_motifs(value: Any) -> dict[str, Motif]:
    """Read the user's [motif.NAME] tables, and return the motifs by their names in lower case."""
    if not isinstance(value, Mapping):
        raise InputError("write a motif of your own under a line such as [motif.leaf]")
    found = {}
    for name, keys in value.items():
        with within(f"motif {name!r}"):
            table = table_of(keys, ["pairs", "work"], ["pairs", "work"])
            if (pairs := whole_in(table, "pairs", 0, 2)) % 2:
                raise InputError(f"pairs must be even, not {pairs}: half come from each side")
            lines = table["work"].splitlines() if isinstance(table["work"], str) else table["work"]
            if not isinstance(lines, list) or not all(isinstance(line, str) for line in lines):
                raise InputError('work takes a list of steps, as in ["1+2 CTC", "2+3 CTC"]')
            found[name.lower()] = motif = Motif.of(name, pairs, filter(str.strip, lines))
            for step in motif.steps:
                if step.at and abs(step.at.real) + abs(step.at.imag) > pairs // 2:
                    raise InputError(
                        f"'{step}' is outside the frame, which has the radius {pairs // 2 + 1}"
                    )
    return found


def _motif_region(
    table: dict[str, Any], blank: Region, design: Design, own: dict[str, Motif]
) -> Region:
    """Read a [[region]] table that names a motif, either built in or one of the user's `own`.

    `blank` holds the keys that all regions have. The result adds the motif, its diamond shape, and
    the torchon that stands in for the motif while the design is solved.
    """
    kind = text_in(table, "motif", "", [*own, *_MOTIF_KEYS])
    keys = [] if kind in own else _MOTIF_KEYS[kind]
    table_of(table, ["name", "motif", "centre", "gimp", "seam", *keys], ["centre"])
    (x, y), stitch = two_in(table, "centre"), stitch_word(text_in(table, "stitch", "CTC"))
    if "p" in stitch or "C" not in stitch:
        raise InputError("a motif's stitch has a cross and no pin, such as CTC or CT")
    least_radius = 2 if kind == "fan" else 1
    radius, legs = whole_in(table, "radius", 3, least_radius), whole_in(table, "legs", 8, 8)
    if legs % 4 or max(legs // 2, 2 * radius + 2) > MAX_PAIRS:
        raise InputError(
            f"legs go in fours up to {2 * MAX_PAIRS}, and a radius up to {MAX_PAIRS // 2 - 1}"
        )
    motif = own.get(kind) or {
        "spider": lambda: library.spider(legs, stitch),
        "diamond": lambda: library.diamond(radius, stitch),
        "fan": lambda: library.fan(radius, stitch),
        "star": library.star,
    }[kind]()  # fmt: skip
    frame = "radius" not in keys  # only the solid diamond and the fan have no frame of pins
    is_fan = kind == "fan" and kind not in own
    radius = motif.pairs // 2 + 1 if frame else radius
    if is_fan and design.sides[x > 0] != Footside():
        raise InputError(
            Message("fan_edge", "the side of a fan takes the edge straight, with no passives")
        )
    if not design.lattice.holds(x, y - radius):
        raise InputError(
            Message(
                "motif_off_lattice", "its pins are off the triangular lattice; move it by one row"
            )
        )
    usual = design.background.pattern.stitch or DEFAULT_STITCH
    torchon = Pattern(_TORCHON.on(design.lattice.name), usual if "p" in usual else DEFAULT_STITCH)
    return blank._replace(
        name=blank.name if "name" in table else blank.name.replace("region", kind),
        shape=Shape(x - radius, y - radius, x + radius, y + radius, is_diamond=True),
        filling=Filling(torchon, (x, y - radius)),
        motif=motif,
        frame=frame,
        rim_stitch=library.fan_end(stitch) if is_fan else "",
    )


def _shape(table: dict[str, Any], design: Design) -> Shape:
    """Read the shape of a [[region]] table that holds a ground: a diamond, rectangle or band."""
    common = ["name", "shape", "gimp", "seam", *_GROUND_KEYS]
    table_of(table, [*common, "centre", "radius", "columns", "rows", "motif"], ["shape", "ground"])
    kind = text_in(table, "shape", "", list(_SHAPE_KEYS))
    table_of(table, common + _SHAPE_KEYS[kind], _SHAPE_KEYS[kind])
    if kind == "diamond":
        (x, y), radius = two_in(table, "centre"), whole_in(table, "radius", 0, 1)
        return Shape(x - radius, y - radius, x + radius, y + radius, is_diamond=True)
    band = EDGE_COLUMNS, design.width - 1 - EDGE_COLUMNS
    left, right = band if kind == "band" else two_in(table, "columns")
    top, bottom = two_in(table, "rows")
    return Shape(left, top, right, bottom)


def _region(
    value: Any, number: int, design: Design, read: GroundReader, own: dict[str, Motif]
) -> Region:
    """Read one [[region]] table. Its `number`, from 1, goes into the default name."""
    table = table_of(value, None, [])
    if not isinstance(gimp := table.get("gimp", False), bool):
        raise InputError(f"gimp takes true or false, not {gimp!r}")
    name, seam = text_in(table, "name", f"region {number}"), whole_in(table, "seam", design.seam, 0)
    blank = Region(name, Shape(0, 0, 0, 0), design.background, gimp, seam)
    if "motif" in table:
        return _motif_region(table, blank, design, own)
    shape = _shape(table, design)
    if max(map(abs, shape)) > 2 * MAX_LENGTH:
        raise InputError("it lies outside the piece")
    return blank._replace(shape=shape, filling=_filling(table, read, design.lattice.name))


def _form(table: dict[str, Any], design: Design) -> Form | None:
    """Read how the design repeats (straight, corner, square or ring), or None if it does not.

    By default the outside is the left if there are fans on the left, and else the right.
    """
    if not table.keys() & {"repeats", "form", "outside"}:
        return None
    name, rows, width = text_in(table, "form", FORMS[0], FORMS), design.length, design.width
    # A ring of radius r = repeats * rows / tau spreads its pins by exp((width - 1) / r) outside.
    fewest = ceil(tau * (width - 1) / log(MAX_GROWTH) / rows) if name == "ring" else 1
    if isinstance(table.get("repeats"), list | tuple) and name in ("corner", "square"):
        repeats = two_in(table, "repeats")
    else:
        default = max(fewest + fewest // 2, ceil(2 * width / rows) + 1)
        repeats = (whole_in(table, "repeats", default, 1),) * 2
    has_left_fans = any(r.rim_stitch and not r.shape.centre[0] for r in design.regions)
    outside = text_in(table, "outside", "left" if has_left_fans else "right", ["left", "right"])
    form = Form(name, rows, repeats, outside)
    if min(repeats) < fewest:
        raise InputError(
            Message(
                "too_few_repeats",
                "a {form} of this width and length needs at least {fewest} repeat(s)",
                form=name,
                fewest=fewest,
            )
        )
    if width * rows * sum(form.sides) > MAX_REPEATED_POINTS:
        raise InputError(f"all the repeats are past the limit of {MAX_REPEATED_POINTS:,} points")
    if {design.start, design.end} != {"flat"}:
        raise InputError("a design that repeats has no pointed start or end")
    period = design.background.pattern.ground.period.rows
    if rows % period:
        raise InputError(
            f"to repeat, the length must be a multiple of the background's {period} rows"
        )
    if name != "straight":
        if design.lattice != SQUARE or design.angle != SQUARE.angle:
            raise InputError(
                Message(
                    "form_needs_square",
                    "a {form} needs the square lattice, at 45 degrees",
                    form=name,
                )
            )
        if any(
            r.rim_stitch and bool(r.shape.centre[0]) == (outside == "left") for r in design.regions
        ):
            raise InputError(
                Message("fans_inside", "the fans of a {form} go on its outside", form=name)
            )
        inner_side = design.sides[1 if outside == "left" else 0]
        if inner_side.passives > MAX_INNER_PASSIVES:
            raise InputError(
                Message(
                    "inner_passives",
                    "the inside of a {form} has at most {limit} passives",
                    form=name,
                    limit=MAX_INNER_PASSIVES,
                )
            )
    return form


def _design_without_regions(table: dict[str, Any], read: GroundReader) -> Design:
    """Read the size, ends, footsides, grid, thread and background of a design."""
    with within("background"):
        value = table.get("background", "torchon")
        value = value if isinstance(value, Mapping) else {"ground": value}
        name = text_in(table, "lattice", "", list(LATTICES)) if "lattice" in table else None
        background = _filling(table_of(value, _GROUND_KEYS, ["ground"]), read, name)
    lattice, wraps = background.pattern.ground.drawing_lattice, table.get("wraps")
    require_positive("angle", angle := table.get("angle", lattice.angle))
    distance = pin_distance_of(table.get("pin_distance"), wraps) or 5
    sizes: dict[str, Length] = {
        "width": columns_in(table["width"], distance, angle, ends=1),
        "length": rows_in(table["length"], distance, ends="repeats" not in table),
    }
    width, length = whole_in(sizes, "width", 0, 3), whole_in(sizes, "length", 0, 2)
    if width > MAX_WIDTH or length > MAX_LENGTH or width * length > MAX_POINTS:
        raise InputError(
            f"{width} columns by {length} rows are past the limit of {MAX_WIDTH} columns, "
            f"{MAX_LENGTH} rows and {MAX_POINTS:,} points"
        )
    return Design(
        text_in(table, "title", "A piece of lace"),
        width,
        length,
        text_in(table, "start", "flat", _END_SHAPES),
        text_in(table, "end", "flat", _END_SHAPES),
        footsides(table.get("edge", "straight"), table.get("passives")),
        whole_in(table, "seam", DEFAULT_SEAM * lattice.spacing, 0),
        angle,
        distance,
        background,
        (),
        wraps=wraps,
        thread=text_in(table, "thread", ""),
    )


def design_of(data: Mapping[str, Any], read: GroundReader) -> Design:
    """Check the keys of a design file, and return the design.

    Whether the regions fit is left to `require_room`, so that an editor can show those that do not.
    """
    table = table_of(data, _KEYS, ["width", "length"])
    design, own = _design_without_regions(table, read), _own_motifs(table.get("motif", {}))
    if not isinstance(values := table.get("region", []), list):
        raise InputError("write each region under its own line [[region]], with two brackets")
    if len(values) > MAX_REGIONS:
        raise InputError(f"{len(values):,} regions are past the limit of {MAX_REGIONS}")
    regions = []
    for number, value in enumerate(values, 1):
        with within(f"region {number}"):
            regions.append(_region(value, number, design, read, own))
    design = replace(design, regions=tuple(regions))
    design = replace(design, form=_form(table, design))
    if not design.form and len(design.rows_at(0)) < 3:
        raise InputError("the piece is too small for its ends")
    return design
