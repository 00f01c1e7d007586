"""A gallery's page, read back. It holds its cards as JSON, one a line."""

import json
from collections.abc import Iterator

from lacesat.formats import columns
from lacesat.formats.lines import Entry, Lines, unreadable

_MARK = '<meta name="generator" content="lacesat gallery, format 1">'
_START, _END = '<script type="application/json" id="grounds">', "</script>"


def _cards(lines: Lines) -> Iterator[Entry]:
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
                    yield entry._replace(
                        name=columns.cell_text(card.get("name")), lattice=card.get("lattice")
                    )


def entries(lines: Lines) -> Iterator[Entry] | None:
    if lines.next.text.lower() != "<!doctype html>":
        return None
    is_ours = any((line := lines.peek(i)) and line.text == _MARK for i in range(8))
    return _cards(lines) if is_ours else None
