"""The input and output of every format's reader: `Lines` of text in, an `Entry` a ground out."""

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
    r"|\s*(```|//(?![\w.-]+/)|#(?![\t,;][^ ]))"  # a comment, but not a column heading "#"
    r"|  (period|lattice|primitive|vertices|pairs|holes|symmetry|family|drift)  "  # from describe
)


def plain(text: str) -> str:
    """Return the text with a word processor's dashes, quotes and spaces replaced by ASCII.

    >>> plain("“5–,–5”")
    '"5-,-5"'
    """
    return text if text.isascii() else text.translate(_PLAIN)


class Entry(NamedTuple):
    """A ground that has been found in the input but not yet parsed.

    `parse(data)` gives the ground. Putting that off lets a worker process do it, and lets a sampler
    skip it. `place` says where it was found, such as "grounds.csv, line 3". `name`, `notes` and
    `lattice` come from its surroundings, and go to the parsed ground.
    """

    place: str
    parse: Callable[[Any], StitchedGround]
    data: Any
    name: str = ""
    notes: tuple[str, ...] = ()
    lattice: str | None = None


class LocatedError(InputError):
    """An error whose message already names its line, so the entry's place is not added."""


def _refuse(message: str) -> NoReturn:
    raise InputError(message)


def unreadable(place: str, message: str) -> Entry:
    """Return an entry that raises InputError when parsed, so that later ones can still be read."""
    return Entry(place, _refuse, message)


class Line(NamedTuple):
    """A line of input: its `number` from 1, its stripped `text`, and the `raw` original."""

    number: int
    text: str
    raw: str


class Lines:
    """A stream of a text's lines with lookahead, which skips blank lines and comments.

    It also holds the state that the formats share. `name` is the input's name for messages, and
    `column` the table column that the user chose, if any.
    """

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
        """Notes for the user, which will be attached to the next ground that is found."""
        self.keys: dict[tuple[str, ...], Any] = {}
        """The choice of columns for the latest kind of JSON record, cached by its keys."""

    def peek(self, ahead: int = 0) -> Line | None:
        """Return the next line, or a later one, without consuming it. Return None past the end."""
        while len(self._ahead) <= ahead:
            if (line := next(self._rest, None)) is None:
                return None
            self._ahead.append(line)
        return self._ahead[ahead]

    @property
    def next(self) -> Line:
        """The next line, which `peek` must already have found."""
        return self._ahead[0]

    def take(self) -> Line:
        """Consume and return the next line, which `peek` must already have found."""
        line = self._ahead.popleft()
        self.last = line.number
        return line

    def at(self, number: int) -> str:
        """Return a line's place for messages. It is empty for line 1 of an unnamed input."""
        if self.name:
            return f"{self.name}, line {number}"
        return f"line {number}" if number > 1 else ""
