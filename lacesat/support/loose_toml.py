"""Repairing lines that are not TOML but plain in their meaning, such as `Centre: (7, 9)`.

A value that is valid TOML is never changed. Any other is read as what its key takes, by the file's
schema: `1,5` is a number for `timeout`, a list for `seeds`, and text for `title`.
"""

import json
import re
import tomllib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from lacesat.errors import InputError, excerpt
from lacesat.support import strict_toml
from lacesat.support.keys import plain_key
from lacesat.support.schema import Key, Table, keys_of, spelled

_STRAIGHT_QUOTES = str.maketrans(dict.fromkeys("“”„‟«»", '"') | dict.fromkeys("‘’‚‛", "'"))
_SETTING = re.compile(r"\s*+([^\W\d][\w -]{0,40}?)\s*+[=:](.*)")
_OPENERS = "\"'[{(" + "".join(map(chr, _STRAIGHT_QUOTES))
_QUOTED = re.compile(r"""(["'])(.*?)\1\s*+(#.*)?""")
_COMMENT = re.compile(r"(^|\s)#")
_COMMENT_AFTER_PROSE = re.compile(r"(^|\s)#++(\s|$)")
"""In free text, "#80" is a part of the text, and only "# " starts a comment."""


def _parsed(value: str) -> Any:
    """Return what a value is in TOML, or None if it is not valid."""
    with suppress(tomllib.TOMLDecodeError):
        return strict_toml.loads(f"key = {value}")["key"]
    return None


def _written(value: Any) -> str:
    """Return the TOML for text, a number, a truth value or a list of those."""
    return json.dumps(value, ensure_ascii=False, default=str).replace("\x7f", r"\u007f")


def _in_quotes(value: str) -> str | None:
    """Return the text between a value's straight or curly quotes, as it was typed, or None."""
    quoted = _QUOTED.fullmatch(value.translate(_STRAIGHT_QUOTES))
    return value[1 : quoted.end(2)] if quoted else None


def _readings(value: str) -> Iterator[Any]:
    """Yield what a value with no comment may be other than text: a number or a flag, or a list."""
    if not isinstance(single := spelled(value), str):
        yield single
    bracketed = re.fullmatch(r"[\[(](.*)[\])]", value)
    if not bracketed and "," not in value:
        return
    inside = bracketed[1] if bracketed else value
    items = _parsed(f"[{inside.translate(_STRAIGHT_QUOTES)}]")
    if items is not None and (bracketed or len(items) > 1):
        yield items
    words = [word.strip() for word in inside.split(",") if word.strip()]
    quoted = [_in_quotes(word) for word in words]
    # A word that opens a quote and does not close it was cut at a comma inside the quotes.
    if all(text or word[0] not in _OPENERS for text, word in zip(quoted, words)):
        yield [text or spelled(word) for text, word in zip(quoted, words)]
        yield [text or word for text, word in zip(quoted, words)]


def _repaired_value(value: str, keys: list[Key]) -> str:
    """Return the TOML for a value of one of the `keys`, which share a name, or raise InputError."""
    if _parsed(value) is not None:
        return value
    is_prose = any(key.is_prose for key in keys)
    straight = value.translate(_STRAIGHT_QUOTES)
    if value[:1] in ("[", "{") and not is_prose:
        if _parsed(straight) is not None:
            return straight
        if not re.search(r"[\]}]", _COMMENT.split(value, maxsplit=1)[0]):
            return straight  # the rest is on later lines
    bare = (_COMMENT_AFTER_PROSE if is_prose else _COMMENT).split(value, maxsplit=1)[0].strip()
    for reading in _readings(bare) if keys else ():
        if any(key.asks_for(reading) for key in keys):
            return _written(reading)
    if (text := _in_quotes(value)) is not None:
        return _written(text)
    if not bare or straight[0] in ("\"'" if is_prose else "\"'{["):
        raise InputError('write the value whole, as in key = "text" or key = [4, 12]')
    return _written(bare)


def _tokens(line: str) -> list[str]:
    """Split a line at its first `=`, without the blanks that TOML allows there and at its ends."""
    return [part.strip(" \t") for part in line.split("=", 1)]


def repaired_lines(lines: list[str], schemas: Iterable[type[Table]]) -> dict[int, str]:
    """Return the TOML for each line that needs a repair, by its number from 1.

    `schemas` are those of all the tables that the file may have.

    >>> from lacesat.support.schema import Prose, TwoWholes
    >>> class Spider(Table):
    ...     name: Prose
    ...     centre: TwoWholes
    >>> repaired_lines(["name = No. 7, or #7  # a comment", "Center: 7, 9"], [Spider])
    {1: 'name = "No. 7, or #7"', 2: 'centre = [7, 9]'}
    """
    keys = [key for schema in schemas for key in keys_of(schema).values()]
    repaired, in_long_string = {}, False
    for number, line in enumerate(lines, 1):
        new = line
        if not in_long_string and line.lstrip().startswith("#"):
            continue
        if in_long_string or '"""' in line or "'''" in line:
            in_long_string ^= (line.count('"""') + line.count("'''")) % 2 == 1
        elif line.startswith("```"):  # the fence of a block of code that was copied whole
            new = f"# {line}"
        elif setting := _SETTING.fullmatch(line):
            name = plain_key(setting[1])
            try:
                value = _repaired_value(setting[2].strip(), [k for k in keys if k.name == name])
            except InputError as error:
                raise InputError(f"line {number}: {excerpt(line.strip())}: {error}") from None
            new = f"{name} = {value}"
        elif (first := line.lstrip()[:1]).translate(_STRAIGHT_QUOTES) != first:
            new = line.translate(_STRAIGHT_QUOTES)  # an item of a list, in curly quotes
        if _tokens(new) != _tokens(line):
            repaired[number] = new.strip()
    return repaired
