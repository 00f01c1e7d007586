"""Parsing valid TOML, within limits that are checked before the parser starts.

Without them, `tomllib` needs memory that is quadratic in the parts of a dotted key, and raises
errors of Python's own on deep nesting and on long numbers.
"""

import re
import tomllib
from typing import Any

from lacesat.errors import InputError

MAX_NESTING, MAX_KEY_PARTS, MAX_DIGITS = 20, 20, 100

_TOKEN = re.compile(
    r"""  "{3} (?:\\.|.)*? (?:"{3,5}|\Z)  |  '{3} .*? (?:'{3,5}|\Z)     # a long string
        | " (?:\\[^\n]|[^"\n])* "?        |  ' [^'\n]* '?               # a string
        | \# [^\n]*                                                     # a comment
        | \w+ | \.+ | [][{}=,\n]""",
    re.VERBOSE | re.DOTALL,
)
"""The tokens that bear on the limits. A string need not be closed, so no match backtracks."""


class PastLimit(InputError):
    """A TOML text is past a limit in the given `line`, which counts from 1."""

    def __init__(self, limit: str, line: int = 1) -> None:
        super().__init__(limit)
        self.line = line


def _require_limits(source: str) -> None:
    depth, parts = 0, 1
    for match in _TOKEN.finditer(source):
        first, limit = match[0][0], ""
        if first in "[]{}=,\n":
            depth, parts = max(0, depth + (first in "[{") - (first in "]}")), 1
        parts += first == "."
        if depth > MAX_NESTING:
            limit = f"{MAX_NESTING} brackets inside each other"
        elif parts > MAX_KEY_PARTS:
            limit = f"{MAX_KEY_PARTS} dotted parts in a key"
        elif first.isdigit() and len(match[0]) > MAX_DIGITS:
            limit = f"{MAX_DIGITS} digits in a number"
        if limit:
            raise PastLimit(f"past the limit of {limit}", source.count("\n", 0, match.start()) + 1)


def loads(source: str) -> dict[str, Any]:
    """Parse TOML. Raise `PastLimit`, or else `tomllib.TOMLDecodeError` if it is not valid.

    >>> loads("a = " + "[" * 3000)
    Traceback (most recent call last):
    lacesat.support.strict_toml.PastLimit: past the limit of 20 brackets inside each other
    """
    _require_limits(source)
    return tomllib.loads(source)
