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
    """The line that `graphs` lists for its family."""
    require_workable(pattern.ground)
    return text_of(least_links(links_of(pattern.ground)))


def entries(lines: Lines) -> list[Entry] | None:
    """A line that has more cells than the graph is left to the reader of tables."""
    text = tile.bare(lines.next.text)
    if not is_links(text) or (lines.is_top and _FURTHER_CELL.search(text)):
        return None
    return [Entry(lines.at(lines.take().number), tile.read, text)]
