"""Whether some text could be a ground, and so must not be dropped as a title, label or remark."""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise

from lacesat.formats import groundforge, tile
from lacesat.formats.lines import plain

MAX_PROSE = 2000
"""The most characters in a title, a label or a remark. Longer text could be anything."""

_OTHER_FORMAT = re.compile(r"""(?i)\b(arcs|links)[0-9]+\s*:|\{\s*"|;\s*(bricks|checker)\b""")
"""The start of an arc list, a graph or JSON, or the end of a patch."""
_ROW = r"[-0-9A-Za-z]"
_ROWS_AT_A_COMMA = re.compile(
    rf"(?<!{_ROW})(?={_ROW}*[-0-9]){_ROW}++[,;](?={_ROW}*[-0-9]){_ROW}++(?:[,;]{_ROW}++)*+"
)
"""Rows that are joined as a tile's are, and are no words. They may well be mistyped."""
_WORD = re.compile(r"(?<![-\w])[^\W\d_]{2,}+(?![-\w])|[^\W\d_]{4}")


def has_words(text: str) -> bool:
    """Return whether the text has a word in it, and is not spelt as lacesat spells a tile.

    >>> [has_words(text) for text in ("Lace", "MY GROUNDS", "b-c-,---5", "111,---,DDD")]
    [True, True, False, False]
    """
    is_tile = tile.is_plain(text) and bool(re.search("[-0-9]", text))
    return not is_tile and bool(_WORD.search(text))


def _rows_among(words: list[str]) -> Iterator[str]:
    """Yield the tiles that neighbouring words of one width make, less up to two at either end."""
    for _, group in groupby(words, len):
        rows = list(group)
        for start in range(3):
            for end in range(len(rows), max(start + 1, len(rows) - 3), -1):
                yield ",".join(rows[start:end])


def sure_ground_in(text: str) -> str | None:
    """Return a piece of the text that can only be meant as a ground, or None if there is none.

    That is a link, an arc list, a graph, JSON, or a tile of several rows.

    >>> [sure_ground_in(text) for text in ("see 5- -5 here", "Mine 15,75-", "Rose, week 22")]
    ['5-,-5', '15,75-', None]
    """
    if len(text) > MAX_PROSE:
        return text
    text = tile.bare(text)
    if groundforge.holds_a_ground(text) or _OTHER_FORMAT.search(text):
        return text
    joined = _ROWS_AT_A_COMMA.search(text)
    if joined:
        return joined[0]
    return next(filter(tile.is_lace, _rows_among(re.findall(r"[-\w]+", text))), None)


def name_among(text: str) -> str | None:
    """Return a ground's name that is among the text's words, or None if there is none."""
    words = re.findall(r"[-\w]+", plain(text[:MAX_PROSE]))
    return next(filter(tile.name_in, [*map(" ".join, pairwise(words)), *words]), None)


def ground_in(text: str) -> str | None:
    """Return a piece of the text that could be a ground, or None if there is none.

    Besides what `sure_ground_in` finds, that is a ground's name, or a valid tile of one row.

    >>> [ground_in(text) for text in ("My Bucks point", "Week 22", "Week 23")]
    ['Bucks point', '22', None]
    """
    found = sure_ground_in(text) or name_among(text)
    return found or next(filter(tile.is_valid, re.findall(r"[-\w]+", plain(text))), None)
