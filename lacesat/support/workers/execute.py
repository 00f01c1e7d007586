"""One entry point for running tasks in this process, in worker processes or on a Dask cluster."""

from collections.abc import Generator, Sequence

from lacesat.support.workers.pool import Message, Task, Watch, Work, in_processes


def execute(
    work: Work[Task, Message],
    tasks: Sequence[Task],
    jobs: int,
    *,
    ordered: bool = False,
    here: bool = False,
    scheduler: str | None = None,
    watch: Watch | None = None,
) -> Generator[Message, None, None]:
    """Yield every message of `work(task)` for each task, in the tasks' order if `ordered`.

    The tasks run on the Dask cluster at `scheduler` if there is one. Otherwise they run in up to
    `jobs` worker processes, or with `here` in this process, which suits work that takes less time
    than starting a worker.
    """
    if scheduler is not None and tasks:
        from lacesat.support.workers.cluster import on_cluster

        yield from on_cluster(work, tasks, scheduler, ordered, watch)
    elif here:
        for task in tasks:
            yield from work(task)
    else:
        yield from in_processes(work, tasks, jobs, ordered, watch)
