"""The rough size of a job, by a formula: good enough to choose an engine, or to warn.

No result depends on it. Sizes span hundreds of orders of magnitude, so they are handled as
logarithms to base 10.
"""

from functools import cache
from math import floor, inf, log10

from lacesat.model.equivalence import flips
from lacesat.model.lattice import TRIANGULAR
from lacesat.model.steps import PAPER, StepSet
from lacesat.search.engines.table import ENGINES
from lacesat.search.problem.paths import LacePaths
from lacesat.search.problem.problem import Problem
from lacesat.structure.groups import point_group_order, rotation_order

MINUTE, HOUR, DAY, YEAR = map(log10, (60, 3600, 86400, 365.25 * 86400))
"""Lengths of time, as the log10 of their seconds."""

HEEDED = {"symmetry", "primitive", "vertices"}
"""The constraints that `log10_grounds` allows for. With any other it is only an upper bound."""

_THREEFOLD = 3.5
"""A group with threefold rotations has as few grounds as if its period were so many times smaller.

It leaves few ways to run downwards. This and the other figures are fitted to results/.
"""
_TRIANGULAR = 1.25
"""On the triangular lattice, the exponent of the growth is larger by about this factor."""
_SPARSEST = 0.25
"""The share of the points that are vertices in the sparsest grounds."""
_USUAL = 0.75
"""A bound on the vertices of at least this share of the points drops few grounds."""
_OTHER_STEPS_THROUGHPUT = 3e4
"""With steps beyond the paper's, dead ends hold every engine to about so many grounds a second."""
_SYMMETRY_THROUGHPUT = 3e3
"""At most about so many grounds can have their wallpaper group found in a second."""


@cache
def _growth(steps: StepSet) -> float:
    """Return the log10 of the factor by which each further point multiplies the grounds.

    A pair has some number of ways to go down a row, and two pairs share each vertex. Two ways are
    the least that make any lace, and leave no choice. So the factor is about √(ways / 2).
    """
    # The ratio of two heights leaves out the start and the end of a path.
    shorter = max(1, LacePaths(8, steps).count())
    longer = max(1, LacePaths(12, steps).count())
    log10_ways = log10(longer / shorter) / 4
    return max(0, log10_ways - log10(2)) / 2


def log10_grounds(problem: Problem) -> float:
    """Estimate the number of a problem's grounds, from the growth for each free point.

    >>> round(log10_grounds(Problem.of("6x6")))  # there are 1.8e13
    13
    """
    period = problem.period
    points = period.area / problem.lattice.spacing
    free_points = points / point_group_order(problem.symmetry or "p1")
    if problem.symmetry and rotation_order(problem.symmetry) % 3 == 0:
        free_points /= _THREEFOLD
    # A period of one column has more grounds than its area suggests, and one of one row fewer.
    # From two on, that hardly shows.
    shape = 1 + 0.75 / period.columns**3 - 0.35 / period.rows**3
    if problem.lattice == TRIANGULAR:
        shape *= _TRIANGULAR
    all_positions = _growth(problem.steps) * shape * free_points
    # The centres of p2 may lie anywhere, and once they are placed the ground cannot be shifted.
    shifts = 1 if problem.symmetry == "p2" else free_points
    grounds = max(0, all_positions - log10(len(flips(problem.steps)) * max(1, shifts)))
    _, most_vertices = problem.vertices or (0, None)
    if most_vertices is None:
        return grounds
    share = (most_vertices / points - _SPARSEST) / (_USUAL - _SPARSEST)
    return grounds * min(1, max(0, share))


def log10_listing_seconds(engine: str, problem: Problem, listed: float) -> float:
    """Estimate one core's time to list 10 ** `listed` of a problem's grounds."""
    seconds = ENGINES[engine].log10_seconds(problem, listed)
    if not set(problem.steps) <= set(PAPER):
        seconds = max(seconds, listed - log10(_OTHER_STEPS_THROUGHPUT))
    if problem.symmetry:
        seconds = max(seconds, listed - log10(_SYMMETRY_THROUGHPUT))
    return seconds


def log10_seconds(engine: str, problem: Problem, limit: float = inf) -> float:
    """Estimate one core's time for up to `limit` grounds of a problem that the engine takes."""
    entry = ENGINES[engine]
    wanted = log10_grounds(problem)
    if not entry.lists:
        return entry.log10_seconds(problem, wanted)
    # A bound on the vertices saves less work than it drops grounds. It saves an engine that
    # prunes for it about half of those orders of magnitude, and the others nothing. A bound that
    # leaves no ground at all is soon refuted.
    unbounded = log10_grounds(problem.changed(vertices=None))
    searched = unbounded
    if entry.prunes("vertices"):
        searched = (unbounded + wanted) / 2 if wanted else 0
    dropped_by_limit = max(0, wanted - log10(max(limit, 1)))
    return log10_listing_seconds(engine, problem, searched - dropped_by_limit)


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
