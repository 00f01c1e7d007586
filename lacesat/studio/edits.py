"""The tasks that change the ground, its stitches or the sketch.

Each yields the keys of the project that have `changed`. The page puts those in, and saves a step.
"""

import logging
from typing import Any

import lacesat
from lacesat import Project
from lacesat.errors import as_note
from lacesat.studio import words
from lacesat.studio.losses import log_losses
from lacesat.studio.requests import Messages, Request, name_of, named_lace, project_in
from lacesat.support.keys import text_in, two_in, whole_in

VIEW_OF_PART = {
    "lace": "stitches",
    "all": "stitches",
    "sketch": "draw",
    "design": "piece",
    "piece": "piece",
}
"""The page's view of each part of a project that can be opened."""


def edited(old: Project, new: Project, *meant: str) -> dict[str, Any]:
    """Return an edit's answer, and log what it loses besides the keys that it is `meant` to."""
    log_losses(old, new, meant)
    return {"changed": {key: value for key, value in new.items() if value != old[key]}}


def _retitled(old: Project, new: Project) -> Project:
    """Return `new` without the title if its ground is another. A design keeps that title."""
    if not old["title"] or old["lace"]["ground"] == new["lace"]["ground"]:
        return new
    return new.changed(title="", design=new["design"] and new["design"] | {"title": old["title"]})


def with_opened(old: Project, part: str, opened: Project) -> Project:
    """Return the project after opening something, given what `old.opened` yields for it."""
    return _retitled(old, opened) if part == "lace" else opened


def choose(request: Request) -> Messages:
    """Make a card's ground the project's lace, and pass on what is known of a named one."""
    old = project_in(request)
    new = old.with_lace(old.changed(lace=request.get("lace")).lace)
    for note in named_lace(name).notes if (name := name_of(new)) else ():
        logging.getLogger("lacesat").info(as_note(note))
    yield edited(old, _retitled(old, new))


def restitched(project: Project, word: str, request: Request) -> Project:
    """Put `word` on the stitches that the request's `scope` and `at` select."""
    scope = text_in(request, "scope", "all", ["one", "images", "all"])
    at = None if scope == "all" else text_in(request, "at", "")
    return project.with_stitch(word, at, images=scope == "images")


def stitch(request: Request) -> Messages:
    """Put a `word` on some stitches. Putting it on all of them loses those that were set singly."""
    old = project_in(request)
    new = restitched(old, text_in(request, "word", ""), request)
    meant = [] if request.get("scope", "all") == "all" else ["stitches"]
    yield edited(old, new, *meant)


def tile(request: Request) -> Messages:
    """Put a graph on a grid. Its single stitches get other names there, which is no loss."""
    old = project_in(request)
    yield edited(old, old.on_a_grid(), "stitches")


def stroke(request: Request) -> Messages:
    """Draw a pair from `start` to `end`, or rub out the one that is there."""
    old, ends = project_in(request), {"start": None, "end": None} | request
    yield edited(old, old.with_stroke(two_in(ends, "start"), two_in(ends, "end")), "drawn")


def paper(request: Request) -> Messages:
    """Change one of the sketch's `rows`, `columns` and `lattice`."""
    old = project_in(request)
    period, lattice = old.sketch.period, text_in(request, "lattice", old["sketch"]["lattice"])
    rows = whole_in(request, "rows", period.rows, 1)
    columns = whole_in(request, "columns", period.columns, 1)
    yield edited(old, old.with_paper((rows, columns), lattice))


def copy(request: Request) -> Messages:
    """Make the project's ground its sketch."""
    old = project_in(request)
    (new := old.with_sketch(old.lace.ground)).paper()  # which refuses a sketch that is too large
    yield edited(old, new)


def _blame(count: int, symmetry: str) -> str:
    """Say why a sketch cannot be finished, given the number of its pairs that are at fault."""
    wish = " with this symmetry" if symmetry else ""
    if not count:
        return f"No ground of this size can be made{wish}. {words.size_advice(symmetry)}"
    if count == 1:
        return f"It cannot be finished{wish} while it has the pair marked ✕. Rub that out."
    return (
        f"It cannot be finished{wish}: the {count} pairs marked ✕ do not go together. Rub one out."
    )


def finish(request: Request) -> Messages:
    """Complete the sketch, in the first way or in `another`, or yield the arcs that rule it out."""
    old = project_in(request)
    start = old if request.get("another") else old.changed(sketch=old["sketch"] | {"way": 0})
    try:
        yield edited(old, start.finished())
    except lacesat.NoFinish as error:
        yield {"blamed": error.arcs, "blame": _blame(len(error.arcs), old["sketch"]["symmetry"])}


def use(request: Request) -> Messages:
    """Make the sketch the project's lace."""
    old = project_in(request)
    yield edited(old, _retitled(old, old.with_sketch_as_lace()))
