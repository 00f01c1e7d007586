"""Choosing an engine that checks another's result, for an audit or a comparison.

Times are logarithms to base 10, as in rough.py.
"""

from collections.abc import Collection
from math import log10

from lacesat.errors import InputError
from lacesat.search.engines.method import Method
from lacesat.search.engines.table import ENGINES, FASTEST
from lacesat.search.problem.problem import Problem
from lacesat.search.runs import rough
from lacesat.search.runs.choice import QUICK, best_counter, can_take, fastest_lister, quickest

_TEN_SECONDS = log10(10)
_LEAST_THROUGHPUT = 1000
"""An engine that lists fewer grounds in a second checks others only on a tiny period."""
_FILTER_THROUGHPUT = 10_000
"""About so many grounds can be tested against a predicate in a second."""


def quick_counter(problem: Problem) -> str | None:
    """Return an engine that counts without listing, if one core would need ten seconds at most."""
    counter = best_counter(problem)
    is_quick = counter and rough.log10_seconds(counter, problem) <= _TEN_SECONDS
    return counter if is_quick else None


def independent_engine(problem: Problem, lists: bool = False, other_than: str = "") -> str | None:
    """Return the engine to ask what a formula should give: one that uses no formula.

    Unless a list is needed, one that only counts is preferred, as it counts all positions too.
    """
    counter = None if lists else best_counter(problem)
    if counter not in (None, other_than):
        return counter
    able = [
        name
        for name, entry in ENGINES.items()
        if entry.lists and not entry.uses_formula and name != other_than
    ]
    if problem.period.area <= 6 and problem.period.rows <= 3:  # no time to load a compiled one
        able = sorted(able, key=lambda name: ENGINES[name].throughput)
        return next((name for name in able if can_take(name, problem)), None)
    return quickest([n for n in able if ENGINES[n].throughput >= _LEAST_THROUGHPUT], problem)


def quick_independent_engine(problem: Problem, other_than: str) -> str | None:
    """Return an engine with no formula that would take only seconds, one that lists if possible."""
    lister = independent_engine(problem, lists=True, other_than=other_than)
    if lister:
        seconds = rough.log10_seconds(lister, problem)
        if ENGINES[lister].left_to_filter(problem):  # it tests every ground of the period
            seconds = rough.log10_grounds(problem.unconstrained) - log10(_FILTER_THROUGHPUT)
        if seconds <= QUICK:
            return lister
    counter = quick_counter(problem)
    return None if counter == other_than else counter


def audit_method(problem: Problem, lists: bool, named: str | None, used: Collection[str]) -> Method:
    """Choose what solves a run's units again. `lists` says whether the run is a listing.

    Unless the user has `named` one, it is an engine that is not among those `used` in the run, or
    failing that, sat with another recipe and solver.
    """
    if named == FASTEST:
        named = fastest_lister(problem) if lists else None
    if named:
        method = Method.of(named)
        if method.capabilities.lists != lists:
            raise InputError(
                f"the engine {named} counts grounds without listing them, so it cannot audit a list"
                if lists
                else "only the engine transfer can do the summands of its count again"
            )
        method.capabilities.check(problem)
        return method
    if not lists:
        return Method.of(next(name for name, entry in ENGINES.items() if not entry.lists))
    for name, entry in ENGINES.items():
        is_fast = entry.lists and entry.throughput >= _LEAST_THROUGHPUT
        if is_fast and name not in used and can_take(name, problem):
            return Method.of(name)
    return Method.of(encoding="every-cut", solver="minisat22")
