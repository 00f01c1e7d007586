"""Estimating a search's count and running time by sampling its search tree.

A sweep is one random pass down the tree, and gives one estimate of the count. The sweeps are
independent, so their spread gives a confidence interval by Student's t.
"""

from dataclasses import dataclass
from time import thread_time

import numpy as np

from lacesat.errors import InputError, require_whole, unknown
from lacesat.search.engines.base import Engine
from lacesat.search.engines.method import Method
from lacesat.search.engines.table import ENGINES, FASTEST
from lacesat.search.problem.problem import Problem
from lacesat.search.problem.torus import torus
from lacesat.search.runs.choice import fastest_lister
from lacesat.support.workers.progress import Progress, Reporter

SWEEPS = 40
_STUDENT_T = 2.023  # two-sided 95%, for SWEEPS - 1 degrees of freedom
MAX_SAMPLES = 10_000_000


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
        samples: The number of samples: that asked for, rounded down to a multiple of 40.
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


def _seconds_per_ground(engine: Engine, unit: object, enough: float) -> float:
    """Time an engine on a unit of work, stopping early after `enough` seconds and 1000 grounds.

    It measures CPU time, so other work on the machine does not count.
    """
    began, count = thread_time(), 0
    for batch in engine.batches(unit, text=False):
        count += batch.size
        if count > 1000 and thread_time() - began > enough:
            break
    return (thread_time() - began) / count


def estimate_search(
    problem: Problem, engine: str, samples: int, seed: int, progress: Reporter | None
) -> Estimate:
    """Estimate the count from independent sweeps, and the time from one unit of work per sweep.

    The unit is the one that holds a sampled ground, so a unit is chosen with a probability in
    proportion to its number of grounds.
    """
    from lacesat.search.engines.propagate.sampling import Sampler

    require_whole("the number of samples", samples, 25 * SWEEPS)
    require_whole("the seed", seed, 0)
    if samples > MAX_SAMPLES:
        raise InputError(f"{samples:,} samples are past the limit of {MAX_SAMPLES:,}")
    engine = fastest_lister(problem) if engine == FASTEST else engine
    if not (timing := ENGINES[engine].timing if engine in ENGINES else None):
        timed = [name for name in ENGINES if ENGINES[name].timing]
        raise unknown("engine to estimate for", engine, [*timed, FASTEST])
    ENGINES["propagate"].check(problem)  # the sampler walks that engine's search tree
    ENGINES[engine].check(problem)
    space, random = torus(problem.period, problem.steps), np.random.default_rng(seed)
    sampler, solver = Sampler(space), Method.of(engine).start(problem)
    counts, hours = np.zeros(SWEEPS), np.zeros(SWEEPS)
    solver.warm_up()
    for i in range(SWEEPS):
        counts[i], rows = sampler.sweep(samples // SWEEPS, random)
        if len(rows):
            labels = tuple(space.canonical(random.choice(rows, 1))[0].tolist())
            unit = solver.timed_unit(labels, timing.open_points)
            hours[i] = counts[i] * _seconds_per_ground(solver, unit, timing.seconds) / 3600
        if progress:
            progress(Progress(i + 1, SWEEPS))
    intervals = *_mean_and_interval(counts), *_mean_and_interval(hours)
    return Estimate(str(problem.period), *intervals, engine, samples // SWEEPS * SWEEPS, seed)
