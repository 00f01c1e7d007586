"""What the tasks share: their types, the named grounds, and the project in a request."""

import io
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import lacesat
from lacesat import Project
from lacesat.studio.words import GROUNDS
from lacesat.support.keys import table_of, text_in

Request = dict[str, Any]
Messages = Iterator[dict[str, Any]]


@cache
def named_lace(name: str) -> lacesat.Pattern | lacesat.Graph:
    """Return a traditional ground with its stitches and notes. The name is never read as a path."""
    return lacesat.read_one(io.BytesIO(name.encode()))


@cache
def named(name: str) -> Project:
    """Return the project of a traditional ground, without logging its notes."""
    return Project.of(replace(named_lace(name), notes=()))


def name_of(project: Project) -> str | None:
    """Return the name of the traditional ground that the project has, stitch for stitch, if any."""
    return next((name for name in GROUNDS if named(name)["lace"] == project["lace"]), None)


def project_in(request: Request) -> Project:
    """Return the request's `project`. The page sends only the keys that the answer depends on."""
    return Project({"lace": {"ground": "torchon"}} | table_of(request.get("project"), None, []))


def stitch_in(request: Request, project: Project) -> str:
    """Return the name of the stitch that the request is `at`. With none, it is the first."""
    return text_in(request, "at", "") or next(iter(project.stitches))
