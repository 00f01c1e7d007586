"""Telling lacesat's kinds of file apart, so that one in the wrong place gets one true message."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from lacesat.errors import InputError

HEAD = 4096
"""So many characters at the top of a file tell its kind."""


class Kind(NamedTuple):
    noun: str
    use: str
    marks: tuple[str, ...]
    """Patterns, all of which the top of such a file has."""


def _ours(name: str) -> tuple[str]:
    return (rf'\A\s*\{{\s*"format"\s*:\s*"lacesat-{name}"',)


def _key(names: str, value: str) -> str:
    return rf"^[ \t]*({names})[ \t]*=[ \t]*{value}"


KINDS = {
    "picture": Kind(
        "a picture",
        "pictures cannot be read back, so give the tile, link or JSON that it was drawn from",
        (r"\A\s*<(\?xml|svg|!--|!DOCTYPE svg)", r"\A(?![\s\S]*<html)[\s\S]*<svg\b"),
    ),
    "piece": Kind("a composed piece", "`draw` and `strip` read it", _ours("piece")),
    "studio": Kind(
        "a studio's file", "`studio`, `draw`, `strip` and `compose` read it", _ours("studio")
    ),
    "run": Kind(
        "the manifest of a run", "give its folder to `status`, `export` or `audit`", _ours("run")
    ),
    "certificate": Kind(
        "part of a certificate", "give its folder to `certify --check`", _ours("certificate")
    ),
    "comparison": Kind(
        "the store of a comparison", "`compare --out` goes on with its folder", _ours("comparison")
    ),
    "design": Kind(
        "a design",
        "`compose` makes a piece of it, which `draw` and `strip` then read",
        (_key("width", "[0-9]"), _key("length", "[0-9]")),
    ),
    "plan": Kind(
        "the plan of a comparison",
        "`compare` runs it",
        (_key("periods|encodings|solvers|engines", "[\\[\"']"),),
    ),
    "recipe": Kind(
        "a recipe",
        "give it to --encoding",
        (_key("degree|crossing|conservation|connectivity|blocking", "[\"']"),),
    ),
    "formula": Kind(
        "a formula",
        "give it to a solver, and then to `decode` with the answer",
        (r"\Ac lacesat-cnf |^p (cnf +[0-9]+ +[0-9]+|inccnf)\s*$",),
    ),
    "answer": Kind(
        "a solver's answer",
        "`decode FORMULA ANSWER` turns it into tiles",
        (r"^s (UN)?SATISFIABLE\s*$|^v( -?[0-9]+){4}|\ASAT\s+-?[0-9]+ -?[0-9]+ ",),
    ),
    "grounds": Kind(
        "a file of grounds",
        "`verify`, `describe`, `draw` and `gallery` read it",
        (
            r'\A\s*(\{"format": "lacesat-ground"|(arcs|links)1:|https?://'
            r"|[-0-9A-O]+(,[-0-9A-O]+)+\s*$)",
        ),
    ),
}
"""A file is of the first kind whose marks it has."""

_FOLDERS = {
    "manifest.json": "a run folder; `status`, `export` and `audit` read it",
    "certificate.json": "a certificate; `certify --check` reads it",
    "comparison.json": "the folder of a comparison; `compare --out` goes on with it",
}


def kind_in(head: str) -> str | None:
    marked = (
        key for key in KINDS if all(re.search(m, head[:HEAD], re.M) for m in KINDS[key].marks)
    )
    return next(marked, None)


def refuse_file(head: str, name: str, wanted: str, also: Collection[str] = ()) -> None:
    """Refuse a file whose top shows that it is of another kind."""
    if (key := kind_in(head)) and key != wanted and key not in also:
        noun = KINDS[wanted].noun if wanted in KINDS else f"a {wanted}"
        raise InputError(f"{name} is {KINDS[key].noun}, not {noun}; {KINDS[key].use}")


def refuse_folder(path: Path, own: str) -> None:
    """Refuse a folder of lacesat's that lacks the file `own`, by saying what it is instead."""
    for name, what in _FOLDERS.items():
        if name != own and (path / name).is_file():
            raise InputError(f"{path} is {what}")
