"""Roughly what a job will take: to pick the fastest method, and to warn of a hopeless one.

The number of grounds grows by an almost constant factor for each lattice point. So it is enough to
list a small period of a like shape, and to raise its count to the power of the areas' ratio. That
is right to a few per cent in the exponent. No result depends on it.
"""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from math import floor, inf, log10

from lacesat.errors import InputError
from lacesat.model.period import Period
from lacesat.search.engines import DEFAULT_ENGINE, ENGINES, FASTEST, TRANSFER
from lacesat.search.engines.method import Method, can_take, engine_class
from lacesat.search.problem.problem import Problem
from lacesat.search.runs.options import Request
from lacesat.search.runs.store.folder import manifest_in
from lacesat.search.runs.store.manifest import WHOLE
from lacesat.structure.groups import point_group_order, rotation_order

WARNING_SECONDS = 1.5
HINT_SECONDS = 15
"""How long a job runs before it is looked at, and before a faster engine is suggested."""

_ENOUGH, _PLENTY, _MAX_POINTS = 200, 2000, 40
_THREEFOLD = 3.5
"""Threefold turns also halve the period, and leave few ways to run downwards."""
_HOUR, _DAY, _YEAR = log10(3600), log10(86400), log10(365.25 * 86400)

log = logging.getLogger("lacesat")


@lru_cache(maxsize=8)
def rough_digits(problem: Problem) -> float:
    """The logarithm to base 10 of the number of grounds. Of the constraints, it heeds symmetry."""
    step = problem.lattice.spacing
    period, small = problem.period, Period(step, step)
    while True:
        engine = Method.of().start(replace(problem.unconstrained, period=small))
        grounds = positions = 0
        for rows in engine.solve(()):
            grounds += len(rows)
            positions += len(engine.torus.images(rows, least_first=False)[0])
            if grounds >= _PLENTY:
                break
        if grounds >= _ENOUGH or small == period or small.area >= _MAX_POINTS:
            break
        taller = small.rows < period.rows and (
            small.rows < small.columns or small.columns == period.columns
        )
        small = Period(small.rows + step * taller, small.columns + step * (not taller))
    if grounds < _ENOUGH:
        return log10(max(grounds, 1))
    free_points = period.area / point_group_order(problem.symmetry or "p1")
    if problem.symmetry and rotation_order(problem.symmetry) % 3 == 0:
        free_points /= _THREEFOLD
    images = len(engine.torus.alphabet.flips) * free_points
    return log10(positions) * free_points / small.area - log10(images)


def _core_seconds(problem: Problem, engine: str, digits: float) -> float:
    """As a logarithm to base 10. The transfer matrix does not depend on the `digits`."""
    return engine_class(engine).time_digits(problem, digits) if can_take(engine, problem) else inf


def fastest_lister(problem: Problem, limit: float = inf) -> str:
    """The engine that will have the list soonest, of those that prune for every constraint."""
    able = [
        name
        for name in ENGINES
        if engine_class(name).lists and set(problem.constraints) <= set(engine_class(name).prunes)
    ]
    if able == [DEFAULT_ENGINE] or (digits := min(rough_digits(problem), log10(max(limit, 1)))) < 4:
        return DEFAULT_ENGINE  # it is done before a kernel has loaded
    best = min(able, key=lambda name: _core_seconds(problem, name, digits))
    # On a large period a bound on the vertices may leave few grounds, which a solver finds sooner.
    is_sparse = problem.vertices and _core_seconds(problem, best, digits) > _HOUR
    return DEFAULT_ENGINE if is_sparse else best


def fastest_counter(problem: Problem) -> str:
    """The engine that will have the count soonest."""
    if problem.period.area <= 9 and problem.period.rows <= 5:  # done before a kernel has loaded
        return DEFAULT_ENGINE
    transfer = _core_seconds(problem, TRANSFER, 0)
    if transfer < 0:
        return TRANSFER
    lister = fastest_lister(problem)
    is_sooner = transfer < inf and transfer < _core_seconds(problem, lister, rough_digits(problem))
    return TRANSFER if is_sooner else lister


