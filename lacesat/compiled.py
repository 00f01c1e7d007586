"""Compiling a kernel with Numba.

Kernels allocate nothing, so reference counting is switched off: it would cost more than their work.
Numba's cache notices changes to a function's own file only, so a kernel calls none from another.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit, typeof

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "_nrt": False, "no_cfunc_wrapper": True}


def compiled(function: Function) -> Function:
    """The function as machine code, which is cached on disk if any folder can take it."""
    try:
        return cast(Function, njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(Function, njit(**_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A part of a kernel, which only other kernels can call."""
    return cast(Function, njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function))


def specialised(function: Function, *arguments: object) -> Function:
    """A kernel for arguments of exactly these types, which spares each call finding them out."""
    return cast(Function, cast(Any, function).compile(tuple(map(typeof, arguments))))
