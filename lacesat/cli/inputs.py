"""The arguments that are shared by the commands which read grounds."""

import os
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from lacesat.cli.arguments import add_lattice
from lacesat.errors import InputError
from lacesat.support.files import require_place


def sources(arguments: Namespace) -> list[Any]:
    """Return the command's inputs as sources for the API. "-", or no input at all, is stdin."""
    if not arguments.inputs and sys.stdin.isatty():
        raise InputError("give a ground, a file or a name such as torchon, or pipe grounds in")
    return [sys.stdin.buffer if word == "-" else word for word in arguments.inputs or ["-"]]


def output(arguments: Namespace) -> str:
    """Return the file to write. Its folder must exist, and it must not be an input."""
    require_place(target := Path(arguments.out))
    for word in arguments.inputs if target.is_file() else ():
        if os.path.exists(word) and target.samefile(word):
            raise InputError(f"{target} is also the input; write to another file")
    return str(target)


def add_inputs(parser: ArgumentParser) -> None:
    parser.add_argument(
        "inputs",
        nargs="*",
        metavar="INPUT",
        help="a tile, GroundForge link, graph, name (such as torchon, rose or honeycomb), "
        "file or run folder; stdin if there is none, or for -",
    )
    parser.add_argument("--column", help="of a table: the heading, or the number from 1")
    add_lattice(parser)


def add_relax(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--relax", action="store_true", help="leave the lattice: each stitch amid its neighbours"
    )


def add_stitches_and_edges(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--stitch",
        action="append",
        metavar="[POINT=]WORD",
        help="over C, T, L, R and p: CTpCT for all vertices, b2=CTC for one, or 2=CTC in a "
        "graph; may be repeated",
    )
    add("--width", metavar="COLUMNS", help="of the ground, in lattice columns, or as in 30mm")
    add(
        "--edge",
        metavar="KIND[,KIND]",
        help="plain (the default), straight, twisted, winkie or twisted-winkie, for both sides or "
        "for the left and the right; or link: the link's own sides",
    )
    add("--passives", metavar="N[,N]", help="passive pairs in each footside")
