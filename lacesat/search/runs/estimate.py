"""Estimating a search's count and running time by sampling its search tree.

A sweep is one random pass down the tree, and gives one estimate of the count. The sweeps are
independent, so their spread gives a confidence interval by Student's t.
"""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from math import inf
from time import thread_time

import numpy as np

from lacesat.errors import InputError, require_whole, unknown
from lacesat.search.engines.base import Engine
from lacesat.search.engines.method import Method
from lacesat.search.engines.table import DEFAULT_ENGINE, ENGINES, FASTEST
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import Rows, Torus, torus, torus_of
from lacesat.search.runs.choice import fastest_lister, quickest
from lacesat.support.workers.progress import Progress, Reporter

SWEEPS = 40
_STUDENT_T = 2.023  # two-sided 95%, for SWEEPS - 1 degrees of freedom
MAX_SAMPLES = 10_000_000
_SOLVER_COST = 500
"""A sample that a solver leads down the tree costs about as much as this many compiled ones."""
_TESTED_FOR_P1 = 25
"""The number of grounds from each sweep that are tested for the group p1."""

Sweep = Callable[[np.random.Generator], tuple[float, Rows]]
"""One pass down the tree. It gives an estimate of the count, and some grounds that it reached."""

log = logging.getLogger("lacesat")


@dataclass(frozen=True)
class Estimate:
    """An estimate of a period's number of grounds, and of the time to list them.

    Attributes:
        period: The period, such as "5x5".
        count: The estimated number of grounds.
        count_interval: The low and high ends of a 95% confidence interval for the count.
        core_hours: The estimated hours of CPU time, on one core of this machine.
        core_hours_interval: A 95% confidence interval for those hours.
        engine: The engine that was timed.
        samples: The number of samples: that asked for, rounded down to a multiple of 40. With a
            symmetry group other than p1, a sample costs far more, and there are 1/500 as many.
        seed: The random seed. The same seed gives the same count, though not the same hours.
    """

    period: str
    count: float
    count_interval: tuple[float, float]
    core_hours: float
    core_hours_interval: tuple[float, float]
    engine: str
    samples: int
    seed: int


def _mean_and_interval(values: np.ndarray) -> tuple[float, tuple[float, float]]:
    mean, margin = float(values.mean()), _STUDENT_T * float(values.std(ddof=1)) / SWEEPS**0.5
    return mean, (max(0.0, mean - margin), mean + margin)


def _seconds_per_ground(engine: Engine, unit: object, enough: float, most: float) -> float:
    """Time an engine on a unit of work, stopping early after `enough` seconds and 1000 grounds.

    After `most` seconds it stops with any number of grounds. It measures CPU time, so other work on
    the machine does not count.
    """
    began, count = thread_time(), 0
    for batch in engine.batches(unit, text=False):
        count += batch.size
        if count and thread_time() - began > (enough if count > 1000 else most):
            break
    return (thread_time() - began) / count


def _only_p1(problem: Problem, space: Torus, sweep: Sweep) -> Sweep:
    """Narrow a sweep over all grounds to those of the group p1, by testing a few of them."""

    def narrowed(random: np.random.Generator) -> tuple[float, Rows]:
        count, rows = sweep(random)
        if not len(rows):
            return count, rows
        rows = random.choice(rows, _TESTED_FOR_P1)
        # The sweep reaches a ground in proportion to its number of images.
        weights = 1 / np.bincount(space.images(rows, least_first=False)[1])
        is_p1 = np.array([problem.accepts(ground, ["symmetry"]) for ground in space.grounds(rows)])
        return count * weights[is_p1].sum() / weights.sum(), rows[is_p1]

    return narrowed


def _engine_to_time(problem: Problem, engine: str | None) -> str:
    """Return the named engine or the default. Refuse one that cannot be timed on the problem."""
    if engine is None and problem.symmetry:
        engine = DEFAULT_ENGINE
    if engine is None:
        engine = quickest(["rows", "propagate"], problem) or "propagate"
    if engine == FASTEST:
        engine = fastest_lister(problem)
    timed = [name for name in ENGINES if ENGINES[name].timing]
    if engine not in timed:
        raise unknown("engine to estimate for", engine, [*timed, FASTEST])
    if problem.wants_symmetry and not ENGINES[engine].prunes("symmetry"):
        raise InputError(
            f"the engine {engine} cannot prune for symmetry, and takes as long as for the whole "
            f"period; leave out --symmetry, or use the engine {DEFAULT_ENGINE}"
        )
    ENGINES[engine].check(problem)
    return engine


def _sweeper(problem: Problem, size: int) -> tuple[Sweep, Torus, int]:
    """Return the sweep for a problem, the torus of its rows, and its number of samples."""
    if problem.wants_symmetry:
        from lacesat.search.engines.sat.sampling import SolverSampler

        size = max(2, size // _SOLVER_COST)
        return partial(SolverSampler(problem).sweep, size), torus_of(problem), size
    from lacesat.search.engines.propagate.sampling import Sampler

    ENGINES["propagate"].check(problem.unconstrained)  # the sampler walks that engine's search tree
    space = torus(problem.period, problem.steps)
    sweep = partial(Sampler(space).sweep, size)
    return _only_p1(problem, space, sweep) if problem.symmetry else sweep, space, size


def estimate_search(
    problem: Problem, engine: str | None, samples: int, seed: int, progress: Reporter | None
) -> Estimate:
    """Estimate the count from independent sweeps, and the time from one unit of work per sweep.

    The unit is the one that holds a sampled ground, so a unit is chosen with a probability in
    proportion to its number of grounds.
    """
    require_whole("the number of samples", samples, 25 * SWEEPS)
    require_whole("the seed", seed, 0)
    if samples > MAX_SAMPLES:
        raise InputError(f"{samples:,} samples are past the limit of {MAX_SAMPLES:,}")
    engine = _engine_to_time(problem, engine)
    timing = ENGINES[engine].timing
    assert timing
    is_rare = problem.wants_symmetry
    sweep, space, size = _sweeper(problem, samples // SWEEPS)
    if problem.symmetry == "p1":
        log.info("note: these hours are for a list; `count` lists only the other groups' grounds")
    solver, random = Method.of(engine).start(problem), np.random.default_rng(seed)
    solver.warm_up()
    timer = partial(_seconds_per_ground, solver, enough=timing.seconds, most=2 if is_rare else inf)
    # Symmetric grounds are listed in a few large cubes of one label, so each is timed only once.
    seconds_per_ground = cache(timer) if is_rare else timer
    counts, hours = np.zeros(SWEEPS), np.zeros(SWEEPS)
    for i in range(SWEEPS):
        counts[i], rows = sweep(random)
        if len(rows):
            labels = tuple(space.canonical(random.choice(rows, 1))[0].tolist())
            unit = labels[:1] if is_rare else solver.timed_unit(labels, timing.open_points)
            hours[i] = counts[i] * seconds_per_ground(unit) / 3600
        if progress:
            progress(Progress(i + 1, SWEEPS))
    intervals = *_mean_and_interval(counts), *_mean_and_interval(hours)
    return Estimate(str(problem.period), *intervals, engine, size * SWEEPS, seed)
