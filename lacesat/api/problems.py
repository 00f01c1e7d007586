"""Where a user's period and keywords become a checked problem, for all the public functions."""

from collections.abc import Mapping
from typing import Any

from lacesat.search.problem.constraints import CONSTRAINTS, SPACE_KEYWORDS
from lacesat.search.problem.problem import PeriodLike, Problem
from lacesat.search.runs.options import Options

_HOW_TO_SEARCH = Options.__annotations__.keys() - {*SPACE_KEYWORDS, *CONSTRAINTS}


def with_sources_read(constraints: Mapping[str, Any]) -> dict[str, Any]:
    """Return the constraints with each source of a ground, such as that of `like`, read."""
    read = dict(constraints)
    for name, value in constraints.items():
        if name in CONSTRAINTS and CONSTRAINTS[name].is_source and value is not None:
            from lacesat.api.sources import read_workable  # only now: it loads every format

            read[name] = read_workable(value)
    return read


def problem_of(period: PeriodLike, constraints: Mapping[str, Any]) -> Problem:
    """Check a period and its constraints. Any other keyword is a TypeError."""
    return Problem.of(period, **with_sources_read(constraints))


def split_options(period: PeriodLike, options: Mapping[str, Any]) -> tuple[Problem, dict[str, Any]]:
    """Return the problem of a search, and the keywords that say how to search it."""
    constraints = {name: value for name, value in options.items() if name not in _HOW_TO_SEARCH}
    rest = {name: value for name, value in options.items() if name in _HOW_TO_SEARCH}
    return problem_of(period, constraints), rest
