"""Tables in text: CSV, TSV, Markdown and box-drawn, with or without headings.

Commas and semicolons also separate the rows of a tile, so the hard part is to tell a table from a
list of tiles:

    name,tile          5831,-4-7,3158,-7-4
    torchon,5-,-5      5-,-5

Each separator is tried on a sample of the first rows. If that looks like a table, `columns` chooses
the column of grounds, and rows are read until one no longer belongs to it. A line
whose separators cut through its ground, as in `Mine: 158,75-,4-5`, is no row: `items` reads it.
"""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice, takewhile
from typing import NamedTuple

from lacesat.errors import InputError, excerpt, message_of
from lacesat.formats import columns, groundforge, inkscape, items, marks, paste, shapes, tile
from lacesat.formats.columns import ColumnChoice, Holds, Row
from lacesat.formats.lines import QUOTES, Entry, Line, Lines, plain, unreadable
from lacesat.model.graph import is_links
from lacesat.model.notation import plain_rows
from lacesat.model.period import MAX_SIDE

MAX_COLUMNS = 16_384
"""The most cells in a row, as in Excel. Only `shapes.MAX_WORDS` of them may be filled."""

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
        rest = takewhile(bool, (lines.peek(ahead + i) for i in range(1, MAX_SIDE)))
        size += next((i for i, more in enumerate(rest, 1) if more and more.raw.count('"') % 2), 0)
        text = "\n".join(
            [text, *(more.raw for i in range(1, size) if (more := lines.peek(ahead + i)))]
        )
        line = line._replace(text=text.strip())
    try:
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        cells = text.split(separator)
    return _Record(line, size, [cell.strip() for cell in cells])


def _is_no_row(record: _Record) -> bool:
    """Return whether a record cannot be a table's row: it is JSON, or has too few or many cells."""
    size = len(record.cells)
    is_too_wide = size > MAX_COLUMNS or size - record.cells.count("") > shapes.MAX_WORDS
    return size < 2 or is_too_wide or record.line.text.startswith('{"')


def _records(lines: Lines, separator: str) -> Iterator[_Record]:
    """Yield the rows ahead, and any horizontal rules, without consuming them."""
    ahead = 0
    while (record := _record(lines, ahead, separator)) and not _is_no_row(record):
        ahead += record.lines
        yield record


def _is_numbering(cells: Row) -> bool:
    """Return whether the filled cells are 0, 1, 2, ..., as pandas heads unnamed columns."""
    return all(cell == str(i) for i, cell in enumerate(filter(None, cells)))


def _is_heading(cells: Row, line: Line) -> bool:
    """Return whether the cells look like headings: they are numbered, or hold no grounds."""
    if _is_numbering(filled := [cell for cell in cells if cell]):
        return True
    if any(groundforge.is_link(cell) or columns.holds(cell) for cell in filled):
        return False
    if any(re.match(r"[-0-9A-O]+(,|$)", cell) for cell in filled):
        return False
    return not any(map(shapes.ground_among, [*filled, line.text]))  # the line has its quotes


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


def _is_named(headings: Row) -> bool:
    """Return whether one of the headings is that of a column of grounds."""
    return any(map(columns.GROUND_HEADING.fullmatch, headings))


def _is_list_line(record: _Record, headings: Row) -> bool:
    """Return whether a line is an item of a list, although it has separators in it.

    It is if they cut through its ground, or a label shares a cell with it. Under a heading such as
    "tile" or "name", an unquoted tile is expected, and only marks tell an item from a row.
    """
    text = record.line.text
    is_named = _is_named(headings) or any(h.lower() in columns.NAME_HEADINGS for h in headings)
    if is_named and text.isascii() and not (marks.has_marks(text) or tile.has_rows(text)):
        return False
    merit, is_mixed = tile.merit(text), ";" in text and "," in text
    if merit == tile.VALID or (merit == tile.SLANTED and not is_mixed):
        return True
    item = items.item_of(text)
    if is_named:
        return item.is_set_off and not any(item.grounds[0] in cell for cell in record.cells)
    if marks.VERDICT.search(text):
        return True
    if not {*map(tile.bare, item.grounds)}.isdisjoint(map(tile.bare, record.cells)):
        return False
    if groundforge.is_link(item.grounds[0]):
        return item.is_sure
    if not item.is_sure and any(tile.name_in(tile.bare(cell)) for cell in record.cells[1:]):
        return tile.is_lace(item.grounds[0])  # in "1. Mine,rose", the bullet sets nothing off
    is_readable = (item.label or item.remark) and tile.merit(item.grounds[0])
    return item.is_set_off or bool(is_readable) or (item.is_sure and marks.has_marks(text))


