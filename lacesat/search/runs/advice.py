"""Advice while a job runs: a warning, a hint of a faster engine, or a note of its length.

Times and numbers of grounds are logarithms to base 10, as in rough.py.
"""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf, log10

from lacesat.model.steps import PAPER
from lacesat.search.engines.method import Method
from lacesat.search.engines.table import ENGINES
from lacesat.search.problem.problem import Problem
from lacesat.search.runs.choice import (
    best_counter,
    core_seconds,
    fastest_lister,
    needs_a_list,
    wait,
)
from lacesat.search.runs.options import Request
from lacesat.search.runs.rough import (
    DAY,
    HOUR,
    MINUTE,
    core_time,
    is_within,
    log10_grounds,
    rough_power,
    rough_time,
)

PATIENCE_SECONDS = 0.8
"""A job that ends sooner is not worth sizing up."""
_TENFOLD = _TEN_SECONDS = 1
_HUNDRED_DAYS = DAY + 2

log = logging.getLogger("lacesat")


def _opening(request: Request, engine: str) -> str:
    """Return "the engine X", with a caveat if the estimate ignores a constraint that matters."""
    ignored = set(request.problem.constraints) - {"primitive", "symmetry"}
    caveat = "unless the constraints leave very few, " if ignored and ENGINES[engine].lists else ""
    return f"{caveat}the engine {engine}"


def _size(problem: Problem) -> str:
    group = f" of the group {problem.symmetry}" if problem.symmetry else ""
    return f"{problem.period} has roughly {rough_power(log10_grounds(problem))} grounds{group}"


def _how_to_resume(request: Request) -> str:
    return "" if request.out or request.by else ". --out DIR lets a run resume"


def _alternatives(request: Request, engine: str, lists: bool) -> list[str]:
    """Return what the user could do in place of a job of over a day."""
    problem, counter = request.problem, best_counter(request.problem)
    whole_job = core_seconds(engine, problem, request.limit) - log10(request.part[1])
    worthwhile = min(whole_job - _TENFOLD, _HUNDRED_DAYS)
    instead = ["`find` for a few grounds"]
    if counter and core_seconds(counter, problem) < worthwhile:
        instead = [f"`count --engine {counter}` for their number", "`sample` for random ones"]
    elif engine == counter and not request.by:
        instead += ["--out DIR to resume, and --part or --scheduler for more machines"]
    lister = fastest_lister(problem)
    if (sooner := wait(lister, request) + log10(request.jobs * request.part[1])) < worthwhile:
        hours = max(1, round(10 ** (sooner - HOUR)))
        instead.insert(0, f"--engine {lister}, which needs roughly {hours:,} core-hour(s)")
    return instead + (["--limit N for the first N"] if lists else [])


def warning(request: Request, engine: str, lists: bool) -> str | None:
    """Return the warning for a job of over a day, or None for a shorter one."""
    if not DAY <= (waiting := wait(engine, request)) < inf:
        return None
    problem, opening = request.problem, _opening(request, engine)
    return (
        f"{_size(problem)}. "
        f"{opening.capitalize()} needs roughly {core_time(waiting + log10(request.jobs))} for them"
        f"{', so this job will not end' if waiting > _HUNDRED_DAYS else ''}. "
        f"Use {', or '.join(_alternatives(request, engine, lists))}. Starting all the same."
    )


def hint(request: Request, engine: str, lists: bool) -> str | None:
    """Return a hint if the wait is over a minute, and another engine over ten times as fast."""
    if not MINUTE < (waiting := wait(engine, request)) < inf:
        return None
    rivals = {fastest_lister(request.problem, request.limit): "find the same grounds"}
    if not needs_a_list(request, lists) and (counter := best_counter(request.problem)):
        rivals[counter] = "count them, without a digest,"
    offers = [
        f"--engine {rival} would {does} in roughly {rough_time(wait(rival, request))}"
        for rival, does in rivals.items()
        if wait(rival, request) < waiting - _TENFOLD
    ]
    if not offers:
        return None
    return (
        f"hint: {_opening(request, engine)} needs roughly {rough_time(waiting)} for this; "
        f"{', and '.join(offers)}{_how_to_resume(request)}"
    )


def note(request: Request, engine: str, lists: bool) -> str | None:
    """Return a note if a table, or a count with steps beyond the paper's, must list for a while."""
    problem = request.problem
    has_other_steps = not set(problem.steps) <= set(PAPER)
    if lists or not ENGINES[engine].lists or not (request.by or has_other_steps):
        return None
    if not _TEN_SECONDS < (waiting := wait(engine, request)) < inf:
        return None
    cause = ", as the transfer matrix takes only the paper's steps" if has_other_steps else ""
    return (
        f"note: these grounds are listed to be counted{cause}. {_size(problem)}, and "
        f"{_opening(request, engine)} needs roughly {rough_time(waiting)} for this. `estimate` "
        f"sizes the job more closely{_how_to_resume(request)}"
    )


@contextmanager
def advised(request: Request, method: Method, lists: bool) -> Iterator[None]:
    """While a job runs, log the first that applies of `warning`, `hint` and `note`."""
    ended = threading.Event()
    has_own_variants = method.recipe and method.recipe.own_variants()  # no other engine has them

    def advise() -> None:
        is_fast = method.capabilities.throughput >= 10_000
        if request.problem.period.area <= 9 or (is_fast and is_within(request.problem, points=16)):
            return  # it takes under a minute
        if ended.wait(PATIENCE_SECONDS):
            return
        if message := warning(request, method.engine, lists):
            log.warning(message)
            return
        faster = None if has_own_variants else hint(request, method.engine, lists)
        if message := faster or note(request, method.engine, lists):
            log.info(message)

    threading.Thread(target=advise, daemon=True).start()
    try:
        yield
    finally:
        ended.set()
