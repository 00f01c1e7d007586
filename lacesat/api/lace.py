"""The public functions for working a ground or a piece."""

from collections.abc import Callable, Iterable
from functools import cache

from lacesat.api.sources import Column, Source, log, only_entry
from lacesat.errors import InputError, located, unknown
from lacesat.formats import groundforge, jsonform
from lacesat.formats.piecefile import read_piece
from lacesat.formats.reader import parsed
from lacesat.formats.sides import band_of_link
from lacesat.lace.pieces.piece import Piece, strip_of_piece
from lacesat.lace.strips.edges import Band, straight_band
from lacesat.lace.strips.relaxed import graph_of, pricked_layout, strip_of_graph
from lacesat.lace.strips.strip import Strip, checked_size, downwards, strip_of, strip_of_band
from lacesat.model.graph import Graph, on_lattice
from lacesat.model.pattern import DEFAULT_STITCH, Pattern
from lacesat.model.verify import drift, require_workable

EDGES = ("plain", "straight", "link")
Stitches = str | Iterable[str]


def _notes(pattern: Pattern | Graph, edge: str, relax: bool) -> list[str]:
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
    edge: str,
    relax: bool,
    **sizes: object,
) -> Pattern | Graph | Piece:
    """The one workable pattern of a source, or its piece, which takes none of the other options."""
    if relax and edge != "plain":
        raise InputError("a relaxed ground has plain edges; leave out one of edge and relax")
    if not isinstance(source, Piece):
        entry = only_entry(source, column, lattice)
        if entry.parse is not jsonform.no_ground:
            pattern = parsed(entry).with_stitches(
                *([stitch] if isinstance(stitch, str) else stitch)
            )
            require_workable(pattern.ground, pattern.source)
            for note in _notes(pattern, edge, relax):
                log.info("note: %s", located(note, pattern.source))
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


def edging(lace: Pattern | Graph, edge: str, passives: int) -> Callable[[int | None], Band] | None:
    """What gives the pattern its edges at a width, or None for a plain edge."""
    if edge not in EDGES:
        raise unknown("edge", edge, EDGES)
    if passives and edge != "straight":
        raise InputError("passives need a straight edge")
    if edge == "plain":
        return None
    pattern = on_lattice(lace, f"the edge {edge}")

    @cache
    def edged(width: int | None) -> Band:
        columns, _ = checked_size(pattern.ground, width, 1)
        if edge == "straight":
            return straight_band(downwards(pattern), columns, passives)
        band = band_of_link(pattern, width)
        for note in band.pattern.notes:
            log.info("note: %s", located(note, pattern.source))
        return band

    return edged


def strip(
    source: Source | Piece,
    *,
    width: int | None = None,
    length: int | None = None,
    edge: str = "plain",
    passives: int = 0,
    stitch: Stitches = (),
    column: Column = None,
    lattice: str | None = None,
    relax: bool = False,
) -> Strip:
    """A strip of about `width` columns and of `length` rows, or the whole of a composed piece.

    An `edge` that is "straight" or the "link"'s own comes on top of the width. With `relax`, a
    ground leaves its lattice, and is worked as a graph is.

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
    if isinstance(lace, Graph):
        return strip_of_graph(lace, pricked_layout(lace), width, length)
    return strip_of_band(edged(width), length) if edged else strip_of(lace, width, length)
