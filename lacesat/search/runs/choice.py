"""The one place that chooses an engine: for a search, an audit, or a second opinion on a count.

It goes by engines/table.py, and so loads no engine but `sat`, which sizes up the problem. Times
and numbers of grounds are logarithms to base 10, as in rough.py.
"""

import logging
from collections.abc import Collection, Iterable
from math import inf, log10

from lacesat.errors import InputError
from lacesat.model.steps import PAPER
from lacesat.search.engines.method import Method
from lacesat.search.engines.table import DEFAULT_ENGINE, ENGINES, FASTEST
from lacesat.search.problem.problem import Problem
from lacesat.search.runs.options import Request
from lacesat.search.runs.rough import DAY, HOUR, is_within, log10_grounds, rough_time
from lacesat.search.runs.store.folder import manifest_in
from lacesat.search.runs.store.manifest import WHOLE
from lacesat.support.workers.machine import free_memory

_FEW_GROUNDS = 4
"""The engine sat lists up to 10,000 grounds before a compiled engine has loaded."""
_QUICK = 1
"""A second opinion is worth ten seconds of one core."""
_QUICK_CHECK = 1.5
"""The truth for all the trials of a period is worth half a minute."""
_LEAST_THROUGHPUT = 1000
"""An engine that lists fewer grounds in a second checks others only when it is asked to."""
_FILTER_THROUGHPUT = 10_000
"""About so many grounds can be tested against a predicate in a second."""
_GROUPING_THROUGHPUT = 3e6
"""At most about so many listed grounds can be sorted into the rows of a table in a second."""
_SYMMETRY_THROUGHPUT = 3e3
"""At most about so many grounds can have their wallpaper group found in a second."""
_OTHER_STEPS_THROUGHPUT = 3e4
"""With steps beyond the paper's, dead ends hold every engine to about so many grounds a second."""

log = logging.getLogger("lacesat")


def can_take(engine: str, problem: Problem) -> bool:
    """Say whether an engine accepts a problem, and has room for it on this machine."""
    try:
        ENGINES[engine].check(problem)
        ENGINES[engine].workers_that_fit(problem, free_memory())
    except InputError:
        return False
    return True


def _grounds_up_to(limit: float, problem: Problem) -> float:
    return min(log10_grounds(problem), log10(max(limit, 1)))


def core_seconds(engine: str, problem: Problem, limit: float = inf) -> float:
    """Estimate one core's time for up to `limit` grounds. It is infinite if the engine refuses."""
    if not can_take(engine, problem):
        return inf
    entry = ENGINES[engine]
    # An engine with no throughput has a time of its own, which spares us sizing up the problem.
    grounds = _grounds_up_to(limit, problem) if entry.throughput else 0
    return entry.log10_seconds(problem, grounds)


def wait(engine: str, request: Request) -> float:
    """Estimate how long the user would wait for an engine to finish the request."""
    problem, cores = request.problem, request.jobs * request.part[1]
    seconds = core_seconds(engine, problem, request.limit)
    ceilings = [_GROUPING_THROUGHPUT] if request.by else []
    ceilings += [] if set(problem.steps) <= set(PAPER) else [_OTHER_STEPS_THROUGHPUT]
    ceilings += [_SYMMETRY_THROUGHPUT] if problem.symmetry else []
    if ceilings and ENGINES[engine].lists:
        seconds = max(seconds, _grounds_up_to(request.limit, problem) - log10(min(ceilings)))
    return seconds - log10(cores)


def _pruning(problem: Problem, lists: bool) -> list[str]:
    """Return the listing or the counting engines that prune for every constraint in force."""
    return [
        name
        for name, entry in ENGINES.items()
        if entry.lists == lists and all(map(entry.prunes, problem.constraints))
    ]


def _quickest(engines: Iterable[str], problem: Problem, limit: float = inf) -> str | None:
    able = [name for name in engines if can_take(name, problem)]
    if len(able) < 2:
        return next(iter(able), None)
    return min(able, key=lambda name: core_seconds(name, problem, limit))


def fastest_lister(problem: Problem, limit: float = inf) -> str:
    """Return the engine that will have the list soonest."""
    best = _quickest(_pruning(problem, lists=True), problem, limit) or DEFAULT_ENGINE
    if best == DEFAULT_ENGINE or _grounds_up_to(limit, problem) < _FEW_GROUNDS:
        return DEFAULT_ENGINE
    # On a large period a bound on the vertices may leave few grounds, which a solver finds sooner.
    is_sparse = problem.vertices and core_seconds(best, problem, limit) > HOUR
    return DEFAULT_ENGINE if is_sparse else best


def best_counter(problem: Problem) -> str | None:
    """Return the fastest of the engines that count without listing, if any takes the problem."""
    return _quickest(_pruning(problem, lists=False), problem)


def worthwhile_counter(problem: Problem) -> str | None:
    """Return `best_counter`, unless it is slow and the problem allows only very few vertices.

    The sparsest grounds use a quarter to a third of the points. A solver finds or refutes those
    few sooner than a transfer matrix is even built.
    """
    counter, (_, most) = best_counter(problem), problem.vertices or (0, None)
    is_sparse = most is not None and 3 * most <= problem.period.area // problem.lattice.spacing
    return None if counter and is_sparse and core_seconds(counter, problem) > 0 else counter


def is_tiny(problem: Problem) -> bool:
    """Say whether sat is sure to be done before a compiled engine has loaded."""
    return problem.period.area <= 9 and problem.period.rows <= 5


def fastest_for_count(problem: Problem) -> str:
    """Return the engine that will have the count soonest, whether it lists or not."""
    if is_tiny(problem):
        return DEFAULT_ENGINE
    counter = worthwhile_counter(problem)
    if counter and core_seconds(counter, problem) < 0:
        return counter
    lister = fastest_lister(problem)
    is_sooner = counter and core_seconds(counter, problem) < core_seconds(lister, problem)
    return counter if counter and is_sooner else lister


