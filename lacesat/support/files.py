"""Whole files: reading one of a limited size, and writing one atomically by a rename."""

import os
import stat
from contextlib import suppress
from pathlib import Path

from lacesat.errors import InputError, RunError

TEMPORARY = ".*.tmp"
"""A glob for the temporary file that a killed writer leaves. pandas and DuckDB skip such names."""
MAX_BYTES = 50_000_000
"""The limit on a manifest or a record, which is read whole."""


class NoSuchPlace(InputError, RunError):
    """An output path is a folder, or its folder does not exist.

    That is bad input, and also a RunError, as any failed write is.
    """


def require_place(path: Path | str) -> None:
    """Raise NoSuchPlace if `path` is a folder or lies in none. Call this before long work."""
    if os.path.isdir(path):
        raise NoSuchPlace(f"cannot write {path}: it is a folder")
    if not os.path.isdir(folder := Path(path).parent):
        raise NoSuchPlace(f"cannot write {path}: there is no folder {folder}")


def _copy_permissions(old: Path, new: Path) -> None:
    """Give the file `new` the mode and the owner of `old`, as far as that is possible."""
    with suppress(OSError):  # there is no old file, or the file system keeps no permissions
        access = old.stat()
        new.chmod(stat.S_IMODE(access.st_mode))
        if hasattr(os, "chown"):
            os.chown(new, access.st_uid, access.st_gid)


def write_atomically(path: Path | str, content: bytes | str, *, sync: bool = False) -> None:
    """Write a file so that readers see either all of the old content or all of the new.

    With `sync`, that holds after a power cut too. Text is written as UTF-8.
    """
    require_place(path := Path(path))
    data = content.encode() if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
            path.write_bytes(data)
            return
        target = path.resolve() if path.is_symlink() else path
        temporary = target.with_name(f".{target.name[:100]}.{os.getpid()}.tmp")
        try:
            with temporary.open("wb") as file:
                _copy_permissions(target, temporary)
                file.write(data)
                if sync:
                    file.flush()
                    os.fsync(file.fileno())
            temporary.replace(target)
        except BaseException:
            temporary.unlink(missing_ok=True)
            raise
    except OSError as error:
        raise RunError(f"cannot write {path}: {error.strerror}") from None


def content_of(file: Path, most: int | None = None) -> bytes:
    """Return the bytes of a file, or raise InputError if it has more than `most` bytes."""
    most = MAX_BYTES if most is None else most
    if file.stat().st_size > most:
        raise InputError(f"{file} is past the limit of {most:,} bytes")
    return file.read_bytes()
