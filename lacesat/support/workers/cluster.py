"""Running tasks on a Dask cluster. Results are sent back, so no disk needs to be shared."""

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
"""How long a cluster may have no worker before the run fails."""

RETRIES = 2
"""How often a failed task is tried again, such as one whose process was killed."""

_pools: dict[int, tuple[str, Pool]] = {}
"""On a Dask worker, by thread: the id of the run that it serves, and its pool of one process."""


def _run_task(run_id: str, version: str, work: Work[Task, Message], task: Task) -> list[Message]:
    """On a Dask worker, run one task in a child process and return its messages.

    A solver may hold the global interpreter lock for hours. In the Dask worker itself that would
    stop the heartbeats, and after `worker-ttl` Dask would take the worker for dead.
    """
    if version != __version__:
        raise RunError(f"a Dask worker has lacesat {__version__}, and this machine has {version}")
    thread = threading.get_ident()
    if thread in _pools and _pools[thread][0] != run_id:
        _close_pools(_pools[thread][0], thread)
    _, pool = _pools[thread] = _pools.get(thread) or (run_id, Pool(work, 1))
    try:
        return list(pool.run([task]))
    except BaseException:
        _close_pools(run_id, thread)
        raise


def _close_pools(run_id: str, only: int | None = None) -> None:
    """On a Dask worker, end a run's child processes, or just the one of the thread `only`."""
    for thread, (owner, pool) in list(_pools.items()):
        if owner == run_id and only in (None, thread):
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
    """Yield every message of `work(task)` for each task, run by the Dask scheduler at `address`.

    With `ordered` they come in the tasks' order. Dask itself repeats the tasks of a worker that
    dies. `watch` is called with no process ids, since the workers are not local.
    """
    try:
        import distributed
    except ImportError:
        raise InputError("a scheduler needs Dask: install lacesat with the extra [dask]") from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise RunError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    run_id, waiting = uuid.uuid4().hex, deque(tasks)
    running: list[Any] = []
    with client:
        try:
            while waiting or running:
                _wait_for_a_worker(client, address)
                window = 4 * sum(client.nthreads().values())
                while waiting and len(running) < max(window, 4):
                    arguments = run_id, __version__, work, waiting.popleft()
                    running.append(
                        client.submit(_run_task, *arguments, pure=False, retries=RETRIES)
                    )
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
                client.run(_close_pools, run_id)
