"""A pool of local worker processes whose results stream back as they are made.

The standard library's pools return a task's result all at once, and either fork or need the user's
script to guard its main code. These workers are fresh interpreters that stream, and can be killed
at once. worker.py is their main loop, and watchdog.py kills them if this process dies.
"""

import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import threading
from collections import defaultdict, deque
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing, suppress
from functools import partial
from itertools import count, islice
from typing import Any, TypeVar

import cloudpickle

from lacesat.errors import RunError
from lacesat.support.programs import ending
from lacesat.support.workers import watchdog
from lacesat.support.workers.worker import END, FAILURE

Task = TypeVar("Task")
Message = TypeVar("Message")
Work = Callable[[Task], Iterable[Message]]
"""A function from a task to its results, which are called messages. Each worker gets one copy,
which may keep state from one task to the next."""
Watch = Callable[[list[int]], None]
"""A callback that gets the workers' process ids while no message comes. It may raise to stop."""

BUFFER_BYTES = 32 << 20
"""Workers wait once this much of their output is unread."""

_WORKER_CODE = (
    "import sys; sys.path[:] = sys.argv[1:];from lacesat.support.workers.worker import main; main()"
)


def _start_python(*arguments: str, stdout: int, scratch: str) -> "subprocess.Popen[bytes]":
    """Start Python in a process group of its own, with `scratch` for its temporary files.

    Ctrl-C then reaches only the parent, which kills its workers itself.
    """
    return subprocess.Popen(
        [sys.executable, *arguments],
        stdin=subprocess.PIPE,
        stdout=stdout,
        env={"OPENBLAS_NUM_THREADS": "1", **os.environ, **({"TMPDIR": scratch} if scratch else {})},
        start_new_session=os.name == "posix",
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


class WorkerDied(RunError):
    """A worker process ended unexpectedly. `how` says how, as in "exited with the code 1"."""

    how = "ended"


def _death_of(process: "subprocess.Popen[bytes]") -> WorkerDied:
    how = ending(process.wait())
    death = WorkerDied(f"a worker process {how}, so the result is incomplete")
    death.how = how
    return death


class _Dispatcher:
    """Hands tasks to the workers, and buffers their messages until they are read.

    One thread for each worker runs `serve`, and the reader calls `submit` and `take`. If `ordered`,
    each task has a queue under its number, and `head` is the task being read. Otherwise all
    messages share queue 0. `buffered` is the bytes in all queues.
    """

    def __init__(self, work: bytes, ordered: bool) -> None:
        self.work, self.ordered = work, ordered
        self.tasks: deque[tuple[int, object]] = deque()
        self.queues: dict[int, deque[tuple[int, Any, int]]] = defaultdict(deque)
        self.head = self.buffered = 0
        self.failure: BaseException | None = None
        self.changed = threading.Condition()

    def serve(self, process: "subprocess.Popen[bytes]") -> None:
        """Feed tasks to one worker, and queue its messages, until the pool fails or closes."""
        assert process.stdin and process.stdout
        try:
            process.stdin.write(self.work)
            while task := self._next_task():
                process.stdin.write(cloudpickle.dumps(task[1]))
                process.stdin.flush()
                kind = None
                while kind != END:
                    size = int.from_bytes(process.stdout.read(8))
                    kind, content = pickle.loads(process.stdout.read(size))
                    if kind == FAILURE:
                        raise content
                    self._put(task[0] if self.ordered else 0, kind, content, size)
        except (OSError, EOFError, pickle.UnpicklingError):
            self.fail(_death_of(process))
        except Exception as error:
            self.fail(error)

    def submit(self, tasks: list[tuple[int, object]]) -> int:
        """Queue numbered tasks for the workers, and return how many they are."""
        with self.changed:
            self.tasks += tasks
            self.changed.notify_all()
        return len(tasks)

    def _next_task(self) -> tuple[int, object] | None:
        """Wait for a task and return it, or return None once the pool has failed or closed."""
        with self.changed:
            self.changed.wait_for(lambda: self.tasks or self.failure)
            return None if self.failure else self.tasks.popleft()

    def _put(self, key: int, kind: int, content: object, size: int) -> None:
        """Add a message to the queue `key`, first waiting while the buffer is full."""
        with self.changed:
            self.changed.wait_for(
                lambda: (
                    self.failure
                    or self.buffered < BUFFER_BYTES
                    or (key == self.head and not self.queues[key])  # the reader waits for this
                )
            )
            self.queues[key].append((kind, content, size))
            self.buffered += size
            self.changed.notify_all()

    def fail(self, error: BaseException) -> None:
        """Record the pool's first error, and wake every thread that is waiting."""
        with self.changed:
            self.failure = self.failure or error
            self.changed.notify_all()

    def take(self) -> tuple[int | None, Any]:
        """Return the next message as (kind, content), or (None, None) after a short wait.

        A failure is raised only once the queue that is being read is empty.
        """
        with self.changed:
            queue = self.queues[self.head]
            self.changed.wait_for(lambda: queue or self.failure, timeout=0.05)
            if not queue:
                if self.failure:
                    raise self.failure
                return None, None
            kind, content, size = queue.popleft()
            self.buffered -= size
            if kind == END and self.ordered:
                del self.queues[self.head]
                self.head += 1
            self.changed.notify_all()
            return kind, content


class Pool:
    """`jobs` worker processes, which start at the first `run` and live until `close`.

    Each keeps its copy of `work` between runs. With `ordered`, messages come in the tasks' order.
    """

    def __init__(self, work: Work[Any, Any], jobs: int, ordered: bool = False) -> None:
        self._dispatcher, self._jobs = _Dispatcher(cloudpickle.dumps(work), ordered), jobs
        self._numbers, self._scratch = count(), ""
        self._processes: list[subprocess.Popen[bytes]] = []
        self._threads: list[threading.Thread] = []

    def _start(self) -> None:
        """Start the workers, a thread to serve each, and the watchdog as the last process."""
        with suppress(OSError):  # one folder for the temporary files that killed workers leave
            self._scratch = tempfile.mkdtemp(prefix="lacesat-")
        processes, python = self._processes, partial(_start_python, scratch=self._scratch)
        for _ in range(self._jobs):
            processes.append(
                python("-c", _WORKER_CODE, *map(str, sys.path), stdout=subprocess.PIPE)
            )
        # The watchdog may start last: a worker with no work yet exits when its stdin closes.
        watched = self._scratch, *(str(process.pid) for process in processes)
        processes.append(python("-I", "-S", watchdog.__file__, *watched, stdout=subprocess.DEVNULL))
        for process in processes[:-1]:
            thread = threading.Thread(target=self._dispatcher.serve, args=[process], daemon=True)
            thread.start()
            self._threads.append(thread)

    def run(self, tasks: Iterable[Any], watch: Watch | None = None) -> Generator[Any, None, None]:
        """Yield every message of these tasks. An iterator of tasks is read only a little ahead."""
        if not self._processes:
            self._start()
        dispatcher, pids = self._dispatcher, [process.pid for process in self._processes[:-1]]
        ahead = len(tasks) if isinstance(tasks, Sequence) else 3 * self._jobs
        numbered = ((next(self._numbers), task) for task in tasks)
        unfinished = dispatcher.submit(list(islice(numbered, ahead)))
        while unfinished:
            kind, content = dispatcher.take()
            if kind == END:
                unfinished += dispatcher.submit(list(islice(numbered, 1))) - 1
            elif kind is not None:
                yield content
            elif watch:
                watch(pids)

    def close(self) -> None:
        """Kill the workers and the watchdog, and remove the workers' temporary files."""
        processes, self._processes = self._processes, []
        for process in processes:
            watchdog.kill(process.pid)
        if not sys.is_finalizing():  # by then threads are frozen, perhaps holding a lock
            self._dispatcher.fail(RunError("stopped"))
            for thread in self._threads:
                thread.join()
            for process in processes:
                with suppress(OSError), process:
                    pass
        if self._scratch:
            shutil.rmtree(self._scratch, ignore_errors=True)


def in_processes(
    work: Work[Task, Message],
    tasks: Iterable[Task],
    jobs: int,
    ordered: bool = False,
    watch: Watch | None = None,
) -> Generator[Message, None, None]:
    """Yield every message of `work(task)` for each task, from a new pool of up to `jobs` workers.

    Closing the generator kills the workers.
    """
    jobs = min(jobs, len(tasks)) if isinstance(tasks, Sequence) else jobs
    with closing(Pool(work, jobs, ordered)) as pool:
        yield from pool.run(tasks, watch)
