"""Tables in text, read by `csv`. Their cells are parted by tabs, bars, semicolons or commas.

Commas and semicolons also part the rows of a tile. So a text is a table only if it has headings, or
a whole ground in one cell of a longer line:

    name,tile            torchon;5-,-5          but a list:  5831,-4-7,3158,-7-4
    torchon,"5-,-5"      cloth;8,1                           5-,-5
"""

import csv
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from lacesat.errors import InputError, excerpt, located, message_of
from lacesat.formats import clues, columns, items, lists, tile
from lacesat.formats.columns import SAMPLE_ROWS, Columns
from lacesat.formats.lines import COMMENT, Entry, Line, Lines, plain, unreadable

MAX_COLUMNS = 16_384
"""The most cells in a row, as in Excel."""

_SEPARATORS = "\t|;,"
_RULED = re.compile(r"[-:+| ]*\|[-:+| ]*")
"""The line below a Markdown table's headings."""
_ONE_ROW = re.compile(r"(?i)(?:.*\b(?:tile|patch|m)=)?([-0-9A-Z]+)")
"""A tile of one row, alone or at a link's end. A longer one that is cut at its commas looks so."""
_ADVICE = 'put the ground in quotes, below a heading "tile", and put "# " before a title'
_CURLY_QUOTES = str.maketrans(dict.fromkeys("“”„", '"'))


class Layout(NamedTuple):
    """A table's separator, its first line, its headings if it has any, and its number of cells."""

    separator: str
    first: Line
    headings: list[str]
    width: int


def _rows(lines: Iterator[Line], separator: str) -> Iterator[tuple[Line, list[str]]]:
    """Yield the first line and the cells of each row. A cell in quotes may span lines."""
    spanned: list[Line] = []

    def texts() -> Iterator[str]:
        for line in lines:
            spanned.append(line)
            yield (line.raw if '"' in line.raw else line.raw.translate(_CURLY_QUOTES)) + "\n"

    for cells in csv.reader(texts(), delimiter=separator, skipinitialspace=True):
        if len(cells) > MAX_COLUMNS:
            raise csv.Error(f"a row is past the limit of {MAX_COLUMNS:,} cells")
        if spanned[1:] and sum(line.raw.count('"') for line in spanned) % 2:
            raise csv.Error(f"the quote in line {spanned[0].number} is never closed")
        yield spanned[0], [cell if "\n" in cell else cell.strip() for cell in cells]
        spanned.clear()


def _cells(line: Line, separator: str) -> list[str]:
    """Return the cells of one line, or none if it cannot be a row."""
    try:
        return next(_rows(iter([line]), separator))[1]
    except csv.Error:
        return []


def _headed_layout(line: Line, column: str | int | None) -> Layout | None:
    """Return the layout, if a line has several cells and one heads the column of grounds."""
    for separator in _SEPARATORS:
        cells = _cells(line, separator)
        filled = [cell.lower() for cell in cells if cell]
        is_headed = any(map(columns.is_ground_heading, filled)) or str(column).lower() in filled
        is_data = any(map(columns.is_sure, cells)) or any(map(str.isdigit, filled))
        if filled[1:] and is_headed and not is_data:
            return Layout(separator, line, cells, len(cells))
    return None


def _row_layout(line: Line, above: list[Line], is_forced: bool) -> Layout | None:
    """Return the layout, if a line is a table's first row. Its headings may be in those above."""
    for separator in _SEPARATORS:
        cells = _cells(line, separator)
        if sum(map(bool, cells)) < 2:
            continue
        if any(map(columns.is_sure, cells)) or (is_forced and clues.ground_in(line.text)):
            for other in reversed(above):
                headings = _cells(other, separator)
                if len(headings) == len(cells) and headings[-1] and not clues.ground_in(other.text):
                    return Layout(separator, other, headings, len(cells))
            if separator != "," or is_forced or '"' in plain(line.text):  # "1 8,1" is no table
                return Layout(separator, line, [], len(cells))
    return None


