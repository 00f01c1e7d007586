"""Tiles as people paste them: on one line, one row a line or one character a cell, under a title.

    5831        5  8  3  1        22
    -4-7        -  4  -  7        66

Each of these lines could also be a whole tile. So a *run* of lines of like width is tried in
several *readings*: a ground for each line, for each paragraph, or for the whole run. The reading
whose worst ground is best (see `tile.merit`) wins. In a tie, each line is a ground.
"""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from itertools import pairwise
from typing import NamedTuple

from lacesat.errors import excerpt
from lacesat.formats import tile
from lacesat.formats.lines import Entry, Line, Lines, plain
from lacesat.model.pattern import Pattern
from lacesat.model.period import MAX_SIDE

_HEADING = re.compile(r"(?i)\W*(tile|ground|link)s?\W*")
_CELLS = re.compile(r"[-0-9A-Za-z]([\s,;|]+[-0-9A-Za-z])*")


class _GroundText(NamedTuple):
    """The text of one ground in a reading, and the line on which it starts."""

    line: Line
    text: str


Reading = list[_GroundText]


def write(pattern: Pattern) -> str:
    """Return the pattern's ground as a tile, or as an arc list if it has no tile."""
    return str(pattern.ground)


def row_of(line: Line) -> str | None:
    """Return the line as one row of a tile, without separators, or None if it cannot be one."""
    text = re.sub(r"""["']|(?<=[0-9])\.0\b""", "", tile.bare(line.text)).strip(",|; \t")
    if _CELLS.fullmatch(text):
        return re.sub(r"[\s,;|]", "", text)
    if not re.fullmatch(r"[-0-9A-Za-z]+", text) or text.lower() in tile.TRADITIONAL:
        return None
    if tile.LONG_DASH.search(line.text):  # keep it: it may stand for several hyphens
        return re.sub(r"#.*|//.*|[^-0-9A-Za-z–—―−]", "", line.text)
    return text


def _with_empty_cells(line: Line) -> str:
    """Return a spreadsheet's line as a row of a tile, with "-" for each empty cell."""
    cells = re.split("[\t,;]", plain(line.raw).replace('"', ""))
    return "".join(cell.strip() or "-" for cell in cells)


def _is_title(line: Line, lines: Lines) -> bool:
    """Return whether the line is a title: words that are no ground, with more lines below.

    After the first ground, a title must also follow a skipped line or end in a colon.
    """
    is_apart = lines.is_top or line.number > lines.last + 1 or line.text.endswith(":")
    text = tile.bare(line.text)
    if not (is_apart and lines.peek(1) and tile.has_words(text)) or tile.is_marked(text):
        return False
    if tile.name_in(text) and not text.isalpha():  # "Rose ground", above its tile or among names
        return not tile.name_in((lines.peek(1) or line).text)
    is_misspelt = text.islower() and get_close_matches(text, tile.TRADITIONAL, cutoff=0.8)
    return not is_misspelt and tile.merit(line.text) < tile.SLANTED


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
        or bool(tile.LONG_DASH.search(first.text + line.text))
    )


def _paragraphs(run: list[Line]) -> list[list[Line]]:
    """Split a run of lines wherever a blank line or a comment was skipped."""
    found = [run[:1]]
    for before, line in pairwise(run):
        if line.number > before.number + 1:
            found.append([])
        found[-1].append(line)
    return found


def _joined_reading(groups: list[list[Line]], empty_cells: bool = False) -> Reading:
    """Return the reading in which each group of lines makes up the rows of one tile."""
    as_row = _with_empty_cells if empty_cells else row_of
    return [_GroundText(g[0], ",".join(as_row(line) or "" for line in g)) for g in groups]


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
    apart = [_GroundText(line, line.text) for line in run]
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
    is_list = 2 * sum(tile.merit(line.text) == tile.VALID for line in run) >= len(run)
    if is_list or "," in run[0].text.strip(",") or merits[1] == tile.UNREADABLE:
        return apart, None
    return readings[1], f"read as {_described(readings[1])}; no reading of these lines is valid"


def _run_entries(lines: Lines) -> Iterator[Entry]:
    """Consume a run of lines of like width, and yield the entries of its best reading."""
    first, size = lines.next, 1
    while size <= MAX_SIDE and _has_same_width(first, lines.peek(size)):
        size += 1
    run = [line for i in range(size) if (line := lines.peek(i))]
    if size > MAX_SIDE and len(paragraphs := _paragraphs(run)) == 1:  # too long for one tile
        while _has_same_width(first, lines.peek()):
            line = lines.take()
            yield Entry(lines.at(line.number), tile.read, line.text)
        return
    if size > MAX_SIDE:
        run = run[: -len(paragraphs[-1])]
    for _ in run:
        lines.take()
    reading, note = _best_reading(run) if run[1:] else ([_GroundText(first, first.text)], None)
    lines.notes += [note] if note else []
    yield from (Entry(lines.at(line.number), tile.read, text) for line, text in reading)


def _begins_a_tile(lines: Lines) -> bool:
    """Return whether the next line and those below it make up a workable tile.

    A first row such as `LOBE` looks like a title until the rows below it are added.
    """
    run = [lines.next]
    while len(run) < MAX_SIDE and (line := lines.peek(len(run))) and _has_same_width(run[0], line):
        run.append(line)
    return len(run) > 1 and any(
        _merit(_joined_reading([rows])) >= tile.SLANTED for rows in (run, _paragraphs(run)[0])
    )


def entries(lines: Lines) -> Iterator[Entry]:
    """Consume a heading, a title or a run of tile lines, and yield its entries, if any."""
    line = lines.next
    if lines.is_top and lines.peek(1) and _HEADING.fullmatch(line.text):
        lines.take()
    elif _is_title(line, lines) and not _begins_a_tile(lines):
        lines.notes.append(f"{excerpt(lines.take().text)} is taken for a title")
    else:
        yield from _run_entries(lines)
