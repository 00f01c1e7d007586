"""Checking the keys of a TOML table or JSON object that a user wrote, and single values in it.

A whole file is checked by a `schema.Table`, which builds on this.
"""

import re
import reprlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from lacesat.errors import InputError, located, require_whole, unknown


@contextmanager
def within(place: str) -> Iterator[None]:
    """Put `place`, such as a file's name, in front of any InputError raised in the block."""
    try:
        yield
    except InputError as error:
        raise located(error, place) from None


def shown(value: Any) -> str:
    """Quote a value for a message, cut short however long or deeply nested it is.

    >>> shown(list(range(1000)))
    '[0, 1, 2, 3, 4, 5, ...]'
    """
    brief = reprlib.Repr()
    brief.maxlevel, brief.maxstring = 2, 60
    return brief.repr(value)


def plain_key(given: object) -> str:
    """Return a key in lower case, with underscores between words, and "centre" for "center"."""
    key = re.sub(r"[\s-]+", "_", str(given).strip().lower())
    return "centre" if key == "center" else key


def plain_keys(table: Mapping[Any, Any]) -> dict[str, Any]:
    """Return a table with its keys normalised by `plain_key`.

    >>> plain_keys({"Pin distance": 8, "center": [1, 2]})
    {'pin_distance': 8, 'centre': [1, 2]}
    """
    plain: dict[str, Any] = {}
    for given, value in table.items():
        if (key := plain_key(given)) in plain:
            raise InputError(f"the key {shown(key)} is given twice")
        plain[key] = value
    return plain


def table_of(value: Any, known: list[str] | None, needed: list[str]) -> dict[str, Any]:
    """Check that `value` is a table, and return it with normalised keys.

    It must have every key in `needed`. If `known` lists any keys, it may have no others.
    """
    if not isinstance(value, Mapping):
        raise InputError(f"this must be a table of keys, not {shown(value)}")
    table = plain_keys(value)
    for key in table:
        if known and key not in known:
            raise unknown("key", key[:100], known)
    for key in needed:
        if key not in table:
            raise InputError(f"the key {key!r} is missing")
    return table


def text_in(
    table: Mapping[str, Any], key: str, default: str, choices: list[str] | None = None
) -> str:
    """Return the string under `key`. With `choices`, it is lower-cased and must be one of them."""
    if not isinstance(value := table.get(key, default), str):
        raise InputError(f"{key} takes text in quotes, not {shown(value)}")
    if choices and value.lower() not in choices:
        raise unknown(key, value, choices)
    return value.lower() if choices else value


def whole_in(table: Mapping[str, Any], key: str, default: int, least: int) -> int:
    """Return the integer under `key`, which must be at least `least`."""
    require_whole(key, value := table.get(key, default), least)
    return int(value)


def two_in(table: Mapping[str, Any], key: str) -> tuple[int, int]:
    """Return the two integers under `key`, such as a point's coordinates."""
    value = table[key]
    if not isinstance(value, list | tuple) or [type(item) for item in value] != [int, int]:
        raise InputError(f"{key} takes two whole numbers, as in [4, 12], not {shown(value)}")
    return value[0], value[1]
