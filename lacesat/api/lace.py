"""The public function `strip`, and the options that it shares with `draw` and `diagrams`."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from lacesat.api.sources import Column, Source, log, only_entry
from lacesat.api.stitching import no_cross_warnings, restitched
from lacesat.errors import InputError, Message, as_note, as_warning
from lacesat.formats import groundforge, jsonform, projectfile
from lacesat.formats.reader import parsed
from lacesat.formats.traditional import angle_named_by
from lacesat.lace.pieces.piece import Piece
from lacesat.lace.pieces.piece_file import read_piece
from lacesat.lace.pieces.working.working import strip_of_piece
from lacesat.lace.strips.band import Band
from lacesat.lace.strips.cutting import strip_of, strip_of_band
from lacesat.lace.strips.edges import straight_band
from lacesat.lace.strips.footsides import EdgeOption, PassivesOption, footsides
from lacesat.lace.strips.graph_strips import graph_of, pricked_layout, strip_of_graph
from lacesat.lace.strips.link_sides import band_of_link
from lacesat.lace.strips.measures import (
    USUAL_PIN_DISTANCE,
    Length,
    columns_in,
    pin_distance_of,
    rows_in,
)
from lacesat.lace.strips.strip import Strip, checked_size
from lacesat.model.pattern import Pattern, require_lattice
from lacesat.model.stitch_words import DEFAULT_STITCH
from lacesat.model.stitched import StitchedGround
from lacesat.model.verify import drift, require_workable
from lacesat.structure.stitch_layout import StitchLayout
from lacesat.support.keys import within

Stitches = str | Iterable[str]
_OF_THE_EDGE = ("edge", "passives", "relax")


def _notes(pattern: StitchedGround, edge: EdgeOption, relax: bool) -> list[str]:
    """Return the reader's notes on a pattern, and notes on its drift and on its default stitch."""
    notes = [
        note for note in pattern.notes if edge != "link" or groundforge.ONLY_GROUND not in note
    ]
    if not isinstance(pattern, Pattern):
        return notes
    if (sideways := drift(pattern.ground)) and edge == "plain" and not relax:
        way = "right" if sideways > 0 else "left"
        notes.append(
            Message(
                "drift",
                "the pairs drift to the {way} (not conserved), so it is worked on the slant",
                way=way,
            )
        )
    if pattern.link and not pattern.stitch:
        notes.append(
            f"the link names no stitch, so this is our default, {DEFAULT_STITCH}; "
            f"GroundForge shows {groundforge.THEIR_STITCH}"
        )
    return notes


class StripOptions(NamedTuple):
    """How a ground is to be worked: the size of the strip, its edges, its grid and its thread."""

    width: Length = None
    length: Length = None
    edge: EdgeOption = "plain"
    passives: PassivesOption = None
    relax: bool = False
    angle: float | None = None
    pin_distance: Length = None
    wraps: float | None = None

    @classmethod
    def of(cls, given: Mapping[str, Any], saved: Mapping[str, Any]) -> "StripOptions":
        """Merge the caller's options with those `saved` in a studio's file. The caller's win.

        If the caller gives `edge` or `relax`, the saved edge, passives and relax are all dropped.
        """
        given = {
            key: value for key, value in given.items() if value is not None and value is not False
        }
        is_other_edge = "edge" in given or "relax" in given
        kept = {key: saved[key] for key in saved if not (is_other_edge and key in _OF_THE_EDGE)}
        return cls(**kept | given)

    @property
    def distance(self) -> float | None:
        """The pin distance in millimetres, as given or from `wraps`, or None without either."""
        return pin_distance_of(self.pin_distance, self.wraps)


class LaceRequest(NamedTuple):
    """The lace and its options. `saved` is the studio's file that it is from, or is empty."""

    lace: StitchedGround | Piece
    options: StripOptions
    saved: Mapping[str, Any]

    @property
    def worked(self) -> StitchedGround | Piece:
        """The lace as it is worked: with `relax`, a pattern becomes its graph."""
        return (
            graph_of(self.lace)
            if self.options.relax and isinstance(self.lace, Pattern)
            else self.lace
        )

    @property
    def colours(self) -> dict[int, str]:
        """The colours that the studio's file gives to threads, by their numbers."""
        return {int(number): colour for number, colour in self.saved.get("threads", {}).items()}


