"""studio, strip, draw, compose and examples."""

import json
import re
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

import lacesat
from lacesat.cli import arguments as shared
from lacesat.cli.arguments import Commands, command, given, number
from lacesat.cli.inputs import add_inputs, add_relax, add_stitches_and_edges, output, sources
from lacesat.cli.output import print_table, progress_bar, say
from lacesat.errors import InputError, excerpt
from lacesat.support.files import write_atomically

_LACE = ("width", "length", "edge", "passives", "stitch", "column", "lattice", "relax")
_GRID = ("angle", "pin_distance", "wraps")


def _site_json(site: Any) -> dict[str, object]:
    """What is not usual is named."""
    data = {"position": [round(site.position.real, 4), round(site.position.imag, 4)]}
    more = {"pin": [None, "right", "left"][site.pin], "part": site.part, "number": site.number}
    return data | {key: value for key, value in more.items() if value}


def _strip(arguments: Namespace) -> None:
    """Give the working order and the braid word of a strip, or of a composed piece."""
    from lacesat.lace.actions.order import listing
    from lacesat.lace.actions.planning import steps_of

    strip = lacesat.strip(sources(arguments), **given(arguments, *_LACE, *_GRID))
    if arguments.json:
        data = {
            "pairs": strip.pairs,
            "work": [w._asdict() | _site_json(site) for w, site in zip(strip.work, strip.sites)],
            "braid": strip.braid,
        }
        passes = {"passes": [item._asdict() for item in strip.passes]} if strip.passes else {}
        print(json.dumps(data | passes))
        return
    print(f"Hang {strip.pairs} pairs. They are numbered by position, from 1 at the left.")
    for line in listing(steps_of(strip)):
        print(line)
    print(f"Braid on the threads 0 to {2 * strip.pairs - 1}: {strip.braid_word}")


def _threads(text: str) -> dict[int, str | None]:
    chosen: dict[int, str | None] = {}
    for item in text.split(","):
        if not (match := re.fullmatch(r"\s*([0-9]{1,9})\s*(?:=(.+))?", item)):
            raise InputError(f"{excerpt(item)} is no thread; write 1,2 or 1=red,8=blue")
        chosen[int(match[1])] = match[2]
    return chosen


def _draw(arguments: Namespace) -> None:
    """Draw a pair diagram, a thread diagram or a pricking, as SVG, PNG or PDF."""
    options = given(arguments, *_LACE, *_GRID, "kind", "paper", "circuits", "axes")
    threads = {} if arguments.threads is None else _threads(arguments.threads)
    lacesat.draw(sources(arguments), output(arguments), threads=threads, **options)


def _compose(arguments: Namespace) -> None:
    """Join the grounds of a design into one piece, and write its pattern.

    Exits 1 if there is no join, and 3 if the time ran out.
    """
    options = given(arguments, "timeout", "paper")
    with progress_bar("%") as progress:
        piece = lacesat.compose(arguments.design, arguments.out, progress=progress, **options)
    say(f"{len(lacesat.strip(piece).work):,} stitches on {piece.pairs} pairs")


def _examples(arguments: Namespace) -> None:
    """List the example designs and plans, or write one out."""
    if arguments.name is None:
        if arguments.out is not None:
            raise InputError("name the example to write; `lacesat examples` lists them")
        rows = [example[:3] for example in lacesat.examples()]
        print_table(rows, ["name", "for", "description"], left=3)
        print("\nWrite one out with `lacesat examples NAME -o NAME.toml`.")
        return
    example = lacesat.example(arguments.name)
    if arguments.out in (None, "-"):
        print(example.text, end="")
        if example.files:
            say(f"it needs {' and '.join(example.files)} beside it; -o FILE writes them all")
        return
    file = Path(arguments.out)
    if file.name.lower() in example.files:
        raise InputError(f"the example comes with a {file.name} of its own; name another file")
    texts = {file: example.text} | {file.with_name(n): text for n, text in example.files.items()}
    for path, text in texts.items():
        if path.is_file() and path.read_bytes() != text.encode():
            instead = "name another file" if path == file else "write to another folder"
            raise InputError(f"{path} is there already, and may hold your changes; {instead}")
    for path, text in texts.items():
        write_atomically(path, text)
    if example.files:
        say(f"wrote {', '.join(map(str, texts))}; now run `lacesat {example.command} {file}`")


def _studio(arguments: Namespace) -> None:
    """Choose grounds and stitches in your browser, and see the lace change.

    It runs until you press Ctrl-C, and saves every change.
    """
    from lacesat.studio.server import serve

    source = sys.stdin.buffer if arguments.input == "-" else arguments.input
    serve(source, arguments.port, browser=not arguments.no_browser)


def add_to(commands: Commands) -> None:
    add = command(commands, "studio", _studio).add_argument
    add("input", nargs="?", metavar="INPUT", help="a ground, a design or a studio's file to open")
    add("--port", type=shared.whole, default=0, metavar="N", help="default: any that is free")
    add("--no-browser", action="store_true", help="only print the address")

    strip, draw = command(commands, "strip", _strip), command(commands, "draw", _draw)
    for parser in (strip, draw):
        add_inputs(parser)
        add_stitches_and_edges(parser)
        add_relax(parser)
        add = parser.add_argument
        add("--length", metavar="ROWS", help="in lattice rows, or as a length such as 20cm")
        add(
            "--angle",
            type=number,
            metavar="DEGREES",
            help="of the grid, from the vertical: 45, or 30 if triangular",
        )
        add("--pin-distance", metavar="LENGTH", help="down two rows: 5mm, 0.25in (default 6mm)")
        add(
            "--wraps",
            type=number,
            metavar="N",
            help="the thread's to the cm; sets the pin distance",
        )
    shared.add_json(strip)

    add = draw.add_argument
    add("-o", "--out", required=True, metavar="FILE", help="ending in .svg, .png or .pdf")
    add("--kind", help="pair (the default), thread, pricking, or pattern: all of them")
    add("--circuits", action="store_true", help="pair: colour each circuit")
    add("--axes", action="store_true", help="pair: show the mirrors, glides and centres")
    add("--threads", metavar="1,8=red", help="thread: colour these, counted from 1 at the top left")
    add("--paper", help="pricking, pattern: a4 (the default), letter or a3")

    add = command(commands, "compose", _compose).add_argument
    add("design", metavar="DESIGN", help="a TOML file; `lacesat examples` has some to start from")
    add(
        "-o",
        "--out",
        required=True,
        action="append",
        metavar="FILE",
        help="the pattern as .pdf, or the piece as .json; may be repeated",
    )
    add("--timeout", type=number, metavar="SECONDS", help="give up after this")
    add("--paper", help="a4 (the default), letter or a3")

    add = command(commands, "examples", _examples).add_argument
    add("name", nargs="?", metavar="NAME", help="the one to write; with none, they are listed")
    add("-o", "--out", metavar="FILE", help="default: stdout")