def needs_a_list(request: Request, lists: bool) -> bool:
    """Say whether an engine that only counts is of no use to a request."""
    is_lone_part = request.part != WHOLE and request.out is None
    if not any(entry.groups_by(request.by) for entry in ENGINES.values() if not entry.lists):
        return True
    return lists or request.describe or request.limit < inf or is_lone_part


def _fastest(request: Request, lists: bool) -> str:
    if request.names_a_solver:
        raise InputError(f"--engine {FASTEST} takes no solver and no encoding; only sat does")
    if needs_a_list(request, lists) or request.part != WHOLE:
        return fastest_lister(request.problem, request.limit)
    return fastest_for_count(request.problem)


def _default(request: Request, lists: bool) -> str:
    """Return sat, unless it would need over a day and another engine would not.

    Then an engine that lists is preferred, since it still gives the digest.
    """
    problem = request.problem
    in_a_day = 86400 * ENGINES[DEFAULT_ENGINE].throughput
    if is_within(problem, points=20) or request.limit < in_a_day:
        return DEFAULT_ENGINE
    rivals: list[str | None] = [fastest_lister(problem, request.limit)]
    # A bound on the vertices may leave few enough to list, whatever the size of the period.
    rivals += [] if needs_a_list(request, lists) or problem.vertices else [best_counter(problem)]
    # The parts of a run must all get the same engine, whatever machines they are run on.
    spread = log10(request.part[1] if request.part != WHOLE else request.jobs)

    def days(engine: str) -> float:
        return core_seconds(engine, problem, request.limit) - spread - DAY

    for rival in rivals:
        if rival and rival != DEFAULT_ENGINE and days(rival) <= 0 < days(DEFAULT_ENGINE):
            log.info(
                "note: the engine %s does this job%s, as sat would need roughly %s",
                rival,
                "" if ENGINES[rival].lists else " and gives no digest",
                rough_time(wait(DEFAULT_ENGINE, request)),
            )
            return rival
    return DEFAULT_ENGINE


def engine_for(request: Request, lists: bool, number_only: bool = False) -> str:
    """Choose the engine for a search. `lists` says that the grounds themselves are wanted.

    A request that names an engine gets it, and one that names a solver or a recipe gets sat. The
    folder of a count goes on with the engine that counts. The fastest engine is taken if it is
    asked for, or if the caller wants the `number_only` and has given no option that needs a digest
    or a list. Any other request gets sat, unless only another engine would end within a day.
    """
    if request.engine not in (None, FASTEST):
        return str(request.engine)
    if request.engine is None and request.names_a_solver:
        return DEFAULT_ENGINE
    problem, held = request.problem, None if request.out is None else manifest_in(request.out)
    resumed = None
    if (held and held.partition.lists) or (number_only and request.part != WHOLE):
        lists = True
    elif held and not needs_a_list(request, lists):
        resumed = best_counter(problem)
    if request.engine == FASTEST:
        fastest = _fastest(request, lists)
        log.info("the fastest engine for this is %s", resumed or fastest)
        return resumed or fastest
    if number_only and request.is_plain:
        return _fastest(request, lists)
    return resumed or _default(request, lists)


def method_for(request: Request, lists: bool, number_only: bool = False) -> Method:
    """Choose the engine as `engine_for` does, and for sat a recipe if the request names none.

    That is `tuned`, but `circuits` for a whole period of four to six rows and up to 25 points,
    where it takes the solver fewer decisions and propagations. On a flat period `gaps` refutes more
    cubes by propagation alone, and on a tall one the circuits are too many.
    """
    engine, encoding = engine_for(request, lists, number_only), request.encoding
    period, problem = request.problem.period, request.problem
    suits_circuits = (
        4 <= period.rows <= 6 and 15 <= period.area <= 25 and problem == Problem(period)
    )
    if engine == DEFAULT_ENGINE and encoding is None and suits_circuits:
        encoding = "circuits"
    return Method.of(engine, encoding, request.solver, request.external)


def quick_counter(problem: Problem) -> str | None:
    """Return an engine that counts without listing, if it would take only seconds."""
    counter = best_counter(problem)
    return counter if counter and core_seconds(counter, problem) <= _QUICK else None


def independent_engine(problem: Problem, lists: bool = False, other_than: str = "") -> str | None:
    """Return the engine to ask what a formula should give: one that uses no formula.

    Unless a list is needed, one that only counts is preferred, as it counts all positions too.
    """
    if not lists and (counter := worthwhile_counter(problem)) not in (None, other_than):
        return counter
    able = [
        name
        for name, entry in ENGINES.items()
        if entry.lists and not entry.uses_formula and name != other_than
    ]
    if problem.period.area <= 6 and problem.period.rows <= 3:  # no time to load a compiled one
        able = sorted(able, key=lambda name: ENGINES[name].throughput)
        return next((name for name in able if can_take(name, problem)), None)
    return _quickest([n for n in able if ENGINES[n].throughput >= _LEAST_THROUGHPUT], problem)


def quick_independent_engine(problem: Problem, other_than: str) -> str | None:
    """Return an engine with no formula that would take only seconds, one that lists if possible."""
    if lister := independent_engine(problem, lists=True, other_than=other_than):
        seconds = core_seconds(lister, problem)
        if ENGINES[lister].left_to_filter(problem):  # it tests every ground of the period
            seconds = log10_grounds(problem.unconstrained) - log10(_FILTER_THROUGHPUT)
        if seconds <= _QUICK_CHECK:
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
                f"the engine {named} counts grounds without listing them, so it solves no cube"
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
