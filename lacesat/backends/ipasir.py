"""Loading a library with IPASIR, the incremental interface of the SAT competitions."""

import ctypes
import os
from functools import cache
from pathlib import Path
from typing import Any

from lacesat.errors import InputError

SATISFIABLE, UNSATISFIABLE = 10, 20

_SOLVER, _LITERAL = ctypes.c_void_p, ctypes.c_int32
_FUNCTIONS: dict[str, tuple[Any, ...]] = {
    "init": (_SOLVER,),
    "release": (None, _SOLVER),
    "add": (None, _SOLVER, _LITERAL),
    "assume": (None, _SOLVER, _LITERAL),
    "solve": (ctypes.c_int, _SOLVER),
    "val": (_LITERAL, _SOLVER, _LITERAL),
}
"""The ones that we call, each with its result and its arguments."""


@cache
def functions_of(path: Path, name: str) -> dict[str, Any]:
    os.environ.setdefault("CADICAL_QUIET", "1")  # or it remarks on the last clause of each cube
    try:
        library = ctypes.CDLL(str(path))
    except OSError as error:
        cause = str(error).removeprefix(f"{path}: ")
        if path.suffix in (".a", ".lib"):
            cause = "it is a static one; link it with `c++ -shared -Wl,--whole-archive`"
        raise InputError(f"{name} is no shared library that can be loaded here: {cause}") from None
    if missing := [f"ipasir_{end}" for end in _FUNCTIONS if not hasattr(library, f"ipasir_{end}")]:
        raise InputError(f"{name} is no IPASIR library: it lacks {', '.join(missing)}")
    found = {end: getattr(library, f"ipasir_{end}") for end in _FUNCTIONS}
    for end, (result, *arguments) in _FUNCTIONS.items():
        found[end].restype, found[end].argtypes = result, arguments
    return found
