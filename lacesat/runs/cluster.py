"""The same tasks on Dask distributed. Results travel back, so no disk needs to be shared."""

import threading
import uuid
from collections import deque
from collections.abc import Generator, Sequence
from copy import copy
from typing import Any

from lacesat.errors import InputError, LacesatError, RunError
from lacesat.runs.job import Message, Task, Work
from lacesat.version import __version__

CONNECT_SECONDS = 10
WORKER_SECONDS = 600

_this_thread = threading.local()


def _solve(token: str, version: str, job: Work, task: Task) -> list[Message]:
    """Runs on a worker. Each of its threads keeps an engine of its own for the current run."""
    if version != __version__:
        raise RunError(f"a Dask worker has lacesat {__version__}, and this machine has {version}")
    if getattr(_this_thread, "token", None) != token:
        _this_thread.token, _this_thread.job = token, copy(job)
    return list(_this_thread.job(task))


def on_cluster(
    job: Work, tasks: Sequence[Task], address: str, ordered: bool
) -> Generator[Message, None, None]:
    """Every message of every task. Dask itself repeats the tasks of a worker that dies."""
    try:
        import distributed
    except ImportError:
        raise InputError("a scheduler needs Dask: install lacesat with the extra [dask]") from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise RunError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    token, waiting = uuid.uuid4().hex, deque(tasks)
    running: list[Any] = []
    with client:
        try:
            while waiting or running:
                client.wait_for_workers(1, timeout=WORKER_SECONDS)
                window = 4 * sum(client.nthreads().values())
                while waiting and len(running) < max(window, 4):
                    arguments = token, __version__, job, waiting.popleft()
                    running.append(client.submit(_solve, *arguments, pure=False))
                if not ordered:
                    with client.as_current():
                        distributed.wait(running, return_when="FIRST_COMPLETED")
                for future in running[:1] if ordered else [f for f in running if f.done()]:
                    yield from future.result()
                    running.remove(future)
        except LacesatError:
            raise
        except Exception as error:
            raise RunError(
                f"the cluster at {address} failed, so the result is incomplete: "
                f"{type(error).__name__}: {error}"
            ) from None
