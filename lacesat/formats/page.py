"""Reading the grounds back from a gallery's HTML page, which embeds its cards as JSON."""

import json
from collections.abc import Iterator

from lacesat.formats import columns, items
from lacesat.formats.lines import Entry, Line, Lines, unreadable

_GENERATOR_TAG = '<meta name="generator" content="lacesat gallery, format 1">'
_START, _END = '<script type="application/json" id="grounds">', "</script>"


def entries(lines: Lines) -> Iterator[Entry]:
    """Consume the page, and yield the entries of the cards in its script element of data."""
    is_data = False
    while lines.peek() and (line := lines.take()).text != "</html>":
        if is_data := is_data or line.text.startswith(_START):
            place, is_data = lines.at(line.number), not line.text.endswith(_END)
            text = line.text.removeprefix(_START).removesuffix(_END).strip("[],")
            try:
                cards = [(card["link"] or card["ground"], card) for card in json.loads(f"[{text}]")]
            except (ValueError, LookupError, TypeError, RecursionError):
                yield unreadable(place, "the gallery's data is damaged")
                continue
            for cell, card in cards:
                for entry in items.ground_entries(place, str(cell)):
                    named = entry.named(columns.cell_text(card.get("name")))
                    yield named.on(columns.cell_text(card.get("lattice")))


def starts(line: Line, lines: Lines, ahead: int) -> bool:
    """Return whether a gallery starts at a line, which is so many lines `ahead`."""
    if line.text.lower() != "<!doctype html>":
        return False
    return any(below.text == _GENERATOR_TAG for below in lines.first(ahead + 8))
