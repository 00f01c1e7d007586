"""The answer of every task that edits the project, and the tasks that change its lace."""

import logging
from typing import Any

from lacesat import Project
from lacesat.errors import as_note
from lacesat.studio.losses import USUAL
from lacesat.studio.requests import (
    Messages,
    Request,
    name_of,
    named,
    named_lace,
    project_in,
    stitch_in,
)
from lacesat.support.keys import text_in

log = logging.getLogger("lacesat")


def edited(old: Project, new: Project, *meant: str) -> dict[str, Any]:
    """Return an edit's answer: the keys of the project that have `changed`, and what is `meant`.

    The page puts those keys in and saves a step. It is then told what that has taken away, apart
    from the items of losses.py whose keys are `meant`.
    """
    changed = {key: value for key, value in new.items() if value != old[key]}
    return {"changed": changed, "meant": meant}


def retitled(old: Project, new: Project) -> Project:
    """Return `new` without the title if its ground is another. A design keeps that title."""
    if not old["title"] or old["lace"]["ground"] == new["lace"]["ground"]:
        return new
    if new["design"]:
        log.info("The piece keeps the title.")
    return new.changed(title="", design=new["design"] and new["design"] | {"title": old["title"]})


def choose(request: Request) -> Messages:
    """Make a card's ground the project's lace, and pass on what is known of a named one."""
    old = project_in(request)
    new = old.with_lace(old.changed(lace=request.get("lace")).lace)
    name = name_of(new)
    if name:
        for note in named_lace(name).notes:
            log.info(as_note(note))
        if named(name)["strip"]["angle"] not in (None, new["strip"]["angle"]):
            log.info("Your own grid angle of %g° stays.", new["strip"]["angle"])
    yield edited(old, retitled(old, new), USUAL, "ground")


def restitched(project: Project, word: str, request: Request) -> Project:
    """Put `word` on the stitches that the request's `scope` and `at` select."""
    scope = text_in(request, "scope", "all", ["one", "images", "all"])
    at = None if scope == "all" else stitch_in(request, project)
    return project.with_stitch(word, at, images=scope == "images")


def stitch(request: Request) -> Messages:
    """Put a `word` on some stitches. Putting it on all of them loses those that were set singly."""
    old = project_in(request)
    new = restitched(old, text_in(request, "word", ""), request)
    yield edited(old, new, "stitch" if request.get("scope", "all") == "all" else "stitches")


def tile(request: Request) -> Messages:
    """Put a graph on a grid. Its single stitches get other names there, which is no loss."""
    old = project_in(request)
    new = old.on_a_grid()
    log.info("The ground is now on a grid, with a repeat of %s.", new.lace.ground.period)
    yield edited(old, new, USUAL, "ground", "stitch", "stitches")
