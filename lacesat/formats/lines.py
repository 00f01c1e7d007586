"""What the formats read from, and what they give."""

import re
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, NoReturn

from lacesat.errors import InputError
from lacesat.model.stitched import StitchedGround

DASHES = "‐‑‒–—―−﹣－"
QUOTES = "“”„‟«»″"
_PLAIN = str.maketrans(
    dict.fromkeys(DASHES, "-")
    | dict.fromkeys(QUOTES, '"')
    | dict.fromkeys("‘’‚‛‹›′´", "'")
    | dict.fromkeys("\xa0\u2002\u2003\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\xad\u200b\u200c\u200d\u200e\u200f\u2060", "")
    | {"，": ",", "；": ";"}
)
_SKIPPED = re.compile(
    r"""[\s;,"]*$"""  # an empty row
    r"|\s*(```|//(?![\w.-]+/)|#(?![\t,;][^ ]))"  # a comment, but for a column that is headed #
    r"|  (period|lattice|primitive|vertices|pairs|holes|symmetry|family|drift)  "  # `describe`
)


def plain(text: str) -> str:
    """Without a word processor's dashes, quotes and spaces.

    >>> plain("“5–,–5”")
    '"5-,-5"'
    """
    return text if text.isascii() else text.translate(_PLAIN)


class Entry(NamedTuple):
    """A ground that is found but not parsed. That is left to a worker, or spared by a sampler."""

    place: str
    parse: Callable[[Any], StitchedGround]
    data: Any
    name: str = ""
    notes: tuple[str, ...] = ()
    lattice: str | None = None


class LocatedError(InputError):
    """An error that names its own line, inside an entry of several lines."""


def _refuse(message: str) -> NoReturn:
    raise InputError(message)


def unreadable(place: str, message: str) -> Entry:
    """An entry that is an error, so that what follows it can still be read."""
    return Entry(place, _refuse, message)


class Line(NamedTuple):
    number: int
    text: str
    """Without the space round it."""
    raw: str


class Lines:
    """The lines of a text that are not blank or comments, with a view of those ahead."""

    def __init__(self, lines: Iterator[str], name: str | None, column: str | int | None) -> None:
        self.name, self.column = name, column
        self._ahead: deque[Line] = deque()
        self._rest = (
            Line(number, line.strip(), line)
            for number, line in enumerate(lines, 1)
            if not _SKIPPED.match(line)
        )
        self.last = 0
        """The number of the line that was taken last."""
        self.is_top = True
        """Whether no ground has been found yet."""
        self.notes: list[str] = []
        """They go with the next ground that is found."""
        self.keys: dict[tuple[str, ...], Any] = {}
        """What was made of the JSON records with these keys."""

    def peek(self, ahead: int = 0) -> Line | None:
        while len(self._ahead) <= ahead:
            if (line := next(self._rest, None)) is None:
                return None
            self._ahead.append(line)
        return self._ahead[ahead]

    @property
    def next(self) -> Line:
        """The line that is on offer."""
        return self._ahead[0]

    def take(self) -> Line:
        line = self._ahead.popleft()
        self.last = line.number
        return line

    def at(self, number: int) -> str:
        """What a message calls a line."""
        if self.name:
            return f"{self.name}, line {number}"
        return f"line {number}" if number > 1 else ""
