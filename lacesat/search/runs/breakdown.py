"""A count broken down by vertices, pairs, symmetry or holes, and the count of the group p1.

Most of that is one search, whose workers tally what they find (see `Search.histogram`). But almost
every ground has the group p1, and no clause can demand it. So the grounds of each other group are
listed, which are few, and p1 is what they leave of the total. At 4x4:

    all grounds, by the transfer matrix      134,012
    p2, pm, pg, ..., listed by sat           - 3,932
    p1                                       130,080

The same subtraction, row by row, gives the other tables of the grounds of the group p1.
"""

from collections.abc import Iterator
from contextlib import closing
from functools import partial
from math import log10

from lacesat.errors import RunError
from lacesat.search.engines.groupings import Histogram, Key, in_order
from lacesat.search.engines.method import Method
from lacesat.search.engines.table import DEFAULT_ENGINE, FASTEST, TRANSFER
from lacesat.search.runs.choice import engine_for, warn_if_endless
from lacesat.search.runs.job import Job, Message, Task
from lacesat.search.runs.options import Request
from lacesat.search.runs.rough import log10_grounds
from lacesat.search.runs.search import Search, planned
from lacesat.structure.groups import groups_on
from lacesat.support.workers.execute import execute
from lacesat.support.workers.progress import Progress

MAX_DESCRIBED = 10_000
"""Up to so many grounds, finding the group of each takes less time than a search for each group."""


def _with_any_group(request: Request) -> Request:
    """Return the request for the grounds of all groups together, which need not be told apart.

    If no other grouping is wanted it has the one by pairs, which costs next to nothing.
    """
    by = "pairs" if request.by in (None, "symmetry") else request.by
    return request.changed(problem=request.problem.changed(symmetry=None), by=by)


def _subtracts(request: Request) -> bool:
    """Say whether the grounds of the group p1 are wanted, and are best counted as the rest."""
    problem = request.problem
    wants_p1 = problem.symmetry == "p1" or (request.by == "symmetry" and not problem.symmetry)
    is_free = request.is_plain and request.engine in (None, FASTEST) and not request.names_a_solver
    if not (wants_p1 and is_free) or log10_grounds(problem.unconstrained) <= log10(MAX_DESCRIBED):
        return False
    # If sat must list every ground for the total, it may as well find their groups on the way.
    whole = _with_any_group(request).changed(engine=None)
    return engine_for(whole, lists=False, number_only=True) != DEFAULT_ENGINE


def _solve(jobs: dict[str, Job], task: tuple[str, Task]) -> Iterator[tuple[str, Message]]:
    group, units = task
    return ((group, message) for message in jobs[group](units))


def _symmetric(request: Request) -> dict[str, Histogram]:
    """Return the request's table for each group but p1. One pool of workers lists them all."""
    method, jobs, tasks = Method.of(), {}, list[tuple[str, Task]]()
    for group in groups_on(request.problem.lattice)[1:]:
        problem = request.problem.changed(symmetry=group)
        partition, units = planned(problem, method)
        jobs[group] = Job(problem, method, partition, by=request.by)
        tasks += [(group, [unit]) for unit in enumerate(units)]
    found, done, grounds = {group: Histogram() for group in jobs}, 0, 0

    def tell(_: object = None) -> None:
        request.report(Progress(done, len(tasks), grounds))

    messages = execute(
        partial(_solve, jobs), tasks, request.jobs, scheduler=request.scheduler, watch=tell
    )
    warn_if_endless(request.changed(problem=jobs["p2"].problem), method.engine)
    with closing(messages):
        for group, message in messages:
            for result in message if isinstance(message, list) else []:
                found[group].update(result.histogram)
                done, grounds = done + 1, grounds + result.count
            tell()
    return found


def _by_subtraction(request: Request) -> Histogram:
    """Return the request's table, with the grounds of the group p1 counted as the rest."""
    whole, by_groups = _with_any_group(request), request.by in (None, "symmetry")
    found = _searched(whole)
    if by_groups:
        found = Histogram({"p1": found.total()})
    for group, symmetric in _symmetric(whole).items():
        if by_groups:
            found["p1"] -= symmetric.total()
        else:
            found.subtract(symmetric)
        if request.problem.symmetry is None:
            found[group] = symmetric.total()
    if min(found.values(), default=0) < 0:
        raise RunError(
            f"{request.problem.period} has more symmetric grounds than grounds, so there is no "
            "count; this is a bug, or a fault of the machine"
        )
    return found


def _searched(request: Request) -> Histogram:
    return Search(request, lists=False, number_only=True).histogram()


def table_of(request: Request) -> dict[Key, int]:
    """Return how many of the request's grounds have each key of its grouping, in order."""
    return in_order(_by_subtraction(request) if _subtracts(request) else _searched(request))


def count_of(request: Request) -> int:
    """Return the number of a request's grounds, where no digest is wanted with it."""
    if _subtracts(request):
        return _by_subtraction(request).total()
    request = request.changed(engine=engine_for(request, lists=False, number_only=True))
    if request.engine == TRANSFER.name and request.problem.vertices and request.is_plain:
        # This is no more work, and Burnside's sum is then checked for each number of vertices.
        return _searched(request.changed(by="vertices")).total()
    return Search(request, lists=False, number_only=True).tally().count
