"""The one way in: any text, file, stream or run folder that holds grounds."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any, BinaryIO

from lacesat import text
from lacesat.errors import InputError, excerpt
from lacesat.formats import groundforge
from lacesat.formats.reader import Entry, parsed, text_entries
from lacesat.model import notation
from lacesat.model.ground import Ground
from lacesat.model.pattern import Pattern
from lacesat.model.verify import require_workable

Source = str | Path | BinaryIO | Ground | Pattern | Iterable["Source"]


def _looks_like_path(source: str) -> bool:
    plain = not (groundforge.is_link(source) or notation.is_arc_list(source))
    return plain and not re.search(r"[\n\[{]", source) and bool(re.search(r"[/\\.]", source))


def entries(source: Source) -> Iterator[Entry]:
    """The entries of a source. One that holds none is an error."""
    found: Iterator[Entry]
    if isinstance(source, Ground | Pattern):
        pattern = source if isinstance(source, Pattern) else Pattern(source)
        yield pattern.source, lambda: pattern
    elif isinstance(source, str | Path) and os.path.isdir(source):
        from lacesat.store.status import export

        yield from text_entries(export(source), str(source))
    elif isinstance(source, str) and not os.path.exists(source) and not _looks_like_path(source):
        found = text_entries(iter(source.lstrip("\ufeff").splitlines()), None)
        yield from _not_empty(found, excerpt(source))
    elif isinstance(source, str | Path) or hasattr(source, "read"):
        file: Any = getattr(source, "buffer", source)
        with text.opened(file) as lines:
            yield from _not_empty(text_entries(lines, text.name_of(file)), text.name_of(file))
    else:
        yield from chain.from_iterable(map(entries, source))


def _not_empty(found: Iterator[Entry], name: str) -> Iterator[Entry]:
    first = next(found, None)
    if first is None:
        raise InputError(f"{name} holds no ground")
    return chain([first], found)


def read(source: Source, on_error: Callable[[InputError], None] | None = None) -> Iterator[Pattern]:
    """Every pattern in a text, file, binary stream, run folder, or list of these.

    What cannot be read raises InputError, or goes to `on_error` so that reading can go on.

    >>> [str(pattern.ground) for pattern in read(["torchon", "?tile=8,1"])]
    ['5-,-5', '8,1']
    """
    for entry in entries(source):
        try:
            pattern = parsed(entry)
        except InputError as error:
            if on_error is None:
                raise
            on_error(error)
        else:
            yield pattern


def read_one(source: Source) -> Pattern:
    """The pattern of a source that holds exactly one."""
    found = list(islice(read(source), 2))
    if len(found) != 1:
        second = f", but there is another at {found[1].source}" if found and found[1].source else ""
        raise InputError(f"exactly one ground is needed here{second}")
    return found[0]


def read_workable(source: Source) -> Pattern:
    """The one pattern of a source, which must be lace."""
    pattern = read_one(source)
    require_workable(pattern.ground, pattern.source)
    return pattern
