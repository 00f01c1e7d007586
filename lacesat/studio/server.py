"""Starting the studio's server on the loopback address, and opening its page."""

import html
import io
import logging
import secrets
import socket
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import lacesat
from lacesat.errors import InputError
from lacesat.studio.history import History
from lacesat.studio.worker_pool import WorkerPool

FIRST_GROUND = b"rose"
_SECONDS_IDLE = 24 * 3600
"""How long an idle connection stays open. Safari fails a call on one that has just closed."""

log = logging.getLogger("lacesat")


def _listening(port: int) -> socket.socket:
    """Return a socket that listens on 127.0.0.1. Port 0 picks a free one."""
    if not 0 <= port < 65536:
        raise InputError(f"a port is from 1 to 65535, not {port}")
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        cause = str(error.strerror).partition(" (")[0]
        raise InputError(f"cannot use the port {port}: {cause}; leave out --port") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _open(history: History, source: Any) -> tuple[str, dict[int, list[str]]]:
    """Add what a source holds to the history, as one more step that can be undone.

    Returns the page's view for it, or "" to resume, and by that step's number the notes on what it
    took away.
    """
    from lacesat.studio.losses import notes_on_change
    from lacesat.studio.opening import PARTS, Thing, with_opened

    standing = history.present()
    if source is None and standing["project"]:
        return "", {}
    old = lacesat.Project.of(io.BytesIO(FIRST_GROUND))
    with suppress(InputError):
        old = lacesat.Project(standing["project"])
    part, opened = ("lace", old) if source is None else next(old.opened(source))
    new = with_opened(old, [Thing("", part, opened)])
    is_new = dict(new) != standing["project"]
    while is_new:  # again, if another studio has just added a step
        standing = history.add(dict(new), standing["step"])
        is_new = standing.get("is_stale", False)
    return PARTS[part].view, {standing["step"]: notes_on_change(old, new, PARTS[part].meant)}


@contextmanager
def _in_a_browser(address: str) -> Iterator[None]:
    """Open the address in the user's browser, by way of a private file that redirects to it.

    The address holds the token, and other users of the machine can read a browser's command line.
    """
    with TemporaryDirectory(prefix="lacesat-", ignore_cleanup_errors=True) as folder:
        page = Path(folder, "studio.html")
        page.write_text(f'<meta http-equiv="refresh" content="0; url={html.escape(address)}">')
        threading.Thread(target=webbrowser.open, args=[page.as_uri()], daemon=True).start()
        yield


def serve(source: Any, port: int, browser: bool) -> None:
    """Print the studio's address and serve it until Ctrl-C. `source`, if any, is opened first."""
    with closing(WorkerPool()) as pool, _listening(port) as listener:
        pool.spare()  # the first worker loads its libraries while the server loads its own
        import uvicorn

        from lacesat.studio.guard import Guard
        from lacesat.studio.routes import application

        history = History()
        view, notes = _open(history, source)
        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        address = f"http://127.0.0.1:{port}/#token={token}" + f"&view={view}" * bool(view)
        print(address, flush=True)
        log.info("the studio is at that address until you press Ctrl-C; every change is saved")
        config = uvicorn.Config(
            Guard(application(history, pool, notes), port, token),
            log_config=None, log_level="critical", lifespan="off", ws="none", proxy_headers=False,
            server_header=False, limit_concurrency=100, timeout_graceful_shutdown=1,
            timeout_keep_alive=_SECONDS_IDLE,
        )  # fmt: skip
        with suppress(KeyboardInterrupt), _in_a_browser(address) if browser else nullcontext():
            uvicorn.Server(config).run([listener])
