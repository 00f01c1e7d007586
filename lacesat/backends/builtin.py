"""The built-in SAT solvers, python-sat's and clasp: their names, features and start-up."""

import importlib.util
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import cache, partial
from typing import Any, NamedTuple

from lacesat.backends.external import External
from lacesat.backends.interrupts import keep_signals_with_python
from lacesat.backends.one_shot import OneShotClasp, OneShotPysat
from lacesat.errors import InputError, unknown

DEFAULT_SOLVER = "minisatgh"
CLASP = "clasp"
"""The only built-in solver that does not come with python-sat."""
WITH_PROPAGATORS = "cadical195"
"""The solver that runs the recipes which have external propagators."""

_NOT_INCREMENTAL = {"kissat404"}
_NATIVE_CARDINALITY = {"minicard", "gluecard3", "gluecard4"}
# glucose42 has warm starts too, but with them it dies of a segmentation fault on 4x4.
_WARM_START = {
    "ergo", "gluecard3", "gluecard4", "glucose3", "glucose4", "maplecm", "maplesat",
    "minicard", "minisat22", "minisatep", "minisatgh",
}  # fmt: skip
_C_PREFIXES = {"gluecard4": "gluecard41", "glucose4": "glucose41", "glucose42": "glucose421"}
_NO_STATISTICS = {"cryptosat"}
_PACKAGES = {"cryptosat": "pycryptosat", CLASP: "clingo"}

keep_signals_with_python()


@cache
def _aliases() -> dict[str, tuple[str, ...]]:
    """Map each solver's name to all the names that python-sat accepts for it."""
    from pysat.solvers import SolverNames

    from_pysat = {
        name: aliases
        for name, aliases in vars(SolverNames).items()
        if isinstance(aliases, tuple) and not name.startswith("_")
    }
    return from_pysat | {CLASP: (CLASP,)}


def _missing_clingo() -> str | None:
    """Return the clingo that must be installed, in words, or None if this one will do.

    The version matters because we call its private C interface, which changes between releases.
    """
    try:
        version = importlib.import_module("clingo").__version__
    except (ImportError, AttributeError, OSError) as error:
        return f"a package clingo that loads ({error})"
    numbers = tuple(map(int, re.findall("[0-9]+", version)[:2]))
    return None if (5, 8) <= numbers < (6,) else f"clingo 5.8 or a later 5.x, not {version}"


def _missing_requirement(name: str) -> str | None:
    """Return what must be installed for a solver to run, in words, or None if nothing.

    Some solvers need another package, and some are not in every build of python-sat.
    """
    import pysat.solvers

    if name in _PACKAGES and importlib.util.find_spec(_PACKAGES[name]) is None:
        return f"the package {_PACKAGES[name]}"
    if name == CLASP:
        return _missing_clingo()
    is_built = name in _PACKAGES or getattr(pysat.solvers, f"{name}_present", True)
    return None if is_built else "another build of python-sat"


def solvers() -> list[str]:
    """Return the names of the SAT solvers that are installed and can enumerate."""
    return [
        name
        for name in _aliases()
        if name not in _NOT_INCREMENTAL and not _missing_requirement(name)
    ]


def solver_name(text: str | None, must_enumerate: bool = True) -> str:
    """Return a solver's usual name, given any of its aliases, or the default's for None.

    Raise InputError if the solver is unknown or not installed, or if it `must_enumerate` and is
    not incremental.
    """
    wanted = DEFAULT_SOLVER if text is None else text.lower()
    name = next((n for n, aliases in _aliases().items() if wanted == n or wanted in aliases), None)
    if name is None:
        raise unknown("solver", text, [*solvers(), *([] if must_enumerate else _NOT_INCREMENTAL)])
    if must_enumerate and name in _NOT_INCREMENTAL:
        raise InputError(
            f"the solver {name} is not incremental, so it cannot enumerate; "
            f"the choices are {', '.join(solvers())}"
        )
    if needs := _missing_requirement(name):
        raise InputError(f"the solver {name} is not installed: it needs {needs}")
    return name


def has_native_cardinality(name: str) -> bool:
    """Return whether a solver takes at-most-k constraints as they are, through `add_atmost`."""
    return name in _NATIVE_CARDINALITY


def has_warm_start(name: str) -> bool:
    """Return whether a solver can go on from its last model instead of restarting at each call."""
    return name in _WARM_START


def statistics(name: str, solver: Any) -> dict[str, int]:
    """Return a running solver's counters, such as its conflicts, or {} if it keeps none."""
    return {} if name in _NO_STATISTICS else dict(solver.accum_stats())


@contextmanager
def new_solver(name: str | External, **options: bool) -> Iterator[Any]:
    """Start a built-in solver or an external one, and free it when the block ends.

    For python-sat this gives the solver's own object, not the wrapper `Solver`, which would add a
    Python call to every call. A list is made by clasp in another way: see clasp.py.
    """
    if not isinstance(name, str):
        with closing(name.start()) as solver:
            yield solver
        return
    if name == CLASP or name in _NOT_INCREMENTAL:
        yield OneShotClasp(name) if name == CLASP else OneShotPysat(name)
        return
    from pysat.solvers import Solver

    with Solver(name=_aliases()[name][-1], **options) as wrapper:
        yield wrapper.solver


class Calls(NamedTuple):
    """The three calls that an enumeration makes for every model."""

    solve: Callable[[], bool]
    get_model: Callable[[], list[int]]
    add_clause: Callable[[Iterable[int]], object]


def methods(solver: Any) -> Calls:
    """Return a solver's ordinary methods as `Calls`."""
    add = solver.add_clause
    return Calls(solver.solve, solver.get_model, lambda clause: add(list(clause)))


def _c_functions(name: str, solver: Any) -> Calls:
    import pysolvers

    prefix = _C_PREFIXES.get(name, name)
    (pointer,) = (value for value in vars(solver).values() if type(value).__name__ == "PyCapsule")
    solve, model, add = (
        getattr(pysolvers, f"{prefix}_{end}") for end in ("solve", "model", "add_cl")
    )
    # The 0 says that no signal handler is to be set: see interrupts.py.
    return Calls(partial(solve, pointer, (), 0), partial(model, pointer), partial(add, pointer))


@cache
def _has_c_functions(name: str) -> bool:
    """Try a solver's C functions on a small formula, as they are private to python-sat."""
    with suppress(AttributeError, TypeError, ValueError), new_solver(name) as solver:
        solve, get_model, add_clause = _c_functions(name, solver)
        add_clause((-1,))
        add_clause({1, 2})
        first = solve() and get_model()
        add_clause([-2])
        return first == [-1, 2] and solve() is False
    return False


def calls(name: str, solver: Any) -> Calls:
    """Return the quickest way to call a running solver: its C functions, or else its methods.

    `name` is empty for an external solver.
    """
    return _c_functions(name, solver) if name and _has_c_functions(name) else methods(solver)