def fastest(request: Request, lists: bool) -> str:
    """The engine for a request that asks for the fastest. A folder keeps the kind that it has."""
    if any(given is not None for given in (request.encoding, request.solver, request.external)):
        raise InputError(f"--engine {FASTEST} takes no solver and no encoding; only sat does")
    lists = lists or request.describe or request.limit < inf or request.part != WHOLE
    if request.out is not None and (held := manifest_in(request.out)):
        name = fastest_lister(request.problem) if held.partition.lists else TRANSFER
    elif lists:
        name = fastest_lister(request.problem, request.limit)
    else:
        name = fastest_counter(request.problem)
    log.info("the fastest engine for this is %s", name)
    return name


def rough_power(digits: float) -> str:
    """
    >>> rough_power(2.5), rough_power(25.7)
    ('300', '10^25')
    """
    whole = floor(digits)
    return f"10^{whole}" if whole >= 6 else f"{round(10**digits, -whole):,.0f}"


def core_time(seconds: float) -> str:
    if seconds >= _YEAR + 0.3:
        return f"{rough_power(seconds - _YEAR)} core-years"
    return f"{rough_power(seconds - _DAY)} core-days"


def _warning(request: Request, engine: str, counts: bool, digits: float) -> str | None:
    """For a job of more than a day."""
    problem = request.problem
    listed = min(digits, log10(max(request.limit, 1)))
    seconds = _core_seconds(problem, engine, listed) - log10(request.part[1])
    wait = seconds - log10(request.jobs)
    if wait < _DAY or seconds == inf:
        return None
    narrowed = set(problem.constraints) - {"primitive", "symmetry"} and engine != TRANSFER
    message = (
        f"{problem.period} has roughly {rough_power(digits)} grounds"
        f"{f' of the group {problem.symmetry}' if problem.symmetry else ''}. "
        f"{'Unless the constraints leave very few, the' if narrowed else 'The'} engine {engine} "
        f"needs roughly {core_time(seconds)} for them"
        f"{', so this job will not end' if wait > _DAY + 2 else ''}. "
    )
    instead = ["`find` for a few grounds"]
    if (transfer := _core_seconds(problem, TRANSFER, 0)) < min(seconds - 1, _DAY + 2):
        instead = ["`count --engine transfer` for their number", "`sample` for random ones"]
    elif engine == TRANSFER and transfer < inf:
        instead += ["--out DIR to resume, and --part or --scheduler for more machines"]
    lister = fastest_lister(problem)
    if (sooner := _core_seconds(problem, lister, listed)) < min(seconds - 1, _DAY + 2):
        hours = max(1, round(10 ** (sooner - _HOUR)))
        instead.insert(0, f"--engine {lister}, which needs roughly {hours:,} core-hour(s)")
    instead += [] if counts else ["--limit N for the first N"]
    return message + f"Use {', or '.join(instead)}. Starting all the same."


def _hint(request: Request, counts: bool) -> str | None:
    """For a job whose method was left to its default."""
    if request.names_a_method:
        return None
    resume = "" if request.out else ", and --out DIR lets a run resume"
    if counts and request.limit == inf and fastest_counter(request.problem) == TRANSFER:
        return f"hint: --engine transfer counts them much faster, without a digest{resume}"
    if (lister := fastest_lister(request.problem, request.limit)) != DEFAULT_ENGINE:
        return f"hint: --engine {lister} finds the same grounds much faster{resume}"
    return None


@contextmanager
def advised(request: Request, counts: bool) -> Iterator[None]:
    """While a job runs, log a warning if it is hopeless, or else a hint if it could be faster."""
    ended = threading.Event()

    def advise() -> None:
        if request.problem.period.area <= 9 or ended.wait(WARNING_SECONDS):
            return
        digits = rough_digits(request.problem)
        if warning := _warning(request, request.engine or DEFAULT_ENGINE, counts, digits):
            log.warning(warning)
        elif not ended.wait(HINT_SECONDS) and (hint := _hint(request, counts)):
            log.info(hint)

    threading.Thread(target=advise, daemon=True).start()
    try:
        yield
    finally:
        ended.set()
