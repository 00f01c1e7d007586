"""Helping an editor to lay out a design: a plan to draw, and a free place for a moved region.

Nothing here runs a solver.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import product
from math import radians, tan
from operator import add
from typing import Any

from lacesat.errors import InputError, message_of
from lacesat.lace.pieces.design.design import Design, Region, require_room
from lacesat.lace.pieces.design.design_keys import RegionKeys
from lacesat.lace.strips.footsides import Footside
from lacesat.model.period import Point

_GAP = 2
"""The room to leave round a region of ground, if possible, in columns and rows."""
_MAX_TRIES = 3000
"""At most this many positions are tried for a region."""

Keys = dict[str, Any]
"""A table of keys and values, such as a design file or one of its regions."""


def _parity(region: Region) -> int:
    """Return the parity of x + y at a motif's pins.

    Two motifs of different parity cannot both lie in one torchon ground.
    """
    return sum(region.shape.top_pin) % 2


def _shifts(design: Design, region: Region, keeps_column: bool) -> list[Point]:
    """Return the shifts that put the region's centre somewhere on the piece, the shortest first.

    A column counts as much as two rows. With `keeps_column`, all the shifts are vertical.
    """
    x, y = map(int, region.shape.centre)
    columns = [x] if keeps_column else range(design.width)
    shifts = ((i - x, j - y) for i, j in product(columns, range(design.length + 1)))
    return sorted(shifts, key=lambda s: (4 * s[0] ** 2 + s[1] ** 2, -s[1], s[0]))


def _require_space(design: Design, region: Region, others: list[Region], gap: int) -> None:
    """Raise InputError unless the region fits, at least `gap` from the edges and the `others`.

    The gap is where a ground's pairs are led to the background's. So a motif needs none from an
    edge or from another motif.
    """
    require_room(replace(design, regions=(region,)))
    if (
        not region.motif
        and gap
        and not gap <= region.shape.left <= region.shape.right < design.width - gap
    ):
        raise InputError("it is close to the edge")
    for other in others:
        require_room(replace(design, regions=(region, other)))
        depths = (design.depth(other.shape, *point) for point in region.shape.points())
        if gap and not (region.motif and other.motif) and min(depths) < gap:
            raise InputError("it is close to another")


def _nearest_free_shift(design: Design, index: int, keeps_column: bool) -> Point:
    """Return the shortest shift after which region `index` fits, or raise InputError.

    A place with a gap round it is preferred. A motif must also match the parity of the first other
    motif.
    """
    region = design.regions[index]
    others = [other for i, other in enumerate(design.regions) if i != index]
    parities = [_parity(other) for other in others if other.motif and region.motif][:1]
    shifts = _shifts(design, region, keeps_column)[:_MAX_TRIES]
    for gap, (dx, dy) in product((_GAP, 0), shifts):
        moved = region.moved(dx, dy, 0)
        if parities in ([], [_parity(moved)]) and design.lattice.holds(dx, dy):
            with suppress(InputError):
                _require_space(design, moved, others, gap)
                return dx, dy
    raise InputError("there is no room for it; make it smaller, or the piece larger")


def _moved_table(table: Keys, x: int, y: int) -> Keys:
    """Return a region's keys with all its coordinates moved by x columns and y rows."""
    table = RegionKeys.checked(table)
    shifts = {"centre": (x, y), "shift": (x, y), "columns": (x, x), "rows": (y, y)}
    moved: Keys = {k: list(map(add, table[k], by)) for k, by in shifts.items() if k in table}
    if "outline" in table:
        moved["outline"] = [[i + x, j + y] for i, j in table["outline"]]
    return table | moved


def with_region_placed(
    keys: Keys, index: int, by: Point, keeps_column: bool, read: Callable[[Keys], Design]
) -> Keys:
    """Return a design's keys with region `index` moved `by` a step, then to the nearest free place.

    With `keeps_column`, that place is sought only up and down. A fan goes to the nearer edge, which
    becomes straight with no passives. `read` turns keys into a `Design`.
    """
    if not isinstance(tables := keys.get("region"), list) or index >= len(tables):
        raise InputError(f"there is no region {index + 1}")
    table = _moved_table(tables[index], *by)
    if is_fan := table.get("motif") == "fan" and "centre" in table:
        without_regions = read(keys | {"region": []})
        x, sides = table["centre"][0], list(without_regions.sides)
        is_right = 2 * x >= without_regions.width
        sides[is_right] = Footside()
        keys = keys | {"edge": [s.kind for s in sides], "passives": [s.passives for s in sides]}
        edge_column = without_regions.width - 1 if is_right else 0
        table = _moved_table(table, edge_column - x, 0)

    def with_table(table: Keys) -> Keys:
        """Return the design's keys with this table in place of the region's."""
        return keys | {"region": [*tables[:index], table, *tables[index + 1 :]]}

    shift = _nearest_free_shift(
        read(with_table(table)), index, keeps_column or is_fan or table.get("shape") == "band"
    )
    return with_table(_moved_table(table, *shift))


def plan_of(design: Design) -> Keys:
    """Return what an editor needs to draw the design before it is solved.

    "rim" is the piece's outline. "regions" has each region's name, centre and outline. "fault" says
    why the regions do not fit, or is empty. "column" is the width of a column, in rows.
    """

    def on_the_plan(corner: complex) -> tuple[float, float]:
        """Clip a corner to one column outside the piece, since a fan only bulges a little."""
        return min(max(corner.real, -1), design.width), corner.imag

    try:
        require_room(design)
        fault = ""
    except InputError as error:
        fault = message_of(error)
    columns = [(x, rows) for x in range(design.width) if (rows := design.rows_at(x))]
    regions = [
        {"name": name, "centre": shape.centre, "outline": list(map(on_the_plan, shape.outline(0)))}
        for name, shape, *_ in design.regions
    ]
    rim = [(x, rows[0]) for x, rows in columns] + [(x, rows[-1]) for x, rows in columns[::-1]]
    return {"rim": rim, "regions": regions, "fault": fault, "column": tan(radians(design.angle))}