def layout_of(lines: Lines) -> Layout | None:
    """Return the layout of the table that the lines are, or None if they are a list."""
    headed = None
    above: list[Line] = []
    # --column says that a file is a table. An argument such as 8,1 has no name, and stays a tile.
    is_forced = lines.column is not None and bool(lines.name)
    for line in lines.first(SAMPLE_ROWS):
        if headed and clues.ground_in(line.text):
            break
        headed = _headed_layout(line, lines.column) or headed
        if not headed:
            item = items.item_of(line)
            is_ground = columns.is_sure(item.ground) or tile.is_valid(item.ground)
            if (is_ground or item.is_from_verify) and not is_forced:
                return None
            layout = _row_layout(line, above, is_forced)
            if layout:
                return layout
        if not _RULED.fullmatch(line.text):
            above.append(line)
    return headed


def _may_be_cut(line: Line, cells: list[str], layout: Layout, choice: Columns) -> bool:
    """Return whether a row's separators may have cut through its ground."""
    cell = columns.cell_at(cells, choice.ground)
    if not cell or columns.is_name(cell):
        return False
    after = columns.cell_at(cells, choice.ground + 1)
    if layout.separator == ";" and after.lower().startswith(("bricks", "checker")):
        return True  # "a;5-,-5;bricks" has a patch
    one_row = _ONE_ROW.fullmatch(tile.bare(cell))
    is_quoted = f'"{plain(cell)}"' in plain(line.text)
    if not (layout.headings or choice.is_chosen):  # "b;22;66" or "a,?tile=8,1": the width is unsure
        return bool(one_row) or (layout.separator == "," and not is_quoted)
    if not one_row or is_quoted or layout.separator not in ",;":
        return False  # "a;8,1" is whole
    # Under "name,tile", "a,2,," is too wide, "8,1" leaves the invalid 1, and "22,66" is one tile.
    is_other_width = len(cells) != layout.width
    return is_other_width or not tile.is_valid(one_row[1]) or tile.is_valid(line.text)


def _swallows_a_ground(cell: str, separator: str) -> bool:
    """Return whether a cell spans lines and has a ground, as when ditto marks pair as quotes."""
    if "\n" not in cell:
        return False
    inner_cells = cell.replace("\n", separator).split(separator) if separator in cell else []
    return bool(clues.sure_ground_in(cell)) or any(map(tile.is_lace, inner_cells))


def _entries(lines: Lines, layout: Layout) -> Iterator[Entry]:
    rows = (
        (line, cells)
        for line, cells in _rows(lines.take_all(), layout.separator)
        if any(cells) and cells != layout.headings and not _RULED.fullmatch(line.text)
    )
    sample = list(islice(rows, SAMPLE_ROWS))
    try:
        choice = columns.choose(layout.headings, [cells for _, cells in sample], lines.column)
    except InputError as error:
        yield unreadable(lines.at(layout.first.number), message_of(error))
        return
    for line, cells in chain(sample, rows):
        place = lines.at(line.number)
        cell = columns.cell_at(cells, choice.ground)
        others = cells[: choice.ground] + cells[choice.ground + 1 :]
        if any(_swallows_a_ground(other, layout.separator) for other in others):
            fault = "a cell in quotes spans lines, and has a ground in it"
            yield unreadable(place, f'{fault}; write out any ditto mark ("), or join the lines')
        elif COMMENT.match(line.text) and not (columns.is_sure(cell) or tile.is_lace(cell)):
            continue  # with a ground in its place, it is a row whose name begins with #
        elif any(cells[layout.width :]):  # as "8,1,2" has under "tile,pairs"
            fault = f"the row has {len(cells)} cells, and the table's first has {layout.width}"
            yield unreadable(place, f"{fault}; {_ADVICE}")
        elif _may_be_cut(line, cells, layout, choice):
            yield unreadable(place, f"{excerpt(cell)} may be only part of a ground; {_ADVICE}")
        else:
            yield from columns.row_entries(place, cells, choice, lines.notes)


def entries(lines: Lines, layout: Layout) -> Iterator[Entry]:
    """Consume all the lines as a table with this layout, and yield its entries."""
    titles = []
    while lines.peek() != layout.first:
        titles.append(lines.take())
    yield from lists.title_entries(lines, titles)
    try:
        yield from _entries(lines, layout)
    except csv.Error as error:
        raise located(f"the table cannot be read: {error}", lines.name or "") from None
