"""Reading the TOML files that users write: designs, recipes and comparison plans.

Valid TOML is read as it is. Otherwise `loose_toml` repairs what lines it can, and a note shows what
each was read as. The caller then checks the table against its schema.
"""

import io
import logging
import re
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any, BinaryIO

from lacesat.errors import InputError, Message, as_note, excerpt
from lacesat.support import strict_toml, text
from lacesat.support.format_version import require_version
from lacesat.support.keys import plain_keys, within
from lacesat.support.loose_toml import repaired_lines
from lacesat.support.printable import printable
from lacesat.support.schema import Table, spelled

MAX_SETTINGS, MAX_LINES, MAX_LINE = 200_000, 5_000, 50_000
"""The most characters in a settings file, the most lines, and the most characters in a line."""
MAX_LOOSE_COMMAS = 10_000
"""The most commas in a file that needs repair, whose lists are parsed in several ways."""

log = logging.getLogger("lacesat")


def _require_sure_letters(raw: bytes, source: str, path: str) -> None:
    """Refuse a file in a Windows code page if its letters depend on which one that is."""
    central = re.split(r"\r\n?|\n", raw.decode("cp1250", "replace"))
    for number, (line, other) in enumerate(zip(source.split("\n"), central), 1):
        if line != other.rstrip("\x1a") and not line.lstrip().startswith("#"):
            raise InputError(
                f"{path}, line {number}: the encoding is not UTF-8, so {excerpt(line, 60)} could "
                f"also be {excerpt(other, 60)}; save the file as UTF-8"
            )


def _read_text(file: Path | str | BinaryIO, kind: str) -> str:
    """Return a settings file's text. Refuse a file that is too long, or not of this `kind`."""
    path = text.name_of(file)
    with text.unpacked(file) as stream:
        text.require_kind(stream, path, kind)
        encoding = text.encoding_of(stream)
        raw = stream.read(4 * MAX_SETTINGS + 1)
    source = "\n".join(text.lines_of(io.BufferedReader(io.BytesIO(raw)), path))
    if len(source) > MAX_SETTINGS or len(raw) > 4 * MAX_SETTINGS:
        raise InputError(f"{path} is past the limit of {MAX_SETTINGS:,} characters")
    if len(lines := source.split("\n")) > MAX_LINES:
        raise InputError(f"{path} is past the limit of {MAX_LINES:,} lines")
    for number, line in enumerate(lines, 1):
        if len(line) > MAX_LINE:
            raise InputError(f"{path}, line {number}: past the limit of {MAX_LINE:,} characters")
    if encoding == "cp1252":
        _require_sure_letters(raw, source, path)
    return source.replace("\xa0", " ")


def _parse_leniently(
    source: str, name: str, fault: Exception, schemas: Iterable[type[Table]]
) -> dict[str, Any]:
    """Parse text that has a `fault` as TOML by repairing its lines, and log how they were read."""
    if source.count(",") > MAX_LOOSE_COMMAS:
        limit = f"the limit of {MAX_LOOSE_COMMAS:,} commas for one that is repaired"
        raise InputError(f"{name} is not valid TOML: {fault}; and it is past {limit}")
    lines = source.split("\n")
    try:
        repaired = repaired_lines(lines, schemas)
    except InputError as error:
        raise InputError(f"{name}, {error}") from None
    try:
        data = strict_toml.loads("\n".join(repaired.get(n, old) for n, old in enumerate(lines, 1)))
    except tomllib.TOMLDecodeError as error:
        advice = 'write one key = value a line, with text in "quotes"'
        raise InputError(f"{name} is not valid TOML: {error}; {advice}") from None
    readings = "; ".join(f"line {number} as {printable(new)}" for number, new in repaired.items())
    template = "{name} is not strictly TOML; it was read with {lines}"
    log.info(as_note(Message("loose_toml", template, name=name, lines=readings)))
    return data


def read_toml(
    file: Path | str | BinaryIO, kind: str, newest: int = 1, schemas: Iterable[type[Table]] = ()
) -> dict[str, Any]:
    """Return a settings file's table, with its top-level keys normalised.

    `kind` is a key of `file_kinds.KINDS`, and `newest` the highest format version that is accepted.
    The table has `version` only if there are several.
    `schemas` are those of the file's tables. They say how to read a value that is not valid TOML.
    """
    source, path = _read_text(file, kind), text.name_of(file)
    try:
        try:
            data = strict_toml.loads(source)
        except tomllib.TOMLDecodeError as fault:
            data = _parse_leniently(source, path, fault, schemas)
    except strict_toml.PastLimit as error:
        raise InputError(f"{path}, line {error.line}: {error}") from None
    with within(path):
        data = plain_keys(data)
    if not data:
        raise InputError(f"{path} is empty")
    version = data.pop("version", 1)
    version = spelled(version) if isinstance(version, str) else version
    require_version(path, version, newest)
    return data | {"version": version} if newest > 1 else data
