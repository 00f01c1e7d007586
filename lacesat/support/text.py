"""Reading users' files as text: decompression, detecting the encoding, and limits on size.

A file may be UTF-8, UTF-16, UTF-32 or Windows-1252, and compressed with gzip, xz or bzip2.
"""

import codecs
import io
import os
import re
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any, BinaryIO

from lacesat.errors import InputError
from lacesat.support.file_kinds import HEAD, refuse_file

MAX_LINE = 4_000_000
"""The longest line, and the longest JSON document, in characters."""

MAX_UNPACKED = 1_000_000_000
"""The most bytes that a compressed file may expand to."""

_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ": "lzma", b"BZh[1-9](1AY|\x17rE)": "bz2"}
"""A pattern for the first bytes of each compressed format, and the module that reads it."""
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook, document or zip archive; save it as CSV or text, or unpack it",
    b"\xd0\xcf\x11\xe0": "a workbook or document; save it as CSV or text",
    b"\x28\xb5\x2f\xfd": "packed with zstd; unpack it, or use gzip, xz or bzip2",
    b"%PDF-": "a PDF, not text",
    b"\x89PNG": "a picture, not text",
    b"\xff\xd8\xff": "a picture, not text",
    b"GIF89a": "a picture, not text",
}
"""The first bytes of binary formats that users give by mistake, and what to tell them."""
_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def _encoding(head: bytes) -> str:
    """Guess the encoding of a file from its first bytes.

    Without a byte-order mark, UTF-16 shows as zero bytes at mostly even or mostly odd offsets.
    """
    for mark, name in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return name
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) <= len(head) // 8:
        return "utf-8"
    return "utf-16-be" if even > odd else "utf-16-le"


def is_guessed(raw: bytes) -> bool:
    """Return whether some of these bytes are invalid UTF-8, and so are read as Windows-1252."""
    return _encoding(raw[:16]) == "utf-8" and raw.decode(errors="ignore").encode() != raw


def _decode_as_cp1252(error: UnicodeError) -> tuple[str, int]:
    """Decode the bytes that UTF-8 rejected as Windows-1252. This is a codec's error handler."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("lacesat-cp1252", _decode_as_cp1252)


def lines_of(stream: io.BufferedReader, name: str) -> Generator[str, None, None]:
    """Yield the lines of a stream, without line ends or byte-order marks. Refuse binary data.

    Bytes that are not UTF-8 are read as Windows-1252, which recovers a word processor's dashes and
    quotes. All else that carries meaning is ASCII, so a wrong guess can only misspell a name.
    """
    head = stream.peek(16)[:16]
    for mark, kind in _NOT_TEXT.items():
        if head.startswith(mark):
            raise InputError(f"{name} is {kind}")
    encoding = _encoding(head)
    errors = "lacesat-cp1252" if encoding == "utf-8" else "replace"
    reader = io.TextIOWrapper(stream, encoding, errors)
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
        if not stream.closed:  # or collecting the wrapper would close the caller's stream
            reader.detach()


class _Decompressed(io.RawIOBase):
    """The contents of a compressed stream. Reading past MAX_UNPACKED bytes raises InputError."""

    def __init__(self, module: str, stream: BinaryIO, name: str) -> None:
        self._file, self._name, self._size = import_module(module).open(stream), name, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            size: int = self._file.readinto(buffer)
        except Exception as error:  # gzip, lzma and bz2 each raise errors of their own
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
        try:
            raw: Any = (
                stack.enter_context(open(file, "rb")) if isinstance(file, str | Path) else file
            )
        except OSError as error:
            raise InputError(f"cannot read {file}: {error.strerror}") from None
        stream = raw if isinstance(raw, io.BufferedReader) else io.BufferedReader(raw)
        if stream is not raw:
            stack.callback(lambda: stream.closed or stream.detach())
        head = stream.peek(8)[:8]
        module = next((name for mark, name in _COMPRESSIONS.items() if re.match(mark, head)), None)
        yield io.BufferedReader(_Decompressed(module, stream, name_of(file))) if module else stream


def _head(stream: io.BufferedReader) -> str:
    """Return the start of a stream as text, without consuming it."""
    head = stream.peek(HEAD)[: 2 * HEAD]
    return head.decode(_encoding(head[:16]), "replace").lstrip("\ufeff")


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
