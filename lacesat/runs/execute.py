"""Getting work done: here, in worker processes or on a cluster."""

from collections.abc import Callable, Generator, Iterable

from lacesat.errors import InputError, require_whole
from lacesat.runs.job import Message, Work, tasks
from lacesat.runs.pool import cores, in_processes
from lacesat.space.torus import Cube

MAX_JOBS = 1024


def job_count(jobs: int | None) -> int:
    """The number of worker processes: every core, unless told."""
    if jobs is None:
        return cores()
    require_whole("jobs", jobs, 1)
    if jobs > MAX_JOBS:
        raise InputError(f"{jobs} jobs are past the limit of {MAX_JOBS}; use a scheduler")
    return jobs


def execute(
    job: Work,
    cubes: Iterable[tuple[int, Cube]],
    jobs: int,
    scheduler: str | None = None,
    watch: Callable[[list[int]], None] | None = None,
) -> Generator[Message, None, None]:
    """Every message of the job on these cubes."""
    work = tasks(cubes)
    if scheduler is not None and work:
        from lacesat.runs.cluster import on_cluster

        yield from on_cluster(job, work, scheduler, watch)
    elif job.is_quick:
        for task in work:
            yield from job(task)
    else:
        yield from in_processes(job, work, jobs, job.ordered, watch)
