"""The task that opens dropped files or pasted text: as an edit, or as cards to choose from."""

import binascii
import io
import logging
from base64 import b64decode
from contextlib import closing
from itertools import islice
from typing import Any, NamedTuple

from lacesat import InputError, Project
from lacesat.studio import words
from lacesat.studio.edits import edited, retitled
from lacesat.studio.losses import USUAL
from lacesat.studio.pictures import card_of
from lacesat.studio.requests import Messages, Request, project_in
from lacesat.support.keys import table_of, text_in

MAX_OPENED = 48

log = logging.getLogger("lacesat")


class Part(NamedTuple):
    """A part of a project that can be opened.

    It has the page's `view` of it, the project's `keys` that it replaces, and the keys of the items
    that it is `meant` to replace.
    """

    view: str
    keys: set[str]
    meant: tuple[str, ...] = (USUAL,)


_OF_A_PIECE = {"title", "design", "piece"}
PARTS = {
    "lace": Part("stitches", {"lace", "strip"}, (USUAL, "ground")),
    "sketch": Part("draw", {"sketch"}, (USUAL, "paper")),
    "design": Part("piece", _OF_A_PIECE),
    "piece": Part("piece", _OF_A_PIECE),
    "all": Part("stitches", _OF_A_PIECE | {"lace", "strip", "threads", "sketch"}),
}


class Thing(NamedTuple):
    """Something in a file, with the `part` and the `project` that `Project.opened` gives for it."""

    name: str
    part: str
    project: Project


def with_opened(old: Project, things: list[Thing]) -> Project:
    """Return the project with some things put in, each of which replaces other keys."""
    keys = {key: thing.project[key] for thing in things for key in PARTS[thing.part].keys}
    new = old.changed(**keys)
    return new if "title" in keys else retitled(old, new)


def _things_in(file: dict[str, Any], project: Project) -> list[Thing]:
    """Return the first things in one file of the request: one more than can be shown, at most."""
    try:
        stream = io.BytesIO(b64decode(text_in(file, "content", ""), validate=True))
    except (binascii.Error, ValueError):
        raise InputError("The file did not arrive whole.") from None
    stream.name = text_in(file, "name", "what you pasted")[:100]
    with closing(project.opened(stream)) as things:
        return [Thing(stream.name, *thing) for thing in islice(things, MAX_OPENED + 1)]


def _read(request: Request, project: Project) -> list[list[Thing]]:
    """Return the things in each of the request's `files`. One bad file does not stop the others."""
    files = request.get("files")
    if not files or not isinstance(files, list):
        raise InputError("There is nothing to open.")
    found = []
    for file in (table_of(file, None, []) for file in files):
        try:
            found.append(_things_in(file, project))
        except InputError as error:
            if len(files) == 1:
                raise
            log.info("Could not open %s. %s", text_in(file, "name", "")[:100], words.plainly(error))
    return found


def _grounds_to_choose_from(found: list[list[Thing]]) -> list[tuple[str, Project]]:
    """Return a label and a project for each ground, unless there is just one file of one ground."""
    grounds = []
    for things in found:
        for number, (name, part, project) in enumerate(things, 1):
            if part == "lace":
                label = f"{name}, ground {number}" if things[1:] else name
                grounds.append((label if found[1:] else f"Ground {number}", project))
            elif things[1:]:
                log.info("Number %s in %s is no finished ground. Open it by itself.", number, name)
    return grounds if grounds[1:] or any(things[1:] for things in found) else []


def _side_by_side(things: list[Thing]) -> list[Thing]:
    """Return the things that replace none before them, and log what becomes of each."""
    taken: list[Thing] = []
    for thing in things:
        rivals = [other for other in taken if PARTS[other.part].keys & PARTS[thing.part].keys]
        if rivals:
            log.info("Did not open %s, as it would replace %s.", thing.name, rivals[0].name)
        else:
            log.info("Opened %s.", thing.name)
            taken.append(thing)
    return taken


def open_(request: Request) -> Messages:
    """Open the `files`, each a `name` and its `content` in base64, and name the `view` to go to.

    Several grounds are yielded as cards. All else that has a file to itself is one edit.
    """
    old = project_in(request)
    found = _read(request, old)
    grounds = _grounds_to_choose_from(found)
    alone = [things[0] for things in found if len(things) == 1]
    taken = _side_by_side([thing for thing in alone if thing.part != "lace" or not grounds])
    if taken:
        parts = [PARTS[thing.part] for thing in taken]
        new = with_opened(old, taken)
        answer = edited(old, new, *(key for part in parts for key in part.meant))
        if any("piece" in part.keys for part in parts):  # the page does not send its piece
            answer["changed"]["piece"] = new["piece"]
        yield answer | {"view": parts[0].view}
    if grounds[MAX_OPENED:]:
        log.info("These are the first %s grounds of more.", MAX_OPENED)
    for label, project in grounds[:MAX_OPENED]:
        yield card_of(project, label)
    if grounds:
        yield {"name": "these files" if found[1:] else found[0][0].name, "view": "ground"}
