"""The public functions for working a ground or a piece."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache

from lacesat.api.sources import Column, Source, log, only_entry
from lacesat.api.stitching import restitched, unjoined
from lacesat.errors import InputError, located
from lacesat.formats import groundforge, jsonform
from lacesat.formats.piecefile import read_piece
from lacesat.formats.reader import parsed
from lacesat.formats.sides import band_of_link
from lacesat.lace.pieces.piece import Piece
from lacesat.lace.pieces.working import strip_of_piece
from lacesat.lace.strips.cutting import strip_of, strip_of_band
from lacesat.lace.strips.edges import Band, straight_band
from lacesat.lace.strips.footsides import Edge, Passives, footsides
from lacesat.lace.strips.measures import (
    USUAL_PIN_DISTANCE,
    Length,
    columns_in,
    pin_distance_of,
    rows_in,
)
from lacesat.lace.strips.relaxed import graph_of, pricked_layout, strip_of_graph
from lacesat.lace.strips.strip import Strip, checked_size, downwards
from lacesat.model.graph import Graph, on_lattice
from lacesat.model.lattice import LATTICES, SQUARE
from lacesat.model.pattern import DEFAULT_STITCH, Pattern
from lacesat.model.verify import drift, require_workable

Stitches = str | Iterable[str]


def _notes(pattern: Pattern | Graph, edge: Edge, relax: bool) -> list[str]:
    """Those of the reader, and what else a lacemaker may not expect."""
    notes = [
        note for note in pattern.notes if edge != "link" or groundforge.ONLY_GROUND not in note
    ]
    if isinstance(pattern, Graph):
        return notes
    if (sideways := drift(pattern.ground)) and edge == "plain" and not relax:
        way = "right" if sideways > 0 else "left"
        notes.append(f"the pairs drift to the {way} (not conserved), so it is worked on the slant")
    if pattern.link and not pattern.stitch:
        notes.append(
            f"the link names no stitch, so this is our default, {DEFAULT_STITCH}; "
            f"GroundForge shows {groundforge.THEIR_STITCH}"
        )
    return notes


def read_lace(
    source: Source | Piece,
    column: Column,
    lattice: str | None,
    stitch: Stitches,
    edge: Edge,
    relax: bool,
    **sizes: object,
) -> Pattern | Graph | Piece:
    """The one workable pattern of a source, or its piece, which takes none of the other options."""
    if relax and edge != "plain":
        raise InputError("a relaxed ground has plain edges; leave out one of edge and relax")
    if not isinstance(source, Piece):
        entry = only_entry(source, column, lattice)
        if entry.parse is not jsonform.no_ground:
            pattern = restitched(parsed(entry), stitch)
            require_workable(pattern.ground, pattern.source)
            for note in _notes(pattern, edge, relax):
                log.info("note: %s", located(note, pattern.source))
            for warning in unjoined(pattern):
                log.warning("warning: %s", warning)
            return graph_of(pattern) if relax else pattern
        try:
            source = read_piece(entry.data)
        except InputError as error:
            raise located(error, entry.place) from None
    for name, value in (
        sizes | {"lattice": lattice, "stitch": stitch, "edge": edge != "plain", "relax": relax}
    ).items():
        if value:
            raise InputError(f"a composed piece takes no {name}; change its design")
    return source


def edging(
    lace: Pattern | Graph, edge: Edge, passives: Passives
) -> Callable[[int | None], Band] | None:
    """What gives the pattern its edges at a width, or None for plain ones."""
    sides = footsides("plain" if edge == "link" else edge, passives)
    if edge != "link" and {side.kind for side in sides} == {"plain"}:
        return None
    pattern = on_lattice(lace, "an edge that is not plain")

    @cache
    def edged(width: int | None) -> Band:
        columns, _ = checked_size(pattern.ground, width, 1)
        if edge != "link":
            return replace(straight_band(downwards(pattern), columns), sides=sides)
        band = band_of_link(pattern, width)
        for note in band.pattern.notes:
            log.info("note: %s", located(note, pattern.source))
        return band

    return edged


def in_points(
    lace: Pattern | Graph,
    width: Length,
    length: Length,
    distance: float | None,
    angle: float | None,
) -> tuple[int | None, int | None]:
    """The columns and rows, where those were given as lengths on the pricking."""
    lattice = SQUARE if isinstance(lace, Graph) else LATTICES[lace.ground.lattice]
    distance, angle = distance or USUAL_PIN_DISTANCE, lattice.angle if angle is None else angle
    return columns_in(width, distance, angle), rows_in(length, distance)


def strip(
    source: Source | Piece,
    *,
    width: int | str | None = None,
    length: int | str | None = None,
    edge: Edge = "plain",
    passives: Passives = None,
    stitch: Stitches = (),
    column: Column = None,
    lattice: str | None = None,
    relax: bool = False,
    pin_distance: float | str | None = None,
    wraps: float | None = None,
    angle: float | None = None,
) -> Strip:
    """A strip of about `width` columns and of `length` rows, or the whole of a composed piece.

    A footside, or the "link"'s own edge, comes on top of the width. `edge` and `passives` take one
    value, or the left side's and the right side's. With `relax`, a ground is worked as a graph is.
    The last three serve only to turn a width or length such as "30mm" into points.

    >>> piece = strip("torchon", stitch="CT", width=2, length=1)
    >>> piece.pairs, piece.braid_word
    (2, 's1 s0^-1 s2^-1')
    """
    lace = read_lace(
        source, column, lattice, stitch, edge, relax, width=width, length=length, passives=passives
    )
    if isinstance(lace, Piece):
        return strip_of_piece(lace)
    edged = edging(lace, edge, passives)
    width, length = in_points(lace, width, length, pin_distance_of(pin_distance, wraps), angle)
    if isinstance(lace, Graph):
        return strip_of_graph(lace, pricked_layout(lace), width, length)
    return strip_of_band(edged(width), length) if edged else strip_of(lace, width, length)
