"""A hash of all that goes into a Numba kernel's machine code, under which that code is cached.

Numba freezes into a kernel every global that it names: constants, tables and other kernels, from
whichever module. So the hash covers all of those, and nothing else. A value of an unforeseen type
brings in the whole package's source, which is always safe.
"""

import sys
from collections.abc import Iterator
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from llvmlite import ir

from lacesat.support.fingerprint import CodeWalker

_LIBRARIES = ("builtins", "math", "typing", "numpy", "numba", "llvmlite")
"""The packages whose functions and classes are fixed by the versions in the hash."""


class _KernelWalker(CodeWalker):
    def is_library(self, module: str) -> bool:
        return module.partition(".")[0] in _LIBRARIES

    def other_facts(self, value: Any, names: tuple[str, ...]) -> Iterator[object]:
        if isinstance(value, numba.types.Type | ir.Type):
            yield type(value).__name__, str(value) if isinstance(value, ir.Type) else repr(value)
        elif hasattr(value, "py_func"):  # another kernel
            yield sorted(value.targetoptions.items())
            yield from self.facts(value.py_func, names)
        elif hasattr(value, "_defn"):  # a Numba intrinsic
            yield from self.facts(value._defn, names)
        elif isinstance(value, type) and hasattr(value, "_fields"):  # a class of named tuples
            yield value.__module__, value.__qualname__, value._fields
        else:
            yield source_hash()


def kernel_key(function: Any, argument_types: tuple[Any, ...] = ()) -> str:
    """Return a hash that changes whenever compiling `function` for these types would."""
    compiler = [sys.version, np.__version__, numba.__version__, llvmlite.__version__]
    settings = [numba.config.OPT, numba.config.BOUNDSCHECK]
    code = _KernelWalker().facts(function, ())
    facts = [*compiler, *settings, *_field_names(argument_types), *code]
    return sha256(repr(facts).encode()).hexdigest()[:16]


def _field_names(types: tuple[Any, ...]) -> Iterator[object]:
    """Yield the fields of each named tuple, since a kernel finds them by their positions."""
    for kind in types:
        yield getattr(kind, "fields", None)
        if isinstance(kind, numba.types.BaseTuple):
            yield from _field_names(tuple(kind))


@cache
def source_hash() -> str:
    """Return a hash of every module of the package."""
    package, found = Path(__file__).parent.parent, sha256()
    for path in sorted(package.rglob("*.py")):
        found.update(f"{path.relative_to(package)} ".encode() + sha256(path.read_bytes()).digest())
    return found.hexdigest()
