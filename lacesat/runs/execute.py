"""Getting work done: here, in worker processes or on a cluster."""

from collections.abc import Callable, Generator, Iterable

from lacesat.runs.job import Message, Work, tasks
from lacesat.runs.pool import in_processes
from lacesat.space.torus import Cube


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
