"""The same tasks on Dask distributed. Results travel back, so no disk needs to be shared."""

import threading
import uuid
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import suppress
from time import monotonic, sleep
from typing import Any

from lacesat.errors import InputError, LacesatError, RunError
from lacesat.support.workers.pool import Message, Pool, Task, Watch, Work
from lacesat.version import __version__

CONNECT_SECONDS = 10
WORKER_SECONDS = 600

RETRIES = 2
"""How often a task is tried again, as after its process was killed."""

_pools: dict[int, tuple[str, Pool]] = {}
"""On a Dask worker: each thread's run, and the process that does the thread's tasks."""


def _solve(token: str, version: str, work: Work[Task, Message], task: Task) -> list[Message]:
    """Runs on a Dask worker, and hands the task to a process of its own.

    A solver may hold its interpreter for hours. In the worker itself that would stop the
    heartbeats, and after `worker-ttl` Dask would take it for dead.
    """
    if version != __version__:
        raise RunError(f"a Dask worker has lacesat {__version__}, and this machine has {version}")
    thread = threading.get_ident()
    if thread in _pools and _pools[thread][0] != token:
        _release(_pools[thread][0], thread)
    _, pool = _pools[thread] = _pools.get(thread) or (token, Pool(work, 1))
    try:
        return list(pool.run([task]))
    except BaseException:
        _release(token, thread)
        raise


def _release(token: str, only: int | None = None) -> None:
    """End the processes of a run, or that of one thread."""
    for thread, (owner, pool) in list(_pools.items()):
        if owner == token and only in (None, thread):
            _pools.pop(thread, None)
            pool.close()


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
    work: Work[Task, Message],
    tasks: Sequence[Task],
    address: str,
    ordered: bool,
    watch: Watch | None,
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
                    arguments = token, __version__, work, waiting.popleft()
                    running.append(client.submit(_solve, *arguments, pure=False, retries=RETRIES))
                wanted = running[:1] if ordered else list(running)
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
        finally:
            with suppress(Exception):  # the cluster may be gone
                client.cancel(running)
                client.run(_release, token)
