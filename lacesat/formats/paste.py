"""Lists as people paste them: a ground a line, or a tile with a row a line, under titles.

    5831        5  8  3  1        22
    -4-7        -  4  -  7        66

Each of these lines could also be a whole tile. So a *run* of lines of like width is tried in
several *readings*: a ground for each line, for each paragraph, or for the whole run. The reading
whose worst ground is best (see `tile.merit`) wins. In a tie, each line is a ground.
`items` has already taken the labels and remarks off each line, and `titles` tells a title.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from lacesat.errors import excerpt
from lacesat.formats import tile, titles
from lacesat.formats.items import dressed, item_entries, item_of, line_item
from lacesat.formats.lines import Entry, Line, Lines, plain, set_aside
from lacesat.model.pattern import Pattern
from lacesat.model.period import MAX_SIDE

_HEADING = re.compile(r"(?i)\W*(tile|ground|link)s?\W*")
_CELLS = re.compile(r"[-0-9A-Za-z]([\s,;|]+[-0-9A-Za-z])*")


class _GroundText(NamedTuple):
    """The text of one ground in a reading, and the lines that it is made of."""

    lines: list[Line]
    text: str


Reading = list[_GroundText]


def write(pattern: Pattern) -> str:
    """Return the pattern's ground as a tile, or as an arc list if it has no tile."""
    return str(pattern.ground)


def _undecorated(line: Line) -> str:
    """Return a line without its bullet, label and remark, but with any empty cells."""
    item = item_of(line.text)
    is_decorated = item.has_bullet or item.label or item.remark
    return item.grounds[0] if is_decorated and not item.fault else line.raw


def row_of(line: Line) -> str | None:
    """Return the line as one row of a tile, without separators, or None if it cannot be one."""
    row = _undecorated(line)
    text = re.sub(r"""["']|(?<=[0-9])\.0\b""", "", tile.bare(row)).strip(",|; \t")
    if _CELLS.fullmatch(text):
        return re.sub(r"[\s,;|]", "", text)
    if not re.fullmatch(r"[-0-9A-Za-z]+", text) or tile.name_in(text):
        return None
    if tile.LONG_DASH.search(row):  # keep it: it may stand for several hyphens
        return re.sub(r"#.*|//.*|[^-0-9A-Za-z–—―−]", "", row)
    return text


def _with_empty_cells(line: Line) -> str:
    """Return a spreadsheet's line as a row of a tile, with "-" for each empty cell."""
    cells = re.split("[\t,;]", plain(_undecorated(line)).replace('"', ""))
    return "".join(cell.strip() or "-" for cell in cells)


@lru_cache(maxsize=8)
def _widths(line: Line | None) -> tuple[int, int] | None:
    """Return a line's width as a tile row, without and with its empty cells, or else None."""
    if line is None or (row := row_of(line)) is None:
        return None
    return len(row), len(_with_empty_cells(line))


def _has_same_width(first: Line, line: Line | None) -> bool:
    """Return whether two lines could be rows of one tile. A long dash fits any width."""
    ours, theirs = _widths(first), _widths(line)
    if not (line and ours and theirs):
        return False
    return (
        ours[0] == theirs[0]
        or ours[1] == theirs[1]
        or bool(tile.LONG_DASH.search(_undecorated(first) + _undecorated(line)))
    )


def _paragraphs(run: list[Line]) -> list[list[Line]]:
    """Split a run of lines wherever a blank line or a comment was skipped, and at each label."""
    found = [run[:1]]
    for before, line in pairwise(run):
        item = item_of(line.text)
        if line.number > before.number + 1 or item.label or item.has_bullet:
            found.append([])
        found[-1].append(line)
    return found


def _joined_reading(groups: list[list[Line]], empty_cells: bool = False) -> Reading:
    """Return the reading in which each group of lines makes up the rows of one tile."""
    as_row = _with_empty_cells if empty_cells else row_of
    return [_GroundText(g, ",".join(as_row(line) or "" for line in g)) for g in groups]


def _merit(reading: Reading) -> int:
    """Return the merit of a reading's worst ground."""
    return min(tile.merit(ground.text) for ground in reading)


