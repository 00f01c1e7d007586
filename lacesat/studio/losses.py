"""Telling the user what a change takes away besides what it was meant to.

Every edit passes its project, before and after, to `log_losses`. The page shows the note with a
button that undoes the change.
"""

import logging
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import chain

from lacesat import InputError, Project
from lacesat.studio import words
from lacesat.studio.requests import name_of

_MAX_NAMED = 6

Losses = Iterator[tuple[str, str]]
"""For each loss, the key of the project or of its design that it concerns, and a phrase for it."""


def _of_the_lace(old: Project, new: Project) -> Losses:
    before, after = old["lace"], new["lace"]
    gone = [
        name for name, word in before["stitches"].items() if after["stitches"].get(name) != word
    ]
    is_replaced = before["ground"] != after["ground"]  # a named ground's own stitches are no loss
    if gone and not (is_replaced and name_of(old)):
        names = ", ".join(gone[:_MAX_NAMED]) + (" and more" if gone[_MAX_NAMED:] else "")
        yield "stitches", f"the single {'stitches' if gone[1:] else 'stitch'} at {names}"
    if old["strip"]["angle"] and not new["strip"]["angle"]:
        yield "angle", f"the grid angle of {old['strip']['angle']:g}°"
    if (title := old["title"]) not in ("", new["title"]):
        is_moved = (new["design"] or {}).get("title") == title
        yield "title", f"the title “{title}”" + " (the piece keeps it)" * is_moved


def _of_the_sketch(old: Project, new: Project) -> Losses:
    kept = set(map(tuple, new["sketch"]["drawn"]))
    if gone := set(map(tuple, old["sketch"]["drawn"])) - kept:
        yield "drawn", f"{words.counted(len(gone), 'pair')} of your drawing"


def _of_the_design(old: Project, new: Project) -> Losses:
    before, after = old["design"], new["design"]
    if not before or not after or before == after:
        return
    for end in ("start", "end"):
        if before.get(end) == "pointed" != after.get(end):
            yield end, f"the pointed {end}"
    if "repeats" in before and "repeats" not in after:
        yield "repeats", "the number of repeats that was set"
    if before.get("angle") not in (None, 45) and "angle" not in after:
        yield "angle", f"the piece's grid angle of {before['angle']}°"
    with suppress(InputError):  # a design from a file may be faulty, and is being mended
        first, second = old.plan(), new.plan()
        for i, side in enumerate(("left", "right")):
            if (edge := first["edge"][i]) != second["edge"][i]:
                yield "edge", f"“{words.EDGES[edge]}” as the {side} edge"
            if (passives := first["passives"][i]) > second["passives"][i]:
                yield "passives", f"{words.counted(passives, 'passive')} on the {side}"


def log_losses(old: Project, new: Project, meant: Collection[str] = ()) -> None:
    """Log one note on all that `old` has and `new` lacks, except under the keys `meant`."""
    losses = chain(_of_the_lace(old, new), _of_the_sketch(old, new), _of_the_design(old, new))
    if phrases := [phrase for key, phrase in losses if key not in meant]:
        listed = " and ".join(filter(None, [", ".join(phrases[:-1]), phrases[-1]]))
        logging.getLogger("lacesat").info("That took away %s.", listed)
