"""Finding the grounds in lines of text, whatever their format."""

import logging
import re
from collections.abc import Iterator
from importlib import import_module

from lacesat.errors import InputError, as_note, located
from lacesat.formats import FORMATS, tile
from lacesat.formats.lines import Entry, Lines, LocatedError
from lacesat.model.stitched import StitchedGround

_MODULES = [import_module(f"lacesat.formats.{form.module}") for form in FORMATS.values()]
_READERS = [module.entries for module in _MODULES if hasattr(module, "entries")]
_LISTED = re.compile(
    r"([-0-9A-O]{2,}+(?:,[-0-9A-O]{2,}+)++|links1:[0-9,]+|arcs1:[-0-9x:,/]+)(?:\tvalid)?"
)
"""A ground as lacesat lists or verifies it. After the first ground, it skips format detection."""


def text_entries(
    source: Iterator[str], name: str | None, column: str | int | None = None
) -> Iterator[Entry]:
    """Yield an entry for each ground in the lines, trying the formats in turn at each line.

    `name` is what messages call the input, and `column` is the user's choice of a table's column.
    """
    lines = Lines(source, name, column)
    while line := lines.peek():
        if not lines.is_top and (listed := _LISTED.fullmatch(line.text)):
            found = [Entry(lines.at(lines.take().number), tile.read, listed[1])]
        else:
            found = next(taken for read in _READERS if (taken := read(lines)) is not None)
        for entry in found:
            lines.is_top = False
            if lines.notes:
                entry = entry._replace(notes=(*lines.notes, *entry.notes))
                lines.notes.clear()
            yield entry
    for note in lines.notes if not lines.is_top else ():  # no ground is left to carry these
        logging.getLogger("lacesat").info(as_note(note))


def parsed(entry: Entry) -> StitchedGround:
    """Parse an entry, and give the result the entry's lattice, place, notes and name."""
    try:
        lace = entry.parse(entry.data)
        lace = lace.on(entry.lattice) if entry.lattice else lace
    except InputError as error:
        raise located(error, "" if isinstance(error, LocatedError) else entry.place) from None
    return lace.with_origin(entry.place, (*entry.notes, *lace.notes), entry.name or lace.name)
