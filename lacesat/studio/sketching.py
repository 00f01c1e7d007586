"""The tasks of step 2: changing the sketch, finishing it, and saying whether it is lace."""

from typing import Any

import lacesat
from lacesat import InputError, Project
from lacesat.studio import words
from lacesat.studio.edits import edited, retitled
from lacesat.studio.losses import USUAL
from lacesat.studio.pictures import card_of
from lacesat.studio.requests import Messages, Request, project_in
from lacesat.support.keys import text_in, two_in, whole_in

_DRIFTS = (
    "These pairs drift sideways, so they are no true ground. "
    "They can only be worked on the slant, with no footside."
)


def stroke(request: Request) -> Messages:
    """Draw a pair from `start` to `end`, or rub out the one that is there."""
    old, ends = project_in(request), {"start": None, "end": None} | request
    yield edited(old, old.with_stroke(two_in(ends, "start"), two_in(ends, "end")), "drawn", "added")


def paper(request: Request) -> Messages:
    """Change one of the sketch's `rows`, `columns` and `lattice`."""
    old = project_in(request)
    period, lattice = old.sketch.period, text_in(request, "lattice", old["sketch"]["lattice"])
    rows = whole_in(request, "rows", period.rows, 1)
    columns = whole_in(request, "columns", period.columns, 1)
    yield edited(old, old.with_paper((rows, columns), lattice), "paper")


def copy(request: Request) -> Messages:
    """Make the project's ground its sketch."""
    old = project_in(request)
    new = old.with_sketch(old.lace.ground)
    new.paper()  # which refuses a sketch that is too large
    yield edited(old, new, "paper")


def _can_be_worked(troubles: list[Any]) -> bool:
    return all(trouble.kind == "note" for trouble in troubles)


def _blame(project: Project, count: int) -> str:
    """Say why the sketch cannot be finished, given the number of its pairs that are at fault."""
    symmetry = project["sketch"]["symmetry"]
    wish = " with this symmetry" if symmetry else ""
    troubles = lacesat.troubles(project.sketch)
    if not count:
        return f"No ground of this size can be made{wish}. {words.size_advice(symmetry)}"
    if troubles and _can_be_worked(troubles):
        return f"{_DRIFTS} For a true ground{wish}, rub out a pair marked ✕."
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
        yield edited(old, start.finished(), "added")
    except lacesat.NoFinish as error:
        yield {"blamed": error.arcs, "blame": _blame(old, len(error.arcs))}


def use(request: Request) -> Messages:
    """Make the sketch the project's lace."""
    old = project_in(request)
    yield edited(old, retitled(old, old.with_sketch_as_lace()), USUAL, "ground")


def _remark(kind: str, text: str) -> dict[str, Any]:
    """Return a line for the sketch's list of troubles that marks nothing on the paper."""
    return {"kind": kind, "text": text, "arcs": [], "points": []}


def _lacks_symmetry(project: Project) -> bool:
    """Return whether "Finish it" would not accept the sketch, a ground, for its symmetry."""
    keys = project["sketch"]
    if not keys["symmetry"] or keys["way"]:  # a way was found with the present symmetry
        return False
    try:
        next(lacesat.finish(project.sketch, symmetry=keys["symmetry"]))
    except (lacesat.NoFinish, InputError) as error:  # of one that it refuses, it cannot tell
        return isinstance(error, lacesat.NoFinish)
    return False


def _verdict(project: Project, troubles: list[Any]) -> list[dict[str, Any]]:
    """Return the lines that say what the sketch is. Only a ground as it was wished has a tick."""
    keys = project["sketch"]
    again = "The dashed pairs are from before. Press “Finish it” to get some that fit."
    advice = [_remark("note", again)] if keys["added"] else []
    if not _can_be_worked(troubles):
        return advice + [trouble._asdict() for trouble in troubles]
    if troubles:
        return [_remark("note", _DRIFTS), *advice]
    if _lacks_symmetry(project):
        return [_remark("note", "This ground lacks the symmetry that you chose."), *advice]
    way = f" The dashed pairs were added: way {keys['way']}."
    return [_remark("done", "This is lace." + (way if keys["added"] and keys["way"] else ""))]


def sketch(request: Request) -> Messages:
    """Yield the sketch's paper and troubles, and then its card if it can be worked."""
    project = project_in(request)
    dotted = project.paper()
    troubles = lacesat.troubles(project.sketch)
    yield {"paper": dotted, "troubles": _verdict(project, troubles)}
    if _can_be_worked(troubles):
        label = "Use it on the slant" if troubles else "Use this ground"
        yield card_of(project.with_sketch_as_lace(), label)
