"""Writing a pattern in any format."""

from lacesat.errors import InputError, located, unknown
from lacesat.formats.groundforge import write_link
from lacesat.formats.inkscape import write_template
from lacesat.formats.jsonform import write_json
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


def written(pattern: Pattern, to: str) -> str:
    if to not in FORMATS:
        raise unknown("format", to, FORMATS)
    try:
        if to in KEEP_STITCHES:
            return write_json(pattern) if to == "json" else _link(pattern)
        return str(pattern.ground) if to == "tile" else write_template(pattern.ground)
    except InputError as error:
        raise located(error, pattern.source) from None
