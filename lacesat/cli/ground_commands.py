"""The commands that read many grounds: verify, describe, convert and gallery."""

import json
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import lacesat
from lacesat.cli import arguments as shared
from lacesat.cli.arguments import Commands, command, given, whole
from lacesat.cli.inputs import add_inputs, add_relax, add_stitches_and_edges, output, sources
from lacesat.cli.output import Exit, say
from lacesat.errors import InputError, as_note
from lacesat.formats import FORMATS
from lacesat.support.files import write_atomically

if TYPE_CHECKING:
    from lacesat.model.stitched import StitchedGround

_MAX_NOTES = 1000
"""The most notes that are remembered as printed, and the most errors that are held back."""
_FEW_FAULTS = 10
"""A source with more errors than this, and no ground, is taken to be another kind of file."""


class _Report(NamedTuple):
    """What is to be printed for one ground. It may have been made by a worker."""

    source: str
    notes: tuple[str, ...]
    text: str
    complaint: str = ""
    is_lace: bool = True


def _say_notes(source: str, notes: Iterable[str], said: set[str]) -> None:
    """Print each note that is not yet in `said`, with its source in front, and remember it."""
    for note in notes:
        if note not in said:
            said.update([note] if len(said) < _MAX_NOTES else [])
            say(as_note(note, source))


class _Faults:
    """Prints the errors in reading one source.

    They are held back until a ground has been read. If none ever is, the source is probably some
    other kind of file, and many errors are summed up in one line.
    """

    def __init__(self, source: object) -> None:
        self._name = source if isinstance(source, str) and os.path.exists(source) else "the input"
        self._held: list[InputError] | None = []
        self._count = 0

    def add(self, error: InputError) -> None:
        self._count += 1
        if self._held is None:
            say(error)
        elif len(self._held) < _MAX_NOTES:
            self._held.append(error)

    def release(self) -> None:
        """Print the errors that were held back, and hold no more."""
        held, self._held = self._held or [], None
        for error in held:
            say(error)
        if held and self._count > len(held):
            say(f"{self._count - len(held):,} more lines before the first ground cannot be read")

    def finish(self) -> int:
        """Print what is still held back, and return the number of errors in the source."""
        if self._held and self._count > _FEW_FAULTS:
            say(
                f"{self._name} holds no ground that can be used. "
                f"The first of its {self._count:,} faults: {self._held[0]}"
            )
        else:
            self.release()
        return self._count


def _for_each(
    arguments: Namespace,
    report: Callable[["StitchedGround"], _Report],
    jobs: int | None,
    write: Callable[[str], object] | None = None,
) -> Exit:
    """Print `report(pattern)` for each input ground, going on past errors. Return the worst exit
    code.
    """
    worst, said, write = Exit.OK, set[str](), write or sys.stdout.write

    for source in sources(arguments):
        faults = _Faults(source)
        options = {"jobs": jobs, "on_error": faults.add, **given(arguments, "column", "lattice")}
        try:
            with closing(lacesat.map_grounds(report, source, **options)) as reports:
                for place, notes, text, complaint, is_lace in reports:
                    faults.release()
                    _say_notes(place, notes, said)
                    write(text)
                    if complaint:
                        say(complaint)
                    worst = worst if is_lace else max(worst, Exit.NO)
        except InputError as error:
            faults.add(error)
        worst = Exit.BAD_INPUT if faults.finish() else worst
    return worst


def _verdict(as_json: bool, pattern: "StitchedGround") -> _Report:
    """Return what `verify` prints for one ground."""
    verdict = lacesat.verify(pattern)
    if as_json:
        faults = [fault._asdict() for fault in verdict.faults]
        line = json.dumps({"ground": str(pattern.ground), "valid": verdict.valid, "faults": faults})
    else:
        place = f" ({pattern.source})" if pattern.source and not verdict else ""
        line = f"{pattern.ground}\t{verdict}{place}"
    return _Report(pattern.source, pattern.notes, line + "\n", is_lace=verdict.valid)


def _verify(arguments: Namespace) -> Exit:
    """Check that grounds are lace. Exits 1 if one is not, and 2 if one cannot be read."""
    return _for_each(arguments, partial(_verdict, arguments.json), arguments.jobs)


