"""Tables in text: CSV, TSV, Markdown and box-drawn, with or without headings.

Commas and semicolons also separate the rows of a tile, so the hard part is to tell a table from a
list of tiles:

    name,tile          5831,-4-7,3158,-7-4
    torchon,5-,-5      5-,-5

Each separator is tried on a sample of the first rows. If that looks like a table, `columns` chooses
the column of grounds, and rows are read until one no longer belongs to it.
"""

import csv
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from lacesat.errors import InputError, excerpt, message_of
from lacesat.formats import columns, groundforge, inkscape, paste, tile
from lacesat.formats.columns import ColumnChoice, Holds, Row
from lacesat.formats.lines import QUOTES, Entry, Line, Lines, unreadable
from lacesat.model.graph import is_links
from lacesat.model.notation import PLAIN_TILE
from lacesat.model.period import MAX_SIDE

_SEPARATORS = "\t│|;,"
_HORIZONTAL_RULE = re.compile(r"\|[-:| ]+\|$|[-:]+(\s*[|+]\s*[-:]+)+$|[─-╿]+$")
_FIRST_COLUMN = ColumnChoice(0, None, Holds.BAD_TILE, ())
_STRAIGHT_QUOTES = str.maketrans(dict.fromkeys(QUOTES, '"'))


class _Record(NamedTuple):
    """A table's row: its first `line`, the number of `lines` that it spans, and its `cells`."""

    line: Line
    lines: int
    cells: list[str]


def _record(lines: Lines, ahead: int, separator: str) -> _Record | None:
    """Return the row that starts `ahead` lines on, without consuming it.

    Return None at the end of the input, or at the first line of an Inkscape template.
    """
    if (line := lines.peek(ahead)) is None:
        return None
    if (below := lines.peek(ahead + 1)) and inkscape.is_cells(below.text):
        return None
    text = line.raw if '"' in line.raw else line.raw.translate(_STRAIGHT_QUOTES)
    size = 1
    if text.count('"') % 2 and re.search(f'(^|[{separator}])"', text):
        rest = [more.raw for i in range(1, MAX_SIDE) if (more := lines.peek(ahead + i))]
        size += next((i for i, more in enumerate(rest, 1) if more.count('"') % 2), 0)
        text = "\n".join([text, *rest[: size - 1]])
        line = line._replace(text=text.strip())
    try:
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        cells = text.split(separator)
    return _Record(line, size, [cell.strip() for cell in cells])


def _is_no_row(record: _Record) -> bool:
    """Return whether a record cannot be a table's row: it has under two cells, or is JSON."""
    return len(record.cells) < 2 or record.line.text.startswith('{"')


def _records(lines: Lines, separator: str) -> Iterator[_Record]:
    """Yield the rows ahead without consuming them, leaving out horizontal rules."""
    ahead = 0
    while (record := _record(lines, ahead, separator)) and not _is_no_row(record):
        ahead += record.lines
        if not _HORIZONTAL_RULE.match(record.line.text):
            yield record


def _is_heading(cells: Row) -> bool:
    """Return whether the cells look like headings: no grounds, or pandas's 0, 1, 2, ..."""
    filled = [cell for cell in cells if cell]
    if filled == list(map(str, range(len(filled)))):
        return True
    if any(groundforge.is_link(cell) or columns.holds(cell) for cell in filled):
        return False
    return not any(re.match(r"[-0-9A-O]+(,|$)", cell) for cell in filled)


def _rejoined(cells: list[str], width: int, column: int) -> list[str]:
    """Return the cells with an unquoted tile, which its commas split, joined up in `column`.

    >>> _rejoined(["torchon", "5-", "-5"], width=2, column=1)
    ['torchon', '5-,-5']
    """
    end = column + len(cells) - width + 1
    return [*cells[:column], ",".join(cells[column:end]), *cells[end:]] if end > column else cells


class _Table(NamedTuple):
    """A table's layout, as found from its first rows. `width` is its number of columns."""

    separator: str
    above: list[_Record]
    """The headings, and any titles."""
    headings: Row
    width: int
    choice: ColumnChoice


def _is_one_tile(line: Line) -> bool:
    """Return whether the whole line is one ground, although it has separators in it."""
    merit, is_mixed = tile.merit(line.text), ";" in line.text and "," in line.text
    return merit == tile.VALID or (merit == tile.SLANTED and not is_mixed)


def _looks_like_table(body: list[_Record], separator: str, has_headings: bool) -> bool:
    """Return whether the rows are a table, and not just mistyped tiles under a title."""
    if all(paste.row_of(record.line) for record in body):
        return False
    first = [record.cells[0] for record in body]
    if body[1:] and first in (list(map(str, range(n, n + len(body)))) for n in (0, 1)):
        return True
    line, cells = body[0].line.text, body[0].cells
    if separator == ";" and is_links(cells[0]):
        return bool(tile.merit(cells[0])) and not tile.merit(line)
    if groundforge.is_link(line) or tile.is_marked(cells[0]):
        return separator not in ",;" or '"' in line or not columns.holds(cells[0])
    return (has_headings or not tile.has_rows(line)) and any(
        tile.has_words(cell) or (tile.has_rows(cell) and "," in cell) for cell in cells
    )


