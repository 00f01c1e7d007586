"""Large read-only arrays that a machine builds once, and that its processes share by a memory map.

Each is a file in the user's cache folder. The file's name has a hash of all that the array depends
on, and its content begins with its own checksum. So a stale file is never opened, and a damaged one
is built again. Only the latest array of each name is kept.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

import numpy as np
from filelock import FileLock
from platformdirs import user_cache_path

from lacesat.errors import RunError
from lacesat.support.files import write_atomically
from lacesat.support.kernel_key import source_hash

_CHECKSUM_BYTES = sha256().digest_size


def _mapped(path: Path, kind: type) -> np.ndarray | None:
    """Map the array in a file, or return None if the file is missing or damaged."""
    with suppress(FileNotFoundError, ValueError):  # the latter for an empty file
        content = np.asarray(np.memmap(path, mode="r"))
        checksum, data = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        if checksum.tobytes() == sha256(data.data).digest():
            return data.view(kind)
    return None


def _shared(
    path: Path, name: str, build: Callable[[], np.ndarray], kind: type
) -> np.ndarray | None:
    """Map the array at `path`. The first process to get here writes it, while the others wait."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(path.with_name(f"{name}.lock")):
        array = _mapped(path, kind)
        if array is not None:
            return array
        for stale in path.parent.glob(f"{name}.*.array"):
            stale.unlink()
        content = build().tobytes()
        write_atomically(path, sha256(content).digest() + content)
        return _mapped(path, kind)


def shared_array(
    name: str, inputs: Iterable[np.ndarray], build: Callable[[], np.ndarray], kind: type
) -> np.ndarray:
    """Return the flat array of this `kind` of number that `build` makes, built once a machine.

    The array must depend on nothing but `inputs` and lacesat's source. If the cache folder cannot
    take it, each process builds its own.
    """
    key = sha256(source_hash().encode())
    for each in inputs:
        key.update(repr((each.shape, each.dtype)).encode() + each.tobytes())
    path = user_cache_path("lacesat", appauthor=False) / f"{name}.{key.hexdigest()[:32]}.array"
    array = None
    with suppress(OSError, RunError, NotImplementedError):  # the last, for a disk with no locks
        array = _shared(path, name, build, kind)
    return build() if array is None else array
