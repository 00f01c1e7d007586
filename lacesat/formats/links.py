"""A graph on one line: `links1:1,3,0,2`. In a table's cell, `tile.read` reads it."""

import re

from lacesat.formats import tile
from lacesat.formats.lines import Entry, Lines
from lacesat.model.graph import is_links, text_of
from lacesat.model.stitched import StitchedGround
from lacesat.model.verify import require_workable
from lacesat.structure.embedding import links_of
from lacesat.structure.family import least_links

_FURTHER_CELL = re.compile(r"""["'][,;\t|]|[\t|]|[,;]\s*[^\W\d]""")


def write(pattern: StitchedGround) -> str:
    """Return the canonical line for the pattern's family, which is the one that `graphs` lists."""
    require_workable(pattern.ground)
    return text_of(least_links(links_of(pattern.ground)))


def entries(lines: Lines) -> list[Entry] | None:
    """Consume the next line and return its entry if it is a graph, or else return None.

    Before the first ground, a line with further cells after the graph is left to the table reader.
    """
    text = tile.bare(lines.next.text)
    if not is_links(text) or (lines.is_top and _FURTHER_CELL.search(text)):
        return None
    return [Entry(lines.at(lines.take().number), tile.read, text)]
