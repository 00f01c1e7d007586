"""What the tasks share: their types, and reading the project in a request."""

import io
from collections.abc import Iterator
from functools import cache
from typing import Any

from lacesat import Project
from lacesat.support.keys import table_of

Request = dict[str, Any]
Messages = Iterator[dict[str, Any]]


@cache
def named(name: str) -> Project:
    """Return the project of a traditional ground. The name is never read as a path."""
    return Project.of(io.BytesIO(name.encode()))


def project_in(request: Request) -> Project:
    """Return the request's `project`. The page sends only the keys that the answer depends on."""
    return Project({"lace": {"ground": "torchon"}} | table_of(request.get("project"), None, []))
