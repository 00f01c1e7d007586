"""The cores and the memory that this process may use.

Containers and Slurm set their limits through Linux's control groups. A limit may stand on the
process's own group or on any above it, in either version of the interface.
"""

import os
from collections.abc import Iterator
from contextlib import suppress
from math import ceil
from pathlib import Path, PurePosixPath

from lacesat.errors import InputError, require_whole

MAX_JOBS = 1024
ROOT = Path("/")
"""Where /proc and /sys are."""


def _lines(path: Path) -> list[str]:
    """Return a file's lines, or none if it cannot be read."""
    try:
        return path.read_text("utf-8", "replace").splitlines()
    except OSError:
        return []


def _cgroup_folders(controller: str) -> Iterator[Path]:
    """Yield the folders of this process's cgroup and its ancestors, for "cpu" or "memory"."""
    own: dict[str, PurePosixPath] = {}  # our group by controller; in version 2 that is ""
    for line in _lines(ROOT / "proc/self/cgroup"):
        _, names, group = line.split(":", 2)
        own |= dict.fromkeys(names.split(","), PurePosixPath(group))
    for line in _lines(ROOT / "proc/self/mountinfo"):
        place, _, system = (half.split() for half in line.partition(" - "))
        if system[:1] == ["cgroup2"]:
            name = ""
        elif system[:1] == ["cgroup"] and controller in system[-1].split(","):
            name = controller
        else:
            continue
        if name in own:
            top, folder = place[3], ROOT / place[4].lstrip("/")  # a container sees only its branch
            inner = own[name].relative_to(top) if own[name].is_relative_to(top) else PurePosixPath()
            yield from (folder / part for part in (inner, *inner.parents))


def _numbers(group: Path, *names: str) -> list[int]:
    """Return the integers in these files, if they exist. `max` (no limit) raises ValueError."""
    return [int(word) for name in names for line in _lines(group / name) for word in line.split()]


def cores() -> int:
    """Return how many cores this process may use, given its affinity and any quota of CPU time."""
    found = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    limits = [found or 1]
    for group in _cgroup_folders("cpu"):
        with suppress(ValueError):
            quota, period = _numbers(group, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us")
            if quota > 0:
                limits.append(ceil(quota / period))
    return min(limits)


def free_memory() -> float:
    """Return how many bytes of memory are free, on the machine and within any cgroup's limit."""
    import psutil

    free = [psutil.virtual_memory().available]
    for group in _cgroup_folders("memory"):
        with suppress(ValueError):
            (limit,) = _numbers(group, "memory.max", "memory.limit_in_bytes")
            used = sum(_numbers(group, "memory.current", "memory.usage_in_bytes"))
            stated = dict(line.split() for line in _lines(group / "memory.stat"))
            # The page cache counts as used, but the kernel frees it on demand.
            cached = int(stated.get("total_cache", stated.get("file", 0)))
            free.append(max(0, limit - max(0, used - cached)))
    return float(min(free))


def job_count(jobs: int | None) -> int:
    """Return the number of worker processes to use: `jobs` once checked, or one a core for None."""
    if jobs is None:
        return cores()
    require_whole("jobs", jobs, 1)
    if jobs > MAX_JOBS:
        raise InputError(f"{jobs} jobs are past the limit of {MAX_JOBS}; use a scheduler")
    return jobs
