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
from lacesat.formats.lines import COMMENT, Entry, Line, plain, unreadable

FORM = 'write "label: ground # remark", with one ground a line and no colon in the label'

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
_WORDLESS_TITLE = re.compile(r"[-=_*~+|: ]{3,}|[0-9]+ ?[xX×] ?[0-9]+:?")
"""A ruled line, or a period such as 2x2."""


class Item(NamedTuple):
    """A line of a list, taken apart. Its `ground` is all that is left, and may be no ground."""

    line: Line
    label: str
    ground: str
    is_bulleted: bool = False
    is_from_verify: bool = False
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
    if not _CELLS.fullmatch(text) or re.search(r"\w +\w,\w|\w,\w +\w", text):  # as in "1 8,1"
        return ()
    return tuple(re.split(r" *[\t,;] *| +", text))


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


def is_link_arcs_or_graph(text: str) -> bool:
    """Return whether a text is a link, a patch, an arc list or a graph, if only a mistyped one."""
    return bool(_link_in(text)) or tile.is_arcs_or_graph(tile.bare(text))


def _is_labelled_row(item: Item) -> bool:
    """Return whether a line is like `Mine: 23`, which could be a mistyped tile. A date is none."""
    is_row = tile.is_readable(item.ground) and not clues.has_words(item.ground)
    return bool(item.label and is_row) and not re.fullmatch(r"\d{4}-\d\d-\d\d", item.ground)


def is_title(item: Item) -> bool:
    """Return whether a line is a title: it is like `Rose:`, or nothing in it could be a ground."""
    text = item.line.text
    if text.endswith(":") and tile.name_in(text[:-1]):
        return True
    if item.is_bulleted or clues.ground_in(text):
        return False
    is_misspelt_name = get_close_matches(item.ground.lower(), tile.TRADITIONAL, cutoff=0.8)
    if is_misspelt_name or _is_labelled_row(item) or is_link_arcs_or_graph(item.ground):
        return False
    return clues.has_words(text) or bool(_WORDLESS_TITLE.fullmatch(text))


def _has_more_than_a_ground(text: str) -> bool:
    """Return whether a text is no valid ground, but a part of it could be one."""
    bare = tile.bare(text).partition("@")[0]
    if tile.is_plain(text) or tile.is_arcs_or_graph(bare) or tile.name_in(bare):
        return False
    if clues.has_words(bare) and not tile.is_lace(text):  # as in "8,1 (nice)"
        return bool(clues.ground_in(text))
    if not tile.is_readable(text):  # as in "A = 5-,-5" or "8,1 8,1"
        return len(bare) <= clues.MAX_PROSE and any(map(tile.is_lace, bare.split()))
    rows = re.split(r"[,;\s]+", tile.bare(text))  # a number may pass for a row, as in "12 5- -5"
    parts = (",".join(rows[1:]), ",".join(rows[:-1]))
    return not tile.is_valid(text) and any(map(tile.is_valid, parts))


def not_one_ground(place: str, text: str) -> Entry:
    """Return the entry that refuses a line, and shows the form to write."""
    advice = f'{FORM}, and put "# " before a title'
    return unreadable(place, f"{excerpt(text, 60)} cannot be read as one ground; {advice}")


def ground_entries(place: str, text: str, line: str = "") -> list[Entry]:
    """Return the entries of one ground's text. A link may give several. Refusals quote `line`."""
    link = _link_in(text)
    if link:
        return groundforge.link_entries(place, link)
    if _has_more_than_a_ground(text):
        return [not_one_ground(place, line or text)]
    return [Entry(place, tile.read, text).on(tile.bare(text).partition("@")[2])]


def item_entries(place: str, item: Item) -> list[Entry]:
    """Return the entries of a line that must be a ground. Its label becomes their name."""
    line = item.line.text
    if not clues.sure_ground_in(item.ground) and not tile.is_lace(item.ground):
        is_stray_title = not line.isalpha() and is_title(item)  # one word is a misspelt name
        if is_stray_title or _is_labelled_row(item) or "" in item.cells:
            return [not_one_ground(place, line)]
    return [entry.named(item.label) for entry in ground_entries(place, item.ground, line)]
