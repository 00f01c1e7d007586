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
    try:
        return path.read_text("utf-8", "replace").splitlines()
    except OSError:
        return []


def _groups(controller: str) -> Iterator[Path]:
    """The folders of the groups that hold this process."""
    own: dict[str, PurePosixPath] = {}  # by controller; version 2 has one, under no name
    for line in _lines(ROOT / "proc/self/cgroup"):
        _, names, group = line.split(":", 2)
        own |= dict.fromkeys(names.split(","), PurePosixPath(group))
    for line in _lines(ROOT / "proc/self/mountinfo"):
        place, _, system = (half.split() for half in line.partition(" - "))
        is_ours = system[:1] == ["cgroup"] and controller in system[-1].split(",")
        name = "" if system[:1] == ["cgroup2"] else controller if is_ours else None
        if name is not None and name in own:
            top, folder = place[3], ROOT / place[4].lstrip("/")  # a container sees only its branch
            inner = own[name].relative_to(top) if own[name].is_relative_to(top) else PurePosixPath()
            yield from (folder / part for part in (inner, *inner.parents))


def _numbers(group: Path, *names: str) -> list[int]:
    """What these files hold. The word `max`, for no limit, is a ValueError."""
    return [int(word) for name in names for line in _lines(group / name) for word in line.split()]


def cores() -> int:
    """The cores that this process may use, or fewer if its quota of CPU time cannot fill them."""
    found = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    limits = [found or 1]
    for group in _groups("cpu"):
        with suppress(ValueError):
            quota, period = _numbers(group, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us")
            limits += [ceil(quota / period)] if quota > 0 else []
    return min(limits)


def free_memory() -> float:
    """The bytes that the machine has free, or fewer if a limit leaves less."""
    import psutil

    free = [psutil.virtual_memory().available]
    for group in _groups("memory"):
        with suppress(ValueError):
            (limit,) = _numbers(group, "memory.max", "memory.limit_in_bytes")
            used = sum(_numbers(group, "memory.current", "memory.usage_in_bytes"))
            stated = dict(line.split() for line in _lines(group / "memory.stat"))
            cached = int(stated.get("total_cache", stated.get("file", 0)))  # it gives way
            free.append(max(0, limit - max(0, used - cached)))
    return float(min(free))


def job_count(jobs: int | None) -> int:
    """The number of worker processes: every core, unless told."""
    if jobs is None:
        return cores()
    require_whole("jobs", jobs, 1)
    if jobs > MAX_JOBS:
        raise InputError(f"{jobs} jobs are past the limit of {MAX_JOBS}; use a scheduler")
    return jobs
