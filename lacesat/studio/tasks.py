"""The table of the tasks that the page can ask for, and the running of one in a worker.

A task is a function that yields JSON objects. Its request holds all that it needs of the project,
so a worker keeps no state. No text in a request is ever used as a path.
"""

import json
import logging
import sys
from collections.abc import Callable, Iterator
from logging.handlers import BufferingHandler
from typing import Any

import lacesat
from lacesat.errors import Message
from lacesat.studio import designing, edits, exports, grounds, opening, pictures, sketching, words
from lacesat.studio.requests import Messages, Request, project_in

log = logging.getLogger("lacesat")

TASKS: dict[str, Callable[[Request], Messages]] = {
    task.__name__.rstrip("_"): task
    for task in (
        *(pictures.warm, pictures.choices, pictures.show, pictures.preview, pictures.images),
        *(pictures.thread, pictures.vary, grounds.browse, opening.open_),
        *(edits.choose, edits.stitch, edits.tile),
        *(sketching.sketch, sketching.stroke, sketching.paper, sketching.copy),
        *(sketching.finish, sketching.use, designing.plan, designing.design, designing.add),
        *(designing.move, designing.region, designing.remove, designing.join, exports.export),
    )
}


def _in_words(record: logging.LogRecord) -> str:
    """Return what the API has logged, in the page's words."""
    return words.plainly(record.msg if isinstance(record.msg, Message) else record.getMessage())


def _refusal(error: lacesat.LacesatError, request: Request) -> dict[str, Any]:
    """Return an error for the page, and whether putting the ground on a grid may mend it."""
    needs_grid = error.kind == "needs_lattice" and not project_in(request).lace.ground.period
    return {"error": words.plainly(error)} | ({"needs_grid": True} if needs_grid else {})


def answer(name: str, request: Request) -> Iterator[str]:
    """Run a task, and yield lines of JSON. The last has the logged `notes`, or an `error`."""
    log.setLevel(logging.INFO)
    log.addHandler(notes := BufferingHandler(sys.maxsize))
    try:
        for message in TASKS[name](request):
            yield json.dumps(message, separators=(",", ":")) + "\n"
        last: dict[str, Any] = {"notes": list(dict.fromkeys(map(_in_words, notes.buffer)))}
    except lacesat.LacesatError as error:
        last = _refusal(error, request)
    finally:
        log.removeHandler(notes)
    yield json.dumps(last) + "\n"
