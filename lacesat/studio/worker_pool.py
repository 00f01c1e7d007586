"""The worker processes that run the page's tasks. Cancelling a task kills its worker."""

import queue
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from time import monotonic
from typing import Any

from lacesat.errors import RunError
from lacesat.support.workers.pool import Pool

MAX_WORKERS = 4
_PATIENCE = 0.3
"""The seconds that a task may run before a spare worker is started for the next task."""


def _work(task: tuple[str, Any]) -> Iterator[str]:
    from lacesat.studio.tasks import answer  # slow to import, and only workers need it

    return answer(*task)


class WorkerPool:
    """Up to MAX_WORKERS warmed-up processes, each in a `Pool` of one, to be killed alone."""

    def __init__(self) -> None:
        self._idle: queue.LifoQueue[Pool | RunError] = queue.LifoQueue()
        self._lock, self._pools, self._starting = threading.Lock(), set[Pool](), 0

    def spare(self) -> None:
        """Start a worker, unless one is idle or on its way."""
        with self._lock:
            if self._starting or not self._idle.empty() or len(self._pools) >= MAX_WORKERS:
                return
            self._pools.add(pool := Pool(_work, 1))
            self._starting += 1
        threading.Thread(target=self._warm, args=[pool], daemon=True).start()

    def _warm(self, pool: Pool) -> None:
        """Load a new worker's libraries and mark it idle. If that fails, the next task gets the
        error.
        """
        try:
            list(pool.run([("warm", {})]))
            self._idle.put(pool)
        except RunError as error:
            self._dismiss(pool)
            self._idle.put(error)
        finally:
            with self._lock:
                self._starting -= 1

    def _dismiss(self, pool: Pool) -> None:
        pool.close()
        with self._lock:
            self._pools.discard(pool)

    def run(self, name: str, request: Any, check: Callable[[], None]) -> Iterator[str]:
        """Yield the lines of a task's answer. `check` is called often, and raises to cancel."""
        pool = None
        while pool is None:
            check()
            self.spare()
            with suppress(queue.Empty):
                pool = self._idle.get(timeout=0.05)
        if isinstance(pool, RunError):
            raise pool
        began = monotonic()

        def watch(_: object = None) -> None:
            check()
            if monotonic() - began > _PATIENCE:
                self.spare()

        try:
            for line in pool.run([(name, request)], watch):
                yield line
                watch()
        except BaseException:
            self._dismiss(pool)
            raise
        self._idle.put(pool)

    def close(self) -> None:
        for pool in list(self._pools):
            pool.close()
