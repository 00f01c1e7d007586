"""verify, describe, convert, braid, draw and gallery."""

from lacesat.cli.arguments import Commands


def add_to(commands: Commands) -> None:
    pass
