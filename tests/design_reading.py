"""Reading a design as `compose` does, without solving it."""

from lacesat.api.designs import keys_and_folder, noted_design
from lacesat.lace.pieces.design.design import require_room


def read_design(source):
    """Return the design in a file or a mapping, or raise InputError if its regions do not fit."""
    design = noted_design(source, *keys_and_folder(source))
    require_room(design)
    return design
