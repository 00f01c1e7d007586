"""Telling what kind of thing is being opened into a project."""

import re
from pathlib import Path
from typing import Any

from lacesat.api.sketching import troubles
from lacesat.api.sources import log
from lacesat.errors import as_note
from lacesat.formats import tile
from lacesat.formats.lines import Entry
from lacesat.formats.projectfile import MAX_TITLE
from lacesat.model.pattern import Pattern
from lacesat.model.stitched import StitchedGround
from lacesat.support import text

_SETS_A_SIZE = re.compile(
    r"""(?i)(^|[\r\n])[ \t]*((width|length)\s*[=:]|["'](width|length)["']\s*=)"""
)


def is_design(source: Any) -> bool:
    """Return whether the source is a file that sets `width` or `length`, even loosely typed."""
    is_file = isinstance(source, str | Path) or hasattr(source, "read")
    return is_file and bool(_SETS_A_SIZE.search(text.head_of(source)))


def is_a_tile_by_chance(entry: Entry, lace: StitchedGround) -> bool:
    """Return whether a ground that is no lace was read from text that was never meant as a tile.

    Nearly every letter and digit is a character of tiles. A tile that is merely unfinished or
    mistyped has several rows, and most of its arcs are right.
    """
    if entry.parse is not tile.read or tile.is_arcs_or_graph(entry.data):
        return False
    wrong = {arc for trouble in troubles(lace) for arc in trouble.arcs}
    arcs = lace.ground.arcs if isinstance(lace, Pattern) else ()
    return "," not in entry.data.strip(", ") or 2 * len(wrong) >= len(arcs)


def cut_title(title: str) -> str:
    """Return as much of a title as a project holds, and say so if that is not all."""
    if title[MAX_TITLE:]:
        log.info(as_note(f"the title is cut to {MAX_TITLE} letters"))
    return title[:MAX_TITLE]
