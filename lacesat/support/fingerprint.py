"""A hash of all that goes into a Numba kernel's machine code, under which that code is cached.

Numba freezes into a kernel every global that it names: constants, tables and other kernels, from
whichever module. So the hash covers the kernel's bytecode and, in turn, the value of each global
that the bytecode names. Comments, docstrings and line numbers are left out, and so is any code
that the kernel does not reach. A value of an unforeseen type brings in the whole package's source,
which is always safe.
"""

import sys
from collections.abc import Iterator
from functools import cache
from hashlib import sha256
from pathlib import Path
from types import BuiltinFunctionType, CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np
from llvmlite import ir

_PLAIN = (type(None), type(...), int, float, complex, str, bytes, range, np.generic, np.dtype)
"""The types whose `repr` says everything about a value."""
_LIBRARIES = ("builtins", "math", "typing", "numpy", "numba", "llvmlite")
"""The packages whose functions and classes are fixed by the versions in the hash."""


def fingerprint(function: Any, argument_types: tuple[Any, ...] = ()) -> str:
    """Return a hash that changes whenever compiling `function` for these types would."""
    compiler = [sys.version, np.__version__, numba.__version__, llvmlite.__version__]
    settings = [numba.config.OPT, numba.config.BOUNDSCHECK]
    facts = [*compiler, *settings, *_field_names(argument_types), *_facts(function, (), set())]
    return sha256(repr(facts).encode()).hexdigest()[:16]


def _field_names(types: tuple[Any, ...]) -> Iterator[object]:
    """Yield the fields of each named tuple, since a kernel finds them by their positions."""
    for kind in types:
        yield getattr(kind, "fields", None)
        if isinstance(kind, numba.types.BaseTuple):
            yield from _field_names(tuple(kind))


def _facts(value: Any, names: tuple[str, ...], seen: set[object]) -> Iterator[object]:
    """Yield what identifies a value. Of a module, only the attributes in `names` count."""
    if isinstance(value, (*_PLAIN, numba.types.Type, ir.Type)):
        yield type(value).__name__, str(value) if isinstance(value, ir.Type) else repr(value)
    elif isinstance(value, np.ndarray):
        yield str(value.dtype), value.shape, value.strides, sha256(value.tobytes()).hexdigest()
    elif isinstance(value, tuple | frozenset):
        yield type(value).__name__, len(value), getattr(value, "_fields", None)
        for item in value if isinstance(value, tuple) else sorted(value, key=repr):
            yield from _facts(item, names, seen)
    elif isinstance(value, ModuleType):
        yield value.__name__
        if not _is_from_a_library(value.__name__) and (value, names) not in seen:
            seen.add((value, names))
            yield from _named_facts(vars(value), names, seen)
    elif hasattr(value, "py_func"):  # another kernel
        yield sorted(value.targetoptions.items())
        yield from _facts(value.py_func, names, seen)
    elif hasattr(value, "_defn"):  # a Numba intrinsic
        yield from _facts(value._defn, names, seen)
    elif isinstance(value, np.ufunc):
        yield value.__name__
    elif isinstance(value, type | FunctionType | BuiltinFunctionType) and _is_from_a_library(
        value.__module__
    ):
        yield value.__module__, value.__qualname__
    elif isinstance(value, FunctionType):
        yield from _function_facts(value, seen)
    elif isinstance(value, type) and hasattr(value, "_fields"):  # a class of named tuples
        yield value.__module__, value.__qualname__, value._fields
    else:
        yield source_hash()


def _is_from_a_library(module: str | None) -> bool:
    return str(module).partition(".")[0] in _LIBRARIES


def _named_facts(
    namespace: dict[str, Any], names: tuple[str, ...], seen: set[object]
) -> Iterator[object]:
    for name in names:
        if name in namespace:
            yield name
            yield from _facts(namespace[name], names, seen)


def _function_facts(function: FunctionType, seen: set[object]) -> Iterator[object]:
    yield function.__module__, function.__qualname__
    if function in seen:
        return
    seen.add(function)
    names: tuple[str, ...] = ()
    for code in _with_nested(function.__code__):
        constants = [c for c in code.co_consts if not isinstance(c, CodeType)]
        if code is function.__code__ and function.__doc__ and constants[:1] == [function.__doc__]:
            constants[0] = "a docstring"
        yield code.co_code, code.co_names, code.co_varnames, code.co_argcount
        yield from _facts(tuple(constants), (), seen)
        names += code.co_names
    cells = tuple(cell.cell_contents for cell in function.__closure__ or ())
    yield from _facts((function.__defaults__, cells), names, seen)
    yield from _named_facts(function.__globals__, names, seen)


def _with_nested(code: CodeType) -> Iterator[CodeType]:
    """Yield a function's code, and that of the functions and comprehensions inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_nested(constant)


@cache
def source_hash() -> str:
    """Return a hash of every module of the package."""
    package, found = Path(__file__).parent.parent, sha256()
    for path in sorted(package.rglob("*.py")):
        found.update(f"{path.relative_to(package)} ".encode() + sha256(path.read_bytes()).digest())
    return found.hexdigest()
