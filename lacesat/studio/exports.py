"""The task that makes the files and links to take away.

Files are written in a temporary folder under a fixed name, so no request can choose a path. A link
and a template cannot hold everything, so each is read back, and a note says what it lacks.
"""

import io
import logging
from base64 import b64encode
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import lacesat
from lacesat import InputError, Project, RunError
from lacesat.studio.requests import Messages, Request, project_in
from lacesat.support.keys import text_in

_KINDS = ["pattern", "thread", "pair", "pricking", "inkscape", "groundforge"]

log = logging.getLogger("lacesat")


def _link(project: Project) -> str:
    """Return a GroundForge link, with the strip's edges if GroundForge can show them."""
    if project.takes_edges and set(project["strip"]["edge"]) != {"plain"}:
        with suppress(InputError, RunError):
            return lacesat.convert(lacesat.strip(project, length=1), "groundforge")
        log.info("The link has the ground without its edges.")
    return lacesat.convert(project, "groundforge")


def _with_every_stitch_named(project: Project) -> Project:
    """Return the project with its usual stitch written out, as GroundForge's default is another."""
    usual = replace(project.lace, stitches={}).words[0]
    return project.changed(lace=project["lace"] | {"stitch": usual})


def _lacking(project: Project, text: str) -> Iterator[str]:
    """Yield what of the project's lace is not there when an export's text is read back."""
    read = lacesat.read_one(io.BytesIO(text.encode()))
    if set(read.words) != set(project.lace.words):
        yield "the stitches"
    if read.ground.drawing_lattice != project.lace.ground.drawing_lattice:
        yield "the triangular grid, so it opens on a square one"


def _converted(project: Project, kind: str) -> str:
    """Return the project's ground as a link or a template, and log what that cannot hold."""
    template = lacesat.convert(project, "inkscape") if kind == "inkscape" else ""
    text = template or _link(_with_every_stitch_named(project))
    for part in _lacking(project, text):
        log.info("The %s lacks %s.", "template" if template else "link", part)
    return text


def _picture(project: Project, kind: str, request: Request) -> bytes:
    """Return a pattern, a pricking or a diagram, of the `piece` or else of the strip."""
    ending = text_in(request, "ending", "", ["pdf", "png", "svg"])
    paper = text_in(request, "paper", "a4") if kind in ("pattern", "pricking") else None
    piece, title = None, project.name
    if request.get("piece"):
        if not (piece := project.piece):
            raise InputError("There is no piece yet.")
        title = project["title"] or text_in(project["design"] or {}, "title", "")
    with TemporaryDirectory() as folder:
        file = Path(folder) / f"lace.{ending}"
        lacesat.draw(piece or project, file, kind=kind, paper=paper, title=title)
        return file.read_bytes()


def export(request: Request) -> Messages:
    """Yield the export that the request's `kind` names: a `link`, or a `file` in base64."""
    project, kind = project_in(request), text_in(request, "kind", "", _KINDS)
    if kind == "groundforge":
        yield {"link": _converted(project, kind)}
    elif kind == "inkscape":
        yield {"file": b64encode(f"{_converted(project, kind)}\n".encode()).decode()}
    else:
        yield {"file": b64encode(_picture(project, kind, request)).decode()}
