"""Giving a pattern the stitches that a user names, with notes on what may surprise."""

from collections.abc import Iterable
from dataclasses import replace

from lacesat.formats import groundforge
from lacesat.model.pattern import Pattern
from lacesat.model.point_names import named_point, point_name
from lacesat.model.stitch_words import stitch_settings
from lacesat.model.stitched import StitchedGround


def no_cross_warnings(pattern: StitchedGround) -> list[str]:
    """Return a warning for each stitch word that has no cross, up to three of them."""
    words = sorted({word for word in pattern.words if "C" not in word})
    return [f"the stitch {word} has no cross, so its pairs are not joined" for word in words[:3]]


def restitched(pattern: StitchedGround, stitch: str | Iterable[str]) -> StitchedGround:
    """Apply stitch settings such as "CTp" or "b2=CTC" to a pattern.

    If it came from a link in which GroundForge names a point differently, a note says so.
    """
    settings = [stitch] if isinstance(stitch, str) else list(stitch)
    pattern, notes = pattern.with_stitches(*settings), []
    if isinstance(pattern, Pattern) and pattern.link:
        margin = groundforge.margin_of(groundforge.fields_of(pattern.link))
        for x, y in filter(None, map(named_point, stitch_settings(settings)[1] if margin else ())):
            notes.append(
                f"our {point_name((x, y))} is GroundForge's {point_name((x + margin, y))}, "
                "whose letters count the footside's columns too"
            )
    return replace(pattern, notes=(*pattern.notes, *notes))
