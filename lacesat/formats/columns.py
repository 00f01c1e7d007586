"""Heuristics that choose which column of a table holds the grounds, and which their names.

Each cell of the first rows is scored by how surely it holds a ground (`Holds`). A column gets its
cells' median score, and the best column wins. CSV, JSON and Parquet tables all share this.
"""

import re
from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from lacesat.errors import InputError, Message, excerpt, message_of, unknown
from lacesat.formats import groundforge, tile
from lacesat.formats.items import item_entries, item_of
from lacesat.formats.lines import Entry, plain, remembered, set_aside
from lacesat.model.notation import PLAIN_TILE
from lacesat.support.printable import printable

Row = Sequence[str]
SAMPLE_ROWS = 24
"""How many of a table's first rows are looked at to choose its columns."""

GROUND_HEADING = re.compile(r"(?i)(tile|ground|link)s?")
NAME_HEADINGS = ("name", "title", "label")


class Holds(IntEnum):
    """What a cell seems to hold, in rising order of confidence that it is meant as a ground."""

    NOTHING = 0
    BAD_TILE = 1
    PERHAPS = 2
    """Lace that may well be meant as something else: a number such as 22, or a name."""
    NAMES = 3
    """Traditional names such as "torchon", under the heading tile, ground or link."""
    LACE = 4
    LINK = 5


class NoColumnChoice(InputError):
    """More than one column holds grounds, or the one that was asked for is not there."""


class ColumnChoice(NamedTuple):
    """The indices of a table's columns of grounds, names and lattices.

    `holds` is the score of the column of grounds, and `notes` tell the user what was assumed.
    """

    ground: int
    name: int | None
    holds: Holds
    notes: tuple[str, ...]
    lattice: int | None = None


@remembered
def holds(cell: str) -> Holds:
    """Return what one cell seems to hold."""
    if not cell:
        return Holds.NOTHING
    if groundforge.holds_a_ground(cell):
        return Holds.LINK
    text = tile.bare(cell)
    if tile.is_marked(text) or (groundforge.is_link(text) and ";" in text):
        return Holds.LACE
    merit = tile.merit(cell)
    if merit == tile.VALID:
        return Holds.PERHAPS if text.isalnum() else Holds.LACE
    if not merit or not tile.has_rows(text):
        return Holds.NOTHING
    if merit == tile.INVALID:
        return Holds.BAD_TILE
    return Holds.PERHAPS if re.fullmatch(r"[0-9](,[0-9])+", text) else Holds.LACE


def _column_score(heading: str, cells: list[str]) -> Holds:
    """Return the median score of a column's filled cells, raised by a heading such as "tile"."""
    kinds = sorted(holds(cell) for cell in cells if cell)
    median = kinds[len(kinds) // 2] if kinds else Holds.NOTHING
    if GROUND_HEADING.fullmatch(heading) and (any(kinds) or any(map(PLAIN_TILE.fullmatch, cells))):
        is_names = all(tile.name_in(cell) for cell in cells if cell)
        return max(median, Holds.NAMES if is_names else Holds.LACE)
    return median


def _requested_column(column: str | int, headings: Row, width: int) -> int:
    """Return the index of the column that the user named, by heading or by number from 1."""
    wanted = str(column).strip().lower()
    lower = [heading.lower() for heading in headings]
    if wanted in lower:
        return lower.index(wanted)
    if wanted.isascii() and wanted.isdigit() and len(wanted) < 10 and 1 <= int(wanted) <= width:
        return int(wanted) - 1
    choices = [*map(printable, filter(None, headings)), f"or a number from 1 to {width}"]
    raise NoColumnChoice(message_of(unknown("column", column, choices)))


def choose(headings: Row, rows: Sequence[Row], column: str | int | None) -> ColumnChoice | None:
    """Choose a table's columns from sample rows, or return None if none holds grounds.

    `headings` is empty for a table that has none. `column` is the user's own choice, if any. Raise
    NoColumnChoice if that column is missing, or if several hold grounds and none holds links.
    """
    width = max(map(len, [headings, *rows]))
    names = [*(plain(heading).strip() for heading in headings), *[""] * width][:width]
    cells = [[row[i].strip() for row in rows if i < len(row)] for i in range(width)]
    kinds = list(map(_column_score, names, cells))
    notes: tuple[str, ...] = ()
    if column is not None:
        ground = _requested_column(column, names, width)
    elif not (best := max(kinds, default=Holds.NOTHING)):
        return None
    else:
        found = [i for i, kind in enumerate(kinds) if kind >= min(best, Holds.LACE)]
        listed = " and ".join(excerpt(names[i]) if names[i] else str(i + 1) for i in found)
        if found[1:] and best < Holds.LINK:
            raise NoColumnChoice(
                Message(
                    "several_columns",
                    "the columns {columns} each hold grounds; choose one with --column",
                    columns=listed,
                )
            )
        if found[1:]:
            notes = (
                Message(
                    "link_column_read",
                    "the columns {columns} hold grounds; the links are read, or see --column",
                    columns=listed,
                ),
            )
        ground = kinds.index(best)
    lower = [name.lower() for name in names]
    named = [lower.index(word) for word in NAME_HEADINGS if word in lower]
    if not headings:
        named = [i for i in range(min(ground, 2)) if all(map(tile.has_words, cells[i]))]
    name = next((i for i in named if i != ground), None)
    lattice = lower.index("lattice") if "lattice" in lower else None
    return ColumnChoice(ground, name, kinds[ground], notes, lattice)


def cell_text(value: object) -> str:
    """Return a JSON or Parquet value as a cell's text, or "" if it cannot be a ground or name.

    Integers are kept, because a tile of one row, such as 88, may have been stored as a number.
    """
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return str(value) if type(value) in (str, int) else ""


def cell_entries(place: str, cell: str) -> list[Entry]:
    """Return the entries for one cell. A GroundForge link may give several."""
    return item_entries(place, item_of(cell))


def labelled(entry: Entry, row: Row, choice: ColumnChoice) -> Entry:
    """Return the entry with the name and the lattice that its row gives it."""
    name, lattice = (
        row[i].strip() if i is not None and i < len(row) else ""
        for i in (choice.name, choice.lattice)
    )
    return (entry._replace(lattice=lattice) if lattice else entry).named(name)


def row_entries(place: str, row: Row, choice: ColumnChoice, notes: list[str]) -> Iterator[Entry]:
    """Yield the entries of a table's row. If its ground cell is empty, add to `notes` instead."""
    cell = row[choice.ground].strip() if choice.ground < len(row) else ""
    if not cell:
        notes.append(set_aside(", ".join(filter(None, row)), "a row without a ground", place))
    for entry in cell_entries(place, cell) if cell else ():
        yield labelled(entry, row, choice)