def _is_plain_item(line: Line) -> bool:
    """Return whether a line is a valid ground, either by itself or set off from its label."""
    item = items.item_of(line.text)
    return tile.merit(item.grounds[0] if item.is_set_off else line.text) == tile.VALID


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
        if _is_named(cells) or (start == i and _is_heading(cells, line)):
            start = i + 1
    return start


def _detect_table(lines: Lines, separator: str) -> _Table | None:
    """Return the layout of the table that starts here with this separator, or None."""
    first = next(_records(lines, separator), None)
    if not first:
        return None
    may_be_item = lines.column is None and not _is_numbering(first.cells)
    if may_be_item and _is_list_line(first, first.cells):
        return None  # at once, or each line of a long list would be sampled
    ahead = islice(_records(lines, separator), columns.SAMPLE_ROWS)
    sample = [record for record in ahead if not _HORIZONTAL_RULE.match(record.line.text)]
    start = _body_start(sample)
    above, body = sample[:start], sample[start:]
    if not body:
        is_empty = any(_is_named(record.cells) for record in above)
        if is_empty and not lines.peek(start):  # a table of grounds with headings and no rows
            return _Table(separator, above, above[-1].cells, 1, _FIRST_COLUMN)
        return None
    # The headings are the fullest row above the data, and the lowest in a tie. In a box-drawn
    # table they are the first row, because DuckDB prints the columns' types below them.
    rows = [record.cells for record in (above[:1] if separator == "│" else above[::-1])]
    headings = max(rows, key=lambda row: sum(map(bool, row)), default=[])
    if lines.column is None:
        if _is_list_line(body[0], headings):
            return None
        if not (_is_named(headings) or _looks_like_table(body, separator, bool(above))):
            return None
        if not headings and not any(map(columns.holds, body[0].cells)):
            # The items of a list below "My grounds, 2024" are no sign that it is a row.
            body = list(takewhile(lambda record: not _is_plain_item(record.line), body)) or body
        if groundforge.is_link(body[0].line.text):
            body = [record for record in body if groundforge.is_link(record.line.text)]
    width, rows = len(headings or body[0].cells), [record.cells for record in body]
    if separator == "," and '"' not in body[0].line.text:
        if not headings and all(tile.has_rows(",".join(row[1:])) for row in rows):
            width = 2
        guess = [i for i, name in enumerate(headings) if columns.GROUND_HEADING.fullmatch(name)]
        rows = [_rejoined(row, width, guess[0] if guess else width - 1) for row in rows]
    choice = columns.choose(headings, rows, lines.column)
    return choice and _Table(separator, above, headings, width, choice)


def _is_listed_tile(cell: str) -> bool:
    """Return whether a cell has two or more rows and columns, spelt as lacesat lists a tile."""
    return cell.find(",") > 1 and bool(plain_rows(cell))


def _is_past_table(record: _Record, table: _Table) -> bool:
    """Return whether the table has ended before this record."""
    if _is_no_row(record):
        return True
    is_whole = table.choice.ground < len(record.cells) == table.width
    cell = record.cells[table.choice.ground] if is_whole else ""
    if _is_listed_tile(cell):
        return False
    if columns.holds(cell) >= (Holds.PERHAPS if table.headings else Holds.LACE):
        return False
    if _is_list_line(record, table.headings):
        return True
    # With no headings to go by, a ground in another column starts another table.
    item = None if table.headings else items.item_of(record.line.text)
    return bool(item and item.is_sure and item.grounds[0] != tile.bare(cell))


