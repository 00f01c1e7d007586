"""Local worker processes whose results stream back.

The usual pools return a task's result in one piece, and either fork or need the user's script to
guard its main code. These workers are fresh interpreters that stream, and can be killed at once.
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
"""Each worker gets one copy, which may keep what it has built from one task to the next."""
Watch = Callable[[list[int]], None]
"""Is called often with the workers' process ids, and may raise to stop them."""

BUFFER_BYTES = 32 << 20
"""Workers wait once this much of their output is unread."""

_START = (
    "import sys; sys.path[:] = sys.argv[1:];from lacesat.support.workers.worker import main; main()"
)


def _python(*arguments: str, stdout: int, scratch: str) -> "subprocess.Popen[bytes]":
    """A process that Ctrl-C does not reach. That reaches this one alone, which kills the rest."""
    return subprocess.Popen(
        [sys.executable, *arguments],
        stdin=subprocess.PIPE,
        stdout=stdout,
        env={"OPENBLAS_NUM_THREADS": "1", **os.environ, **({"TMPDIR": scratch} if scratch else {})},
        start_new_session=os.name == "posix",
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


class WorkerDied(RunError):
    """`how` says in which way."""

    how = "ended"


def _death(process: "subprocess.Popen[bytes]") -> WorkerDied:
    how = ending(process.wait())
    death = WorkerDied(f"a worker process {how}, so the result is incomplete")
    death.how = how
    return death


class _Exchange:
    """Hands out tasks, and holds what came back until it is read."""

    def __init__(self, work: bytes, ordered: bool) -> None:
        self.work, self.ordered = work, ordered
        self.tasks: deque[tuple[int, object]] = deque()
        self.queues: dict[int, deque[tuple[int, Any, int]]] = defaultdict(deque)
        self.head = self.buffered = 0
        self.failure: BaseException | None = None
        self.changed = threading.Condition()

    def serve(self, process: "subprocess.Popen[bytes]") -> None:
        """Keep one worker busy. Runs in a thread."""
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
            self.fail(_death(process))
        except Exception as error:
            self.fail(error)

    def give(self, tasks: list[tuple[int, object]]) -> int:
        with self.changed:
            self.tasks += tasks
            self.changed.notify_all()
        return len(tasks)

    def _next_task(self) -> tuple[int, object] | None:
        with self.changed:
            self.changed.wait_for(lambda: self.tasks or self.failure)
            return None if self.failure else self.tasks.popleft()

    def _put(self, key: int, kind: int, content: object, size: int) -> None:
        with self.changed:
            self.changed.wait_for(
                lambda: (
                    self.failure
                    or self.buffered < BUFFER_BYTES
                    or (key == self.head and not self.queues[key])
                )
            )
            self.queues[key].append((kind, content, size))
            self.buffered += size
            self.changed.notify_all()

    def fail(self, error: BaseException) -> None:
        with self.changed:
            self.failure = self.failure or error
            self.changed.notify_all()

    def take(self) -> tuple[int | None, Any]:
        """The next message, or (None, None) after a short wait. What has arrived comes first."""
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
    """Workers that keep their work from one `run` to the next, until they are closed."""

    def __init__(self, work: Work[Any, Any], jobs: int, ordered: bool = False) -> None:
        self._exchange, self._jobs = _Exchange(cloudpickle.dumps(work), ordered), jobs
        self._numbers, self._scratch = count(), ""
        self._processes: list[subprocess.Popen[bytes]] = []
        self._threads: list[threading.Thread] = []

    def _start(self) -> None:
        with suppress(OSError):  # for the workers' temporary files, which a kill would leave
            self._scratch = tempfile.mkdtemp(prefix="lacesat-")
        processes, python = self._processes, partial(_python, scratch=self._scratch)
        for _ in range(self._jobs):
            processes.append(python("-c", _START, *map(str, sys.path), stdout=subprocess.PIPE))
        # Until a worker has its work, it ends by itself with its input.
        wards = self._scratch, *(str(process.pid) for process in processes)
        processes.append(python("-I", "-S", watchdog.__file__, *wards, stdout=subprocess.DEVNULL))
        for process in processes[:-1]:
            thread = threading.Thread(target=self._exchange.serve, args=[process], daemon=True)
            thread.start()
            self._threads.append(thread)

    def run(self, tasks: Iterable[Any], watch: Watch | None = None) -> Generator[Any, None, None]:
        """Every message of these tasks. A stream is read only a little ahead of the workers."""
        if not self._processes:
            self._start()
        exchange, pids = self._exchange, [process.pid for process in self._processes[:-1]]
        ahead = len(tasks) if isinstance(tasks, Sequence) else 3 * self._jobs
        numbered = ((next(self._numbers), task) for task in tasks)
        unfinished = exchange.give(list(islice(numbered, ahead)))
        while unfinished:
            kind, content = exchange.take()
            if kind == END:
                unfinished += exchange.give(list(islice(numbered, 1))) - 1
            elif kind is not None:
                yield content
            elif watch:
                watch(pids)

    def close(self) -> None:
        processes, self._processes = self._processes, []
        for process in processes:
            watchdog.kill(process.pid)
        if not sys.is_finalizing():  # by then threads are frozen, perhaps holding a lock
            self._exchange.fail(RunError("stopped"))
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
    """Every message of `work(task)` for each task. Closing the generator kills the workers."""
    jobs = min(jobs, len(tasks)) if isinstance(tasks, Sequence) else jobs
    with closing(Pool(work, jobs, ordered)) as pool:
        yield from pool.run(tasks, watch)