def _facts(as_json: bool, pattern: "StitchedGround") -> _Report:
    """Return what `describe` prints for one ground."""
    try:
        facts = lacesat.describe(pattern)
    except InputError as error:
        return _Report(pattern.source, pattern.notes, "", str(error), is_lace=False)
    slant = ("the pairs drift sideways (not conserved), so the ground is worked on the slant",)
    notes = pattern.notes + slant if facts.drift else pattern.notes
    if as_json:
        known = {name: value for name, value in vars(facts).items() if value is not None}
        return _Report(pattern.source, notes, json.dumps(known) + "\n")
    sizes = [f"{facts.holes.count(n)} with {n} sides" for n in sorted(set(facts.holes))]
    text = f"{facts.ground}\n" + (f"  period     {facts.period}\n" if facts.period else "")
    text += (
        f"  primitive  {'yes' if facts.primitive else 'no'}\n"
        f"  vertices   {facts.vertices}\n  pairs      {facts.pairs}\n"
        f"  holes      {', '.join(sizes)}\n"
        f"  symmetry   {facts.symmetry} ({facts.orbifold})\n  family     {facts.family}\n"
    )
    if facts.lattice not in ("square", None):
        text += f"  lattice    {facts.lattice}\n"
    if facts.drift:
        text += f"  drift      {abs(facts.drift)} to the {'right' if facts.drift > 0 else 'left'}\n"
    return _Report(pattern.source, notes, text)


def _describe(arguments: Namespace) -> Exit:
    """Report each ground's vertices, pairs, holes, symmetry and family."""
    return _for_each(arguments, partial(_facts, arguments.json), arguments.jobs)


def _convert(arguments: Namespace) -> Exit:
    """Write grounds as tiles, GroundForge links, Inkscape templates, JSON or graphs' links."""
    out = output(arguments) if arguments.out not in (None, "-") else None
    texts: list[str] = []
    form = FORMATS[arguments.to]
    keepers = " and ".join(name for name, form in FORMATS.items() if form.holds_stitches)
    if arguments.stitch and not form.holds_stitches:
        raise InputError(f"the format {arguments.to} cannot keep --stitch; {keepers} can")

    def converted(pattern: "StitchedGround") -> _Report:
        from lacesat.api.stitching import restitched

        pattern = restitched(pattern, arguments.stitch or ())
        notes = pattern.notes
        if not form.holds_stitches and (pattern.stitch or pattern.stitches):
            others = f"; {keepers} do" if pattern.ground.period else ""  # they hold no graphs
            notes += (f"the format {arguments.to} holds no stitches{others}",)
        if edges := given(arguments, "edge", "width", "passives"):
            strip = lacesat.strip(pattern, length=1, **edges)  # `strip` logs the notes
            return _Report(pattern.source, (), lacesat.convert(strip, arguments.to) + "\n")
        return _Report(pattern.source, notes, lacesat.convert(pattern, arguments.to) + "\n")

    code = _for_each(arguments, converted, 1, texts.append if out else None)
    if out and code:
        say(f"{out} was not written")
    elif out and not form.holds_many and len(texts) > 1:
        raise InputError(
            f"a file in the format {arguments.to} holds one ground, and the input has {len(texts)}"
        )
    elif out:
        write_atomically(out, "".join(texts))
    return code


def _gallery(arguments: Namespace) -> None:
    """Make one offline page of grounds, with filters, links and templates."""
    named = [Path(word).name for word in arguments.inputs if os.path.exists(word)]
    options = {"title": f"Lace grounds: {named[0]}"} if len(named) == 1 else {}
    options |= given(arguments, "title", "limit", "seed", "jobs", "column", "lattice", "relax")
    shown, total = lacesat.gallery(sources(arguments), output(arguments), **options)  # type: ignore[arg-type]
    if shown < total:
        say(f"the page shows a random sample of {shown:,} of {total:,} grounds")


def add_to(commands: Commands) -> None:
    """Add the four commands and their options to the parser."""
    runs = (_verify, _describe, _convert, _gallery)
    parsers = [command(commands, run.__name__[1:], run) for run in runs]
    verify, describe, convert, gallery = parsers
    for parser in parsers:
        add_inputs(parser)
    for parser in (verify, describe, gallery):
        shared.add_jobs(parser)
    for parser in (verify, describe):
        shared.add_json(parser, "one JSON object a line")
    convert.add_argument("--to", required=True, choices=FORMATS)
    convert.add_argument("-o", "--out", metavar="FILE", help="default: stdout")
    add_stitches_and_edges(convert)

    add_relax(gallery)
    add = gallery.add_argument
    add("-o", "--out", required=True, metavar="FILE", help="the HTML file to write")
    add("--title", help="the page's heading")
    add("--limit", type=whole, metavar="N", help="sample past this many (default 5000)")
    add("--seed", type=whole, help="picks the sample")
