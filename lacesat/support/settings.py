"""A lenient TOML reader for the files that users write: designs, recipes and comparison plans.

Valid TOML is read as it is. Otherwise common slips are repaired line by line, such as missing or
curly quotes, `key: value`, `(7, 9)` for a list, and `yes` for true.
"""

import io
import json
import logging
import re
import tomllib
from pathlib import Path
from typing import Any, BinaryIO

from lacesat.errors import InputError, Message, as_note, as_warning, excerpt
from lacesat.support import text
from lacesat.support.format_version import require_version
from lacesat.support.keys import plain_keys

MAX_SETTINGS = 200_000
"""The most characters that a settings file may have."""

_STRAIGHT_QUOTES = str.maketrans(dict.fromkeys("“”„‟«»", '"') | dict.fromkeys("‘’‚‛", "'"))
_SETTING = re.compile(r"\s*([^\W\d][\w -]{0,40}?)\s*[=:]\s*(.*)")
_BOOLEANS = {"yes": "true", "true": "true", "no": "false", "false": "false"}
_SCALAR_KEYS = {
    *("title", "name", "description", "thread", "background", "ground", "stitch", "matching"),
    *("steps", "holes", "out", "pin_distance", "width", "length"),
}
"""The keys that take one value, so that a comma in it does not make a list."""
_DECIMAL_KEYS = {"angle", "wraps", "timeout"}
"""The keys whose value may have a decimal comma."""

log = logging.getLogger("lacesat")


def _is_toml_value(value: str) -> bool:
    try:
        tomllib.loads(f"key = {value}")
    except (tomllib.TOMLDecodeError, RecursionError):
        return False
    return True


def _repaired_value(key: str, value: str) -> str:
    """Return the TOML for the value that a user seems to mean, or raise InputError.

    >>> _repaired_value("centre", "(7, 9)"), _repaired_value("gimp", "Yes # !")
    ('[7, 9]', 'true')
    >>> print(_repaired_value("ground", "5-,-5"))
    "5-,-5"
    """
    if _is_toml_value(value) or re.fullmatch(r"[\[{][^\]}]*", value):  # the rest is on later lines
        return value
    if quoted := re.fullmatch(r"""(["'])(.*)\1\s*(#.*)?""", value.translate(_STRAIGHT_QUOTES)):
        return json.dumps(value[1 : quoted.end(2)], ensure_ascii=False)
    typed = re.sub(r"\s+#.*", "", value).strip()
    if _is_toml_value(value := typed.translate(_STRAIGHT_QUOTES)):
        return value
    if key in _DECIMAL_KEYS and re.fullmatch(r"[0-9]+,[0-9]+", value):
        return value.replace(",", ".")
    listed = re.fullmatch(r"[\[(](.*)[\])]", value)
    if (listed or "," in value) and key not in _SCALAR_KEYS and "{" not in value:
        items = (item.strip() for item in (listed[1] if listed else value).split(","))
        return f"[{', '.join(_repaired_value('name', item) for item in items if item)}]"
    if not value or value[0] in "\"'{[":
        raise InputError('write the value whole, as in key = "text" or key = [4, 12]')
    return _BOOLEANS.get(value.lower()) or json.dumps(typed, ensure_ascii=False)


def _parse_leniently(source: str, name: str) -> dict[str, Any]:
    """Parse text that is not valid TOML by repairing its lines, and log which ones changed."""
    lines, repaired, in_long_string = source.split("\n"), [], False
    for number, line in enumerate(lines, 1):
        new = line
        if in_long_string or '"""' in line or "'''" in line:
            in_long_string ^= (line.count('"""') + line.count("'''")) % 2 == 1
        elif setting := _SETTING.fullmatch(line):
            (key,) = plain_keys({setting[1]: None})
            try:
                new = f"{key} = {_repaired_value(key, setting[2].strip())}"
            except InputError as error:
                raise InputError(
                    f"{name}, line {number}: {excerpt(line.strip())}: {error}"
                ) from None
        elif line.lstrip()[:1].translate(_STRAIGHT_QUOTES) != line.lstrip()[:1]:
            new = line.translate(_STRAIGHT_QUOTES)  # the line starts with a curly quote
        if "".join(new.split()) != "".join(line.split()):  # more than its spaces changed
            repaired.append(number)
        lines[number - 1] = new
    try:
        data = tomllib.loads("\n".join(lines))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        advice = 'write one key = value a line, with text in "quotes"'
        raise InputError(f"{name} is not valid TOML: {error}; {advice}") from None
    listed = ", ".join(map(str, repaired[:12])) + (", ..." if repaired[12:] else "")
    log.info(
        as_note(
            Message(
                "loose_toml",
                "{name} is not strictly TOML; line(s) {lines} were read as they seem meant",
                name=name,
                lines=listed,
            )
        )
    )
    return data


def _read_text(file: Path | str | BinaryIO, kind: str) -> str:
    """Return a settings file's text. Refuse a file that is too long, or not of this `kind`."""
    path = text.name_of(file)
    with text.unpacked(file) as stream:
        text.require_kind(stream, path, kind)
        raw = stream.read(4 * MAX_SETTINGS + 1)
    source = "\n".join(text.lines_of(io.BufferedReader(io.BytesIO(raw)), path))
    if len(source) > MAX_SETTINGS or len(raw) > 4 * MAX_SETTINGS:
        raise InputError(f"{path} is past the limit of {MAX_SETTINGS:,} characters")
    guessed = text.is_guessed(raw) and re.search(r"^[^#\n]*[^\W\0-\x7f].*", source, re.MULTILINE)
    if guessed:
        log.warning(
            as_warning(
                f"the encoding of {path} is not UTF-8, so it is read as Windows-1252; "
                f"if {excerpt(guessed[0], 60)} has wrong letters, save the file as UTF-8"
            )
        )
    return source.replace("\xa0", " ")


def read_toml(file: Path | str | BinaryIO, kind: str, newest: int = 1) -> dict[str, Any]:
    """Return a settings file's table, with its top-level keys normalised and without `version`.

    `kind` is a key of `file_kinds.KINDS`, and `newest` the highest format version that is accepted.
    """
    source, path = _read_text(file, kind), text.name_of(file)
    try:
        data = tomllib.loads(source)
    except (tomllib.TOMLDecodeError, RecursionError):
        data = _parse_leniently(source, path)
    if not (data := plain_keys(data)):
        raise InputError(f"{path} is empty")
    require_version(path, data.pop("version", 1), newest)
    return data
