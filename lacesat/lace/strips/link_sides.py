"""Reading and writing a strip's edges as the footside and headside of a GroundForge link.

A link is a URL of GroundForge, the lacemakers' web tool. It has three blocks of characters, one
character a lattice point, which stand side by side and each repeat downwards:

  | footside | tile, repeated over patchWidth columns | headside |
"""

from dataclasses import replace
from math import lcm

from lacesat.errors import InputError
from lacesat.formats import groundforge
from lacesat.formats.grid import pattern_of_grid
from lacesat.lace.strips.band import Band, require_band, require_width
from lacesat.lace.strips.edges import straight_band
from lacesat.model.ground import Ground
from lacesat.model.notation import PASSING
from lacesat.model.pattern import DROPPED, Pattern
from lacesat.model.period import Period, Point
from lacesat.model.point_names import point_name
from lacesat.model.stitch_words import DEFAULT_STITCH

SIDES = ("footside", "headside")
_DEFAULT_SIDE_STITCH = "ctctt"
"""The stitch of a side's points where the link names none."""

Cells = dict[Point, tuple[str, str]]
"""The character and the stitch at each point of some columns."""


def _read_side(fields: groundforge.Fields, side: str, offset: int) -> tuple[Period, Cells]:
    """Return the size and the cells of a link's "footside" or "headside".

    `offset` is the side's first column in the link's names for points, such as "a1".
    """
    rows = groundforge.rows_of(fields[side], [])
    period, default = (
        Period(len(rows), len(rows[0])),
        fields.get(f"{side}stitch", _DEFAULT_SIDE_STITCH),
    )
    return period, {
        (x, y): (rows[y][x], fields.get(point_name((x + offset, y)), default))
        for x, y in period.points()
    }


def _band_columns(band: Band, first: int, count: int) -> tuple[Period, Cells]:
    """Return the size and the cells of `count` columns of a band, from column `first`."""
    pattern, rows = band.pattern, band.pattern.ground.period.rows
    if not (tile := pattern.ground.tile):
        raise InputError("GroundForge has no characters for the steps of this strip")
    lines, period = tile.split(","), Period(rows, count)
    return period, {
        (x, y): (lines[y][first + x], pattern.stitch_at((first + x, y))) for x, y in period.points()
    }


def _read_tile(fields: groundforge.Fields, pattern: Pattern) -> tuple[Period, Cells]:
    """Return the size and the cells of a link's tile, with the stitches that the user changed."""
    period, characters, default, named = groundforge.period_and_cells(fields, [])
    as_read = groundforge.read_tile(pattern.link)
    cells = {}
    for point in period.points():
        word = named.get(point, default or DEFAULT_STITCH)
        if word != DROPPED and pattern.stitch_at(point) != as_read.stitch_at(point):
            word = pattern.stitch_at(point)
        cells[point] = characters.get(point, "-"), word
    return period, cells


def _straight_side(pattern: Pattern, width: int, side: str) -> tuple[Period, Cells]:
    """Return the size and the cells of a straight edge, for the side that a link lacks."""
    band = straight_band(pattern, width, any_phase=False)
    if side == "footside":
        return _band_columns(band, 0, band.left)
    return _band_columns(band, band.left + width, band.right)


def _side_by_side(blocks: list[tuple[Period, Cells, int]]) -> tuple[Period, Cells]:
    """Lay blocks side by side, down to the row where all of them repeat together.

    A block is a size, its cells, and the number of columns over which they are repeated.
    """
    rows = lcm(*(repeat.rows for repeat, _, _ in blocks))
    cells: Cells = {}
    left = 0
    for repeat, block, columns in blocks:
        for x, y in Period(rows, columns).points():
            cells[left + x, y] = block[repeat.wrap(x, y)]
        left += columns
    return Period(rows, left), cells


