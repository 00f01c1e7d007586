"""Tables in text: CSV, TSV and Markdown, with or without headings."""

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
_RULE = re.compile(r"\|[-:| ]+\|$|[-:]+(\s*[|+]\s*[-:]+)+$|[─-╿]+$")
_FIRST = ColumnChoice(0, None, Holds.BAD_TILE, ())
_STRAIGHT_QUOTES = str.maketrans(dict.fromkeys(QUOTES, '"'))


class _Record(NamedTuple):
    """A row of a table. A cell in quotes can make it several lines long."""

    line: Line
    lines: int
    cells: list[str]


def _record(lines: Lines, ahead: int, separator: str) -> _Record | None:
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
    return len(record.cells) < 2 or record.line.text.startswith('{"')


def _records(lines: Lines, separator: str) -> Iterator[_Record]:
    ahead = 0
    while (record := _record(lines, ahead, separator)) and not _is_no_row(record):
        ahead += record.lines
        if not _RULE.match(record.line.text):
            yield record


def _is_heading(cells: Row) -> bool:
    """pandas numbers the columns that have no names."""
    filled = [cell for cell in cells if cell]
    if filled == list(map(str, range(len(filled)))):
        return True
    if any(groundforge.is_link(cell) or columns.holds(cell) for cell in filled):
        return False
    return not any(re.match(r"[-0-9A-O]+(,|$)", cell) for cell in filled)


def _rejoined(cells: list[str], width: int, column: int) -> list[str]:
    """A tile that was typed into a CSV file without quotes spills over several cells."""
    end = column + len(cells) - width + 1
    return [*cells[:column], ",".join(cells[column:end]), *cells[end:]] if end > column else cells


class _Table(NamedTuple):
    separator: str
    above: list[_Record]
    """The headings, and any titles."""
    headings: Row
    width: int
    choice: ColumnChoice


def _is_one_tile(line: Line) -> bool:
    """Whether the whole line is lace, though it has separators."""
    merit, is_mixed = tile.merit(line.text), ";" in line.text and "," in line.text
    return merit == tile.VALID or (merit == tile.SLANTED and not is_mixed)


def _is_convincing(body: list[_Record], separator: str, has_headings: bool) -> bool:
    """Rows could be tiles with a mistake, and headings a title. That must not pass for a table."""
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
    start = 0
    for i, (line, _, cells) in enumerate(sample):
        if tile.merit(line.text) == tile.VALID or max(map(columns.holds, cells)) >= Holds.LACE:
            break
        if any(map(columns.GROUND_HEADING.fullmatch, cells)) or (start == i and _is_heading(cells)):
            start = i + 1
    return start


def _table(lines: Lines, separator: str) -> _Table | None:
    sample = list(islice(_records(lines, separator), columns.SAMPLE_ROWS))
    start = _body_start(sample)
    above, body = sample[:start], sample[start:]
    if not body:
        is_empty = any(any(map(columns.GROUND_HEADING.fullmatch, r.cells)) for r in above)
        return (
            _Table(separator, above, above[-1].cells, 1, _FIRST)
            if is_empty and not lines.peek(start)
            else None
        )
    rows = [record.cells for record in (above[:1] if separator == "│" else above[::-1])]
    headings = max(rows, key=lambda row: sum(map(bool, row)), default=[])  # DuckDB adds the types
    if lines.column is None:
        is_named = any(map(columns.GROUND_HEADING.fullmatch, headings))
        if _is_one_tile(body[0].line):
            return None
        if not (is_named or _is_convincing(body, separator, bool(above))):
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
        choice = _FIRST  # as `verify` prints them
    return choice and _Table(separator, above, headings, width, choice)


def _is_outside(record: _Record, table: _Table) -> bool:
    """Whether the table has ended before this line."""
    line, cells, choice = record.line, record.cells, table.choice
    cell = cells[choice.ground] if len(cells) == table.width else None
    if _is_no_row(record):
        return True
    if choice.holds == Holds.LINK:
        return not groundforge.is_link(line.text) and (cell != "" or _is_one_tile(line))
    return not (cell and columns.holds(cell) >= Holds.PERHAPS) and _is_one_tile(line)


def _entries(lines: Lines, table: _Table) -> Iterator[Entry]:
    choice, start = table.choice, table.above[-1].line.number if table.above else 0
    for line, _, cells in table.above:
        if cells != table.headings and table.separator != "│":
            lines.notes.append(f"{excerpt(line.text.strip(table.separator))} is taken for a title")
    lines.notes += choice.notes
    is_first = True
    while record := _record(lines, 0, table.separator):
        line, cells = record.line, record.cells
        is_row = line.number > start and cells != table.headings and not _RULE.match(line.text)
        if is_row and not is_first and _is_outside(record, table):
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


def _refused(lines: Lines, separator: str, error: InputError) -> Iterator[Entry]:
    yield unreadable(lines.at(lines.take().number), message_of(error))
    while (line := lines.peek()) and separator in line.text:
        lines.take()


def entries(lines: Lines) -> Iterator[Entry] | None:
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
            table = _table(lines, separator)
        except columns.NoColumnChoice as error:
            return _refused(lines, separator, error)
        if table:
            return _entries(lines, table)
    return None
