"""The input and output of every format's reader: `Lines` of text in, an `Entry` a ground out."""

import re
from collections import deque
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any, NamedTuple, NoReturn

from lacesat.errors import InputError, Message, excerpt, located, message_of
from lacesat.model.stitched import StitchedGround
from lacesat.support.printable import printable
from lacesat.support.text import MAX_LINE

MAX_SPACES = 10_000
"""The most spaces that may stand side by side."""

_PLAIN = str.maketrans(
    dict.fromkeys("‐‑‒–—―−﹣－", "-")
    | dict.fromkeys("“”„‟«»″", '"')
    | dict.fromkeys("‘’‚‛‹›′´", "'")
    | dict.fromkeys("\xa0\u2002\u2003\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\xad\u200b\u200c\u200d\u200e\u200f\u2060", "")
    | {"，": ",", "；": ";"}
)
_BLANK = re.compile(r'[\s;,"`]*+$')
COMMENT = re.compile(r"(?<!\S)(#++|//)( |$)")
"""The start of a comment. It needs its spaces, since `#A2` may be a name or a label."""


def plain(text: str) -> str:
    """Return the text with a word processor's dashes, quotes and spaces replaced by ASCII.

    >>> plain("“5–,–5”")
    '"5-,-5"'
    """
    return text if text.isascii() else text.translate(_PLAIN)


def set_aside(text: str, what: str, place: str) -> str:
    """Return the note that a text is no ground but `what`. The note names its own `place`."""
    note = Message("set_aside", "{text} is taken for {what}", text=excerpt(text, 80), what=what)
    return message_of(located(note, place or "line 1"))


def two_readings(text: str, first: str, second: str, advice: str) -> Message:
    """Return the message that refuses a text which could mean two things."""
    return Message(
        "two_readings",
        "{text} could be {first} or {second}; {advice}",
        text=excerpt(text, 60),
        first=first,
        second=second,
        advice=advice,
    )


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
        """Return the entry with a name, which is made safe to print."""
        return self._replace(name=printable(" ".join(name.split()))) if name else self

    def on(self, lattice: str | None) -> "Entry":
        """Return the entry on a lattice, if one is given. It is refused if it has another."""
        if not lattice:
            return self
        lattice = lattice.strip().lower()
        if self.lattice not in (None, lattice):
            return unreadable(self.place, other_lattice(str(self.lattice), lattice))
        return self._replace(lattice=lattice)


def other_lattice(own: str, wanted: str) -> str:
    """Return the message that refuses to move a ground off the lattice that it states."""
    return f"the ground says that its lattice is {excerpt(own)}, and not {excerpt(wanted)}"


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
    paragraph_start: int = 1
    """The number of the first line after the last blank one."""


class Lines:
    """A stream of a text's lines with lookahead. Blank lines and empty rows are left out.

    `name` is the input's name for messages, and `column` the table column that the user chose, if
    any. `notes` are for the user, and go with the next ground that is found.
    """

    def __init__(self, lines: Iterator[str], name: str | None, column: str | int | None) -> None:
        self.name = name
        self.column = column
        self.notes: list[str] = []
        self._unread = self._filled(lines)
        self._ahead: deque[Line] = deque()
        self._comments: list[Line] = []

    def _filled(self, lines: Iterator[str]) -> Iterator[Line]:
        paragraph_start = 1
        for number, line in enumerate(lines, 1):
            if len(line) > MAX_SPACES:
                self._require_limits(line, self.at(number))
            if _BLANK.match(line):
                paragraph_start = number + 1
            else:
                yield Line(number, line.strip(), line, paragraph_start)

    @staticmethod
    def _require_limits(line: str, place: str) -> None:
        if len(line) > MAX_LINE:
            raise located(f"past the limit of {MAX_LINE:,} characters", place)
        if re.search(f"(?<! ) {{{MAX_SPACES + 1}}}", line):
            raise located(f"past the limit of {MAX_SPACES:,} spaces side by side", place)

    def peek(self, ahead: int = 0) -> Line | None:
        """Return the next line that is no comment, or a later one. Return None past the end."""
        while len(self._ahead) <= ahead:
            line = next(self._unread, None)
            if line is None:
                return None
            (self._comments if COMMENT.match(line.text) else self._ahead).append(line)
        return self._ahead[ahead]

    def first(self, count: int) -> Iterator[Line]:
        """Yield what `peek` gives for the next `count` lines. None is read before it is needed."""
        for ahead in range(count):
            line = self.peek(ahead)
            if line is None:
                return
            yield line

    def take(self) -> Line:
        """Consume and return the next line, which `peek` must already have found."""
        line = self._ahead.popleft()
        self._comments = [comment for comment in self._comments if comment.number > line.number]
        return line

    def take_all(self) -> Iterator[Line]:
        """Return all the lines that are left, with the comments among them. Peek no more."""
        return chain(sorted([*self._ahead, *self._comments]), self._unread)

    def at(self, number: int) -> str:
        """Return a line's place for messages. It is empty for line 1 of an unnamed input."""
        if self.name:
            return f"{self.name}, line {number}"
        return f"line {number}" if number > 1 else ""
