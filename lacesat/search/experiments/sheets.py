"""Writing records as CSV that is safe to open in a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable
from dataclasses import astuple, fields
from typing import Any

_FORMULA = re.compile(r"(?!-[0-9]+\Z)[-=+@\t\r]")
"""The start of text that a spreadsheet would run. A negative whole number is no such text."""


def csv_of(kind: Any, records: Iterable[Any], version: int) -> str:
    """Return CSV with a row for each instance of the dataclass `kind`, and the format's version.

    Text that a spreadsheet would run as a formula gets a leading apostrophe.
    """
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*(field.name for field in fields(kind)), "format_version"])
    for record in records:
        row = (f"'{v}" if isinstance(v, str) and _FORMULA.match(v) else v for v in astuple(record))
        writer.writerow([*row, version])
    return text.getvalue()