def _pattern_of_cells(size: Period, cells: Cells, stitch: str | None) -> Pattern:
    """Return the pattern of a whole band, or raise InputError if a pair comes from outside it."""
    grid = {point: character for point, (character, _) in cells.items() if character != "-"}
    words = {point: cells[point][1] for point in grid if grid[point] not in PASSING}
    # Two spare columns catch any arc that would wrap round from one side to the other.
    whole = pattern_of_grid(Period(size.rows, size.columns + 2), grid, stitch, words)
    if any(arc.x >= size.columns for arc in whole.ground.arcs):
        raise InputError("a pair comes from beyond its side")
    return replace(whole, ground=Ground(size, whole.ground.arcs))


def band_of_link(pattern: Pattern, width: int | None) -> Band:
    """Return the band that the pattern's link describes, by default at the link's width.

    If the link has only one side, the other gets a straight edge. Raises InputError if it has
    neither, or if the sides do not fit the ground.
    """
    fields = groundforge.fields_of(pattern.link)
    given = [side for side in SIDES if fields.get(side, "").strip("-, ")]
    if "tile" not in fields or not given:
        raise InputError("--edge link needs a GroundForge link with a footside or a headside")
    tile_width = len(groundforge.rows_of(fields["tile"], [])[0])
    link_width = max(tile_width, groundforge.number_in(fields, "patchWidth", 6 * tile_width))
    width = width or link_width
    require_width(width)

    sides = []
    notes = []
    for side, offset in zip(SIDES, (0, groundforge.margin_of(fields) + link_width)):
        if side in given:
            period, cells = _read_side(fields, side, offset)
        else:
            period, cells = _straight_side(pattern, width, side)
            notes.append(f"the link has no {side}, so that side gets a straight edge")
        sides.append((period, cells, period.columns))
    foot, head = sides
    size, cells = _side_by_side([foot, (*_read_tile(fields, pattern), width), head])
    try:
        whole = _pattern_of_cells(size, cells, pattern.stitch)
        band = Band(replace(whole, notes=tuple(notes)), pattern, foot[0].columns, head[0].columns)
        require_band(band)
    except InputError as error:
        advice = "try --edge straight" if width == link_width else f"its own width is {link_width}"
        raise InputError(f"the link's sides do not fit its ground ({error}); {advice}") from None
    return band


def link_of_band(band: Band) -> str:
    """Return the GroundForge link of a band, with its edges as footside and headside.

    GroundForge has only lattice points, so a band with passives is solved again with the passives
    on the lattice.
    """
    if band.sides and (band.sides[0] != band.sides[1] or not band.sides[0].is_sewn):
        raise InputError("a link is written with the same footside on both sides, and no winkie")
    if band.sides and band.sides[0].passives:
        band = straight_band(band.inner, band.width, band.sides[0])
    period, width = band.inner.ground.period, band.width
    places = {
        "footside": (0, band.left),
        "tile": (band.left, min(width, period.columns)),
        "headside": (band.left + width, band.right),
    }
    fields: dict[str, object] = {"patchWidth": width}
    fields["patchHeight"] = max(12, 2 * band.pattern.ground.period.rows)
    default = fields["tileStitch"] = (band.inner.stitch or DEFAULT_STITCH).lower()
    for key, (first, count) in places.items():
        block, cells = _band_columns(band, first, count)
        rows = range(period.rows if key == "tile" else block.rows)
        fields[key] = ",".join("".join(cells[x, y][0] for x in range(count)) for y in rows)
        for (x, y), (character, word) in cells.items():
            if character != "-" and y in rows and (key != "tile" or word.lower() != default):
                fields[point_name((first + x, y))] = word.lower()
    fields |= {"shiftColsSW": 0, "shiftRowsSW": period.rows}
    fields |= {"shiftColsSE": places["tile"][1], "shiftRowsSE": 0}
    return f"{groundforge.PAGE}?" + "&".join(f"{key}={value}" for key, value in fields.items())
