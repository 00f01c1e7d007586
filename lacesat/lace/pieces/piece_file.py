"""Writing a composed piece as JSON, and reading it back.

docs/reference/pieces.md describes the format. Its version 1 has no sides, motifs, form or thread,
and its version 2 no ends. A piece with no ends is written as version 2 again.
"""

import json
from typing import Any

from lacesat.errors import InputError, Message, message_of, require_positive
from lacesat.formats.jsonform import PIECE_FORMAT
from lacesat.lace.pieces.motifs.motif import Motif, PlacedMotif
from lacesat.lace.pieces.piece import (
    END_SHAPES,
    FORMS,
    JOINED,
    MAX_LENGTH,
    MAX_POINTS,
    MAX_REGIONS,
    MAX_REPEATED_POINTS,
    Area,
    Form,
    Piece,
)
from lacesat.lace.pieces.working.verify_piece import piece_fault
from lacesat.lace.strips.footsides import footsides
from lacesat.lace.strips.measures import pin_distance_of
from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.notation import MAX_READ_STEP
from lacesat.model.pattern import Pattern
from lacesat.model.period import Point
from lacesat.model.stitch_words import stitch_word
from lacesat.support.format_version import require_version
from lacesat.support.keys import table_of
from lacesat.support.schema import MAX_TEXT

VERSION = 3
_KEYS = {
    1: "format version title angle pin_distance lattice background regions stitches arcs",
    2: "wraps thread sides form motifs",
    3: "ends stitch",
}
"""The keys that each version added."""
_MAX_CORNERS = 200


def write_piece(piece: Piece) -> str:
    """Return the piece as JSON text, with one top-level key on each line."""
    regions = [
        {"name": name, "ground": ground, "gimp": [[point.real, point.imag] for point in gimp]}
        | ({"stitch": stitch} if stitch else {})
        for name, ground, gimp, stitch in piece.regions
    ]
    motifs = [
        {"name": name, "kind": kind, "pairs": pairs, "work": list(map(str, steps))}
        | {"centre": centre, "points": points, "rim": rim}
        for name, (kind, pairs, steps), centre, points, rim in piece.motifs
    ]
    data = {
        "format": PIECE_FORMAT,
        "version": VERSION if piece.ends else 2,
        "title": piece.title,
        "angle": piece.angle,
        "pin_distance": piece.pin_distance,
        "wraps": piece.wraps,
        "thread": piece.thread,
        "lattice": piece.background.ground.lattice,
        "background": str(piece.background.ground),
        "sides": piece.sides and [side._asdict() for side in piece.sides],
        "form": piece.form and piece.form._asdict(),
        **({"ends": piece.ends, "stitch": piece.background.stitch} if piece.ends else {}),
        "regions": regions,
        "motifs": motifs,
        "stitches": [[x, y, word] for (x, y), word in sorted(piece.stitches.items())],
        "arcs": sorted(piece.arcs),
    }
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in data.items())
    return "{" + ",\n ".join(lines) + "}\n"


def _checked(kind: Any, value: Any, limit: int = 2 * MAX_LENGTH) -> Any:
    """Return a JSON value after checking its type, that a number is within ±(limit + 2), and that
    a text is not too long.

    An int passes for a float. Raise TypeError or ValueError, which `read_piece` reports.
    """
    if type(value) is not kind and not (kind is float and type(value) is int):
        raise TypeError(f"{value!r:.40} has the wrong type")
    if len(value) > MAX_TEXT if kind is str else not -limit - 2 <= value <= limit + 2:
        raise ValueError(f"{value!r:.40} is past the limit")
    return value


def _ground_text(value: Any) -> str:
    """Return a JSON value that must be text. A ground's may be longer than other texts."""
    return value if type(value) is str else str(_checked(str, value))


def _points(values: Any) -> tuple[Point, ...]:
    """Read a list of [x, y] points."""
    return tuple((_checked(int, x), _checked(int, y)) for x, y in values)


def _placed_motif(data: dict[str, Any]) -> PlacedMotif:
    """Read one entry of the key "motifs"."""
    steps = (_checked(str, line) for line in data["work"])
    motif = Motif.of(_checked(str, data["kind"]), _checked(int, data["pairs"]), steps)
    (centre,) = _points([data["centre"]])
    return PlacedMotif(
        _checked(str, data["name"]), motif, centre, _points(data["points"]), _points(data["rim"])
    )


