"""Reading the grounds back from a gallery's HTML page, which embeds its cards as JSON."""

import json
from collections.abc import Iterator

from lacesat.formats import columns
from lacesat.formats.lines import Entry, Lines, unreadable

_GENERATOR_TAG = '<meta name="generator" content="lacesat gallery, format 1">'
_START, _END = '<script type="application/json" id="grounds">', "</script>"


def _cards(lines: Lines) -> Iterator[Entry]:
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
                for entry in columns.cell_entries(place, str(cell)):
                    named = entry.named(columns.cell_text(card.get("name")))
                    yield named._replace(lattice=card.get("lattice"))


def entries(lines: Lines) -> Iterator[Entry] | None:
    """Return the entries of the gallery that starts at the next line, or None if none does."""
    if lines.next.text.lower() != "<!doctype html>":
        return None
    is_ours = any((line := lines.peek(i)) and line.text == _GENERATOR_TAG for i in range(8))
    return _cards(lines) if is_ours else None
