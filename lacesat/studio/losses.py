"""Telling the user what a change takes away besides what it was meant to.

Every edit passes its project, before and after, to `log_losses`. The page shows the notes with a
button that undoes the change.
"""

import logging
from collections.abc import Collection, Iterator
from contextlib import suppress

from lacesat import InputError, Project
from lacesat.studio import words
from lacesat.studio.requests import named

_MAX_NAMED = 6

Losses = Iterator[tuple[str, str]]
"""For each loss, the key of the project or of its design that it concerns, and its note."""


def _of_the_lace(old: Project, new: Project) -> Losses:
    before, after = old["lace"], new["lace"]
    gone = [
        name for name, word in before["stitches"].items() if after["stitches"].get(name) != word
    ]
    is_replaced = before["ground"] != after["ground"]
    if gone and not (is_replaced and any(named(n)["lace"] == before for n in words.GROUNDS)):
        names = ", ".join(gone[:_MAX_NAMED]) + (" and more" if gone[_MAX_NAMED:] else "")
        yield "stitches", f"Gone: what was set singly for {names}."
    if old["strip"]["angle"] and not new["strip"]["angle"]:
        yield "angle", f"Gone: the grid angle of {old['strip']['angle']:g}°."
    if (title := old["title"]) not in ("", new["title"]):
        is_moved = (new["design"] or {}).get("title") == title
        yield (
            "title",
            f"“{title}” now names only the piece." if is_moved else f"Gone: the title “{title}”.",
        )


def _of_the_sketch(old: Project, new: Project) -> Losses:
    kept = set(map(tuple, new["sketch"]["drawn"]))
    if gone := set(map(tuple, old["sketch"]["drawn"])) - kept:
        yield "drawn", f"Gone: {words.counted(len(gone), 'pair')} of your drawing."


def _of_the_design(old: Project, new: Project) -> Losses:
    before, after = old["design"], new["design"]
    if not before or not after or before == after:
        return
    for end in ("start", "end"):
        if before.get(end) == "pointed" != after.get(end):
            yield end, f"Gone: the pointed {end}."
    if "repeats" in before and "repeats" not in after:
        yield "repeats", "Gone: the number of repeats that was set."
    with suppress(InputError):  # a design from a file may be faulty, and is being mended
        first, second = old.plan(), new.plan()
        for i, side in enumerate(("left", "right")):
            if (edge := first["edge"][i]) != second["edge"][i]:
                yield "edge", f"Gone: the {words.EDGES[edge].lower()} on the {side}."
            if (passives := first["passives"][i]) > second["passives"][i]:
                yield "passives", f"Gone: {words.counted(passives, 'passive')} on the {side}."


def log_losses(old: Project, new: Project, meant: Collection[str] = ()) -> None:
    """Log a note on each thing that `old` has and `new` lacks, except under the keys `meant`."""
    for losses in (_of_the_lace, _of_the_sketch, _of_the_design):
        for key, note in losses(old, new):
            if key not in meant:
                logging.getLogger("lacesat").info("%s", note)
