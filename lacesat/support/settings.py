"""Reading a design, a recipe or a plan: TOML, or what people type when they mean it."""

import io
import json
import logging
import re
import tomllib
from pathlib import Path
from typing import Any, BinaryIO

from lacesat.errors import InputError, excerpt
from lacesat.support import text
from lacesat.support.format_version import require_version
from lacesat.support.keys import plain_keys

MAX_SETTINGS = 200_000
"""The longest such file, in characters."""

_QUOTES = str.maketrans(dict.fromkeys("“”„‟«»", '"') | dict.fromkeys("‘’‚‛", "'"))
_SETTING = re.compile(r"\s*([^\W\d][\w -]{0,40}?)\s*[=:]\s*(.*)")
_TRUTHS = {"yes": "true", "true": "true", "no": "false", "false": "false"}
_ONE_VALUE = {
    *("title", "name", "description", "thread", "background", "ground", "stitch", "matching"),
    *("steps", "holes", "out", "pin_distance", "width", "length"),
}
"""In the values of these keys, a comma parts nothing."""
_DECIMALS = {"angle", "wraps", "timeout"}

log = logging.getLogger("lacesat")


def _is_value(value: str) -> bool:
    try:
        tomllib.loads(f"key = {value}")
    except (tomllib.TOMLDecodeError, RecursionError):
        return False
    return True


def _mended(key: str, value: str) -> str:
    """
    >>> print(_mended("centre", "(7, 9)"), _mended("ground", "5-,-5"), _mended("gimp", "Yes # !"))
    [7, 9] "5-,-5" true
    """
    if _is_value(value) or re.fullmatch(r"[\[{][^\]}]*", value):  # the rest is on later lines
        return value
    if quoted := re.fullmatch(r"""(["'])(.*)\1\s*(#.*)?""", value.translate(_QUOTES)):
        return json.dumps(value[1 : quoted.end(2)], ensure_ascii=False)
    typed = re.sub(r"\s+#.*", "", value).strip()
    if _is_value(value := typed.translate(_QUOTES)):
        return value
    if key in _DECIMALS and re.fullmatch(r"[0-9]+,[0-9]+", value):
        return value.replace(",", ".")
    listed = re.fullmatch(r"[\[(](.*)[\])]", value)
    if (listed or "," in value) and key not in _ONE_VALUE and "{" not in value:
        items = (item.strip() for item in (listed[1] if listed else value).split(","))
        return f"[{', '.join(_mended('name', item) for item in items if item)}]"
    if not value or value[0] in "\"'{[":
        raise InputError('write the value whole, as in key = "text" or key = [4, 12]')
    return _TRUTHS.get(value.lower()) or json.dumps(typed, ensure_ascii=False)


def _typed(source: str, name: str) -> dict[str, Any]:
    """Mend each line that is `key = value` but no TOML."""
    lines, mended, is_in_text = source.split("\n"), [], False
    for number, line in enumerate(lines, 1):
        new = line
        if is_in_text or '"""' in line or "'''" in line:
            is_in_text ^= (line.count('"""') + line.count("'''")) % 2 == 1
        elif setting := _SETTING.fullmatch(line):
            (key,) = plain_keys({setting[1]: None})
            try:
                new = f"{key} = {_mended(key, setting[2].strip())}"
            except InputError as error:
                raise InputError(
                    f"{name}, line {number}: {excerpt(line.strip())}: {error}"
                ) from None
        elif line.lstrip()[:1].translate(_QUOTES) != line.lstrip()[:1]:
            new = line.translate(_QUOTES)
        mended += [number] if "".join(new.split()) != "".join(line.split()) else []
        lines[number - 1] = new
    try:
        data = tomllib.loads("\n".join(lines))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        advice = 'write one key = value a line, with text in "quotes"'
        raise InputError(f"{name} is not valid TOML: {error}; {advice}") from None
    listed = ", ".join(map(str, mended[:12])) + (", ..." if mended[12:] else "")
    log.info("note: %s is not strictly TOML; line(s) %s were read as they seem meant", name, listed)
    return data


def _source(file: Path | str | BinaryIO, kind: str) -> str:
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
            "warning: the encoding of %s is not UTF-8, so it is read as Windows-1252; if %s "
            "has wrong letters, save the file as UTF-8", path, excerpt(guessed[0], 60),
        )  # fmt: skip
    return source.replace("\xa0", " ")


def read_toml(file: Path | str | BinaryIO, kind: str, newest: int = 1) -> dict[str, Any]:
    """A file of one of the `kinds`, without its `version`, which may be up to `newest`."""
    source, path = _source(file, kind), text.name_of(file)
    try:
        data = tomllib.loads(source)
    except (tomllib.TOMLDecodeError, RecursionError):
        data = _typed(source, path)
    if not (data := plain_keys(data)):
        raise InputError(f"{path} is empty")
    require_version(path, data.pop("version", 1), newest)
    return data
