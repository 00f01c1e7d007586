"""Finding the grounds in lines of text. Their start, below any titles, decides their format."""

import logging
from collections.abc import Iterator
from itertools import chain

from lacesat.errors import InputError, as_note, located
from lacesat.formats import inkscape, items, jsonform, lists, page, table
from lacesat.formats.columns import SAMPLE_ROWS
from lacesat.formats.lines import Entry, Lines, LocatedError, other_lattice
from lacesat.model.lattice import SQUARE
from lacesat.model.stitched import StitchedGround


def _document(lines: Lines) -> Iterator[Entry] | None:
    """Return the entries of the gallery, JSON or template that comes next, or None if none does."""
    for ahead, line in enumerate(lines.first(SAMPLE_ROWS)):
        for form in (page, jsonform, inkscape):
            if form.starts(line, lines, ahead):
                titles = [lines.take() for _ in range(ahead)]
                return chain(lists.title_entries(lines, titles), form.entries(lines))
        if not items.is_title(items.item_of(line)):
            break
    return None


def _entries(lines: Lines) -> Iterator[Entry]:
    """Yield the entries of any documents, which end by themselves, and then of a table or list."""
    while document := _document(lines):
        yield from document
    layout = table.layout_of(lines)
    yield from table.entries(lines, layout) if layout else lists.entries(lines)


def text_entries(
    source: Iterator[str], name: str | None, column: str | int | None = None
) -> Iterator[Entry]:
    """Yield an entry for each ground in the lines.

    `name` is what messages call the input, and `column` is the user's choice of a table's column.
    """
    lines = Lines(source, name, column)
    first = lines.peek()
    entry = None
    for entry in _entries(lines):
        if lines.notes:
            entry = entry._replace(notes=(*lines.notes, *entry.notes))
            lines.notes.clear()
        yield entry
    if entry:
        for note in lines.notes:  # no ground is left to carry these
            logging.getLogger("lacesat").info(as_note(note))
    elif first and lines.notes:  # with no ground below it, the first title was meant as one
        yield from items.ground_entries(lines.at(first.number), first.text)


def parsed(entry: Entry) -> StitchedGround:
    """Parse an entry, and give the result the entry's lattice, place, notes and name."""
    try:
        lace = entry.parse(entry.data)
        if entry.lattice:
            own = lace.ground.drawing_lattice.name
            if own not in (SQUARE.name, entry.lattice):
                raise InputError(other_lattice(own, entry.lattice))
            lace = lace.on(entry.lattice)
    except InputError as error:
        raise located(error, "" if isinstance(error, LocatedError) else entry.place) from None
    return lace.with_origin(entry.place, (*entry.notes, *lace.notes), entry.name or lace.name)
