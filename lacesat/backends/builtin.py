"""The solvers that run in our own process, and what each can do."""

import importlib.util
import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from lacesat.backends.external import External
from lacesat.errors import InputError, unknown

DEFAULT_SOLVER = "minisatgh"
CLASP = "clasp"
"""The one that is not python-sat's."""
WITH_PROPAGATORS = "cadical195"

_NOT_INCREMENTAL = {"kissat404"}
_NATIVE_CARDINALITY = {"minicard", "gluecard3", "gluecard4"}
# glucose42 has the mode too, but dies in it with a segmentation fault on 4x4.
_WARM_START = {
    "ergo", "gluecard3", "gluecard4", "glucose3", "glucose4", "maplecm", "maplesat",
    "minicard", "minisat22", "minisatep", "minisatgh",
}  # fmt: skip
_NO_STATISTICS = {"cryptosat"}
_PACKAGES = {"cryptosat": "pycryptosat", CLASP: "clingo"}


def _aliases() -> dict[str, tuple[str, ...]]:
    from pysat.solvers import SolverNames

    named = {name: also for name, also in vars(SolverNames).items() if not name.startswith("_")}
    theirs = {name: also for name, also in named.items() if isinstance(also, tuple)}
    return theirs | {CLASP: (CLASP,)}


def _clingo_lack() -> str | None:
    """We call its private C interface, which changes between releases."""
    try:
        version = importlib.import_module("clingo").__version__
    except (ImportError, AttributeError, OSError) as error:
        return f"a package clingo that loads ({error})"
    numbers = tuple(map(int, re.findall("[0-9]+", version)[:2]))
    return None if (5, 8) <= numbers < (6,) else f"clingo 5.8 or a later 5.x, not {version}"


def _lack(name: str) -> str | None:
    """Some need another package, and some are not in every build of python-sat."""
    import pysat.solvers

    if name in _PACKAGES and importlib.util.find_spec(_PACKAGES[name]) is None:
        return f"the package {_PACKAGES[name]}"
    if name in _PACKAGES:
        return _clingo_lack() if name == CLASP else None
    return (
        None if getattr(pysat.solvers, f"{name}_present", True) else "another build of python-sat"
    )


def solvers() -> list[str]:
    """The names of the solvers that are installed and can enumerate."""
    return [name for name in _aliases() if name not in _NOT_INCREMENTAL and not _lack(name)]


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
    if needs := _lack(name):
        raise InputError(f"the solver {name} is not installed: it needs {needs}")
    return name


def has_native_cardinality(name: str) -> bool:
    return name in _NATIVE_CARDINALITY


def has_warm_start(name: str) -> bool:
    return name in _WARM_START


def statistics(name: str, solver: Any) -> dict[str, int]:
    return {} if name in _NO_STATISTICS else dict(solver.accum_stats())


@contextmanager
def new_solver(name: str | External, **options: bool) -> Iterator[Any]:
    """A fresh solver: the back end itself, as the wrapper costs a call for each call."""
    if not isinstance(name, str):
        with closing(name.start()) as solver:
            yield solver
        return
    import pysolvers
    from pysat.solvers import Solver

    wrapper = Solver(name=_aliases()[name][-1], **options)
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
