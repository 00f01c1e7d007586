"""The tasks of step 4: the plan of the design, the changes to it, and joining it into a piece."""

import logging
import queue
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

import lacesat
from lacesat import InputError, Project
from lacesat.studio import shelf, words
from lacesat.studio.edits import edited
from lacesat.studio.requests import Messages, Request, project_in
from lacesat.support.keys import table_of, text_in, two_in, whole_in

_FIRST_ROW = 6
"""The row from which room is sought for a thing that is not dragged to its place."""

log = logging.getLogger("lacesat")


def _started(project: Project) -> Project:
    """Return the project, with the first design if it has none yet."""
    return project if project["design"] else project.changed(design=shelf.FIRST_DESIGN)


def _regions(project: Project) -> list[shelf.Keys]:
    regions = project["design"].get("region", [])
    if not isinstance(regions, list):
        raise InputError("The plan is damaged. Start afresh.")
    return [table_of(table, None, []) for table in regions]


def _index_in(request: Request, project: Project) -> int:
    if (index := whole_in(request, "region", 0, 0)) >= len(_regions(project)):
        raise InputError("That is no longer on the plan.")
    return index


def _redesigned(old: Project, new: Project, *meant: str) -> dict[str, Any]:
    """Return the answer to a change of the design, which also takes away the joined piece."""
    answer = edited(_started(old), new, "region", *meant)
    if new["design"] != old["design"]:
        answer["changed"] |= {"design": new["design"], "piece": None}
    return answer


def _background(project: Project) -> str:
    """Return the value of the field Background: "torchon", "mine", or "other" if it is neither."""
    value = project["design"].get("background", "torchon")
    if value == shelf.own_ground(project):
        return "mine"
    return "torchon" if value in ("torchon", {"ground": "torchon"}) else "other"


def plan(request: Request) -> Messages:
    """Yield the design's plan, the `values` of its fields, and the `fields` of each region."""
    project = _started(project_in(request))
    keys, laid_out = project["design"], project.plan()
    form = keys.get("form", "straight" if keys.keys() & {"repeats", "outside"} else "")
    values = {key: laid_out[key] for key in ("width", "length", "edge", "passives")}
    values |= {"form": form, "end": keys.get("end", "flat"), "background": _background(project)}
    values |= {key: keys.get(key) for key in ("repeats", "wraps", "angle")}
    yield {
        "plan": laid_out | {"fault": laid_out["fault"] and words.plainly(laid_out["fault"])},
        "values": values,
        "fields": list(map(shelf.fields_of, _regions(project))),
    }


def _placed(old: Project, new: Project) -> Project:
    """Return a changed project with its regions where they work, or raise InputError.

    If no places worked before the change either, it is let through, as it may be a step to a mend.
    """
    new.plan()  # which refuses a design that makes no sense
    try:
        return new.placed()
    except InputError:
        try:
            old.placed()
        except InputError:
            return new
        raise


def _own_background(project: Project) -> shelf.Keys:
    """Return the design's keys that fill it with the project's ground, on that ground's grid."""
    keys = {"background": shelf.own_ground(project), "lattice": project["lace"]["lattice"]}
    angle = project["strip"]["angle"]
    if angle and project["design"].get("form") in (None, "straight"):
        return keys | {"angle": angle}
    if angle not in (None, 45):
        log.info("A corner or a mat is pricked at 45°, not at your ground's %g°.", angle)
    return keys


def design(request: Request) -> Messages:
    """Give the design's `field` a `value`. An edge and its passives are set for one `side`.

    With no field, this only starts the first design.
    """
    old = project_in(request)
    project, field, value = _started(old), text_in(request, "field", ""), request.get("value")
    keys: shelf.Keys = {field: value if value != "" else None} if field else {}
    if field in ("edge", "passives"):
        keys[field] = project.plan()[field]
        keys[field][bool(request.get("side"))] = value
    elif field == "background" and value == "mine":
        keys = _own_background(project)
    elif field == "background":
        keys["lattice"] = None
        if project["design"].get("angle") == project["strip"]["ground_angle"]:
            keys["angle"] = None  # it came with the ground
    yield _redesigned(old, _placed(project, project.with_design(**keys)), field)


def add(request: Request) -> Messages:
    """Put a `thing` of the shelf on the plan: near the point `at`, or down the middle."""
    old = project_in(request)
    project, is_dragged = _started(old), bool(request.get("at"))
    if not (thing := shelf.THINGS.get(text_in(request, "thing", ""))):
        raise InputError("The shelf has no such thing.")
    x, y = two_in(request, "at") if is_dragged else (project.plan()["width"] // 2, _FIRST_ROW)
    index = len(regions := _regions(project))
    project = project.with_design(region=[*regions, thing(x, y, project)])
    yield _redesigned(old, project.placed(index, keeps_column=not is_dragged)) | {"region": index}


def move(request: Request) -> Messages:
    """Move a `region` `by` a shift. A `nudge` goes on that way until a place works."""
    old = _started(project_in(request))
    index, (dx, dy) = _index_in(request, old), two_in({"by": None} | request, "by")
    yield _redesigned(old, old.placed(index, dx, dy, is_step=bool(request.get("nudge"))))


def region(request: Request) -> Messages:
    """Give one `field` of a `region` a `value`."""
    old = _started(project_in(request))
    regions, index, field = _regions(old), _index_in(request, old), text_in(request, "field", "")
    regions[index] = shelf.with_field(regions[index], field, request.get("value"))
    yield _redesigned(old, old.with_design(region=regions).placed(index))


def remove(request: Request) -> Messages:
    """Take a `region` off the plan."""
    old = _started(project_in(request))
    regions = _regions(old)
    if regions.pop(_index_in(request, old)).get("motif") == "fan":
        log.info(
            "The fan is out, but its side keeps the edge that a fan needs. "
            "Choose another under “The whole piece”."
        )
    new = old.with_design(region=regions)
    with suppress(InputError):  # a thing can always be taken out
        new = new.placed()
    yield _redesigned(old, new)


def join(request: Request) -> Messages:
    """Compose the piece in a thread, so that its progress can be yielded meanwhile."""
    project, reports = project_in(request), queue.Queue[lacesat.Progress]()
    with ThreadPoolExecutor(1) as threads:
        work = threads.submit(lacesat.compose, project, progress=reports.put)
        while not work.done():
            with suppress(queue.Empty):
                report = reports.get(timeout=0.05)
                yield {"progress": report.done / report.total}
    yield edited(project, project.with_piece(work.result()), "piece")