def _described(reading: Reading) -> str:
    """Describe a reading for a note to the user."""
    return (
        f"one ground, {excerpt(reading[0].text)}"
        if len(reading) == 1
        else f"{len(reading)} grounds"
    )


def _best_reading(run: list[Line]) -> tuple[Reading, str | None]:
    """Return the best reading of a run of lines, and a note if the choice is in doubt."""
    apart = [_GroundText([line], line_item(line).grounds[0]) for line in run]
    paragraphs = _paragraphs(run)
    readings = [apart]
    for groups in ([paragraphs] if 1 < len(paragraphs) < len(run) else []) + [[run]]:
        readings += [_joined_reading(groups), _joined_reading(groups, empty_cells=True)]
    merits = list(map(_merit, readings))
    if (top := max(merits)) >= tile.SLANTED:
        best, *others = (reading for reading, merit in zip(readings, merits) if merit == top)
        other = next((reading for reading in others if len(reading) != len(best)), None)
        if other is None:
            return best, None
        return (
            best,
            f"read as {_described(best)}; the lines could also be {_described(other)}",
        )
    # No reading can be worked. Choose the one whose errors will make most sense to the user.
    is_list = 2 * sum(tile.merit(ground.text) == tile.VALID for ground in apart) >= len(run)
    has_labels = all(item_of(line.text).label for line in run)
    if is_list or has_labels or "," in apart[0].text.strip(",") or merits[1] == tile.UNREADABLE:
        return apart, None
    return readings[1], f"read as {_described(readings[1])}; no reading of these lines is valid"


def _ground_entries(lines: Lines, ground: _GroundText) -> list[Entry]:
    """Return the entries of one ground of a reading, with the labels and remarks of its lines."""
    first, *others = ground.lines
    item, place = line_item(first), lines.at(first.number)
    if ground.text == item.grounds[0] and not others:
        return item_entries(place, item)
    notes = [
        set_aside(text, "a remark", lines.at(line.number))
        for line in others
        for text in filter(None, (item_of(line.text).label, item_of(line.text).remark))
    ]
    entry = Entry(place, tile.read, ground.text, notes=tuple(notes))
    return dressed([entry], item.label, item.remark)


def _run_entries(lines: Lines) -> Iterator[Entry]:
    """Consume a run of lines of like width, and yield the entries of its best reading."""
    first, size = lines.next, 1
    while size <= MAX_SIDE and _widths(first) and _has_same_width(first, lines.peek(size)):
        size += 1
    run = [line for i in range(size) if (line := lines.peek(i))]
    if size == 1:
        yield from item_entries(lines.at(lines.take().number), line_item(first))
        return
    if size > MAX_SIDE and len(paragraphs := _paragraphs(run)) == 1:  # too long for one tile
        while _has_same_width(first, lines.peek()):
            line = lines.take()
            yield from item_entries(lines.at(line.number), line_item(line))
        return
    if size > MAX_SIDE:
        run = run[: -len(paragraphs[-1])]
    for _ in run:
        lines.take()
    reading, note = _best_reading(run)
    lines.notes += [note] if note else []
    for ground in reading:
        yield from _ground_entries(lines, ground)


def _begins_a_tile(lines: Lines) -> bool:
    """Return whether the next line and those below it make up a workable tile.

    A first row such as `LOBE` looks like a title until the rows below it are added.
    """
    if all((line := lines.peek(i)) and line.text.isalpha() for i in range(4)):
        return False  # a list of words, which need not be tried from each of them
    run = [lines.next]
    while len(run) < MAX_SIDE and (line := lines.peek(len(run))) and _has_same_width(run[0], line):
        run.append(line)
    return len(run) > 1 and any(
        _merit(_joined_reading([rows])) >= tile.SLANTED for rows in (run, _paragraphs(run)[0])
    )


def entries(lines: Lines) -> Iterator[Entry]:
    """Consume a title, or a run of lines that hold grounds, and yield its entries, if any."""
    line = lines.next
    if lines.is_top and lines.peek(1) and _HEADING.fullmatch(line.text):
        lines.take()
    elif titles.is_next(lines) and not _begins_a_tile(lines):
        yield from titles.taken(lines)
    else:
        titles.note_if_in_doubt(lines)
        yield from _run_entries(lines)
