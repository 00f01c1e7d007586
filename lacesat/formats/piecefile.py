"""A composed piece as JSON."""

import json
from typing import Any

from lacesat.errors import InputError, require_positive
from lacesat.formats.jsonform import PIECE_FORMAT
from lacesat.lace.pieces.piece import MAX_LENGTH, MAX_POINTS, Area, Piece
from lacesat.lace.pieces.soundness import piece_fault
from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.notation import MAX_READ_STEP
from lacesat.model.pattern import Pattern, stitch_word

VERSION = 1


def write_piece(piece: Piece) -> str:
    regions = [
        {"name": name, "ground": ground, "gimp": [[point.real, point.imag] for point in gimp]}
        for name, ground, gimp in piece.regions
    ]
    data = {
        "format": PIECE_FORMAT,
        "version": VERSION,
        "title": piece.title,
        "angle": piece.angle,
        "pin_distance": piece.pin_distance,
        "background": str(piece.background.ground),
        "regions": regions,
        "stitches": [[x, y, word] for (x, y), word in sorted(piece.stitches.items())],
        "arcs": sorted(piece.arcs),
    }
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in data.items())
    return "{" + ",\n ".join(lines) + "}\n"


def _of(kind: Any, value: Any, limit: int = MAX_LENGTH) -> Any:
    if type(value) is not kind and not (kind is float and type(value) is int):
        raise TypeError(f"{value!r:.40} is out of place")
    if kind is not str and not -limit - 2 <= value <= limit + 2:
        raise ValueError(f"{value!r:.40} is past the limit")
    return value


def _parsed(data: dict[str, Any]) -> Piece:
    if len(data["arcs"]) > 3 * MAX_POINTS:
        raise ValueError("it has too many arcs")
    arcs = frozenset(
        Arc(_of(int, x), _of(int, y), _of(int, dx, MAX_READ_STEP), _of(int, dy, MAX_READ_STEP))
        for x, y, dx, dy in data["arcs"]
    )
    stitches = {
        (_of(int, x), _of(int, y)): stitch_word(_of(str, w)) for x, y, w in data["stitches"]
    }
    regions = tuple(
        Area(
            _of(str, region["name"]),
            _of(str, region["ground"]),
            tuple(complex(_of(float, x), _of(float, y)) for x, y in region["gimp"]),
        )
        for region in data["regions"]
    )
    for key in ("angle", "pin_distance"):
        require_positive(key, data[key])
    background = Pattern(Ground.parse(_of(str, data["background"])))
    title = _of(str, data["title"])
    return Piece(title, background, arcs, stitches, regions, data["angle"], data["pin_distance"])


def read_piece(data: dict[str, Any]) -> Piece:
    """It is verified again, since it may have been edited."""
    if data.get("version") != VERSION:
        raise InputError(
            f"the format version is {data.get('version')!r}; this lacesat reads {VERSION}"
        )
    try:
        piece = _parsed(data)
    except KeyError as error:
        raise InputError(f"the piece lacks the key {error}") from None
    except (TypeError, ValueError) as error:
        raise InputError(f"the piece is damaged: {error}") from None
    if fault := piece_fault(piece):
        raise InputError(f"the piece cannot be worked: {fault}")
    return piece
