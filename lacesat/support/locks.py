"""A lock file that lets only one process at a time write in a folder."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from lacesat.errors import InputError, RunError
from lacesat.support.files import TEMPORARY

LOCK = ".lock"


def is_vacant(path: Path) -> bool:
    """Return whether `path` is absent, or a folder with only a lock or temporary files."""
    return not path.exists() or (
        path.is_dir() and all(p.name == LOCK or p.match(TEMPORARY) for p in path.iterdir())
    )


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Create a folder if need be, and hold its lock for the block.

    Raise InputError if another process holds it. The operating system frees the lock when its
    holder dies, so it is never stale.
    """
    lock = FileLock(path / LOCK, thread_local=False)
    try:
        path.mkdir(parents=True, exist_ok=True)
        lock.acquire(timeout=0.2)  # `lacesat status` takes the lock for an instant
    except Timeout:
        raise InputError(f"another process is writing {path}") from None
    except OSError as error:
        raise RunError(f"cannot write in {path}: {error.strerror}") from None
    try:
        yield
    finally:
        lock.release()
