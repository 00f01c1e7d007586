"""Compiling a kernel with Numba, and keeping its machine code on disk.

Kernels allocate nothing, so reference counting is switched off: it would cost more than their work.
"""

import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from lacesat.errors import InputError
from lacesat.support.files import write_atomically
from lacesat.support.kernel_key import kernel_key

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "_nrt": False, "no_cfunc_wrapper": True}


class _CacheFiles:
    """The files that hold one kernel's machine code, in place of Numba's own.

    Numba's notice a change to the kernel's own module only. Ours are named by a hash of all
    that the kernel depends on, and begin with their own checksum. So a stale file is never opened,
    and a damaged one is compiled again.
    """

    def __init__(self, folder: str, function: Callable[..., Any]) -> None:
        self._folder, self._function = Path(folder), function
        self._kernel = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"

    def _stem_and_path(self, key: Any) -> tuple[str, Path]:
        """Return what the files of all the kernel's editions for this key share, and today's file.

        Numba's key is the argument types, the processor, and a hash of the bytecode.
        """
        argument_types, processor, *_ = key
        target = repr((argument_types, processor, sys.implementation.cache_tag))
        stem = f"{self._kernel}-{sha256(target.encode()).hexdigest()[:16]}"
        return stem, self._folder / f"{stem}.{kernel_key(self._function, argument_types)}.nbc"

    def load(self, key: Any) -> object:
        with suppress(OSError):
            content = self._stem_and_path(key)[1].read_bytes()
            if content[:32] == sha256(content[32:]).digest():
                stored_key, code = pickle.loads(content[32:])
                return code if stored_key == key else None
        return None

    def save(self, key: Any, code: object) -> None:
        from numba.core.serialize import dumps

        stem, path = self._stem_and_path(key)
        for stale in self._folder.glob(f"{stem}.*.nbc"):
            stale.unlink(missing_ok=True)
        content = dumps((key, code))
        write_atomically(path, sha256(content).digest() + content)


def _harmless(operation: Callable[..., Any]) -> Callable[..., Any]:
    """Make a failure to load or save machine code cost only the time to compile it.

    The cause may be a full disk, or a Numba whose private cache works in a new way.
    """

    def attempt(*arguments: Any) -> Any:
        with suppress(Exception):
            return operation(*arguments)
        return None

    return attempt


def _jit(function: Function, **options: bool) -> Any:
    if numba.config.DISABLE_JIT:
        # Kernels count on machine integers that wrap round. Run as Python, they count wrongly.
        raise InputError(
            "NUMBA_DISABLE_JIT is set, but this job runs compiled code, which gives wrong results "
            "as plain Python; unset it"
        )
    return numba.njit(**options, **_OPTIONS)(function)


def compiled(function: Function) -> Function:
    """Turn a function into a kernel, whose machine code is cached if any folder can take it."""
    with suppress(RuntimeError, AttributeError):  # no folder, or a Numba that caches otherwise
        kernel = _jit(function, cache=True)
        cache = kernel._cache
        if hasattr(cache, "_cache_file"):
            cache._cache_file = _CacheFiles(cache.cache_path, function)
            cache.load_overload = _harmless(cache.load_overload)
            cache.save_overload = _harmless(cache.save_overload)
            return cast(Function, kernel)
    return cast(Function, _jit(function))


def inlined(function: Function) -> Function:
    """Turn a function into a part of a kernel, which only other kernels can call."""
    return cast(Function, _jit(function, forceinline=True, no_cpython_wrapper=True))


def specialised(function: Function, *arguments: object) -> Function:
    """Return a kernel for arguments of exactly these types, so that no call need look them up."""
    return cast(Function, cast(Any, function).compile(tuple(map(numba.typeof, arguments))))
