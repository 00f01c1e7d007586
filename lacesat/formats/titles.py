"""Telling the titles in a list from its grounds.

    Torchon: my favourites      a title, although it begins with a ground's name
    Mine: 158,75-,4-5           a ground
    Mine "rose"                 either, so it is refused

A title must stand apart, and look like words. Such a line is still a ground if `items` finds one in
it. The exceptions are `_is_about_a_name` and `_is_about_numbers`: names and numbers are at home in
titles, and some of them happen to be grounds.
"""

import re
from collections.abc import Iterator
from difflib import get_close_matches

from lacesat.errors import excerpt
from lacesat.formats import tile
from lacesat.formats.items import Item, item_of, line_item, two_readings
from lacesat.formats.lines import Entry, Line, Lines, unreadable
from lacesat.formats.shapes import ground_among

_COUNTED = r"(?:version|total|count|page|part|chapter|lesson|week|level|grounds|tiles|pairs)"
_A_COUNT = re.compile(rf"(?i){_COUNTED}\W++[0-9]++\W*+|[0-9]++ {_COUNTED}\W*+")
_NUMBERS = re.compile(r"[0-9]++(?:,? [0-9]++)*+")
_NUMBERS_OR_PERIODS = re.compile(r"(?:[0-9]{1,2}(?:x[0-9]{1,2})?(?:,|\Z))++")
_NO_ROW = re.compile(r"[^-0-9]{2,}+|-{2,}+")
"""A greeting or a ruled line, such as `Hi,` or `====`, which is too short or bare to have words."""


def _below(lines: Lines) -> Item:
    """Return the item of the line after the next. It is empty at the end of the input."""
    return item_of(line.text) if (line := lines.peek(1)) else Item(("",))


def _stands_apart(lines: Lines) -> bool:
    """Return whether the next line stands where a title can.

    That is at the top, after a skipped line or another title, or with a colon at its end. A comment
    such as `#1 is best` can stand anywhere. The only line of an input is no title.
    """
    line = lines.next
    if re.match("#[0-9]", line.text):
        return True
    if lines.is_top or line.text.endswith(":"):
        return bool(lines.peek(1))
    return line.number > lines.last + 1 or lines.last == lines.last_title


def _looks_like_words(lines: Lines) -> bool:
    """Return whether the next line has words, or else nothing that a tile's row would have."""
    text, below = lines.next.text, lines.peek(1)
    item = item_of(text)
    if tile.has_words(tile.bare(item.grounds[0])) or tile.has_words(item.label):
        return True
    return bool(_NO_ROW.fullmatch(text)) and not (below and len(below.text) == len(text))


def _is_about_a_name(lines: Lines) -> bool:
    """Return whether the next line is like "Rose ground" or "Torchon: my favourites".

    It begins with a ground's name, has more words but no other ground, and heads something other
    than more names.
    """
    text, below = tile.bare(lines.next.text), lines.peek(1)
    name, rest = _first_part(text)
    if not (below and tile.name_in(name)) or text.isalpha() or item_of(lines.next.text).is_sure:
        return False
    if rest and not (name[0].isupper() and tile.has_words(rest) and not ground_among(rest)):
        return False
    other = item_of(below.text)
    starts = (other.grounds[0], _first_part(below.text)[0])
    return other.is_sure or not any(tile.name_in(tile.bare(start)) for start in starts)


def _first_part(text: str) -> tuple[str, str]:
    """Cut a text at its first colon, bracket or dash.

    >>> _first_part("Rose ground - variations")
    ('Rose ground', 'variations')
    """
    first, *rest = re.split(r"[:(\[]| --? ", text, maxsplit=1)
    return first.strip(), "".join(rest)


def _is_about_numbers(line: Line) -> bool:
    """Return whether a line is like "Version: 2", "Grid 2,5 mm" or "Grounds 4x4,5x5".

    Either a word says what its number counts, or its small numbers are no lace, among words.
    """
    item = item_of(line.text)
    if _A_COUNT.fullmatch(tile.bare(line.text)):
        return True
    text = item.grounds[0]
    if not item.is_sure or item.fault or item.has_bullet or not _NUMBERS_OR_PERIODS.fullmatch(text):
        return False
    return ("x" in text or not item.is_set_off) and not tile.is_lace(text)


def _is_ground(lines: Lines) -> bool:
    """Return whether the next line is meant as a ground, if only a mistyped one."""
    item = line_item(lines.next)
    text = tile.bare(item.grounds[0])
    if item.label and _NUMBERS.fullmatch(text):  # "Mine: 22" must look like one of a list
        is_tile = item.is_sure and item.is_set_off and tile.merit(text) == tile.VALID
        is_listed = is_tile or item.has_bullet or _below(lines).label or not lines.peek(1)
        return bool(is_listed) and tile.is_lace(text)
    if item.is_sure or tile.is_lace(item.grounds[0]):
        return True
    cells = re.split("[\t,;]", text)
    is_cells = 2 * sum(len(cell) == 1 for cell in cells) > len(cells) > 2
    is_name = text.islower() and get_close_matches(text, tile.TRADITIONAL, cutoff=0.8)
    return bool(is_cells or is_name or (item.label and tile.has_rows(text) and tile.merit(text)))


def is_next(lines: Lines) -> bool:
    """Return whether the next line is a title, unless it is the first row of a tile."""
    if not (_stands_apart(lines) and _looks_like_words(lines)):
        return False
    return _is_about_a_name(lines) or _is_about_numbers(lines.next) or not _is_ground(lines)


def note_if_in_doubt(lines: Lines) -> None:
    """Note that the next line is read as a ground, if it is like "Lesson 5: rose" above tiles."""
    item = item_of(lines.next.text)
    is_named = item.label and not item.has_bullet and tile.name_in(tile.bare(item.grounds[0]))
    if is_named and lines.peek(1) and _stands_apart(lines) and not _below(lines).label:
        lines.set_aside(lines.next, "a ground; put a # before it if it is a title")


def _rival_ground(lines: Lines) -> str | None:
    """Return a ground that the next line, which looks like a title, could mean instead."""
    line = lines.next
    item, text = item_of(line.text), tile.bare(line.text)
    if text.endswith(":") or _is_about_a_name(lines) or _is_about_numbers(line):
        return None
    if item.is_sure:
        return item.grounds[0]
    words = " | ".join([item.label, item.grounds[0], item.remark])
    return ground_among(words, anywhere=item.has_bullet or bool(re.match(r"[0-9]+\W", text)))


def taken(lines: Lines) -> Iterator[Entry]:
    """Consume a title and note it. If a ground could be meant by it, yield an error instead."""
    ground, line = _rival_ground(lines), lines.take()
    if ground:
        advice = "put a # before a title, or a bullet and a label with a colon before a ground"
        fault = two_readings(line.text, f"the ground {excerpt(ground)}", "a title", advice)
        yield unreadable(lines.at(line.number), fault)
        return
    lines.set_aside(line, "a title")
    if not line.text.endswith(":"):  # which promises a ground
        lines.last_title = line.number
