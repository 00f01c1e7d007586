"""A composed piece as JSON. Version 1 has no sides, motifs, form or thread."""

import json
from typing import Any

from lacesat.errors import InputError, Message, message_of, require_positive
from lacesat.formats.jsonform import PIECE_FORMAT
from lacesat.lace.pieces.motif import Motif, PlacedMotif
from lacesat.lace.pieces.piece import (
    FORMS,
    MAX_LENGTH,
    MAX_POINTS,
    MAX_REGIONS,
    MAX_REPEATED_POINTS,
    Area,
    Form,
    Piece,
)
from lacesat.lace.pieces.verify_piece import piece_fault
from lacesat.lace.strips.footsides import footsides
from lacesat.lace.strips.measures import pin_distance_of
from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.notation import MAX_READ_STEP
from lacesat.model.pattern import Pattern
from lacesat.model.period import Point
from lacesat.model.stitch_words import stitch_word
from lacesat.support.format_version import require_version

VERSION = 2


def write_piece(piece: Piece) -> str:
    regions = [
        {"name": name, "ground": ground, "gimp": [[point.real, point.imag] for point in gimp]}
        for name, ground, gimp in piece.regions
    ]
    motifs = [
        {"name": name, "kind": kind, "pairs": pairs, "work": list(map(str, steps))}
        | {"centre": centre, "points": points, "rim": rim}
        for name, (kind, pairs, steps), centre, points, rim in piece.motifs
    ]
    data = {
        "format": PIECE_FORMAT,
        "version": VERSION,
        "title": piece.title,
        "angle": piece.angle,
        "pin_distance": piece.pin_distance,
        "wraps": piece.wraps,
        "thread": piece.thread,
        "lattice": piece.background.ground.lattice,
        "background": str(piece.background.ground),
        "sides": piece.sides and [side._asdict() for side in piece.sides],
        "form": piece.form and piece.form._asdict(),
        "regions": regions,
        "motifs": motifs,
        "stitches": [[x, y, word] for (x, y), word in sorted(piece.stitches.items())],
        "arcs": sorted(piece.arcs),
    }
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in data.items())
    return "{" + ",\n ".join(lines) + "}\n"


def _of(kind: Any, value: Any, limit: int = 2 * MAX_LENGTH) -> Any:
    if type(value) is not kind and not (kind is float and type(value) is int):
        raise TypeError(f"{value!r:.40} is out of place")
    if kind is not str and not -limit - 2 <= value <= limit + 2:
        raise ValueError(f"{value!r:.40} is past the limit")
    return value


def _points(values: Any) -> tuple[Point, ...]:
    return tuple((_of(int, x), _of(int, y)) for x, y in values)


def _placed(data: dict[str, Any]) -> PlacedMotif:
    steps = (_of(str, line) for line in data["work"])
    motif = Motif.of(_of(str, data["kind"]), _of(int, data["pairs"]), steps)
    (centre,) = _points([data["centre"]])
    return PlacedMotif(
        _of(str, data["name"]), motif, centre, _points(data["points"]), _points(data["rim"])
    )


def _form(data: dict[str, Any], stitches: dict[Point, str]) -> Form:
    first, second = (_of(int, count, MAX_REPEATED_POINTS) for count in data["repeats"])
    form = Form(data["name"], _of(int, data["rows"]), (first, second), data["outside"])
    if (
        form.name not in FORMS
        or form.outside not in ("left", "right")
        or min(form.rows, first, second) < 1
    ):
        raise ValueError("its form is none that lacesat knows")
    if not all(x >= 0 and 0 <= y < form.rows for x, y in stitches):
        raise ValueError("a stitch lies outside its repeat")
    if (1 + max(stitches)[0]) * form.rows * sum(form.sides) > MAX_REPEATED_POINTS:
        raise ValueError(f"its repeats are past the limit of {MAX_REPEATED_POINTS:,} points")
    return form


def _since_version_2(data: dict[str, Any], stitches: dict[Point, str]) -> dict[str, Any]:
    pin_distance_of(None, data["wraps"])
    sides = data["sides"] and [(side["kind"], side["passives"]) for side in data["sides"]]
    return {
        "sides": footsides(*zip(*sides)) if sides else None,
        "motifs": tuple(map(_placed, data["motifs"])),
        "form": _form(data["form"], stitches) if data["form"] else None,
        "wraps": data["wraps"],
        "thread": _of(str, data["thread"]),
    }


def _parsed(data: dict[str, Any]) -> Piece:
    if len(data["arcs"]) > 3 * MAX_POINTS or len(data.get("motifs", ())) > MAX_REGIONS:
        raise ValueError(Message("piece_too_large", "it has too many arcs or motifs"))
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
    ground = Ground.parse(_of(str, data["background"])).on(_of(str, data.get("lattice", "square")))
    title, grid = _of(str, data["title"]), (data["angle"], data["pin_distance"])
    more = _since_version_2(data, stitches) if data["version"] > 1 else {}
    return Piece(title, Pattern(ground), arcs, stitches, regions, *grid, **more)


def read_piece(data: dict[str, Any]) -> Piece:
    """It is verified again, since it may have been edited."""
    require_version("the piece", data.get("version"), VERSION)
    try:
        piece = _parsed(data)
    except KeyError as error:
        raise InputError(f"the piece lacks the key {error}") from None
    except (TypeError, ValueError) as error:
        raise InputError(
            Message("damaged_piece", "the piece is damaged: {fault}", fault=message_of(error))
        ) from None
    if fault := piece_fault(piece):
        raise InputError(
            Message("unworkable_piece", "the piece cannot be worked: {fault}", fault=fault)
        )
    return piece
