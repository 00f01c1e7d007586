"""Finding the grounds in lines of text, whatever their format."""

import re
from collections.abc import Iterator
from importlib import import_module

from lacesat.errors import InputError, located
from lacesat.formats import FORMATS, tile
from lacesat.formats.lines import Entry, Lines, LocatedError
from lacesat.model.stitched import StitchedGround

_READERS = [import_module(f"lacesat.formats.{form.module}").entries for form in FORMATS.values()]
_LISTED_TILE = re.compile(r"[-0-9A-O]{2,}(,[-0-9A-O]{2,})+")
"""A tile as lacesat lists it. After the first ground, such a line skips format detection."""


def text_entries(
    source: Iterator[str], name: str | None, column: str | int | None = None
) -> Iterator[Entry]:
    """Yield an entry for each ground in the lines, trying the formats in turn at each line.

    `name` is what messages call the input, and `column` is the user's choice of a table's column.
    """
    lines = Lines(source, name, column)
    while line := lines.peek():
        if not lines.is_top and _LISTED_TILE.fullmatch(line.text):
            found = [Entry(lines.at(lines.take().number), tile.read, line.text)]
        else:
            found = next(taken for read in _READERS if (taken := read(lines)) is not None)
        for entry in found:
            lines.is_top = False
            if lines.notes:
                entry = entry._replace(notes=(*lines.notes, *entry.notes))
                lines.notes.clear()
            yield entry


def parsed(entry: Entry) -> StitchedGround:
    """Parse an entry, and give the result the entry's lattice, place, notes and name."""
    try:
        lace = entry.parse(entry.data)
        lace = lace.on(entry.lattice) if entry.lattice else lace
    except InputError as error:
        raise located(error, "" if isinstance(error, LocatedError) else entry.place) from None
    return lace.with_origin(entry.place, (*entry.notes, *lace.notes), entry.name or lace.name)
