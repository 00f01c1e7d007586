"""Compiling a kernel with Numba.

Kernels allocate nothing, so reference counting is switched off: it would cost more than their work.
Numba's cache notices changes to a function's own file only, so a kernel calls none from another.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function, inline: bool = False) -> Function:
    """The function as machine code, which is cached on disk if any folder can take it."""
    options = {"nogil": True, "_nrt": False, "forceinline": inline}
    try:
        return cast(Function, njit(cache=True, **options)(function))
    except RuntimeError:
        return cast(Function, njit(**options)(function))


def inlined(function: Function) -> Function:
    """As `compiled`, for a function that other kernels call in their inner loops."""
    return compiled(function, inline=True)
