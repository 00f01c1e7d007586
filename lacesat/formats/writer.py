"""Writing a pattern in any format."""

from lacesat.errors import InputError, located, unknown
from lacesat.formats.groundforge import write_link
from lacesat.formats.inkscape import write_template
from lacesat.formats.jsonform import write_json
from lacesat.formats.reader import Source, read_one
from lacesat.model.notation import ARRIVALS
from lacesat.model.pattern import Pattern

FORMATS = ("tile", "groundforge", "inkscape", "json")
KEEP_STITCHES = ("groundforge", "json")


def _link(pattern: Pattern) -> str:
    ground = pattern.ground
    if tile := ground.tile:
        return write_link(pattern, tile)
    foreign = sorted({arc.step for arc in ground.arcs}.difference(*ARRIVALS.values()))
    cause = f"the step {foreign[0]}" if foreign else "a point without two arcs in"
    raise InputError(f"GroundForge has no character for {cause}; use inkscape or json")


def convert(source: Source, to: str) -> str:
    """One ground as "tile", "groundforge", "inkscape" or "json", with no final newline.

    A tile and a template hold no stitches. A ground that has no tile is written as an arc list.

    >>> convert("cloth", "json")
    '{"format": "lacesat-ground", "version": 1, "period": "2x1", "arcs": [[0, 0, 0, 1], ...]}'
    """
    if to not in FORMATS:
        raise unknown("format", to, FORMATS)
    pattern = read_one(source)
    try:
        if to in KEEP_STITCHES:
            return write_json(pattern) if to == "json" else _link(pattern)
        return str(pattern.ground) if to == "tile" else write_template(pattern.ground)
    except InputError as error:
        raise located(error, pattern.source) from None
