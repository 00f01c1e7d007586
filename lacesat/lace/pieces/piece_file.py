"""Writing a composed piece as JSON, and reading it back.

docs/reference/pieces.md describes the format. msgspec checks each key's type and range against the
`_Stored` classes below. What depends on several keys is checked as the piece is built.
"""

import json
from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta

from lacesat.errors import InputError, Message, message_of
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
from lacesat.lace.pieces.working.verify_piece import require_workable_piece
from lacesat.lace.strips.footsides import Footsides, footsides
from lacesat.lace.strips.measures import pin_distance_of
from lacesat.model.arc import Arc
from lacesat.model.ground import Ground
from lacesat.model.notation import MAX_READ_STEP
from lacesat.model.pattern import Pattern
from lacesat.model.period import Point
from lacesat.model.stitch_words import stitch_word
from lacesat.support.format_version import require_version
from lacesat.support.schema import Positive, Text, items

VERSION = 3
_ADDED_KEYS: dict[int, dict[str, Any]] = {
    2: {"wraps": None, "thread": "", "sides": None, "form": None, "motifs": []},
    3: {"ends": None, "stitch": None},
}
"""The keys that each version added, with the values that they have for an older piece."""

_MAX_CORNERS = 200
_MAX_COORDINATE = 2 * MAX_LENGTH + 2
_Whole = Annotated[int, Meta(ge=-_MAX_COORDINATE, le=_MAX_COORDINATE)]
_Real = Annotated[float, Meta(ge=-_MAX_COORDINATE, le=_MAX_COORDINATE)]
_Step = Annotated[int, Meta(ge=-MAX_READ_STEP - 2, le=MAX_READ_STEP + 2)]
_Repeats = Annotated[int, Meta(ge=1, le=MAX_REPEATED_POINTS)]
_Point = tuple[_Whole, _Whole]


class _Stored(msgspec.Struct, forbid_unknown_fields=True):
    """An object in a piece's JSON, which may have no other keys than its fields."""


class _StoredRegion(_Stored):
    name: Text
    ground: str  # which may be longer than other texts
    gimp: Annotated[list[tuple[_Real, _Real]], Meta(max_length=_MAX_CORNERS)]
    stitch: Text | None = None


class _StoredMotif(_Stored):
    name: Text
    kind: Text
    pairs: _Whole
    work: list[Text]
    centre: _Point
    points: tuple[_Point, ...]
    rim: tuple[_Point, ...]


class _StoredSide(_Stored):
    kind: Text
    passives: int


class _StoredForm(_Stored):
    name: Text
    rows: Annotated[int, Meta(ge=1, le=_MAX_COORDINATE)]
    repeats: tuple[_Repeats, _Repeats]
    outside: Literal["left", "right"]


class _StoredPiece(_Stored):
    format: str
    version: float
    title: Text
    angle: Positive
    pin_distance: Positive
    wraps: Positive | None
    thread: Text
    background: str
    sides: Annotated[list[_StoredSide], items(2)] | None
    form: _StoredForm | None
    ends: Annotated[list[Text], items(2)] | None
    regions: Annotated[list[_StoredRegion], Meta(max_length=MAX_REGIONS)]
    motifs: Annotated[list[_StoredMotif], Meta(max_length=MAX_REGIONS)]
    stitches: Annotated[list[tuple[_Whole, _Whole, Text]], Meta(max_length=MAX_POINTS)]
    arcs: Annotated[list[tuple[_Whole, _Whole, _Step, _Step]], Meta(max_length=3 * MAX_POINTS)]
    lattice: Text = "square"
    stitch: Text | None = None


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
        "version": VERSION,
        "title": piece.title,
        "angle": piece.angle,
        "pin_distance": piece.pin_distance,
        "wraps": piece.wraps,
        "thread": piece.thread,
        "lattice": piece.background.ground.lattice,
        "background": piece.background.ground.bare_text,
        "sides": piece.sides and [side._asdict() for side in piece.sides],
        "form": piece.form and piece.form._asdict(),
        "ends": piece.ends,
        "stitch": piece.background.stitch,
        "regions": regions,
        "motifs": motifs,
        "stitches": [[x, y, word] for (x, y), word in sorted(piece.stitches.items())],
        "arcs": sorted(piece.arcs),
    }
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in data.items())
    return "{" + ",\n ".join(lines) + "}\n"


