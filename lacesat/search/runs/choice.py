"""Choosing the engine for a search, by one rule.

1. A named engine, solver or encoding decides.
2. Otherwise `sat` does what it should finish within half a minute of one core, and what no other
   engine can prune for.
3. Anything else gets the fastest engine that gives what was asked.

It goes by the formula in rough.py, and so loads no engine. The choice does not depend on the number
of cores, so all the parts of a run get the same engine. Times are logarithms to base 10.
"""

import logging
from collections.abc import Iterable
from math import inf, log10

from lacesat.errors import InputError, as_warning
from lacesat.model.steps import STEP_SETS
from lacesat.search.engines.method import Method
from lacesat.search.engines.table import DEFAULT_ENGINE, ENGINES, FASTEST
from lacesat.search.problem.problem import Problem
from lacesat.search.runs import rough
from lacesat.search.runs.options import Request
from lacesat.search.runs.store.folder import manifest_in
from lacesat.search.runs.store.manifest import WHOLE
from lacesat.support.workers.machine import free_memory

QUICK = log10(30)
"""Half a minute of one core."""
_LOADING = log10(0.5)
"""Any engine but `sat` needs about half a second to load."""
_ENDLESS = log10(30 * 86400)
"""A job that would keep all its cores busy for a month cannot be expected to end."""

log = logging.getLogger("lacesat")


def can_take(engine: str, problem: Problem) -> bool:
    """Say whether an engine accepts a problem, and has room for it on this machine."""
    try:
        ENGINES[engine].check(problem)
        ENGINES[engine].workers_that_fit(problem, free_memory())
    except InputError:
        return False
    return True


def quickest(engines: Iterable[str], problem: Problem, limit: float = inf) -> str | None:
    """Return the engine among these that takes the problem and is done soonest, if any takes it."""

    def seconds(engine: str) -> float:
        working = rough.log10_seconds(engine, problem, limit)
        return working if engine == DEFAULT_ENGINE else max(working, _LOADING)

    return min((name for name in engines if can_take(name, problem)), key=seconds, default=None)


def _pruning(problem: Problem, lists: bool) -> list[str]:
    """Return the listing or the counting engines that prune for every constraint in force."""
    return [
        name
        for name, entry in ENGINES.items()
        if entry.lists == lists and all(map(entry.prunes, problem.constraints))
    ]


def fastest_lister(problem: Problem, limit: float = inf) -> str:
    """Return the engine that will have the list soonest."""
    return quickest(_pruning(problem, lists=True), problem, limit) or DEFAULT_ENGINE


def best_counter(problem: Problem) -> str | None:
    """Return the fastest of the engines that count without listing, if any takes the problem."""
    return quickest(_pruning(problem, lists=False), problem)


def _endless_seconds(request: Request, engine: str) -> float | None:
    """Return one core's time for a job that cannot end, or None if it can or cannot be sized."""
    problem = request.problem
    if not set(problem.constraints) <= rough.HEEDED or problem.steps not in STEP_SETS.values():
        return None
    if ENGINES[engine].lists:
        wanted = min(rough.log10_grounds(problem), log10(max(request.limit, 1)))
        seconds = rough.log10_listing_seconds(engine, problem, wanted)
    else:
        seconds = rough.log10_seconds(engine, problem)
    return seconds if seconds - log10(request.jobs * request.part[1]) > _ENDLESS else None


def _refuse_hopeless_count(request: Request, lister: str) -> None:
    """If a count cannot end as a list, raise the reason why no engine can count it without one."""
    if request.scheduler is None and _endless_seconds(request, lister) is not None:
        for counter in _pruning(request.problem, lists=False):
            ENGINES[counter].workers_that_fit(request.problem, free_memory())


def _fastest(request: Request, wants_list: bool, number_only: bool) -> str:
    """Return the fastest engine that gives what was asked, and that fits the request's folder.

    That is one of two: the fastest that lists the grounds, or the one that only counts them.
    """
    problem = request.problem
    lister = fastest_lister(problem, request.limit)
    # A part of a count without a list means nothing by itself: only `merge` can use it.
    is_lone_part = request.part != WHOLE and (number_only or request.out is None)
    if wants_list or request.describe or request.limit < inf or is_lone_part:
        return lister
    counter = best_counter(problem)
    if counter is None:
        _refuse_hopeless_count(request, lister)
        return lister
    if not ENGINES[counter].groups_by(request.by):
        return lister
    begun = None if request.out is None else manifest_in(request.out)
    if begun:
        return lister if begun.partition.lists else counter
    wants_digest = not (number_only and request.is_plain) and request.engine != FASTEST
    if wants_digest and rough.log10_seconds(lister, problem) <= QUICK:
        return lister
    return quickest([counter, lister], problem) or lister


def engine_for(request: Request, lists: bool, number_only: bool = False) -> str:
    """Choose the engine for a search, and log a choice that the user may not expect.

    `lists` says that the grounds themselves are wanted, and `number_only` that no digest is.
    """
    if request.engine == FASTEST and request.names_a_solver:
        raise InputError(f"--engine {FASTEST} takes no solver and no encoding; only sat does")
    if request.engine not in (None, FASTEST) or request.names_a_solver:
        return request.engine or DEFAULT_ENGINE
    fastest = _fastest(request, lists, number_only)
    if request.engine is None:
        if number_only and request.is_plain:
            return fastest
        is_quick = rough.log10_seconds(DEFAULT_ENGINE, request.problem, request.limit) <= QUICK
        if fastest == DEFAULT_ENGINE or (is_quick and ENGINES[fastest].lists):
            return DEFAULT_ENGINE
    lacking = "" if ENGINES[fastest].lists or number_only else ", which gives no digest"
    log.info("the fastest engine for this is %s%s", fastest, lacking)
    return fastest


def method_for(request: Request, lists: bool, number_only: bool = False) -> Method:
    """Choose the engine as `engine_for` does, and for sat also a recipe and a solver."""
    engine = engine_for(request, lists, number_only)
    return Method.of(engine, request.encoding, request.solver, request.external)


def warn_if_endless(request: Request, engine: str) -> None:
    """Log a warning if a job cannot end."""
    seconds = _endless_seconds(request, engine)
    if seconds is not None:
        grounds = rough.rough_power(rough.log10_grounds(request.problem))
        message = (
            f"{request.problem} has roughly {grounds} grounds, for which the engine {engine} needs "
            f"roughly {rough.core_time(seconds)}. `sample` and `find` give a few, and --part or "
            "--scheduler use more machines"
        )
        log.warning(as_warning(message))
