"""Reading and writing grounds in the lacemakers' formats and our own.

A format is a module here with a function `entries(lines)`. If it recognises the next line, it
consumes the lines that belong to it and returns an `Entry` for each ground in them. Otherwise it
consumes nothing and returns None. A format that can be written also has `write(pattern)`.

Links and graphs need no `entries`. Like tiles, they are found in the lines of a list by `items`.
"""

from typing import NamedTuple


class Format(NamedTuple):
    """A format's module in this package, whether it can be written, and what it can hold."""

    module: str
    is_written: bool = True
    holds_stitches: bool = False
    holds_many: bool = True
    """Whether a file may hold more than one ground."""
    holds_graphs: bool = False


FORMATS = {
    "gallery": Format("page", is_written=False),
    "json": Format("jsonform", holds_stitches=True),
    "inkscape": Format("inkscape", holds_many=False),
    "links": Format("links", holds_graphs=True),
    "table": Format("table", is_written=False),
    "groundforge": Format("groundforge", holds_stitches=True),
    "tile": Format("paste"),
}
"""The formats by name, in the order in which they are tried on a line. The last accepts any."""

WRITTEN = [name for name, form in reversed(FORMATS.items()) if form.is_written]
