"""Getting work done: here, in worker processes or on a cluster."""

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
    """Every message of `work(task)` for each task, in the tasks' order if `ordered`.

    `here` is for work that is done before a worker would have started.
    """
    if scheduler is not None and tasks:
        from lacesat.support.workers.cluster import on_cluster

        yield from on_cluster(work, tasks, scheduler, ordered, watch)
    elif here:
        for task in tasks:
            yield from work(task)
    else:
        yield from in_processes(work, tasks, jobs, ordered, watch)
