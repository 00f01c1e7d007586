"""The server's routes: the page's static files, the undo history, and the tasks.

Each call posts a JSON object. A task is answered by a stream of JSON objects, one a line.
"""

import asyncio
import json
import threading
from collections.abc import AsyncIterator
from contextlib import closing, suppress
from pathlib import Path
from time import monotonic
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response, StreamingResponse
from starlette.routing import Route

from lacesat import Project
from lacesat.errors import InputError, LacesatError, RunError
from lacesat.studio.history import History
from lacesat.studio.losses import notes_on_change, notes_on_travel
from lacesat.studio.words import plainly
from lacesat.studio.worker_pool import WorkerPool

MAX_REQUEST, SECONDS_TO_SEND = 8_000_000, 10
SECONDS = {
    **dict.fromkeys(("choices", "show", "preview", "images", "thread", "sketch", "plan"), 30),
    **dict.fromkeys(("choose", "stitch", "stroke", "paper", "copy", "use"), 30),
    **dict.fromkeys(("design", "add", "move", "region", "remove"), 120),
    **dict.fromkeys(("browse", "open", "vary", "finish", "tile", "export"), 120),
    "join": 600,
}
"""The tasks that the page may call, and the time limit of each."""
SETTINGS = ("view", "paper", "ending", "millimetre")
"""What the page may have remembered: the step that is open, the size of paper, the kind of picture
to download, and the number of pixels in a millimetre of this screen."""

_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_FILES = {p.name: p for p in Path(__file__).with_name("page").iterdir() if p.suffix in _TYPES}


async def _file(request: Request) -> Response:
    if not (path := _FILES.get(request.path_params.get("name", "index.html"))):
        raise HTTPException(404, "The studio has no such page.")
    return Response(path.read_bytes(), media_type=_TYPES[path.suffix])


def _no_constant(name: str) -> None:
    """Refuse NaN and Infinity, which Python's JSON parser would accept."""
    raise ValueError(name)


async def _posted(request: Request) -> dict[str, Any]:
    """Read the request's JSON object, within the limits on size and time."""
    body = bytearray()
    try:
        async with asyncio.timeout(SECONDS_TO_SEND):
            async for chunk in request.stream():
                body += chunk
                if len(body) > MAX_REQUEST:
                    raise HTTPException(413, f"That is past the limit of {MAX_REQUEST:,} bytes.")
    except (TimeoutError, ClientDisconnect):
        raise HTTPException(408, f"That took over {SECONDS_TO_SEND} seconds to arrive.") from None
    with suppress(ValueError, RecursionError):
        if isinstance(data := json.loads(body, parse_constant=_no_constant), dict):
            return data
    raise HTTPException(400, "A request is a JSON object.")


def _stepped(history: History, name: str, data: dict[str, Any]) -> dict[str, Any]:
    """Add, undo or redo a step. The answer's `notes` say what that took away."""
    step, before = data.get("step"), history.present()
    if name == "add":
        answer = history.add(data["project"], step)
    else:
        answer = history.undo(step) if name == "undo" else history.redo(step)
    if before["step"] != step or answer["step"] == step or "is_stale" in answer:
        return answer
    with suppress(InputError):  # there was no project yet, or the tasks will say what is wrong
        old = Project(before["project"])
        if name == "add":
            answer["notes"] = notes_on_change(old, Project(data["project"]), data.get("meant", []))
        else:
            answer["notes"] = notes_on_travel(name, old, Project(answer["project"]))
    return answer


def _answer_of(history: History, name: str, data: dict[str, Any]) -> dict[str, Any]:
    """Make one call of the history. Its `step` is the one that the page takes for the present."""
    step, project, settings = data.get("step"), data.get("project"), data.get("settings", {})
    is_change = isinstance(project, dict) and isinstance(data.get("meant", []), list)
    if name in ("undo", "redo") or (name == "add" and is_change):
        return _stepped(history, name, data)
    if name == "present" and isinstance(settings, dict) and settings.keys() <= set(SETTINGS):
        return {"settings": history.settings(settings)} | history.present(step)
    raise HTTPException(404, "The studio has no such call.")


async def _history(request: Request) -> Response:
    history, name = request.app.state.history, request.path_params["name"]
    answer = await run_in_threadpool(_answer_of, history, name, await _posted(request))
    if name == "present" and answer.get("project"):  # the page sees this step for the first time
        answer["notes"] = request.app.state.notes.pop(answer["step"], [])
    if answer.get("project"):
        with suppress(InputError):  # the tasks will say what is wrong with it
            answer["project"] = dict(Project(answer["project"]))  # it may be of an older version
    return Response(json.dumps(answer), media_type="application/json")


async def _lines(request: Request, name: str, data: Any) -> AsyncIterator[str]:
    """Run a task in a worker, and yield the lines of its answer as they come.

    A thread waits on the worker. The task is cancelled if the page disconnects or time runs out.
    """
    loop, lines = asyncio.get_running_loop(), asyncio.Queue[str]()
    is_over, deadline = threading.Event(), monotonic() + SECONDS[name]

    def put(line: str) -> None:
        with suppress(RuntimeError):  # the server has stopped
            loop.call_soon_threadsafe(lines.put_nowait, line)

    def check() -> None:
        if is_over.is_set() or monotonic() > deadline:
            raise RunError(f"This took over {SECONDS[name]} seconds. Try something smaller.")

    def wait() -> None:
        try:
            with closing(request.app.state.pool.run(name, data, check)) as answer:
                for line in answer:
                    put(line)
        except LacesatError as error:
            put(json.dumps({"error": plainly(error)}) + "\n")
        finally:
            put("")

    threading.Thread(target=wait, daemon=True).start()
    try:
        while not await request.is_disconnected():
            with suppress(TimeoutError):
                if not (line := await asyncio.wait_for(lines.get(), 0.1)):
                    return
                yield line
    finally:
        is_over.set()


async def _task(request: Request) -> Response:
    if (name := request.path_params["name"]) not in SECONDS:
        raise HTTPException(404, "The studio has no such call.")
    lines = _lines(request, name, await _posted(request))
    return StreamingResponse(lines, media_type="application/x-ndjson")


async def _refused(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return JSONResponse({"error": error.detail}, error.status_code)
    return JSONResponse({"error": plainly(error)}, 500)


def application(history: History, pool: WorkerPool, notes: dict[int, list[str]]) -> Starlette:
    """Return the ASGI app. It checks no token, so it must be wrapped in a `Guard`.

    `notes` has what the first page is to be told about a step that was made before it opened.
    """
    routes = [
        Route("/api/history/{name}", _history, methods=["POST"]),
        Route("/api/{name}", _task, methods=["POST"]),
        Route("/{name}", _file),
        Route("/", _file),
    ]
    app = Starlette(routes=routes, exception_handlers={HTTPException: _refused, RunError: _refused})
    app.state.history, app.state.pool = history, pool
    app.state.notes = notes
    return app
