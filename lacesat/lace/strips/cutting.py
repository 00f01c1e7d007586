"""Cutting a strip from a ground on a lattice.

At each stitch, join the left incoming arc to the left outgoing one, and likewise on the right. The
ground then splits into paths that touch but never cross, one for each pair. A strip takes some
neighbouring paths, so no pair is added or cut off however long it grows.
"""

from lacesat.lace.strips.band import Band
from lacesat.lace.strips.ends import strip_with_ends
from lacesat.lace.strips.footside_work import with_footsides
from lacesat.lace.strips.pillow import Pillow
from lacesat.lace.strips.strip import Strip, checked_size
from lacesat.lace.strips.web import Web, with_edge_pins
from lacesat.model.arc import Arc
from lacesat.model.faces import meetings
from lacesat.model.pattern import Pattern
from lacesat.structure.embedding import circuits, pairs
from lacesat.structure.stitch_layout import lattice_layout


def _web(pattern: Pattern, count: int, first: Arc, length: int) -> Web:
    """Return the paths of `count` neighbouring pairs, the leftmost of which uses arc `first`."""
    ground = pattern.ground
    is_right = meetings(ground.period, ground.arcs)[first.start].left_out != first
    side = 2 * ground.vertices.index(first.start) + is_right
    return Pillow(lattice_layout(ground), count, side).web(length, pattern.words)


def strip_of(pattern: Pattern, width: int | None, length: int | None, has_ends: bool) -> Strip:
    """Return a strip of a workable ground, with plain edges.

    It has as many pairs as `width` columns hold, and at least two. The left edge follows the
    circuit (a pair's path round the repeat) that moves sideways least. None means a default size.
    If it `has_ends`, they lie beyond its rows.
    """
    pattern = pattern.downwards()
    ground = pattern.ground
    width, length = checked_size(ground, width, length)
    straightest = min(circuits(ground), key=lambda c: sum(abs(arc.dx) for arc in c.arcs))
    count = max(2, -(-width * pairs(ground) // ground.period.columns))  # rounded up
    web = with_edge_pins(_web(pattern, count, straightest.arcs[0], length))
    slant = sum(arc.dx for arc in straightest.arcs) / sum(arc.dy for arc in straightest.arcs)
    return strip_with_ends(web, pattern, has_ends, slant=slant)


def strip_of_band(band: Band, length: int | None, has_ends: bool) -> Strip:
    """Return a strip of all the band's pairs, `length` rows long, with its footsides if any.

    If it `has_ends`, they lie beyond those rows.
    """
    ground = band.pattern.ground
    _, length = checked_size(ground, ground.period.columns, length)
    leftmost = meetings(ground.period, ground.arcs)[min(ground.vertices)].left_out
    web = _web(band.pattern, pairs(ground), leftmost, length)
    if band.sides:
        web = with_footsides(web, band.sides, ground.drawing_lattice.spacing)
    return strip_with_ends(web, band.pattern, has_ends, band=band)
