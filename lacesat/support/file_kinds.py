"""Recognising lacesat's kinds of file and folder by their contents.

A user who gives one to the wrong command is then told what it is and which command reads it,
instead of getting a parse error.
"""

import re
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from lacesat.errors import InputError, Message

HEAD = 4096
"""How many characters at the start of a file are searched to tell its kind."""


class FileKind(NamedTuple):
    """A kind of file: what a message calls it, what to do with it, and how to recognise it."""

    noun: str
    advice: str
    patterns: tuple[str, ...]
    """Regular expressions, all of which match in the start of such a file."""


def _json_format(name: str) -> tuple[str]:
    """Return the patterns for a JSON object whose first key is "format": "lacesat-NAME"."""
    return (rf'\A\s*\{{\s*"format"\s*:\s*"lacesat-{name}"',)


def _toml_key(names: str, value: str) -> str:
    """Return a pattern for a line `key = value`, from patterns for its key and value's start."""
    return rf"^[ \t]*({names})[ \t]*=[ \t]*{value}"


KINDS = {
    "picture": FileKind(
        "a picture",
        "pictures cannot be read back, so give the tile, link or JSON that it was drawn from",
        (r"\A\s*<(\?xml|svg|!--|!DOCTYPE svg)", r"\A(?![\s\S]*<html)[\s\S]*<svg\b"),
    ),
    "piece": FileKind("a composed piece", "`draw` and `strip` read it", _json_format("piece")),
    "studio": FileKind(
        "a studio's file", "`studio`, `draw`, `strip` and `compose` read it", _json_format("studio")
    ),
    "run": FileKind(
        "the manifest of a run",
        "give its folder to `status`, `export` or `audit`",
        _json_format("run"),
    ),
    "certificate": FileKind(
        "part of a certificate", "give its folder to `certify --check`", _json_format("certificate")
    ),
    "comparison": FileKind(
        "the store of a comparison",
        "`compare --out` resumes from its folder",
        _json_format("comparison"),
    ),
    "design": FileKind(
        "a design",
        "`compose` makes a piece of it, which `draw` and `strip` then read",
        (_toml_key("width", "[0-9]"), _toml_key("length", "[0-9]")),
    ),
    "plan": FileKind(
        "the plan of a comparison",
        "`compare` runs it",
        (_toml_key("periods|encodings|solvers|engines", "[\\[\"']"),),
    ),
    "recipe": FileKind(
        "a recipe",
        "give it to --encoding",
        (_toml_key("degree|crossing|conservation|connectivity|blocking", "[\"']"),),
    ),
    "formula": FileKind(
        "a formula",
        "give it to a solver, and then to `decode` with the answer",
        (r"\Ac lacesat-cnf |^p (cnf +[0-9]+ +[0-9]+|inccnf)\s*$",),
    ),
    "answer": FileKind(
        "a solver's answer",
        "`decode FORMULA ANSWER` turns it into tiles",
        (
            r"^s ((UN)?SATISFIABLE|OPTIMUM FOUND)\s*$|^v( -?x?[0-9]+){4}"
            r"|\ASAT\s+-?[0-9]+ -?[0-9]+ ",
        ),
    ),
    "grounds": FileKind(
        "a file of grounds",
        "`verify`, `describe`, `draw` and `gallery` read it",
        (
            r'\A\s*(\{"format": "lacesat-ground"|(arcs|links)1:|https?://'
            r"|[-0-9A-O]+(,[-0-9A-O]+)+(@\w+)?\s*$)",
        ),
    ),
}
"""The kinds of file, by key. A file is of the first kind whose patterns all match."""

_FOLDERS = {
    "manifest.json": "a run folder; `status`, `export` and `audit` read it",
    "certificate.json": "a certificate; `certify --check` reads it",
    "comparison.json": "the folder of a comparison; `compare --out` resumes from it",
}
"""The file that marks each kind of folder, and what an error message says of that folder."""


def kind_in(head: str) -> str | None:
    """Return the key in KINDS of the file that starts with `head`, or None if it is not known.

    >>> kind_in("p cnf 3 2"), kind_in("hello")
    ('formula', None)
    """
    for key, kind in KINDS.items():
        if all(re.search(pattern, head[:HEAD], re.MULTILINE) for pattern in kind.patterns):
            return key
    return None


def refuse_file(head: str, name: str, wanted: str, also: Collection[str] = ()) -> None:
    """Raise InputError if a file's start shows a known kind other than `wanted` and `also`."""
    if (key := kind_in(head)) and key != wanted and key not in also:
        noun = KINDS[wanted].noun if wanted in KINDS else f"a {wanted}"
        raise InputError(
            Message(
                "wrong_file",
                "{name} is {found}, not {wanted}; {advice}",
                name=name,
                found=KINDS[key].noun,
                wanted=noun,
                advice=KINDS[key].advice,
                key=key,
            )
        )


def refuse_folder(path: Path, own: str) -> None:
    """Raise InputError, saying what the folder is, if it is another kind of lacesat folder.

    `own` is the file that marks the kind which the caller wanted, such as "manifest.json".
    """
    for name, what in _FOLDERS.items():
        if name != own and (path / name).is_file():
            raise InputError(f"{path} is {what}")
