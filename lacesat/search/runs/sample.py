"""Drawing a problem's grounds exactly uniformly, by the first of three methods that will do.

1. The transfer matrix draws them, if it takes the steps and all the constraints.
2. Rejection sampling: it draws under the constraints that it takes, and a ground that fails another
   is dropped. A trial run must show that enough pass.
3. All the grounds are listed, if that is quick, and draws pick from the list.

Which method is taken depends on neither the jobs nor the limit, so a seed's grounds do not either.
The trial run biases nothing: it goes by how many draws pass, and not by which grounds they are.
"""

import logging
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from functools import partial
from math import log10
from random import Random
from time import monotonic

from lacesat.errors import InputError, require_whole
from lacesat.model.ground import Ground
from lacesat.search.engines.table import TRANSFER
from lacesat.search.engines.transfer.plan import HONOURED, Plan, obstacle
from lacesat.search.problem.problem import Problem
from lacesat.search.runs.choice import fastest_lister, quickest
from lacesat.search.runs.dixon_wilf import TransferSampler
from lacesat.search.runs.options import Request
from lacesat.search.runs.rough import MINUTE, log10_grounds, rough_power, rough_time
from lacesat.search.runs.search import Search
from lacesat.support.workers.machine import free_memory
from lacesat.support.workers.progress import Progress

TRIAL_DRAWS, MIN_PASSED = (100, 1000), 4
"""Rejection sampling needs MIN_PASSED grounds from the first hundred draws, or else thousand."""
MAX_LISTED, LISTING_SECONDS = 200_000, 30
"""A list to draw from may be this long, and take this long to make."""

Way = Callable[[], Iterator[str]]
"""One method, ready to be tried. It raises _Unfit, or returns the lines of the grounds it draws."""

log = logging.getLogger("lacesat")


class _Unfit(Exception):
    """A method of sampling will not do. The argument says why."""


def _transfer_sampler(request: Request, seed: int) -> TransferSampler:
    """Return a sampler for the constraints that the transfer matrix takes, if it is of any use."""
    problem = request.problem
    others = [name for name in problem.constraints if name not in HONOURED]
    if problem.symmetry not in (None, "p1"):
        raise _Unfit(f"too few draws of the transfer matrix have the group {problem.symmetry}")
    relaxed = problem.changed(**dict.fromkeys(others))
    if reason := obstacle(relaxed):
        raise _Unfit(f"the transfer matrix {reason}")
    try:
        most_workers = TRANSFER.workers_that_fit(relaxed, free_memory(), sampling=True)
    except InputError as error:
        raise _Unfit(str(error).partition(". ")[0]) from None  # without its advice for a count
    seconds = TRANSFER.log10_seconds(relaxed, 0)
    # Nearly every ground has the group p1, but any other constraint may fail its trial run.
    is_worth_a_wait = others in ([], ["symmetry"]) and (
        quickest([TRANSFER.name, fastest_lister(relaxed)], relaxed) == TRANSFER.name
    )
    if seconds > MINUTE and not is_worth_a_wait:
        raise _Unfit(f"the transfer matrix would need roughly {rough_time(seconds)} to start")
    jobs = min(request.jobs, most_workers)
    if seconds - log10(jobs) > MINUTE:
        waiting = rough_time(seconds - log10(jobs))
        log.info("note: the grounds must first be counted, which needs roughly %s", waiting)
    return TransferSampler(problem, Plan(relaxed), seed, jobs, request.report)


def _by_transfer(sampler: TransferSampler, limit: int) -> Iterator[str]:
    """Return the grounds that the transfer matrix draws, with rejection if that is needed."""
    others = ", ".join(name for name in sampler.problem.constraints if name not in HONOURED)
    if not sampler.has_grounds():
        return iter(())
    if not others:
        log.info("drawing by the transfer matrix")
        return sampler.lines(limit)
    for draws in TRIAL_DRAWS:
        sampler.draw(draws - sampler.draws)
        outcome = f"{sampler.passed} of the first {draws:,} meet {others}"
        if sampler.passed >= MIN_PASSED:
            log.info("drawing by the transfer matrix, with rejection: %s", outcome)
            return sampler.lines(limit)
    raise _Unfit(f"the transfer matrix's draws are rejected too often: {outcome}")


def _long_list(problem: Problem) -> _Unfit | None:
    """Return why the grounds are not worth listing, if a rough count shows far too many."""
    # That count heeds no other constraint, and may be ten times too large.
    is_sized = set(problem.constraints) <= {"symmetry", "primitive"}
    if is_sized and (size := log10_grounds(problem)) > log10(10 * MAX_LISTED):
        return _Unfit(f"a list would have roughly {rough_power(size)} grounds")
    return None


def _short_list(request: Request) -> list[bytes]:
    """Return all the grounds' lines, sorted, so that it does not matter which engine lists them."""
    problem, began, lines = request.problem, monotonic(), list[bytes]()

    def watch(progress: Progress) -> None:
        request.report(progress)
        if monotonic() - began > LISTING_SECONDS:
            raise _Unfit(f"the list was not complete after {LISTING_SECONDS} seconds")

    listing = request.changed(engine=fastest_lister(problem), limit=MAX_LISTED + 1, report=watch)
    with closing(Search(listing, lists=True).texts()) as blocks:
        for block in blocks:
            lines += block.text.split()
    if len(lines) > MAX_LISTED:
        raise _Unfit(f"a list would have over {MAX_LISTED:,} grounds")
    return sorted(lines)


def _from_a_list(request: Request, seed: int) -> Iterator[str]:
    """Return grounds that are drawn from the list of them all."""
    if not (lines := _short_list(request)):
        return iter(())
    log.info("drawing from the list of all %s", f"{len(lines):,}")
    random = Random(f"list {seed}")
    return (lines[random.randrange(len(lines))].decode() for _ in range(int(request.limit)))


def _refusal(problem: Problem, reasons: list[_Unfit]) -> InputError:
    return InputError(
        f"cannot draw uniformly from {problem}: {'; and '.join(map(str, reasons))}. `find` gives "
        "varied grounds, though not uniformly, and `enumerate` gives them all"
    )


def _grounds(
    problem: Problem, ways: list[Way], reasons: list[_Unfit]
) -> Generator[Ground, None, None]:
    """Yield the grounds of the first way that will do. `reasons` tell of those already left out."""
    for way in ways:
        try:
            lines = way()
        except _Unfit as reason:
            reasons.append(reason)
        else:
            yield from map(problem.ground, lines)
            return
    raise _refusal(problem, reasons)


def sample_grounds(request: Request, seed: int) -> Generator[Ground, None, None]:
    """Return a stream of `request.limit` random grounds, or refuse.

    A refusal comes at once if it needs no search, and otherwise before the stream's first ground.
    """
    require_whole("the seed", seed, 0)
    problem, reasons = request.problem, list[_Unfit]()
    ways: list[Way] = [partial(_from_a_list, request, seed)]
    if log10_grounds(problem.unconstrained) < 3 and not set(problem.constraints) <= set(HONOURED):
        return _grounds(problem, ways, reasons)  # its list is ready before a trial run would be
    try:
        ways.insert(0, partial(_by_transfer, _transfer_sampler(request, seed), int(request.limit)))
    except _Unfit as reason:
        reasons.append(reason)
        if too_long := _long_list(problem):
            raise _refusal(problem, [*reasons, too_long]) from None
    return _grounds(problem, ways, reasons)
