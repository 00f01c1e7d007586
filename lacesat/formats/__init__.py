"""Reading and writing grounds in the lacemakers' formats and our own.

The readers keep one rule: text that could be a ground is never dropped. It is read, or its line is
refused with the form to write. `reader` decides a text's format from its start. Each format's
module has `entries(lines)`, and `write(pattern)` if it can be written.
"""

from typing import NamedTuple


class Format(NamedTuple):
    """A format's module in this package, and what it can hold."""

    module: str
    holds_stitches: bool = False
    holds_many: bool = True
    """Whether a file may hold more than one ground."""
    holds_graphs: bool = False


FORMATS = {
    "tile": Format("tile"),
    "groundforge": Format("groundforge", holds_stitches=True),
    "links": Format("links", holds_graphs=True),
    "inkscape": Format("inkscape", holds_many=False),
    "json": Format("jsonform", holds_stitches=True),
}
"""The formats that can be written, by name."""
