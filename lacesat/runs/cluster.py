"""The same tasks on Dask distributed. Results travel back, so no disk needs to be shared."""

import threading
import uuid
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from copy import copy
from time import monotonic, sleep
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


def _wait_for_a_worker(client: Any, address: str) -> None:
    began = monotonic()
    while not client.nthreads():
        if monotonic() - began > WORKER_SECONDS:
            raise RunError(
                f"the cluster at {address} has had no worker for {WORKER_SECONDS:g} s, so the "
                "result is incomplete"
            )
        sleep(0.1)


def on_cluster(
    job: Work, tasks: Sequence[Task], address: str, watch: Callable[[list[int]], None] | None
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
                _wait_for_a_worker(client, address)
                window = 4 * sum(client.nthreads().values())
                while waiting and len(running) < max(window, 4):
                    arguments = token, __version__, job, waiting.popleft()
                    running.append(client.submit(_solve, *arguments, pure=False))
                wanted = running[:1] if job.ordered else list(running)
                with client.as_current(), suppress(TimeoutError):
                    distributed.wait(wanted, timeout=1, return_when="FIRST_COMPLETED")
                if watch:
                    watch([])
                for future in wanted:
                    if future.done():
                        yield from future.result()
                        running.remove(future)
        except LacesatError:
            raise
        except Exception as error:
            raise RunError(
                f"the cluster at {address} failed, so the result is incomplete: "
                f"{type(error).__name__}: {error}"
            ) from None
