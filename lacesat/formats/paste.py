"""Lists as people paste them: a ground a line, or a tile with a row a line, under titles.

    5831        5  8  3  1        22
    -4-7        -  4  -  7        66

Each of these lines could also be a whole tile. So a *run* of lines of like width is tried in
several *readings*: a ground for each line, for each paragraph, or for the whole run. The reading
whose worst ground is best (see `tile.merit`) wins. In a tie, each line is a ground.
`items` has already taken the labels and remarks off each line.
"""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from lacesat.errors import excerpt
from lacesat.formats import tile
from lacesat.formats.items import Item, dressed, item_entries, item_of, two_readings
from lacesat.formats.lines import Entry, Line, Lines, plain, set_aside, unreadable
from lacesat.formats.shapes import ground_among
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


def _alone(line: Line) -> Item:
    """Return the item of a line that is a ground by itself.

    The hyphen of `- 8 1` could be a bullet or a row. At most one of the two gives lace.
    """
    item = item_of(line.text)
    text = item.grounds[0]
    if plain(text[:2]) in ("- ", "-\t") and tile.is_lace(text[2:]):
        return item._replace(grounds=(text[2:].strip(),))
    return item


def _may_be_title(lines: Lines) -> bool:
    """Return whether the next line has words, and stands where a title can.

    That is above another line, and at the top, after a skipped line, or with a colon at its end.
    A comment such as `#1 is best` can stand anywhere.
    """
    line = lines.next
    is_apart = lines.is_top or line.number > lines.last + 1 or line.text.endswith(":")
    if not (re.match("#[0-9]", line.text) or (is_apart and lines.peek(1))):
        return False
    item = item_of(line.text)
    return tile.has_words(tile.bare(item.grounds[0])) or tile.has_words(item.label)


def _is_named_above(lines: Lines) -> bool:
    """Return whether the next line is like "Rose ground", and stands above no other name."""
    text, below = tile.bare(lines.next.text), item_of((lines.peek(1) or lines.next).text)
    is_name = tile.name_in(text) and not text.isalpha()
    return bool(is_name) and not tile.name_in(tile.bare(below.grounds[0]))


def _is_ground(lines: Lines) -> bool:
    """Return whether the next line, which may be a title by its place, is meant as a ground."""
    item, below = _alone(lines.next), item_of((lines.peek(1) or lines.next).text)
    text = tile.bare(item.grounds[0])
    if item.label and re.fullmatch("[0-9]+(,? [0-9]+)*", text):  # "Version: 2" happens to be lace
        is_tile = item.is_sure and item.is_set_off and tile.merit(text) == tile.VALID
        is_listed = is_tile or item.has_bullet or bool(below.label)
        return (is_listed and tile.is_lace(text)) or _begins_a_tile(lines)
    if item.is_sure or tile.is_lace(item.grounds[0]) or _begins_a_tile(lines):
        return True
    # A mistyped ground gets its own error.
    cells = re.split("[\t,;]", text)
    is_cells = 2 * sum(len(cell) == 1 for cell in cells) > len(cells) > 2
    is_name = text.islower() and get_close_matches(text, tile.TRADITIONAL, cutoff=0.8)
    return bool(is_cells or is_name or (item.label and tile.has_rows(text) and tile.merit(text)))


def _title_entries(lines: Lines) -> Iterator[Entry]:
    """Consume a title and note it. If a ground could be meant by it, refuse it instead."""
    line = lines.take()
    item, text = item_of(line.text), tile.bare(line.text)
    if item.is_sure:
        ground: str | None = item.grounds[0]
    else:
        words = " | ".join([item.label, item.grounds[0], item.remark])
        ground = ground_among(words, anywhere=item.has_bullet or bool(re.match(r"[0-9]+\W", text)))
    if not ground or text.endswith(":") or tile.name_in(text):
        lines.set_aside(line, "a title")
        return
    advice = "put a # before a title, or a bullet and a label with a colon before a ground"
    fault = two_readings(line.text, f"the ground {excerpt(ground)}", "a title", advice)
    yield unreadable(lines.at(line.number), fault)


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
    apart = [_GroundText([line], _alone(line).grounds[0]) for line in run]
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
    item, place = _alone(first), lines.at(first.number)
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
        yield from item_entries(lines.at(lines.take().number), _alone(first))
        return
    if size > MAX_SIDE and len(paragraphs := _paragraphs(run)) == 1:  # too long for one tile
        while _has_same_width(first, lines.peek()):
            line = lines.take()
            yield from item_entries(lines.at(line.number), _alone(line))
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
    elif _may_be_title(lines) and (_is_named_above(lines) or not _is_ground(lines)):
        yield from _title_entries(lines)
    else:
        yield from _run_entries(lines)
