"""Compiling a kernel with Numba, and keeping its machine code on disk.

Kernels allocate nothing, so reference counting is switched off: it would cost more than their work.
"""

import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.serialize import dumps

from lacesat.errors import LacesatError
from lacesat.support.files import write_atomically

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "_nrt": False, "no_cfunc_wrapper": True}


@cache
def _source_hash() -> str:
    """Of every module, since a kernel freezes whatever constants it names, wherever they stand."""
    package = Path(__file__).parent.parent
    found = sha256(f"{numba.__version__} {np.__version__}".encode())
    for path in sorted(package.rglob("*.py")):
        found.update(f"{path.relative_to(package)} ".encode() + sha256(path.read_bytes()).digest())
    return found.hexdigest()[:16]


class _Shelf:
    """Takes the place of Numba's files, which notice changes to the kernel's own module only.

    A file is named by the source that it was compiled from, and begins with its own checksum. So
    one that is stale is never opened, and one that is torn is compiled again.
    """

    def __init__(self, folder: str, name: str) -> None:
        self._folder, self._stem = Path(folder), f"{name}.{_source_hash()}"
        self._kernel = name.partition("-")[0]  # without its line number

    def _path(self, key: object) -> Path:
        return self._folder / f"{self._stem}.{sha256(repr(key).encode()).hexdigest()[:16]}.nbc"

    def load(self, key: object) -> object:
        with suppress(OSError):
            content = self._path(key).read_bytes()
            if content[:32] == sha256(content[32:]).digest():
                stored_key, code = pickle.loads(content[32:])
                return code if stored_key == key else None
        return None

    def save(self, key: object, code: object) -> None:
        with suppress(OSError, LacesatError):  # a full disk costs only time
            for path in self._folder.glob(f"{self._kernel}-*.nb?"):
                if _source_hash() not in path.name:
                    path.unlink(missing_ok=True)
            content = dumps((key, code))
            write_atomically(self._path(key), sha256(content).digest() + content)


def compiled(function: Function) -> Function:
    """The function as machine code, which is cached on disk if any folder can take it."""
    with suppress(RuntimeError, AttributeError):  # no folder, or a Numba that caches otherwise
        kernel = numba.njit(cache=True, **_OPTIONS)(function)
        store = kernel._cache
        if hasattr(store, "_cache_file"):
            store._cache_file = _Shelf(store.cache_path, store._impl.filename_base)
            return cast(Function, kernel)
    return cast(Function, numba.njit(**_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """A part of a kernel, which only other kernels can call."""
    options = {"forceinline": True, "no_cpython_wrapper": True, **_OPTIONS}
    return cast(Function, numba.njit(**options)(function))


def specialised(function: Function, *arguments: object) -> Function:
    """A kernel for arguments of exactly these types, which spares each call finding them out."""
    return cast(Function, cast(Any, function).compile(tuple(map(numba.typeof, arguments))))
