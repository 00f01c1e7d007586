"""verify, describe, convert, strip, draw and gallery."""

import json
import os
import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import lacesat
from lacesat.cli import arguments as shared
from lacesat.cli.arguments import Commands, command, given, number, whole
from lacesat.cli.output import Exit, print_json, say
from lacesat.errors import InputError, excerpt
from lacesat.files import require_place, write_atomically


def _sources(arguments: Namespace) -> list[Any]:
    if not arguments.inputs and sys.stdin.isatty():
        raise InputError("give a ground, a file or a name such as torchon, or pipe grounds in")
    return [sys.stdin.buffer if word == "-" else word for word in arguments.inputs or ["-"]]


def _prepared(pattern: "lacesat.Pattern", arguments: Namespace) -> "lacesat.Pattern":
    for note in pattern.notes:
        say(f"note: {pattern.source}{': ' if pattern.source else ''}{note}")
    settings = getattr(arguments, "stitch", None)
    return pattern.with_stitches(*settings) if settings else pattern


def _for_each(arguments: Namespace, act: Callable[["lacesat.Pattern"], bool | None]) -> Exit:
    """Go on past what cannot be read. `act` returns True for a ground that is not valid."""
    worst = Exit.OK

    def failed(error: InputError) -> None:
        nonlocal worst
        worst = Exit.BAD_INPUT
        say(error)

    def patterns() -> Iterator["lacesat.Pattern"]:
        for source in _sources(arguments):
            try:
                yield from lacesat.read(source, on_error=failed)
            except InputError as error:
                failed(error)

    for pattern in patterns():
        try:
            if act(_prepared(pattern, arguments)):
                worst = max(worst, Exit.NO)
        except InputError as error:
            failed(error)
    return worst


def _verify(arguments: Namespace) -> Exit:
    """Check that grounds are lace. Exits 1 if one is not, and 2 if one cannot be read."""

    def act(pattern: "lacesat.Pattern") -> bool:
        verdict = lacesat.verify(pattern)
        if arguments.json:
            faults = [fault._asdict() for fault in verdict.faults]
            print(
                json.dumps(
                    {"ground": str(pattern.ground), "valid": verdict.valid, "faults": faults}
                )
            )
        else:
            place = f" ({pattern.source})" if pattern.source and not verdict else ""
            print(f"{pattern.ground}\t{verdict}{place}")
        return not verdict

    return _for_each(arguments, act)


def _describe(arguments: Namespace) -> Exit:
    """Report each ground's vertices, pairs, holes, symmetry and family."""

    def act(pattern: "lacesat.Pattern") -> bool:
        try:
            facts = lacesat.describe(pattern)
        except InputError as error:
            say(error)
            return True
        if arguments.json:
            print_json(facts)
            return False
        sizes = (f"{facts.holes.count(n)} with {n} sides" for n in sorted(set(facts.holes)))
        print(
            f"{facts.ground}\n  period     {facts.period}\n"
            f"  primitive  {'yes' if facts.primitive else 'no'}\n"
            f"  vertices   {facts.vertices}\n  pairs      {facts.pairs}\n"
            f"  holes      {', '.join(sizes)}\n"
            f"  symmetry   {facts.symmetry} ({facts.orbifold})\n  family     {facts.family}"
        )
        return False

    return _for_each(arguments, act)


def _output(arguments: Namespace) -> str:
    """The file to write, which must not be an input."""
    require_place(target := Path(arguments.out))
    for word in arguments.inputs if target.is_file() else ():
        if os.path.exists(word) and target.samefile(word):
            raise InputError(f"{target} is also the input; write to another file")
    return str(target)


def _convert(arguments: Namespace) -> Exit:
    """Write grounds as tiles, GroundForge links, Inkscape templates or JSON."""
    out = _output(arguments) if arguments.out not in (None, "-") else None
    texts: list[str] = []
    lossy = arguments.to in ("tile", "inkscape")

    def act(pattern: "lacesat.Pattern") -> None:
        nonlocal lossy
        (texts.append if out else sys.stdout.write)(lacesat.convert(pattern, arguments.to) + "\n")
        if lossy and (pattern.stitch or pattern.stitches):
            say(f"note: the format {arguments.to} holds no stitches; groundforge and json do")
            lossy = False

    code = _for_each(arguments, act)
    if out and code:
        say(f"{out} was not written")
    elif out and arguments.to == "inkscape" and len(texts) > 1:
        raise InputError(f"a template file holds one ground, and the input has {len(texts)}")
    elif out:
        write_atomically(out, "".join(texts))
    return code


