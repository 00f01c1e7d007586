"""A count by the transfer matrix, on the executors and in the folders that listings use."""

import time
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

from lacesat.counting.plan import MAX_WIDTH, Piece, Plan, refusal
from lacesat.engines import TRANSFER
from lacesat.engines.base import refuse_solver
from lacesat.errors import InputError, RunError
from lacesat.model.steps import StepSet
from lacesat.runs.job import Finished, Message, Task
from lacesat.runs.ledger import Ledger
from lacesat.runs.options import Request, Tally
from lacesat.runs.search import Search
from lacesat.space.problem import Problem
from lacesat.store.manifest import WHOLE, Manifest
from lacesat.store.status import transfer_counts

QUICK_SECONDS = 10
"""A listing's total is held against a transfer count that takes a core about this long at most."""
CLUSTER_BYTES = 1e12
"""What a machine of a cluster is taken to have at most."""


@dataclass
class TransferJob:
    """The work of counting. Each cube is the numbers of a piece."""

    steps: StepSet
    is_quick: bool
    ordered: bool = False

    @classmethod
    def of(cls, plan: Plan) -> "TransferJob":
        return cls(plan.problem.steps, plan.seconds() < 0.05)

    def __call__(self, task: Task) -> Iterator[Message]:
        from lacesat.counting.walks import piece_counts  # Numba takes a moment to load

        for number, numbers in task:
            began = time.perf_counter()
            count = sum(piece_counts(self.steps, Piece.of(numbers)))
            yield [Finished(number, count, None, time.perf_counter() - began)]


def free_memory() -> float:
    """The bytes that the machine has free, or that its container allows."""
    import psutil

    free = float(psutil.virtual_memory().available)
    with suppress(OSError, ValueError):
        free = min(free, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return free


def _gigabytes(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size < 1e15 else f"{size / 1e9:.0e} GB"


def workers_that_fit(plan: Plan, needed: float, free: float) -> int:
    """How many workers that need so many bytes have room. None at all is an error."""
    period = plan.problem.period
    if needed > free:
        raise InputError(
            f"the transfer tables for {period} would need about {_gigabytes(needed)} of memory, "
            f"and {_gigabytes(free)} is free. Columns cost far more than rows; a flat period can "
            "be listed with the engine propagate, and `find` gives a few grounds of any period"
        )
    if any(term.width > MAX_WIDTH for term, _ in plan.blocks):
        raise InputError(f"the engine transfer takes at most {MAX_WIDTH} columns, not {period}")
    return int(free // max(needed, 1))


def transfer_seconds(problem: Problem) -> float | None:
    """Roughly what one core needs for a transfer count, or None if there can be none here."""
    if refusal(problem):
        return None
    plan = Plan(problem)
    try:
        workers_that_fit(plan, plan.memory(), free_memory())
    except InputError:
        return None
    return plan.seconds()


def quick_count(problem: Problem, jobs: int) -> int | None:
    """The transfer count, if there can be one and it is quick."""
    seconds = transfer_seconds(problem)
    if seconds is None or seconds > QUICK_SECONDS:
        return None
    request = Request(problem.period, {"jobs": jobs})
    request.problem = problem
    return Transfer(request).tally().count


class Transfer:
    """Checks its request at once. Use it for one `tally`."""

    def __init__(self, request: Request) -> None:
        self._began = time.perf_counter()
        refuse_solver(TRANSFER, request.encoding, request.solver, request.command)
        if request.describe or request.limit < float("inf"):
            name = "describe" if request.describe else "limit"
            raise InputError(f"the engine transfer lists no grounds, so it takes no {name}")
        if request.part != WHOLE and request.out is None:
            raise InputError(
                "a part of a transfer count is no count of grounds, so it needs a folder "
                "(--out DIR) that `merge` can join to the others"
            )
        self.request, self.plan = request, Plan(request.problem)
        free = free_memory() if request.scheduler is None else CLUSTER_BYTES
        self.jobs = min(request.jobs, workers_that_fit(self.plan, self.plan.memory(), free))

    def tally(self) -> Tally:
        request, plan = self.request, self.plan
        pieces = [piece.numbers() for piece in plan.pieces()]
        wanted = Manifest(request.problem, pieces, request.part, transfer=True)
        with Ledger.opened(request, wanted) as ledger:
            if plan.uncovered(map(Piece.of, ledger.manifest.cubes)):
                raise RunError(f"the pieces in {request.out} do not make up the whole count")
            with closing(ledger.solve(TransferJob.of(plan), TRANSFER, self.jobs)) as steps:
                for _ in steps:
                    pass
        counts = transfer_counts(ledger.manifest, ledger.records.values())
        return Tally(
            count=sum(counts.by_pairs.values()),
            digest=None,
            complete=request.part == WHOLE,
            seconds=round(time.perf_counter() - self._began, 3),
            core_seconds=ledger.core_seconds,
            cubes=len(ledger.manifest.numbers()),
            statistics={},
            period=str(request.problem.period),
            problem=str(request.problem),
            part="{}/{}".format(*request.part),
            engine=TRANSFER,
            encoding=None,
            solver=None,
            before_symmetry=sum(counts.positions_by_pairs.values()),
            by_pairs=counts.by_pairs,
        )


def counter(request: Request) -> Transfer | Search:
    """What counts for the engine that a request names."""
    return Transfer(request) if request.engine == TRANSFER else Search(request)
