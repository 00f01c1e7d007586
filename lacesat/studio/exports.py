"""The task that makes the files and links to take away.

Files are written in a temporary folder under a fixed name, so no request can choose a path. A link
and a template cannot hold everything, so a note says what it lacks.
"""

import io
import logging
from base64 import b64encode
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import lacesat
from lacesat import InputError, Project, RunError
from lacesat.studio.requests import Messages, Request, project_in
from lacesat.support.keys import text_in

_KINDS = ["pattern", "thread", "pair", "pricking", "inkscape", "groundforge"]
_UNTITLED = "A piece of lace"
"""The heading of a piece with no title. The one that it had when it was joined may be deleted."""

log = logging.getLogger("lacesat")


def _link(project: Project) -> str:
    """Return a GroundForge link, with the strip's edges if GroundForge can show them."""
    if project.takes_edges and set(project["strip"]["edge"]) != {"plain"}:
        with suppress(InputError, RunError):
            return lacesat.convert(lacesat.strip(project, length=1), "groundforge")
        log.info("The link has the ground without its edges.")
    return lacesat.convert(project, "groundforge")


def _template(project: Project) -> str:
    """Return an Inkscape template, with a note if it reads back with other stitches."""
    text = lacesat.convert(project, "inkscape")
    read = lacesat.read_one(io.BytesIO(text.encode()))
    if set(read.words) != set(project.lace.words):
        log.info("The template lacks the stitches.")
    return f"{text}\n"


def _picture(project: Project, kind: str, request: Request) -> bytes:
    """Return a pattern, a pricking or a diagram, of the `piece` or else of the strip."""
    ending = text_in(request, "ending", "", ["pdf", "png", "svg"])
    paper = text_in(request, "paper", "a4") if kind in ("pattern", "pricking") else None
    piece, title = None, project.name
    if request.get("piece"):
        if not (piece := project.piece):
            raise InputError("There is no piece yet.")
        title = project["title"] or text_in(project["design"] or {}, "title", "") or _UNTITLED
    with TemporaryDirectory() as folder:
        file = Path(folder) / f"lace.{ending}"
        lacesat.draw(piece or project, file, kind=kind, paper=paper, title=title)
        return file.read_bytes()


def export(request: Request) -> Messages:
    """Yield the export that the request's `kind` names: a `link`, or a `file` in base64."""
    project, kind = project_in(request), text_in(request, "kind", "", _KINDS)
    if kind == "groundforge":
        yield {"link": _link(project)}
    elif kind == "inkscape":
        yield {"file": b64encode(_template(project).encode()).decode()}
    else:
        yield {"file": b64encode(_picture(project, kind, request)).decode()}
