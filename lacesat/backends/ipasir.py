"""Loading a shared library that implements IPASIR, the SAT competitions' incremental interface."""

import ctypes
import os
from functools import cache
from pathlib import Path
from typing import Any

from lacesat.errors import InputError

SATISFIABLE, UNSATISFIABLE = 10, 20
"""What `ipasir_solve` returns."""

_SOLVER, _LITERAL = ctypes.c_void_p, ctypes.c_int32
_FUNCTIONS: dict[str, tuple[Any, ...]] = {
    "init": (_SOLVER,),
    "release": (None, _SOLVER),
    "add": (None, _SOLVER, _LITERAL),
    "assume": (None, _SOLVER, _LITERAL),
    "solve": (ctypes.c_int, _SOLVER),
    "val": (_LITERAL, _SOLVER, _LITERAL),
}
"""The functions that we call, without `ipasir_`: the result's type, then the arguments' types."""


@cache
def functions_of(path: Path, name: str) -> dict[str, Any]:
    """Load the library at `path`, and return its IPASIR functions by short name, such as "add".

    `name` is what error messages call the library.
    """
    # Otherwise CaDiCaL prints a remark on the last clause of each cube.
    os.environ.setdefault("CADICAL_QUIET", "1")
    try:
        library = ctypes.CDLL(str(path))
    except OSError as error:
        cause = str(error).removeprefix(f"{path}: ")
        if path.suffix in (".a", ".lib"):
            cause = "it is a static library; link it with `c++ -shared -Wl,--whole-archive`"
        raise InputError(f"{name} cannot be loaded as a shared library: {cause}") from None
    missing = [f"ipasir_{short}" for short in _FUNCTIONS if not hasattr(library, f"ipasir_{short}")]
    if missing:
        raise InputError(f"{name} is not an IPASIR library: it lacks {', '.join(missing)}")
    found = {short: getattr(library, f"ipasir_{short}") for short in _FUNCTIONS}
    for short, (result, *arguments) in _FUNCTIONS.items():
        found[short].restype, found[short].argtypes = result, arguments
    return found
