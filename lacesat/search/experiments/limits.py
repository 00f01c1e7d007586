"""Running one piece of work in a process of its own, within limits on its time and memory."""

from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

import psutil

from lacesat.errors import RunError
from lacesat.support.workers.pool import in_processes


class Limits(NamedTuple):
    seconds: float
    memory_mb: float


class OverLimit(RunError):
    """The work was stopped. The message is the limit that it passed: "timeout" or "memory"."""


def peak_mb(pid: int) -> float:
    """Return a live process's peak memory, or its present memory where no peak is recorded."""
    with suppress(OSError, IndexError):
        return int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
    with suppress(psutil.Error):
        memory = psutil.Process(pid).memory_info()
        return float(getattr(memory, "peak_wset", memory.rss)) / 2**20
    return 0.0


def _mb_with_children(pid: int) -> float:
    """Add up a process and all that it started. On Windows a venv's Python starts the real one."""
    with suppress(psutil.Error):
        return sum(map(peak_mb, [pid, *(p.pid for p in psutil.Process(pid).children(True))]))
    return 0.0


class LimitedRun:
    """One run. Whether it succeeds or not, it knows its `seconds` and its `peak_mb`."""

    def __init__(self, limits: Limits) -> None:
        self._limits, self._began, self.peak_mb = limits, perf_counter(), 0.0

    @property
    def seconds(self) -> float:
        """The time by the clock since this run was set up."""
        return perf_counter() - self._began

    def result(self, work: Callable[[Any], Iterator[Any]], task: object) -> Any:
        """Return the first thing that `work(task)` yields, or raise OverLimit."""
        with closing(in_processes(work, [task], 1, watch=self._watch)) as messages:
            return next(messages)

    def note_memory(self, mb: float) -> None:
        self.peak_mb = max(self.peak_mb, mb)
        if self.peak_mb > self._limits.memory_mb:
            raise OverLimit("memory")

    def _watch(self, pids: list[int]) -> None:
        self.note_memory(_mb_with_children(pids[0]))
        if self.seconds > self._limits.seconds:
            raise OverLimit("timeout")