def _body_start(sample: list[_Record]) -> int:
    """Return the index of the first row of data, which follows any titles and headings."""
    start = 0
    for i, (line, _, cells) in enumerate(sample):
        if tile.merit(line.text) == tile.VALID or max(map(columns.holds, cells)) >= Holds.LACE:
            break
        if any(map(columns.GROUND_HEADING.fullmatch, cells)) or (start == i and _is_heading(cells)):
            start = i + 1
    return start


def _detect_table(lines: Lines, separator: str) -> _Table | None:
    """Return the layout of the table that starts here with this separator, or None."""
    sample = list(islice(_records(lines, separator), columns.SAMPLE_ROWS))
    start = _body_start(sample)
    above, body = sample[:start], sample[start:]
    if not body:
        is_empty = any(any(map(columns.GROUND_HEADING.fullmatch, r.cells)) for r in above)
        if is_empty and not lines.peek(start):  # a table of grounds with headings and no rows
            return _Table(separator, above, above[-1].cells, 1, _FIRST_COLUMN)
        return None
    # The headings are the fullest row above the data, and the lowest in a tie. In a box-drawn
    # table they are the first row, because DuckDB prints the columns' types below them.
    rows = [record.cells for record in (above[:1] if separator == "│" else above[::-1])]
    headings = max(rows, key=lambda row: sum(map(bool, row)), default=[])
    if lines.column is None:
        is_named = any(map(columns.GROUND_HEADING.fullmatch, headings))
        if _is_one_tile(body[0].line):
            return None
        if not (is_named or _looks_like_table(body, separator, bool(above))):
            return None
        if groundforge.is_link(body[0].line.text):
            body = [record for record in body if groundforge.is_link(record.line.text)]
    width, rows = len(headings or body[0].cells), [record.cells for record in body]
    if separator == "," and '"' not in body[0].line.text:
        if not headings and all(tile.has_rows(",".join(row[1:])) for row in rows):
            width = 2
        guess = [i for i, name in enumerate(headings) if columns.GROUND_HEADING.fullmatch(name)]
        rows = [_rejoined(row, width, guess[0] if guess else width - 1) for row in rows]
    choice = columns.choose(headings, rows, lines.column)
    if choice is None and separator == "\t" and PLAIN_TILE.fullmatch(rows[0][0]):
        choice = _FIRST_COLUMN  # as `verify` prints them
    return choice and _Table(separator, above, headings, width, choice)


def _is_past_table(record: _Record, table: _Table) -> bool:
    """Return whether the table has ended before this record."""
    line, cells, choice = record.line, record.cells, table.choice
    cell = cells[choice.ground] if len(cells) == table.width else None
    if _is_no_row(record):
        return True
    if choice.holds == Holds.LINK:
        return not groundforge.is_link(line.text) and (cell != "" or _is_one_tile(line))
    return not (cell and columns.holds(cell) >= Holds.PERHAPS) and _is_one_tile(line)


def _entries(lines: Lines, table: _Table) -> Iterator[Entry]:
    """Consume the table, and yield the entries of its rows."""
    choice, start = table.choice, table.above[-1].line.number if table.above else 0
    for line, _, cells in table.above:
        if cells != table.headings and table.separator != "│":
            lines.notes.append(f"{excerpt(line.text.strip(table.separator))} is taken for a title")
    lines.notes += choice.notes
    is_first = True
    while record := _record(lines, 0, table.separator):
        line, cells = record.line, record.cells
        is_row = (
            line.number > start
            and cells != table.headings
            and not _HORIZONTAL_RULE.match(line.text)
        )
        if is_row and not is_first and _is_past_table(record, table):
            return
        for _ in range(record.lines):
            lines.take()
        if not is_row:
            continue
        is_first, place = False, lines.at(line.number)
        if lines.column is None and record.lines == 1 and groundforge.holds_a_ground(line.text):
            links = groundforge.link_entries(place, line.text)  # they may hold bare commas
            yield from (columns.labelled(link, cells, choice) for link in links)
            continue
        if table.separator == "," and '"' not in line.text:
            cells = _rejoined(cells, table.width, choice.ground)
        yield from columns.row_entries(place, cells, choice, lines.notes)


def _skip_with_error(lines: Lines, separator: str, error: InputError) -> Iterator[Entry]:
    """Consume a table whose column cannot be chosen, and yield one entry for the error."""
    yield unreadable(lines.at(lines.take().number), message_of(error))
    while (line := lines.peek()) and separator in line.text:
        lines.take()


def entries(lines: Lines) -> Iterator[Entry] | None:
    """Return the entries of the table that starts at the next line, or None if none does.

    A spreadsheet's `sep=` line, or the border of a box, is consumed and gives no entries.
    """
    line = lines.next
    if re.fullmatch(r'"?sep=.?"?', line.text) or re.fullmatch("[─-╿]+", line.text):
        lines.take()
        return iter(())
    if not lines.is_top and (
        tile.has_rows(line.text) or groundforge.is_link(line.text) or tile.is_marked(line.text)
    ):
        return None
    if groundforge.is_bare_patch(line.text):
        return None
    for separator in (s for s in _SEPARATORS if s in line.raw):
        try:
            table = _detect_table(lines, separator)
        except columns.NoColumnChoice as error:
            return _skip_with_error(lines, separator, error)
        if table:
            return _entries(lines, table)
    return None
