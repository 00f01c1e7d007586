"""Our JSON: one object a pattern. It holds everything that a pattern can."""

import json
from typing import Any

from lacesat.errors import InputError, excerpt, unknown
from lacesat.model.ground import Ground
from lacesat.model.pattern import Pattern, named_point, point_name

FORMAT = "lacesat-ground"
VERSION = 1
_KEYS = ["format", "version", "period", "arcs", "stitch", "stitches"]


def write_json(pattern: Pattern) -> str:
    data: dict[str, Any] = {"format": FORMAT, "version": VERSION}
    data |= {"period": str(pattern.ground.period), "arcs": sorted(pattern.ground.arcs)}
    if pattern.stitch:
        data["stitch"] = pattern.stitch
    if pattern.stitches:
        data["stitches"] = {point_name(point): word for point, word in pattern.stitches.items()}
    return json.dumps(data)


def read_json(data: Any) -> Pattern:
    """One of our objects, or one that `describe --json` printed."""
    if isinstance(data, dict) and "format" not in data and isinstance(data.get("ground"), str):
        return Pattern(Ground.parse(data["ground"]))
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError(f'this JSON is no ground: it lacks "format": "{FORMAT}"')
    if data.get("version") != VERSION:
        raise InputError(
            f"the format version is {data.get('version')!r}; this lacesat reads {VERSION}"
        )
    for key in data.keys() - set(_KEYS):
        raise unknown("key", key, _KEYS)
    arcs, stitch, stitches = data.get("arcs"), data.get("stitch"), data.get("stitches") or {}
    if not isinstance(arcs, list) or not isinstance(data.get("period"), str):
        raise InputError('a ground needs a "period" such as "3x4" and a list of "arcs"')
    for arc in arcs:
        if not isinstance(arc, list) or len(arc) != 4 or not all(map(_is_whole, arc)):
            raise InputError(f"{excerpt(json.dumps(arc))} is no arc; write [x, y, dx, dy]")
    if not isinstance(stitches, dict) or not all(
        isinstance(word, str) for word in ["" if stitch is None else stitch, *stitches.values()]
    ):
        raise InputError('"stitch" takes a word, and "stitches" an object such as {"a1": "CTC"}')
    points = {}
    for name, word in stitches.items():
        if (point := named_point(name)) is None:
            raise InputError(f"{excerpt(name)} names no point; write a1 for the top left one")
        points[point] = word
    ground = Ground.from_arcs(data["period"], (tuple(map(int, arc)) for arc in arcs))  # type: ignore[misc]
    return Pattern(ground, stitch, points)


def _is_whole(value: object) -> bool:
    return type(value) is int or (type(value) is float and value.is_integer())
