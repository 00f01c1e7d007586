"""The input and output of every format's reader: `Lines` of text in, an `Entry` a ground out."""

import re
from collections import deque
from collections.abc import Callable, Iterator
from functools import lru_cache, wraps
from typing import Any, NamedTuple, NoReturn, TypeVar

from lacesat.errors import InputError, Message, excerpt, located, message_of
from lacesat.model.stitched import StitchedGround
from lacesat.support.printable import printable
from lacesat.support.text import MAX_LINE

Result = TypeVar("Result")
Span = tuple[int, int]
"""Where a piece of a line starts and ends."""

MAX_SPACES = 10_000
"""The most spaces that may stand side by side."""

DASHES = "‐‑‒–—―−﹣－"
QUOTES = "“”„‟«»″"
_INVISIBLE = dict.fromkeys("\xad\u200b\u200c\u200d\u200e\u200f\u2060", "")
_PLAIN = str.maketrans(
    dict.fromkeys(DASHES, "-")
    | dict.fromkeys(QUOTES, '"')
    | dict.fromkeys("‘’‚‛‹›′´", "'")
    | dict.fromkeys("\xa0\u2002\u2003\u2007\u2009\u202f\u3000", " ")
    | _INVISIBLE
    | {"，": ",", "；": ";"}
)
NUMBER_SIGN = r"#[0-9]{1,9}[.:)]?\s"
HASH = r"#(?!(?:NAME\?|VALUE!|REF!|DIV/0!|NUM!|N/A)(?!\w))"
"""The start of a comment. `#NAME?` is none: a spreadsheet puts that in place of a row like -C-."""
_SKIPPED = re.compile(
    r"""[\s;,"]*$"""  # an empty row
    r"|\s*(```|//(?![\w.-]+/))"
    rf"|\s*(?!#[\t,;][^ ]|{NUMBER_SIGN}\s*\S){HASH}"  # not a column heading "#", or a number "#1"
    r"|  (period|lattice|primitive|vertices|pairs|holes|symmetry|family|drift)  "  # from describe
)


def plain(text: str) -> str:
    """Return the text with a word processor's dashes, quotes and spaces replaced by ASCII.

    >>> plain("“5–,–5”")
    '"5-,-5"'
    """
    return text if text.isascii() else text.translate(_PLAIN)


def visible(text: str) -> str:
    """Return the text without characters of no width. `plain` keeps the length of the result."""
    return text if text.isascii() else text.translate(str.maketrans(_INVISIBLE))


def remembered(function: Callable[[str], Result]) -> Callable[[str], Result]:
    """Cache a function of a line, which several formats may ask. Few long lines are kept."""
    short, long = lru_cache(maxsize=1024)(function), lru_cache(maxsize=8)(function)
    return wraps(function)(lambda text: short(text) if len(text) < 1000 else long(text))


def set_aside(text: str, what: str, place: str) -> str:
    """Return the note that a text is no ground but `what`. The note names its own `place`."""
    note = Message("set_aside", "{text} is taken for {what}", text=excerpt(text, 80), what=what)
    return message_of(located(note, place or "line 1"))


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

    def named(self, name: str) -> "Entry":
        """Return the entry with a name in front of any that it has, made safe to print."""
        if not name:
            return self
        return self._replace(name=printable(" ".join(f"{name} {self.name}".split())))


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
        self._rest = self._unskipped(lines)
        self.last = 0
        """The number of the line that was taken last."""
        self.last_title: int | None = None
        """The number of the latest line that was a title which more such lines may continue."""
        self.is_top = True
        """Whether no ground has been found yet."""
        self.notes: list[str] = []
        """Notes for the user, which will be attached to the next ground that is found."""
        self.keys: dict[tuple[str, ...], Any] = {}
        """The choice of columns for the latest kind of JSON record, cached by its keys."""

    def _unskipped(self, lines: Iterator[str]) -> Iterator[Line]:
        for number, line in enumerate(lines, 1):
            if len(line) > MAX_SPACES:
                self._require_limits(line, self.at(number))
            if not _SKIPPED.match(line):
                yield Line(number, line.strip(), line)

    @staticmethod
    def _require_limits(line: str, place: str) -> None:
        if len(line) > MAX_LINE:
            raise located(f"past the limit of {MAX_LINE:,} characters", place)
        if re.search(f"(?<! ) {{{MAX_SPACES + 1}}}", line):
            raise located(f"past the limit of {MAX_SPACES:,} spaces side by side", place)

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

    def set_aside(self, line: Line, what: str) -> None:
        """Note that a line is no ground but `what`, such as "a title"."""
        self.notes.append(set_aside(line.text.strip(",;"), what, self.at(line.number)))

    def at(self, number: int) -> str:
        """Return a line's place for messages. It is empty for line 1 of an unnamed input."""
        if self.name:
            return f"{self.name}, line {number}"
        return f"line {number}" if number > 1 else ""
