"""Laying out a design by hand: its plan, and a good place for a region that is put down."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import product
from math import radians, tan
from operator import add
from typing import Any

from lacesat.errors import InputError, message_of
from lacesat.lace.pieces.design import Design, Region, require_room
from lacesat.lace.strips.footsides import Footside
from lacesat.model.period import Point
from lacesat.support.keys import table_of, two_in

_GAP, _MAX_TRIES = 2, 3000

Keys = dict[str, Any]


def _parity(region: Region) -> int:
    """Of x + y at a motif's pins. Two motifs that differ in it cannot both lie in one torchon."""
    return (int(region.shape.centre[0]) + region.shape.top) % 2


def _shifts(design: Design, region: Region, keeps_column: bool) -> list[Point]:
    """The shortest first."""
    x, y = map(int, region.shape.centre)
    columns = [x] if keeps_column else range(design.width)
    shifts = ((i - x, j - y) for i, j in product(columns, range(design.length + 1)))
    return sorted(shifts, key=lambda s: (4 * s[0] ** 2 + s[1] ** 2, -s[1], s[0]))


def _require_space(design: Design, region: Region, others: list[Region], gap: int) -> None:
    """Another ground needs a gap all round, in which its pairs are led to the background's."""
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


def _settled(design: Design, index: int, keeps_column: bool) -> Point:
    """The least shift after which a region fits, and agrees with the other motifs' pins."""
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


def _moved(table: Keys, x: int, y: int) -> Keys:
    shifts = {"centre": (x, y), "shift": (x, y), "columns": (x, x), "rows": (y, y)}
    return table | {
        k: list(map(add, two_in(table, k), by)) for k, by in shifts.items() if k in table
    }


def with_region_placed(
    keys: Keys, index: int, by: Point, keeps_column: bool, read: Callable[[Keys], Design]
) -> Keys:
    """A design's keys. A fan goes to the nearer edge, which loses its passives for it."""
    if not isinstance(tables := keys.get("region"), list) or index >= len(tables):
        raise InputError(f"there is no region {index + 1}")
    table = _moved(table_of(tables[index], None, []), *by)
    if is_fan := table.get("motif") == "fan" and "centre" in table:
        bare = read(keys | {"region": []})
        x, sides = table["centre"][0], list(bare.sides)
        sides[is_right := 2 * x >= bare.width] = Footside()
        keys = keys | {"edge": [s.kind for s in sides], "passives": [s.passives for s in sides]}
        table = _moved(table, (bare.width - 1) * is_right - x, 0)

    def having(table: Keys) -> Keys:
        return keys | {"region": [*tables[:index], table, *tables[index + 1 :]]}

    shift = _settled(
        read(having(table)), index, keeps_column or is_fan or table.get("shape") == "band"
    )
    return having(_moved(table, *shift))


def plan_of(design: Design) -> Keys:
    def on_the_plan(corner: complex) -> tuple[float, float]:
        """A fan's outer half is only a bulge."""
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
