"""The files and links that the page offers to take away.

Files are written in a temporary folder under a fixed name, so no request can choose a path.
"""

import logging
from base64 import b64encode
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import lacesat
from lacesat import InputError, Project
from lacesat.support.keys import text_in

_KINDS = ["pattern", "thread", "pair", "pricking", "inkscape", "groundforge"]


def _link(project: Project) -> str:
    """Return a GroundForge link, with the strip's edges if GroundForge can show them."""
    try:
        return lacesat.convert(lacesat.strip(project, length=1), "groundforge")
    except InputError:
        if set(project["strip"]["edge"]) != {"plain"}:
            logging.getLogger("lacesat").info("The link has the ground without these edges.")
        return lacesat.convert(project, "groundforge")


def exported(project: Project, request: dict[str, Any]) -> dict[str, str]:
    """Make the export that the request's `kind` names: a `link`, or a `file` in base64."""
    kind = text_in(request, "kind", "", _KINDS)
    if kind == "groundforge":
        return {"link": _link(project)}
    if kind == "inkscape":
        content = f"{lacesat.convert(project, 'inkscape')}\n".encode()
        return {"file": b64encode(content).decode()}
    ending = text_in(request, "ending", "", ["pdf", "png", "svg"])
    paper = text_in(request, "paper", "a4") if kind in ("pattern", "pricking") else None
    piece = project.piece if request.get("piece") else None
    with TemporaryDirectory() as folder:
        file, title = Path(folder) / f"lace.{ending}", project["title"] if piece else project.name
        lacesat.draw(piece or project, file, kind=kind, paper=paper, title=title)
        return {"file": b64encode(file.read_bytes()).decode()}
