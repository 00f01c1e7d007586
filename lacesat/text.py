"""The one place where users' bytes become text."""

import codecs
import io
import tomllib
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from lacesat.errors import InputError

MAX_LINE = 4_000_000
"""The longest line, and the longest JSON or TOML document, in characters."""

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def _encoding(head: bytes) -> str:
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    if len(head) >= 2 and (head[0] == 0) != (head[1] == 0):
        return "utf-16-be" if head[0] == 0 else "utf-16-le"
    return "utf-8"


def _lines(stream: BinaryIO, name: str) -> Generator[str, None, None]:
    """The lines of a stream, without line ends or byte-order marks.

    Everything that carries meaning in our formats is ASCII. So a byte of a legacy code page
    becomes U+FFFD: harmless in a comment, and refused by name anywhere else.
    """
    buffered = stream if isinstance(stream, io.BufferedReader) else io.BufferedReader(stream)  # type: ignore[type-var]
    reader = io.TextIOWrapper(buffered, _encoding(buffered.peek(4)[:4]), errors="replace")
    try:
        number = 0
        while line := reader.readline(MAX_LINE + 1):
            number += 1
            if len(line) > MAX_LINE:
                raise InputError(
                    f"{name}, line {number}: past the limit of {MAX_LINE:,} characters"
                )
            if "\0" in line:
                raise InputError(f"{name}, line {number}: this is binary data, not text")
            yield line.rstrip("\n").replace("\ufeff", "").rstrip("\x1a")
    finally:
        if not buffered.closed:  # a wrapper that is let go would close the caller's stream
            reader.detach()
            if buffered is not stream:
                buffered.detach()


def name_of(file: Path | str | BinaryIO) -> str:
    """What a message calls a file."""
    return str(file if isinstance(file, str | Path) else getattr(file, "name", "the input"))


@contextmanager
def opened(file: Path | str | BinaryIO) -> Iterator[Iterator[str]]:
    """The lines of a file, or of a stream, which stays open."""
    with ExitStack() as stack:
        try:
            stream = stack.enter_context(open(file, "rb")) if isinstance(file, str | Path) else file
        except OSError as error:
            raise InputError(f"cannot read {file}: {error.strerror}") from None
        yield stack.enter_context(closing(_lines(stream, name_of(file))))


def joined(source: Iterator[str], name: str) -> str:
    """The rest of the lines as one text, within the size limit."""
    kept, size = [], 0
    for line in source:
        size += len(line) + 1
        if size > MAX_LINE:
            raise InputError(f"{name} is past the limit of {MAX_LINE:,} characters")
        kept.append(line)
    return "\n".join(kept)


def read_toml(path: Path | str) -> dict[str, Any]:
    """A TOML file. Its `version`, if it gives one, must be 1."""
    with opened(path) as source:
        try:
            data = tomllib.loads(joined(source, str(path)).replace("\xa0", " "))
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            raise InputError(f"{path} is not valid TOML: {error}") from None
    if not data:
        raise InputError(f"{path} is empty")
    if (version := data.pop("version", 1)) != 1:
        raise InputError(f"{path} has format version {version!r}; this lacesat reads version 1")
    return data