def _strip(arguments: Namespace) -> None:
    """Give the working order and the braid word of a strip."""
    pattern = _prepared(lacesat.read_one(_sources(arguments)), arguments)
    strip = lacesat.strip(pattern, **given(arguments, "width", "length"))
    if arguments.json:
        work = [work._asdict() for work in strip.work]
        print(json.dumps({"pairs": strip.pairs, "work": work, "braid": strip.braid}))
        return
    print(f"Hang {strip.pairs} pairs. They are numbered by position, from 1 at the left.")
    for i, ((x, y), pairs, stitch) in enumerate(strip.work, 1):
        who = (
            f"pairs {pairs[0] + 1} and {pairs[1] + 1}"
            if pairs[1:]
            else f"pair {pairs[0] + 1}, edge pin"
        )
        print(f"{i:4}  row {y + 1:<3} column {x + 1:<4} {who:22} {stitch}")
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
    pattern = _prepared(lacesat.read_one(_sources(arguments)), arguments)
    options = given(
        arguments, "kind", "width", "length", "angle", "pin_distance", "paper", "circuits"
    )
    threads = {} if arguments.threads is None else _threads(arguments.threads)
    lacesat.draw(pattern, _output(arguments), threads=threads, **options)


def _gallery(arguments: Namespace) -> None:
    """Make one offline page of grounds, with filters, links and templates."""
    named = [Path(word).name for word in arguments.inputs if os.path.exists(word)]
    options = {"title": f"Lace grounds: {named[0]}"} if len(named) == 1 else {}
    options |= given(arguments, "title", "limit", "seed")
    shown, total = lacesat.gallery(_sources(arguments), _output(arguments), **options)  # type: ignore[arg-type]
    if shown < total:
        say(f"the page shows a random sample of {shown:,} of {total:,} grounds")


def _add_size(parser: ArgumentParser) -> None:
    parser.add_argument("--width", type=whole, metavar="COLUMNS", help="in lattice columns")
    parser.add_argument("--length", type=whole, metavar="ROWS", help="in lattice rows")


def add_to(commands: Commands) -> None:
    runs = (_verify, _describe, _convert, _strip, _draw, _gallery)
    parsers = [command(commands, run.__name__[1:], run) for run in runs]
    verify, describe, convert, strip, draw, gallery = parsers
    for parser in parsers:
        parser.add_argument(
            "inputs",
            nargs="*",
            metavar="INPUT",
            help="a tile, GroundForge link, name (torchon, cloth, rose, kat, bias), file or run "
            "folder; stdin if there is none, or for -",
        )
    for parser in (verify, describe):
        shared.add_json(parser, "one JSON object a line")
    for parser in (convert, strip, draw):
        parser.add_argument(
            "--stitch",
            action="append",
            metavar="[POINT=]WORD",
            help="over C, T, L, R and p: CTpCT for all vertices, b2=CTC for one; may be repeated",
        )
    convert.add_argument("--to", required=True, choices=["tile", "groundforge", "inkscape", "json"])
    convert.add_argument("-o", "--out", metavar="FILE", help="default: stdout")
    _add_size(strip)
    shared.add_json(strip)

    add = draw.add_argument
    add("-o", "--out", required=True, metavar="FILE", help="ending in .svg, .png or .pdf")
    add("--kind", help="pair (the default), thread or pricking")
    _add_size(draw)
    add(
        "--angle",
        type=number,
        metavar="DEGREES",
        help="of the grid, from the vertical (default 45)",
    )
    add("--pin-distance", type=number, metavar="MM", help="down two rows (a pricking's default: 6)")
    add("--circuits", action="store_true", help="pair: colour each circuit")
    add("--threads", metavar="1,8=red", help="thread: colour these, counted from 1 at the top left")
    add("--paper", help="pricking: a4 (the default) or letter")

    add = gallery.add_argument
    add("-o", "--out", required=True, metavar="FILE", help="the HTML file to write")
    add("--title", help="the page's heading")
    add("--limit", type=whole, metavar="N", help="sample past this many (default 5000)")
    add("--seed", type=whole, help="picks the sample")
