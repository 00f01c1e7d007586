"""Rough sizes of a job, good enough to choose an engine or to warn. No result depends on them.

Sizes span hundreds of orders of magnitude, so they are handled as logarithms to base 10.
"""

from dataclasses import replace
from functools import lru_cache
from itertools import chain
from math import floor, log10

from lacesat.model.equivalence import flips
from lacesat.model.period import Period
from lacesat.model.steps import PAPER
from lacesat.search.engines.method import Method
from lacesat.search.problem import cubes
from lacesat.search.problem.problem import Problem
from lacesat.structure.groups import point_group_order, rotation_order

MINUTE, HOUR, DAY, YEAR = map(log10, (60, 3600, 86400, 365.25 * 86400))
"""Lengths of time, as the log10 of their seconds."""

_ENOUGH_GROUNDS = 200
"""A small period with this many grounds shows the rate of growth well enough."""
_MAX_LISTED, _MAX_POINTS = 2000, 40
_THREEFOLD = 3.5
"""Threefold rotations also halve the period, and leave few ways to run downwards."""


def is_within(problem: Problem, points: int) -> bool:
    """Say whether a problem has no more grounds than one of `points` points in two columns.

    This spares a small problem the listing that `log10_grounds` does. With the paper's steps, 16
    points have under 400,000 grounds, and 20 points under 25 million.
    """
    period = problem.period
    return period.area <= points and 2 * period.rows <= points and set(problem.steps) <= set(PAPER)


def _next_larger(small: Period, period: Period, step: int) -> Period:
    """Add rows or columns to a small period, keeping it as square as `period` allows."""
    is_taller = small.rows < period.rows and (
        small.rows < small.columns or small.columns == period.columns
    )
    if is_taller:
        return Period(small.rows + step, small.columns)
    return Period(small.rows, small.columns + step)


def _listed(problem: Problem) -> tuple[int, int]:
    """Count a small problem's grounds, once each and in all their positions, up to a limit."""
    engine = Method.of().start(problem)
    grounds = positions = 0
    for rows in chain.from_iterable(map(engine.solve, cubes.plan(problem))):
        grounds += len(rows)
        positions += len(engine.torus.images(rows, least_first=False)[0])
        if grounds >= _MAX_LISTED:
            break
    return grounds, positions


@lru_cache(maxsize=8)
def log10_grounds(problem: Problem) -> float:
    """Estimate the number of a problem's grounds. Of the constraints, only symmetry is heeded.

    The number of grounds in all their positions grows by an almost constant factor for each
    lattice point. So we list a small period of a similar shape, and raise its count to the power
    of the ratio of the areas. That is right to a few per cent in the exponent.
    """
    step = problem.lattice.spacing
    period, small = problem.period, Period(step, step)
    while True:
        grounds, positions = _listed(replace(problem.unconstrained, period=small))
        if grounds >= _ENOUGH_GROUNDS or small == period or small.area >= _MAX_POINTS:
            break
        small = _next_larger(small, period, step)
    if grounds < _ENOUGH_GROUNDS:
        return log10(max(grounds, 1))
    free_points = period.area / point_group_order(problem.symmetry or "p1")
    if problem.symmetry and rotation_order(problem.symmetry) % 3 == 0:
        free_points /= _THREEFOLD
    growth = log10(positions) / small.area
    if small.columns == period.columns == step and small.rows > step:
        # A single column starts off slowly, so its last rows tell more than all of them.
        shorter = Period(small.rows - step, step)
        fewer = _listed(replace(problem.unconstrained, period=shorter))[1]
        growth = max(growth, log10(positions / (fewer or positions)) / step**2)
    all_positions = log10(positions) + growth * (free_points - small.area)
    # The centres of p2 may lie anywhere, and once they are placed the ground cannot be shifted.
    shifts = 1 if problem.symmetry == "p2" else free_points
    return all_positions - log10(len(flips(problem.steps)) * shifts)


def rough_power(log10_number: float) -> str:
    """Write a number to one significant digit, or as a power of ten if it is large.

    >>> rough_power(2.5), rough_power(25.7)
    ('300', '10^25')
    """
    whole = floor(log10_number)
    return f"10^{whole}" if whole >= 6 else f"{round(10**log10_number, -whole):,.0f}"


def rough_time(log10_seconds: float) -> str:
    """Write a length of time to one significant digit.

    >>> rough_time(-2), rough_time(1.5), rough_time(4.2), rough_time(20)
    ('a second', '30 seconds', '4 hours', '10^12 years')
    """
    units = {"years": YEAR, "days": DAY, "hours": HOUR, "minutes": MINUTE, "seconds": 0}
    for unit, length in units.items():
        if log10_seconds >= length + log10(1.5):
            return f"{rough_power(log10_seconds - length)} {unit}"
    return "a second"


def core_time(log10_seconds: float) -> str:
    """Write one core's time for a job of over a day, in core-days or core-years."""
    if log10_seconds >= YEAR + 0.3:
        return f"{rough_power(log10_seconds - YEAR)} core-years"
    return f"{rough_power(log10_seconds - DAY)} core-days"
