"""Writing a pattern in any format."""

from importlib import import_module

from lacesat.errors import InputError, located, unknown
from lacesat.formats import FORMATS
from lacesat.model.pattern import require_lattice
from lacesat.model.stitched import StitchedGround


def written(pattern: StitchedGround, to: str) -> str:
    """Return the pattern or graph as text in the format `to`, or raise InputError."""
    if to not in FORMATS:
        raise unknown("format", to, FORMATS)
    try:
        if not FORMATS[to].holds_graphs:
            require_lattice(pattern, f"the format {to}")
        return str(import_module(f"lacesat.formats.{FORMATS[to].module}").write(pattern))
    except InputError as error:
        raise located(error, pattern.source) from None
