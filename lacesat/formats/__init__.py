"""Reading and writing grounds in the lacemakers' formats and our own.

A format is a module here with `entries(lines)`, which takes the lines that it recognises and
returns their entries, or takes nothing and returns None. One that can be written also has
`write(pattern)`.
"""

from typing import NamedTuple


class Format(NamedTuple):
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
"""In the order in which they are offered a line. The last takes whatever is left."""

WRITTEN = [name for name, form in reversed(FORMATS.items()) if form.is_written]
