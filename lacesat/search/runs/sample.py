"""Drawing a problem's grounds exactly uniformly, by one of two methods.

- The transfer matrix draws them. A ground that fails a constraint which it does not take is
  rejected, and a trial run must show that enough pass.
- All the grounds are listed, if they are few enough, and draws pick from the list.

The one that should be quicker is tried first. That goes by a formula, and not by the jobs or the
limit, so a seed's grounds do not depend on those. The trial run biases nothing: it goes by how many
draws pass, and not by which grounds they are.
"""

import logging
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from math import log10
from random import Random

from lacesat.errors import InputError, require_whole
from lacesat.model.ground import Ground
from lacesat.search.engines.table import TRANSFER
from lacesat.search.engines.transfer.plan import HONOURED, Plan
from lacesat.search.problem.problem import Problem
from lacesat.search.runs import rough
from lacesat.search.runs.choice import fastest_lister
from lacesat.search.runs.dixon_wilf import TransferSampler
from lacesat.search.runs.options import Request
from lacesat.search.runs.search import Search
from lacesat.support.workers.machine import free_memory

TRIAL_DRAWS = (100, 1000)
MIN_PASSED = 4
"""Rejection sampling needs MIN_PASSED grounds from the first hundred draws, or else thousand."""
MAX_LISTED = 200_000
"""A list to draw from may be this long."""
_UNPEELED = log10(3)
"""Counting for samples takes about three times as long as counting alone."""

Way = Callable[[Request, int], Iterator[str]]
"""A method. Given a request and a seed, it returns the lines of its grounds, or raises _Unfit."""

log = logging.getLogger("lacesat")


class _Unfit(Exception):
    """A method of sampling will not do. The argument says why."""


def _relaxed(problem: Problem) -> Problem:
    """Return the problem with only those constraints that the transfer matrix takes."""
    return problem.changed(**{name: None for name in problem.constraints if name not in HONOURED})


def _counting_seconds(problem: Problem) -> float:
    """Estimate the log10 of one core's time until the transfer matrix can draw."""
    return rough.log10_seconds(TRANSFER.name, _relaxed(problem)) + _UNPEELED


def _by_transfer(request: Request, seed: int) -> Iterator[str]:
    """Return the grounds that the transfer matrix draws, with rejection if that is needed."""
    problem = request.problem
    relaxed = _relaxed(problem)
    if problem.wants_symmetry:
        raise _Unfit(f"too few draws of the transfer matrix have the group {problem.symmetry}")
    try:
        jobs = min(request.jobs, TRANSFER.workers_that_fit(relaxed, free_memory(), sampling=True))
    except InputError as error:
        raise _Unfit(str(error).partition(". ")[0]) from None  # without its advice for a count
    waiting = _counting_seconds(problem) - log10(jobs)
    if waiting > rough.MINUTE:
        log.info(
            "the grounds must first be counted, which needs roughly %s", rough.rough_time(waiting)
        )
    sampler = TransferSampler(problem, Plan(relaxed), seed, jobs, request.report)
    if not sampler.has_grounds():
        return iter(())
    if problem == relaxed:
        log.info("drawing by the transfer matrix")
        return sampler.lines(int(request.limit))
    others = ", ".join(name for name in problem.constraints if name not in HONOURED)
    for draws in TRIAL_DRAWS:
        sampler.draw(draws - sampler.draws)
        outcome = f"{sampler.passed} of the first {draws:,} meet {others}"
        if sampler.passed >= MIN_PASSED:
            log.info("drawing by the transfer matrix, with rejection: %s", outcome)
            return sampler.lines(int(request.limit))
    raise _Unfit(f"the transfer matrix's draws are rejected too often: {outcome}")


def _from_a_list(request: Request, seed: int) -> Iterator[str]:
    """Return grounds that are drawn from the list of them all."""
    problem = request.problem
    size = rough.log10_grounds(problem)
    # That size may be ten times too large, and far more with a constraint that it does not heed.
    if set(problem.constraints) <= rough.HEEDED and size > log10(10 * MAX_LISTED):
        raise _Unfit(f"a list would have roughly {rough.rough_power(size)} grounds")
    listing = request.changed(engine=fastest_lister(problem), limit=MAX_LISTED + 1)
    with closing(Search(listing, lists=True).texts()) as blocks:
        # They are sorted, so that it does not matter which engine lists them.
        lines = sorted(line for block in blocks for line in block.text.split())
    if len(lines) > MAX_LISTED:
        raise _Unfit(f"a list would have over {MAX_LISTED:,} grounds")
    if not lines:
        return iter(())
    log.info("drawing from the list of all %s", f"{len(lines):,}")
    random = Random(f"list {seed}")
    return (lines[random.randrange(len(lines))].decode() for _ in range(int(request.limit)))


def _ways(problem: Problem) -> list[Way]:
    """Return the two methods, the one that should be quicker first."""
    listing_seconds = rough.log10_seconds(fastest_lister(problem), problem)
    is_short = rough.log10_grounds(problem) <= log10(MAX_LISTED)
    if is_short and listing_seconds < _counting_seconds(problem):
        return [_from_a_list, _by_transfer]
    return [_by_transfer, _from_a_list]


def _grounds(request: Request, seed: int) -> Generator[Ground, None, None]:
    """Yield the grounds of the first way that will do."""
    problem = request.problem
    reasons = []
    for way in _ways(problem):
        try:
            lines = way(request, seed)
        except _Unfit as reason:
            reasons.append(str(reason))
        else:
            yield from map(problem.ground, lines)
            return
    raise InputError(
        f"cannot draw uniformly from {problem}: {'; and '.join(reasons)}. `find` gives varied "
        "grounds, though not uniformly, and `enumerate` gives them all"
    )


def sample_grounds(request: Request, seed: int) -> Generator[Ground, None, None]:
    """Return a stream of `request.limit` random grounds. A refusal comes before the first."""
    require_whole("the seed", seed, 0)
    return _grounds(request, seed)
