"""Records as CSV that is safe to open in a spreadsheet."""

import csv
import io
from collections.abc import Iterable
from dataclasses import astuple, fields
from typing import Any

_RISKY = ("=", "+", "-", "@", "\t", "\r")


def csv_of(kind: Any, records: Iterable[Any], version: int) -> str:
    """One row for each instance of a dataclass. Text that looks like a formula is quoted with '."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*(field.name for field in fields(kind)), "format_version"])
    for record in records:
        row = (
            f"'{v}" if isinstance(v, str) and v.startswith(_RISKY) else v for v in astuple(record)
        )
        writer.writerow([*row, version])
    return text.getvalue()