def read_lace(
    source: Source | Piece, column: Column, lattice: str | None, stitch: Stitches, **given: Any
) -> LaceRequest:
    """Read the one workable ground or the piece in a source, settle its options, and log its notes.

    A piece takes only the options `angle`, `pin_distance` and `wraps`.
    """
    options = StripOptions.of(given, {})
    if options.relax and options.edge != "plain":
        raise InputError("a relaxed ground has plain edges; leave out one of edge and relax")
    if not isinstance(source, Piece):
        entry = only_entry(source, column, lattice)
        if entry.parse is not jsonform.no_ground:
            pattern = restitched(parsed(entry), stitch)
            require_workable(pattern.ground, pattern.source)
            saved = projectfile.checked(entry.data) if entry.parse is projectfile.lace_of else {}
            options = StripOptions.of(given, saved and projectfile.strip_options(saved, pattern))
            if options.angle is None and not lattice:
                options = options._replace(angle=angle_named_by(entry.data))
            for note in _notes(pattern, options.edge, options.relax):
                log.info(as_note(note, pattern.source))
            for warning in no_cross_warnings(pattern):
                log.warning(as_warning(warning))
            return LaceRequest(pattern, options, saved)
        with within(entry.place):
            source = read_piece(entry.data)
    others = {"lattice": lattice, "stitch": stitch, "edge": options.edge != "plain"}
    for name, value in (options._asdict() | others).items():
        if value and name not in ("angle", "pin_distance", "wraps"):
            raise InputError(f"a composed piece takes no {name}; change its design")
    return LaceRequest(source, options, {})


def band_maker(lace: StitchedGround, options: StripOptions) -> Callable[[int | None], Band] | None:
    """Return a function from a width to the lace with its edges, or None if the edges are plain."""
    sides = footsides("plain" if (edge := options.edge) == "link" else edge, options.passives)
    if edge != "link" and {side.kind for side in sides} == {"plain"}:
        return None
    pattern = require_lattice(lace, "an edge that is not plain")

    @cache
    def edged(width: int | None) -> Band:
        columns, _ = checked_size(pattern.ground, width, 1)
        if edge != "link":
            return replace(straight_band(pattern.downwards(), columns), sides=sides)
        band = band_of_link(pattern, width)
        for note in band.pattern.notes:
            log.info(as_note(note, pattern.source))
        return band

    return edged


def in_points(lace: StitchedGround, options: StripOptions) -> tuple[int | None, int | None]:
    """Return the width and length in columns and rows, converting any length such as "30mm"."""
    distance = options.distance or USUAL_PIN_DISTANCE
    columns = columns_in(options.width, distance, angle_of(lace, options))
    return columns, rows_in(options.length, distance)


def angle_of(lace: StitchedGround, options: StripOptions) -> float:
    """Return the grid angle in degrees: the option if it is given, or else the lattice's own."""
    return lace.ground.drawing_lattice.angle if options.angle is None else options.angle


def strip_from(
    request: LaceRequest,
    laid_out: Callable[[StitchedGround], StitchLayout] = pricked_layout,
    has_ends: bool = False,
) -> Strip:
    """Work the requested lace into a strip. `laid_out` gives a graph's stitches their positions.

    The strip of a ground is cut off unless it `has_ends`. A piece always has its own.
    """
    if isinstance(lace := request.worked, Piece):
        return strip_of_piece(lace)
    edged, (width, length) = band_maker(lace, request.options), in_points(lace, request.options)
    if not isinstance(lace, Pattern):
        return strip_of_graph(lace, laid_out(lace), width, length, has_ends)
    if edged:
        return strip_of_band(edged(width), length, has_ends)
    return strip_of(lace, width, length, has_ends)


def strip(
    source: Source | Piece,
    *,
    width: int | str | None = None,
    length: int | str | None = None,
    edge: EdgeOption | None = None,
    passives: PassivesOption = None,
    stitch: Stitches = (),
    column: Column = None,
    lattice: str | None = None,
    relax: bool = False,
    pin_distance: float | str | None = None,
    wraps: float | None = None,
    angle: float | None = None,
) -> Strip:
    """Work the one ground in a source, or the whole of a `Piece`, into a `Strip`.

    The strip is about `width` columns wide and `length` rows long. Either may be a length such as
    "30mm", and `pin_distance`, `wraps` and `angle` serve only to convert that.

    `edge` is "plain", "straight", "twisted", "winkie" or "twisted winkie", or "link" for a
    GroundForge link's own sides. An edge comes on top of the width. `passives` is the number of
    passive pairs in a footside. Both take one value, or the left side's and the right side's.
    `stitch` takes settings such as "CTp" or "b2=CTC". With `relax`, a ground is worked as a graph
    is. `column` and `lattice` are as for `read`.

    The result has `pairs`, `work`, `paths`, `braid`, `braid_word` and the gimps' `passes`. Its
    `sites` give each stitch's `position`, `pin`, `part` and `number`.

    >>> piece = strip("torchon", stitch="CT", width=2, length=1)
    >>> piece.pairs, piece.braid_word
    (2, 's1 s0^-1 s2^-1')
    """
    sizes = {"width": width, "length": length, "edge": edge, "passives": passives, "relax": relax}
    grid = {"angle": angle, "pin_distance": pin_distance, "wraps": wraps}
    return strip_from(read_lace(source, column, lattice, stitch, **sizes, **grid))
