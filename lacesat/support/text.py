"""Reading users' files as text, within limits on size.

xopen unpacks gzip, xz, bzip2 and zstd. charset-normalizer tells the encoding of what is not UTF-8.
"""

import codecs
import io
import os
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from lacesat.errors import InputError
from lacesat.support.file_kinds import HEAD, refuse_file

MAX_LINE = 4_000_000
"""The longest line, and the longest JSON document, in characters."""

MAX_UNPACKED = 1_000_000_000
"""The most bytes that a compressed file may expand to."""

_NARROW = ["cp1252", "utf_16"]
_WIDE = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32"]
"""The encodings that the library may choose from, for bytes without and with a zero among them.
Left to itself, it takes a few short lines in Windows-1252 for Chinese or another code page."""
_NOT_TEXT = (
    "this is binary data, not text; if it is a workbook or a document, save it as CSV or text"
)
_BUFFER = 1 << 20
"""How many bytes of a file's start show its encoding. A pipe shows those that have arrived."""


def _is_utf8(head: bytes) -> bool:
    """Return whether a stream starts as UTF-8 text. Then neither library has to be loaded."""
    try:
        return "\0" not in codecs.getincrementaldecoder("utf_8")().decode(head)
    except UnicodeDecodeError:
        return False


def encoding_of(stream: io.BufferedReader) -> str:
    """Return the name of a stream's encoding. Nothing is consumed."""
    head = stream.peek()
    if _is_utf8(head):
        return "utf_8"
    from charset_normalizer import from_bytes

    choices = _WIDE if b"\0" in head else _NARROW
    best = from_bytes(head, cp_isolation=choices, threshold=100).best()  # tiles look like noise
    return best.encoding if best else "cp1252"


def lines_of(stream: io.BufferedReader, name: str) -> Generator[str, None, None]:
    """Yield the lines of a stream, without line ends or byte-order marks. Refuse binary data."""
    if "\0" in _head(stream)[:HEAD]:
        raise InputError(f"{name}: {_NOT_TEXT}")
    reader = io.TextIOWrapper(stream, encoding_of(stream), "replace")
    try:
        number = 0
        while line := reader.readline(MAX_LINE + 1):
            number += 1
            if len(line) > MAX_LINE:
                raise InputError(
                    f"{name}, line {number}: past the limit of {MAX_LINE:,} characters"
                )
            if "\0" in line:
                raise InputError(f"{name}, line {number}: {_NOT_TEXT}")
            yield line.rstrip("\n").replace("\ufeff", "").rstrip("\x1a")
    finally:
        if not stream.closed:  # or collecting the wrapper would close the caller's stream
            reader.detach()


class _Unpacked(io.RawIOBase):
    """The contents of a compressed stream. Reading past MAX_UNPACKED bytes raises InputError."""

    def __init__(self, file: BinaryIO, name: str) -> None:
        self._file: Any = file
        self._name = name
        self._size = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            size: int = self._file.readinto(buffer)
        except Exception as error:  # each kind of packing raises errors of its own
            raise InputError(f"{self._name} is packed, and damaged: {error}") from None
        self._size += size
        if self._size > MAX_UNPACKED:
            raise InputError(f"{self._name} unpacks past the limit of {MAX_UNPACKED:,} bytes")
        return size


def name_of(file: Path | str | BinaryIO) -> str:
    """Return the name by which error messages call a file or stream."""
    return str(file if isinstance(file, str | Path) else getattr(file, "name", "the input"))


@contextmanager
def unpacked(file: Path | str | BinaryIO) -> Iterator[io.BufferedReader]:
    """Open a file or stream as bytes, decompressed if need be. A given stream is left open."""
    with ExitStack() as stack:
        raw: Any = file
        if isinstance(file, str | Path):
            try:
                raw = stack.enter_context(open(file, "rb", buffering=_BUFFER))
            except OSError as error:
                raise InputError(f"cannot read {file}: {error.strerror}") from None
        stream = raw if isinstance(raw, io.BufferedReader) else io.BufferedReader(raw, _BUFFER)
        if stream is not raw:
            stack.callback(lambda: stream.closed or stream.detach())
        if _is_utf8(stream.peek()):
            yield stream
            return
        from xopen import xopen

        contents = xopen(stream, "rb", threads=0)
        is_packed = contents is not stream
        yield (
            io.BufferedReader(_Unpacked(contents, name_of(file)), _BUFFER) if is_packed else stream
        )


def _head(stream: io.BufferedReader) -> str:
    """Return the start of a stream as text, without consuming it."""
    return stream.peek()[: 4 * HEAD].decode(encoding_of(stream), "replace").lstrip("\ufeff")


def head_of(file: Path | str | BinaryIO) -> str:
    """Return the start of a file as text, or "" if it cannot be read twice, as with a pipe."""
    if not (os.path.isfile(file) if isinstance(file, str | Path) else file.seekable()):
        return ""
    with unpacked(file) as stream:
        head = _head(stream)
    if not isinstance(file, str | Path):
        file.seek(0)
    return head


def require_kind(stream: io.BufferedReader, name: str, wanted: str, *also: str) -> None:
    """Raise InputError if a stream holds a known kind of file other than `wanted` and `also`.

    The kinds are keys of `file_kinds.KINDS`. Nothing is consumed from the stream.
    """
    refuse_file(_head(stream), name, wanted, also)


@contextmanager
def opened(file: Path | str | BinaryIO, *kinds: str) -> Iterator[Iterator[str]]:
    """Open a file or stream as lines of text. A given stream is left open.

    If `kinds` are given, a file of any other known kind is refused, as by `require_kind`.
    """
    with unpacked(file) as stream, closing(lines_of(stream, name_of(file))) as lines:
        if kinds:
            require_kind(stream, name_of(file), *kinds)
        yield lines


def joined(source: Iterator[str], name: str) -> str:
    """Join the remaining lines into one text, raising InputError past MAX_LINE characters."""
    kept, size = [], 0
    for line in source:
        size += len(line) + 1
        if size > MAX_LINE:
            raise InputError(f"{name} is past the limit of {MAX_LINE:,} characters")
        kept.append(line)
    return "\n".join(kept)
