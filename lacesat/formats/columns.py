"""Which column of a table holds the grounds. CSV, JSON records and Parquet all share this.

It is the column that the user chose, or the one headed tile, ground or link, or the only one that
has any grounds. Names, and tiles that are numbers such as 22, never choose a column.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from lacesat.errors import InputError, Message, excerpt, unknown
from lacesat.formats import clues, groundforge, items, tile
from lacesat.formats.lines import Entry, plain, set_aside, two_readings, unreadable
from lacesat.support.printable import printable

Row = Sequence[str]
SAMPLE_ROWS = 24
"""How many of a table's first rows are looked at to choose its columns."""

_GROUND_HEADING = re.compile(r"(?i)\s*(tile|ground|link)s?\s*")
_NAME_HEADINGS = ("name", "title", "label")


class Columns(NamedTuple):
    """The indices of a table's columns of grounds, names and lattices."""

    ground: int
    name: int | None
    lattice: int | None
    rivals: list[int]
    """The columns in which a ground would have made the choice unclear."""
    is_chosen: bool
    """Whether the user chose the column of grounds."""


def is_ground_heading(cell: str) -> bool:
    """Return whether a cell says tile, ground or link."""
    return bool(_GROUND_HEADING.fullmatch(plain(cell)))


def is_sure(cell: str) -> bool:
    """Return whether a cell can only be meant as a ground, unlike a name, "22", "1 8" or "4,4"."""
    text = tile.bare(cell)
    if tile.is_arcs_or_graph(text):
        return tile.is_readable(cell)
    if items.is_link_arcs_or_graph(cell):  # a link to another site is no ground
        return groundforge.holds_a_ground(cell) or "//" not in cell
    if not re.search(r"[,;\s]", text) or tile.name_in(text) or re.fullmatch(r"\d+ +\d+", text):
        return False
    may_be_chance = "," not in text or re.fullmatch(r"\d+,\d+", text)
    return tile.is_valid(cell) if may_be_chance else tile.is_lace(cell)


def is_name(cell: str) -> bool:
    """Return whether a cell has the name of a traditional ground."""
    return bool(tile.name_in(tile.bare(cell)))


def cell_at(row: Row, column: int | None) -> str:
    """Return a row's cell, or "" if it has no such column."""
    return row[column].strip() if column is not None and column < len(row) else ""


def _chosen_column(column: str | int, headings: list[str], width: int) -> int:
    """Return the index of the column that the user named, by heading or by number from 1."""
    wanted = str(column).strip().lower()
    if wanted in headings:
        return headings.index(wanted)
    if re.fullmatch("[0-9]{1,9}", wanted) and 1 <= int(wanted) <= width:
        return int(wanted) - 1
    choices = [*map(printable, filter(None, headings)), f"or a number from 1 to {width}"]
    raise unknown("column", column, choices)


def _only_column(among: list[int], headings: list[str], rows: Sequence[Row]) -> int:
    """Return the one of some columns that has grounds."""
    found = [i for i in among if any(is_sure(cell_at(row, i)) for row in rows)]
    if not found:
        raise InputError('no column or key holds a ground; call the one that does "tile"')
    if found[1:]:
        listed = (excerpt(cell_at(headings, i) or str(i + 1)) for i in found)
        message = "the columns {columns} each hold grounds; choose one with --column"
        if not headings:  # then the table may be a list with two grounds on a line
            message += f", or to keep them all {items.FORM}"
        raise InputError(Message("several_columns", message, columns=" and ".join(listed)))
    return found[0]


def choose(headings: Row, rows: Sequence[Row], column: str | int | None) -> Columns:
    """Choose a table's columns from its first rows, or raise InputError.

    `headings` is empty for a table that has none. `column` is the user's own choice, if any.
    """
    width = max(map(len, [headings, *rows]))
    headings = [plain(heading).strip().lower() for heading in headings]
    if column is None:
        headed = [i for i, heading in enumerate(headings) if is_ground_heading(heading)]
        among = headed or list(range(width))
        ground = headed[0] if len(headed) == 1 else _only_column(among, headings, rows)
    else:
        among = []
        ground = _chosen_column(column, headings, width)
    named = [headings.index(word) for word in _NAME_HEADINGS if word in headings]
    if not headings and ground:
        named = [ground - 1]
    return Columns(
        ground,
        name=next((i for i in named if i != ground), None),
        lattice=headings.index("lattice") if "lattice" in headings else None,
        rivals=[i for i in among if i != ground],
        is_chosen=column is not None,
    )


def cell_text(value: object) -> str:
    """Return a JSON or Parquet value as a cell's text. A tile such as 88 may be a number there."""
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return "" if value is None else str(value)


def _passed_over(row: Row, columns: Columns) -> list[str]:
    """Return what else in a row could be its ground, and would be lost."""
    cell = cell_at(row, columns.ground)
    if len(row) <= columns.ground and clues.ground_in(",".join(row)):  # a line of a list
        return [",".join(row)]
    if columns.is_chosen:
        return []
    if not cell:
        return [other for other in row if clues.sure_ground_in(other) or is_name(other)]
    if is_name(cell):  # which may only be what the user calls a tile of their own
        return list(filter(is_sure, row))
    return [row[i] for i in columns.rivals if is_sure(cell_at(row, i))]


def row_entries(place: str, row: Row, columns: Columns, notes: list[str]) -> list[Entry]:
    """Return the entries of a table's row. If it has no ground anywhere, add to `notes` instead."""
    cell = cell_at(row, columns.ground)
    others = _passed_over(row, columns)
    if others:
        advice = "keep the grounds in one column, or choose one with --column"
        fault = two_readings(others[0], "the row's ground", "another cell", advice)
        return [unreadable(place, fault)]
    if not cell:
        notes.append(set_aside(", ".join(filter(None, row)), "a row without a ground", place))
        return []
    return [
        entry.named(cell_at(row, columns.name)).on(cell_at(row, columns.lattice))
        for entry in items.ground_entries(place, cell)
    ]