def _form(data: dict[str, Any], stitches: dict[Point, str]) -> Form:
    """Read the key "form", and check that the stitches lie within one of its repeats."""
    first, second = (_checked(int, count, MAX_REPEATED_POINTS) for count in data["repeats"])
    form = Form(data["name"], _checked(int, data["rows"]), (first, second), data["outside"])
    if (
        form.name not in FORMS
        or form.outside not in ("left", "right")
        or min(form.rows, first, second) < 1
    ):
        raise ValueError("its form has an unknown name or outside, or no rows or repeats")
    if not all(x >= 0 and 0 <= y < form.rows for x, y in stitches):
        raise ValueError("a stitch lies outside its repeat")
    if (1 + max(stitches)[0]) * form.rows * sum(form.sides) > MAX_REPEATED_POINTS:
        raise ValueError(f"its repeats are past the limit of {MAX_REPEATED_POINTS:,} points")
    return form


def _version_2_fields(data: dict[str, Any], stitches: dict[Point, str]) -> dict[str, Any]:
    """Read the keys that version 2 added, as keyword arguments for `Piece`."""
    pin_distance_of(None, data["wraps"])  # called only to check the wraps
    sides = None
    if data["sides"] is not None:
        left, right = ((side["kind"], side["passives"]) for side in data["sides"])
        sides = footsides(*zip(left, right))
    return {
        "sides": sides,
        "motifs": tuple(map(_placed_motif, data["motifs"])),
        "form": None if data["form"] is None else _form(data["form"], stitches),
        "wraps": data["wraps"],
        "thread": _checked(str, data["thread"]),
    }


def _ends(data: dict[str, Any], form: Form | None) -> tuple[str, str]:
    """Read the key "ends", and check that they suit the form."""
    start, end = data["ends"]
    shapes = END_SHAPES if not form else JOINED if form.is_closed else ["flat"]
    if start not in shapes or end not in shapes or not data["sides"]:
        raise ValueError(f"its ends must be {' or '.join(dict.fromkeys(shapes))}, with sides")
    return start, end


def _usual_stitch(data: dict[str, Any]) -> str | None:
    """Read the key "stitch" of the piece or of a region, which may be missing."""
    return None if data.get("stitch") is None else stitch_word(_checked(str, data["stitch"]))


def _parsed(data: dict[str, Any]) -> Piece:
    """Build a piece from its JSON, checking types and limits but not that it can be worked."""
    if len(data["arcs"]) > 3 * MAX_POINTS or len(data.get("motifs", ())) > MAX_REGIONS:
        raise ValueError(Message("piece_too_large", "it has too many arcs or motifs"))
    if len(data["stitches"]) > MAX_POINTS or len(data["regions"]) > MAX_REGIONS:
        raise ValueError("it has too many stitches or regions")
    if any(len(region["gimp"]) > _MAX_CORNERS for region in data["regions"]):
        raise ValueError(f"a gimp is past the limit of {_MAX_CORNERS} corners")
    table_of(data, " ".join(_KEYS[v] for v in _KEYS if v <= data["version"]).split(), [])
    arcs = frozenset(
        Arc(
            _checked(int, x),
            _checked(int, y),
            _checked(int, dx, MAX_READ_STEP),
            _checked(int, dy, MAX_READ_STEP),
        )
        for x, y, dx, dy in data["arcs"]
    )
    stitches = {
        (_checked(int, x), _checked(int, y)): stitch_word(_checked(str, w))
        for x, y, w in data["stitches"]
    }
    if len(stitches) < len(data["stitches"]):
        raise ValueError("a point has two stitches")
    regions = tuple(
        Area(
            _checked(str, region["name"]),
            _ground_text(region["ground"]),
            tuple(complex(_checked(float, x), _checked(float, y)) for x, y in region["gimp"]),
            _usual_stitch(region),
        )
        for region in data["regions"]
    )
    for key in ("angle", "pin_distance"):
        require_positive(key, data[key])
    ground = Ground.parse(_ground_text(data["background"])).on(
        _checked(str, data.get("lattice", "square"))
    )
    title, grid = _checked(str, data["title"]), (data["angle"], data["pin_distance"])
    more = _version_2_fields(data, stitches) if data["version"] > 1 else {}
    if data["version"] > 2:
        more["ends"] = _ends(data, more["form"])
    return Piece(
        title, Pattern(ground, _usual_stitch(data)), arcs, stitches, regions, *grid, **more
    )


def read_piece(data: dict[str, Any]) -> Piece:
    """Return the piece that decoded JSON holds, or raise InputError.

    The piece is verified again, since the file may have been edited.
    """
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