def _migrated(data: dict[str, Any]) -> dict[str, Any]:
    """Return the JSON of a piece of any version, with the keys that later versions added."""
    for version, added in _ADDED_KEYS.items():
        if version > data["version"]:
            if early := added.keys() & data.keys():
                raise ValueError(f"the key {min(early)!r} needs format version {version}")
            data = data | added
    return data


def _usual_stitch(word: str | None) -> str | None:
    """Read the key "stitch" of the piece or of a region."""
    return None if word is None else stitch_word(word)


def _area(region: _StoredRegion) -> Area:
    """Read one entry of the key "regions"."""
    gimp = tuple(complex(x, y) for x, y in region.gimp)
    return Area(region.name, region.ground, gimp, _usual_stitch(region.stitch))


def _placed_motif(stored: _StoredMotif) -> PlacedMotif:
    """Read one entry of the key "motifs"."""
    motif = Motif.of(stored.kind, stored.pairs, stored.work)
    return PlacedMotif(stored.name, motif, stored.centre, stored.points, stored.rim)


def _sides(sides: list[_StoredSide]) -> Footsides:
    """Read the key "sides"."""
    return footsides([side.kind for side in sides], [side.passives for side in sides])


def _form(stored: _StoredForm, stitches: dict[Point, str]) -> Form:
    """Read the key "form", and check that the stitches lie within one of its repeats."""
    form = Form(stored.name, stored.rows, stored.repeats, stored.outside)
    if form.name not in FORMS:
        raise ValueError(f"its form must be one of {', '.join(FORMS)}")
    if not all(x >= 0 and 0 <= y < form.rows for x, y in stitches):
        raise ValueError("a stitch lies outside its repeat")
    width = 1 + max((x for x, _ in stitches), default=0)
    if width * form.rows * sum(form.sides) > MAX_REPEATED_POINTS:
        raise ValueError(f"its repeats are past the limit of {MAX_REPEATED_POINTS:,} points")
    return form


def _ends(ends: list[str], form: Form | None, sides: Footsides | None) -> tuple[str, str]:
    """Read the key "ends", and check that they suit the form."""
    start, end = ends
    shapes = END_SHAPES
    if form:
        shapes = [JOINED[0]] if form.is_closed else ["flat"]
    if start not in shapes or end not in shapes or not sides:
        raise ValueError(f"its ends must be {' or '.join(shapes)}, with sides")
    return start, end


def _built(stored: _StoredPiece) -> Piece:
    """Build the piece, or raise ValueError. Whether it can be worked is not checked here."""
    stitches = {(x, y): stitch_word(word) for x, y, word in stored.stitches}
    if len(stitches) < len(stored.stitches):
        raise ValueError("a point has two stitches")
    pin_distance_of(None, stored.wraps)  # called only to check the wraps
    ground = Ground.parse(stored.background).on(stored.lattice)
    sides = _sides(stored.sides) if stored.sides else None
    form = _form(stored.form, stitches) if stored.form else None
    return Piece(
        title=stored.title,
        background=Pattern(ground, _usual_stitch(stored.stitch)),
        arcs=frozenset(Arc(*arc) for arc in stored.arcs),
        stitches=stitches,
        regions=tuple(map(_area, stored.regions)),
        angle=stored.angle,
        pin_distance=stored.pin_distance,
        sides=sides,
        motifs=tuple(map(_placed_motif, stored.motifs)),
        form=form,
        wraps=stored.wraps,
        thread=stored.thread,
        ends=_ends(stored.ends, form, sides) if stored.ends else None,
    )


def read_piece(data: dict[str, Any]) -> Piece:
    """Return the piece that decoded JSON holds, or raise InputError.

    The piece is verified again, since the file may have been edited.
    """
    require_version("the piece", data.get("version"), VERSION)
    try:
        piece = _built(msgspec.convert(_migrated(data), _StoredPiece))
    except (msgspec.ValidationError, ValueError) as error:
        raise InputError(
            Message("damaged_piece", "the piece is damaged: {fault}", fault=message_of(error))
        ) from None
    require_workable_piece(piece)
    return piece
