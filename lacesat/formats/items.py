"""One line of a list, and the one ground that it or a table's cell holds.

    3. Mine: 158,75-,4-5  # too open
       ----  -----------  ----------
       label ground       comment

The bullet or number, the label and the comment are optional. Nothing else may stand in the line.
"""

import re
from difflib import get_close_matches
from typing import NamedTuple

from lacesat.errors import excerpt
from lacesat.formats import clues, groundforge, tile
from lacesat.formats.lines import COMMENT, Entry, Line, plain, two_readings, unreadable

FORM = 'write "label: ground # remark" with one ground a line, and put "# " before a title'

_BULLET = re.compile(
    r"(?:[-–—*+>] \s*+|[•·◦▪‣●○■\uf0b7]\s*+)?"
    r"(?:(?:\(?(?:[0-9]{1,9}|[a-z])[.)]|\[[0-9]{1,9}\]|#[0-9]{1,9}[.:)]?)\s++)?"
)
"""A bullet, then a number such as 1. or 1) or (1) or a) or [1] or #1. Either may be missing."""
_CELLS = re.compile(r"[-0-9A-Za-z]?(?:(?: *+[\t,;] *+| ++)[-0-9A-Za-z]?)++")
_VERDICT = re.compile(
    r"\t(valid$|not (2-regular|non-crossing|monotonic|conserved|connected|reduced): )"
)
"""What `verify` prints after a ground."""
_MARKDOWN_LINK = re.compile(r"\[([^][]*+)\]\((.*)\)")
_RULED = re.compile(r"[-=_*~+|: ]{3,}")


class Item(NamedTuple):
    """A line of a list, taken apart. Its `ground` is all that is left, and may be no ground."""

    line: Line
    label: str
    ground: str
    is_bulleted: bool = False
    has_verdict: bool = False
    cells: tuple[str, ...] = ()
    """The line's cells, if it has several and none has more than one character."""


def _without_comment(text: str) -> str:
    """Return a line up to its comment. `#word` starts one too, if it could hold no ground."""
    comment = COMMENT.search(text)
    text = text[: comment.start()].rstrip(" ") if comment else text
    before, sign, after = text.rpartition(" #")
    return before if sign and not clues.ground_in(after) else text


def _label_and_ground(text: str) -> tuple[str, str]:
    """Cut a text at its first colon, unless what stands before that is as likely the ground."""
    link = _MARKDOWN_LINK.fullmatch(text)
    label, colon, ground = (link[1], ":", link[2]) if link else text.partition(":")
    if not colon or ground.startswith("//") or clues.sure_ground_in(label + colon):
        return "", text
    if clues.name_among(label) and not clues.sure_ground_in(ground):
        return "", text
    return label.strip(" \t*\"'“”"), ground.lstrip(" \t")


def _cells(text: str) -> tuple[str, ...]:
    """Return a text's cells, if there are several and none has more than one character."""
    text = re.sub("[\"']", "", plain(text)).strip(" ")
    return tuple(re.split(r" *[\t,;] *| +", text)) if _CELLS.fullmatch(text) else ()


def item_of(line: Line) -> Item:
    """Return a line of a list as an `Item`.

    >>> item_of(Line(1, "", "3. Mine: 158,75-,4-5  # too open"))[1:3]
    ('Mine', '158,75-,4-5')
    """
    verdict = _VERDICT.search(line.raw)
    whole = _without_comment(line.raw[: verdict.start() if verdict else None])
    text = whole.strip()
    rest = _BULLET.sub("", text, count=1)
    if text.startswith("#") and tile.is_valid(text[1:]) and not tile.is_valid(rest):
        rest = text  # the number of "#44 77" is rather a row
    cells = _cells(whole)
    if cells:  # the hyphen of "- 4 - 7" is a cell, and that of "- 8 1" may be a bullet
        return Item(line, "", rest if tile.is_lace(rest) else text, False, bool(verdict), cells)
    label, ground = _label_and_ground(rest)
    return Item(line, label, ground, rest != text, bool(verdict), _cells(ground))


def _link_in(text: str) -> str | None:
    """Return a text without the marks round it, if it is one link or patch and nothing else."""
    markdown = _MARKDOWN_LINK.fullmatch(text)
    if markdown and not clues.sure_ground_in(markdown[1]):
        text = markdown[2]
    text = tile.bare(text).strip("<>").removesuffix(".")
    return text if groundforge.is_link(text) else None


def has_own_form(text: str) -> bool:
    """Return whether a text is a link, a patch, an arc list or a graph, if only a mistyped one."""
    return bool(_link_in(text)) or tile.is_marked(tile.bare(text))


def _is_labelled_row(item: Item) -> bool:
    """Return whether a line is like `Mine: 23`, which could be a mistyped tile. A date is none."""
    is_row = tile.merit(item.ground) and not clues.has_words(item.ground)
    return bool(item.label and is_row) and not re.fullmatch(r"\d{4}-\d\d-\d\d", item.ground)


def is_title(item: Item) -> bool:
    """Return whether a line is a title: a ruled line, or words of which none could be a ground."""
    text = item.line.text
    if item.is_bulleted or clues.ground_in(text) or has_own_form(item.ground):
        return False
    is_misspelt_name = get_close_matches(item.ground.lower(), tile.TRADITIONAL, cutoff=0.8)
    if is_misspelt_name or _is_labelled_row(item):
        return False
    return clues.has_words(text) or bool(_RULED.fullmatch(text))


def _without_end_row(text: str) -> str | None:
    """Return the valid tile that is left of an invalid one without its first or last row, if any.

    That row may be a number or a word, as in `12 5- -5`.
    """
    rows = re.split(r"[,;\s]+", tile.bare(text))
    if tile.merit(text) in (tile.UNREADABLE, tile.VALID):
        return None
    return next(filter(tile.is_valid, map(",".join, (rows[1:], rows[:-1]))), None)


def ground_entries(place: str, text: str) -> list[Entry]:
    """Return the entries of a text that must be one ground. A link may give several."""
    link = _link_in(text)
    if link:
        return groundforge.link_entries(place, link)
    bare, mark, lattice = tile.bare(text).partition("@")
    if tile.is_plain(text) or tile.is_marked(bare) or tile.name_in(bare):
        other = None
    elif clues.has_words(bare) and not tile.is_lace(text):
        other = clues.ground_in(text)
    else:
        other = _without_end_row(text)
    if other:
        fault = two_readings(text, f"the ground {excerpt(other)}", "something else", FORM)
        return [unreadable(place, fault)]
    return [Entry(place, tile.read, text).on(lattice if mark else None)]


def item_entries(place: str, item: Item) -> list[Entry]:
    """Return the entries of a line that is no title. Its label becomes their name."""
    is_doubtful = not clues.sure_ground_in(item.ground) and not tile.is_lace(item.ground)
    if is_doubtful and (_is_labelled_row(item) or item.cells.count("")):
        return [unreadable(place, two_readings(item.line.text, "a mistyped tile", "a title", FORM))]
    return [entry.named(item.label) for entry in ground_entries(place, item.ground)]
