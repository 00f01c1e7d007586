"""Helping an editor to lay out a design: a plan to draw, and the keys of a region that is moved.

Nothing here runs a solver.
"""

from collections.abc import Callable
from math import radians, tan
from operator import add
from typing import Any

from lacesat.errors import InputError, message_of
from lacesat.lace.pieces.design.design import Design, require_room
from lacesat.lace.pieces.design.design_keys import RegionKeys
from lacesat.lace.strips.footsides import Footside
from lacesat.model.period import Point

Keys = dict[str, Any]
"""A table of keys and values, such as a design file or one of its regions."""
Reader = Callable[[Keys], Design]
"""A function that turns keys into a design, whether or not its regions fit."""


def moved_table(table: Keys, x: int, y: int) -> Keys:
    """Return a region's keys with all its coordinates moved by x columns and y rows."""
    checked = RegionKeys.checked(table)
    shifts = {"centre": (x, y), "shift": (x, y), "columns": (x, x), "rows": (y, y)}
    moved: Keys = {k: list(map(add, checked[k], by)) for k, by in shifts.items() if k in checked}
    if "outline" in checked:
        moved["outline"] = [[i + x, j + y] for i, j in checked["outline"]]
    return table | moved


def _is_fan(table: Keys) -> bool:
    checked = RegionKeys.checked(table)
    return checked.get("motif", "").lower() == "fan" and "centre" in checked


def _on_the_edge(fan: Keys, old_width: int, width: int) -> Keys:
    """Return a fan on the edge of a piece of this `width` that is nearer in one of `old_width`."""
    x = fan["centre"][0]
    return moved_table(fan, (width - 1 if 2 * x >= old_width else 0) - x, 0)


def recentred(keys: Keys, old_width: int, width: int) -> Keys:
    """Return a design's keys for another width. Regions keep their distance from the middle.

    >>> recentred({"width": 15, "region": [{"motif": "star", "centre": [7, 6]}]}, 15, 11)
    {'width': 11, 'region': [{'motif': 'star', 'centre': [5, 6]}]}
    """
    dx = width // 2 - old_width // 2
    tables = [
        _on_the_edge(table, old_width, width) if _is_fan(table) else moved_table(table, dx, 0)
        for table in keys.get("region", [])
    ]
    return keys | {"width": width} | ({"region": tables} if tables else {})


def with_table(keys: Keys, index: int, table: Keys) -> Keys:
    """Return a design's keys with this table in place of that of region `index`."""
    return keys | {"region": [*keys["region"][:index], table, *keys["region"][index + 1 :]]}


def _with_fan_at(keys: Keys, index: int, column: int, piece: Design) -> Keys:
    """Return the keys with the fan `index` on the edge at `column`, straight with no passives."""
    fan = keys["region"][index]
    sides = list(piece.sides)
    sides[column > 0] = Footside()
    keys = keys | {"edge": [s.kind for s in sides], "passives": [s.passives for s in sides]}
    return with_table(keys, index, moved_table(fan, column - fan["centre"][0], 0))


def with_region_moved(keys: Keys, index: int, by: Point, read: Reader) -> Keys:
    """Return a design's keys with region `index` moved `by` a shift.

    A fan then goes to the nearer edge, or to the other if that is the inside of a bent piece.
    """
    tables = keys.get("region")
    if not isinstance(tables, list) or index >= len(tables):
        raise InputError(f"there is no region {index + 1}")
    table = moved_table(tables[index], *by)
    keys = with_table(keys, index, table)
    if not _is_fan(table):
        return keys
    piece = read(keys | {"region": []})
    nearer = _on_the_edge(table, piece.width, piece.width)["centre"][0]
    moved = _with_fan_at(keys, index, nearer, piece)
    try:
        read(moved)
    except InputError:  # a fault that has another cause is refused when the keys are next read
        return _with_fan_at(keys, index, piece.width - 1 - nearer, piece)
    return moved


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
