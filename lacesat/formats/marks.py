"""The punctuation of a line in a list: its bullet, its comment, and the marks between its parts.

Colons, brackets, and dashes or arrows between spaces are *marks*. They cut a line into *parts*:

    3. Mine: 158,75-,4-5 (too open)  # a comment
       ----  -----------  --------
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from lacesat.formats.lines import HASH, NUMBER_SIGN, Span, plain

OUTER = " \t\n\"'`*"
"""What may stand round a label, a ground or a remark without being part of it."""
_COMMENT = re.compile(rf"(?<!\S)(?:[^\s#=/]*+(?!{NUMBER_SIGN})({HASH})|(//)(?![\w.-]+/))")
VERDICT = re.compile(
    r"\t(valid$|not (2-regular|non-crossing|monotonic|conserved|connected|reduced): )"
)
"""What `verify` prints after a ground."""
_MORE_THAN_A_CELL = r"(?![0-9]\.0)\S{2}"
_SYMBOL = (
    r"(?:[*+>•·◦▪‣●○■→\uf0b7]"
    rf"|-\s++(?={_MORE_THAN_A_CELL}|[a-z]\s++(?:[-=|]\s++)?(?![(\[]){_MORE_THAN_A_CELL}))\s*+"
)
"""A bullet. The hyphen of "- A - rose" is one, but that of "- A - 7" is a cell of a tile."""
_NUMBER = (
    r"(?:\(?(?:[0-9]{1,9}|[a-z]|[ivx]{2,4})[.)](?=\s)|\[[0-9]{1,9}\](?=\s)"
    rf"|{NUMBER_SIGN})\s*+"
)
"""An item's number: 1. or 1) or (1), the same with a letter or a Roman numeral, [1], or #1."""
_BULLETS = re.compile(rf"(?i)(?:{_SYMBOL})*+(?:{_NUMBER}(?:{_SYMBOL})*+)?")
_MARK = re.compile(
    r"""[][()]|:(?![^\s"'`*])|(?<=[^\W\d]):| (?:=|[-=]>|→) """
    r"""|(?<=[-\w\0][^\s:,]) - | - (?=[-\w\0]{2}|["'`*])"""  # but not between cells: "5 - 3"
    r"|(?<=[^\W\d]{2}) -- | -- (?=[^\W\d]{2})"
)


class Part(NamedTuple):
    """The text between two marks, without the spaces round it."""

    span: Span
    is_label: bool
    is_bracketed: bool


def uncommented(line: str) -> str:
    """Return a line without its comment, or the verdict that `verify` gave. A link keeps its #."""
    if verdict := VERDICT.search(line):
        line = line[: verdict.start()]
    comment = _COMMENT.search(line)
    return (line[: comment.start(comment.lastindex or 0)] if comment else line).strip()


def bullet_end(line: str) -> int:
    """Return where the bullets and numbers end that a line in plain punctuation begins with."""
    return bullets.end() if (bullets := _BULLETS.match(line)) else 0


def parts(text: str, start: int) -> Iterator[Part]:
    """Yield the parts of the text from `start` on, but none that is empty."""
    depth = 0
    for mark in [*_MARK.finditer(text, start), None]:
        sign, end = (mark[0].strip(), mark.start()) if mark else ("", len(text))
        if (inner := text[start:end].rstrip(".").strip(" \t\n*")).strip(OUTER):
            first = text.index(inner, start)
            yield Part((first, first + len(inner)), sign in (":", "="), depth > 0)
        depth = max(0, depth + (sign in ("(", "[")) - (sign in (")", "]")))
        start = mark.end() if mark else end


def label_of(text: str) -> str:
    """Return the text before a ground without its bullet, its number and the marks round it.

    >>> label_of('2. "Mine" - '), label_of("7;Mine (old);"), label_of("12: ")
    ('Mine', 'Mine (old)', '12')
    """
    text = re.sub(r"</?\w+>|<a href=|^\|?\s?[0-9]+\s?[,;|\t]", "", text.lstrip(OUTER + "|"))
    text = text[bullet_end(plain(text)) :]
    return _unwrapped(text.rstrip(OUTER + ",;:=|([<“‘„«"))


def remark_of(text: str) -> str:
    """Return the text after a ground without the marks round it.

    >>> remark_of('" - too open'), remark_of(" (nice)."), remark_of(").")
    ('too open', 'nice', '')
    """
    return _unwrapped(re.sub(r"</?\w+>", "", text).lstrip(OUTER + ",;:.|)]>”’“»").rstrip(",;.|"))


def _unwrapped(text: str) -> str:
    """Return a label or remark without the quotes or brackets round it, or a dash at its side."""
    text = re.sub(r"^(--?|[–—→]|[-=]>)\s|\s(--?|[–—→]|[-=]>)$", "", text.strip()).strip(
        OUTER + "“”„‘’«»"
    )
    return text[1:-1].strip() if re.fullmatch(r"[\[(][^][()]*[])]", text) else text


def has_marks(line: str) -> bool:
    """Return whether a line has a bullet or a mark, as any has whose ground is set off."""
    line = plain(line)
    return bool(_MARK.search(line) or bullet_end(line))