def _may_be_chance(cell: str) -> bool:
    """Return whether a cell could be a ground by chance, as 22 could, or is no valid one."""
    if _is_listed_tile(cell):
        return False
    return columns.holds(cell) < Holds.LACE or tile.merit(cell) == tile.SLANTED


def _rival_in_row(line: Line, before: Row, cell: str, after: Row, words: str) -> str | None:
    """Return a ground in the `words` of a row's other cells, or one that `cell` is a row of."""
    item, may_be_index = items.item_of(line.text), not before and cell.isdigit()
    sure = (text for text in item.grounds if item.is_sure and text not in cell)
    if rival := next(sure, None) or shapes.ground_among(words, may_be_index):
        return rival
    rows = ",".join([*before[1:][-1:], cell, *after[:1]])
    return rows if cell.isalnum() and tile.has_rows(rows) and tile.merit(rows) else None


def _headless_entries(place: str, line: Line, cells: Row, table: _Table) -> list[Entry]:
    """Return the entries of a row with no headings, whose other cells are a label and a remark.

    The row is refused if those cells could hold or continue the ground that is meant.
    """
    column, separator = table.choice.ground, table.separator
    before, cell, after = cells[:column], "".join(cells[column : column + 1]), cells[column + 1 :]
    label = marks.label_of(separator.join([*before, ""]))
    remark = separator.join(filter(None, after))
    is_unquoted = separator == "," and '"' not in line.text
    rival = shapes.with_row_from(label, cell) if is_unquoted else None
    if not rival and _may_be_chance(cell):
        rival = _rival_in_row(line, before, cell, after, f"{label} | {remark}")
    if rival:
        advice = "put a colon after a label, or headings above a table, such as name and tile"
        fault = items.two_readings(line.text, excerpt(cell), excerpt(rival), advice)
        return [unreadable(place, fault)]
    return items.dressed(columns.cell_entries(place, cell), label, remark)


def _row_entries(lines: Lines, record: _Record, table: _Table) -> Iterable[Entry]:
    """Return the entries of a table's row."""
    (line, _, cells), choice, place = record, table.choice, lines.at(record.line.number)
    if table.separator == "," and '"' not in line.text:
        cells = _rejoined(cells, table.width, choice.ground)
    if lines.column is None and record.lines == 1 and groundforge.holds_a_ground(line.text):
        text = plain(line.text)
        spans = groundforge.link_spans(text)  # in the whole line, as links may hold bare commas
        if broken := groundforge.broken_link(text, spans):
            return [unreadable(place, broken)]
        if table.headings:
            links = filter(groundforge.holds_a_ground, (text[start:end] for start, end in spans))
            found = (entry for link in links for entry in groundforge.link_entries(place, link))
            return (columns.labelled(entry, cells, choice) for entry in found)
    if table.headings or lines.column is not None:
        return columns.row_entries(place, cells, choice, lines.notes)
    if not any(cells[choice.ground : choice.ground + 1]) and not shapes.ground_among(line.text):
        return columns.row_entries(place, cells, choice, lines.notes)  # which notes it
    return _headless_entries(place, line, cells, table)


def _entries(lines: Lines, table: _Table) -> Iterator[Entry]:
    """Consume the table, and yield the entries of its rows."""
    start = table.above[-1].line.number if table.above else 0
    for line, _, cells in table.above:
        if cells != table.headings and table.separator != "│":
            lines.set_aside(line, "a title")
        elif cells == table.headings and lines.column is None and not _is_named(cells):
            lines.set_aside(line, f"headings, and column {table.choice.ground + 1} is read")
    lines.notes += table.choice.notes
    is_first = True
    while record := _record(lines, 0, table.separator):
        is_row = (
            record.line.number > start
            and record.cells != table.headings
            and not _HORIZONTAL_RULE.match(record.line.text)
        )
        if is_row and not is_first and _is_past_table(record, table):
            return
        for _ in range(record.lines):
            lines.take()
        if is_row:
            is_first = False
            yield from _row_entries(lines, record, table)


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
