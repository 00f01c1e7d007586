"""The solvers of python-sat, and what each can do."""

import importlib.util
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from lacesat.errors import InputError, unknown

DEFAULT_SOLVER = "minisatgh"

_NOT_INCREMENTAL = {"kissat404"}
_NATIVE_CARDINALITY = {"minicard", "gluecard3", "gluecard4"}
# glucose42 has the mode too, but dies in it with a segmentation fault on 4x4.
_WARM_START = {
    "ergo", "gluecard3", "gluecard4", "glucose3", "glucose4", "maplecm", "maplesat",
    "minicard", "minisat22", "minisatep", "minisatgh",
}  # fmt: skip
_NO_STATISTICS = {"cryptosat"}


def _aliases() -> dict[str, tuple[str, ...]]:
    from pysat.solvers import SolverNames

    return {name: also for name, also in vars(SolverNames).items() if isinstance(also, tuple)}


def _is_present(name: str) -> bool:
    """Two of the solvers are not in every build of python-sat."""
    import pysat.solvers

    if name == "cryptosat":
        return importlib.util.find_spec("pycryptosat") is not None
    return bool(getattr(pysat.solvers, f"{name}_present", True))


def solvers() -> list[str]:
    """The names of the incremental solvers that are installed."""
    return [name for name in _aliases() if name not in _NOT_INCREMENTAL and _is_present(name)]


def solver_name(text: str | None) -> str:
    """The name of a usable solver, given any of python-sat's names for it."""
    wanted = DEFAULT_SOLVER if text is None else text.lower()
    name = next((n for n, also in _aliases().items() if wanted == n or wanted in also), None)
    if name is None:
        raise unknown("solver", text, solvers())
    if name in _NOT_INCREMENTAL:
        raise InputError(
            f"the solver {name} is not incremental, so it cannot enumerate; "
            f"the choices are {', '.join(solvers())}"
        )
    if not _is_present(name):
        needs = "the package pycryptosat" if name == "cryptosat" else "another build of python-sat"
        raise InputError(f"the solver {name} is not installed: it needs {needs}")
    return name


def has_native_cardinality(name: str) -> bool:
    return name in _NATIVE_CARDINALITY


def has_warm_start(name: str) -> bool:
    return name in _WARM_START


def statistics(name: str, solver: Any) -> dict[str, int]:
    return {} if name in _NO_STATISTICS else dict(solver.accum_stats())


@contextmanager
def new_solver(name: str) -> Iterator[Any]:
    """A fresh solver: the back end itself, as the wrapper costs a call for each call."""
    import pysolvers
    from pysat.solvers import Solver

    wrapper = Solver(name=_aliases()[name][-1])
    try:
        yield wrapper.solver
    except pysolvers.error as error:
        if "interrupt" not in str(error):
            raise
        # python-sat answers Ctrl-C by jumping out of the solver, which is then unsafe to free.
        vars(wrapper.solver).update(dict.fromkeys(vars(wrapper.solver)))
        raise KeyboardInterrupt from None
    finally:
        wrapper.delete()
