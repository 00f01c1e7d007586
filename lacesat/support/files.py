"""Writing a file whole or not at all."""

import os
import stat
from contextlib import suppress
from pathlib import Path

from lacesat.errors import InputError, RunError

TEMPORARY = ".*.tmp"
"""Matches what a killed writer leaves behind. pandas and DuckDB pass over such names."""


class NoSuchPlace(InputError, RunError):
    """The name of a file to write is at fault. It is also a RunError, as any failed write is."""


def require_place(path: Path | str) -> None:
    """Refuse a name under which no file can be written, before any work is done for it."""
    if os.path.isdir(path):
        raise NoSuchPlace(f"cannot write {path}: it is a folder")
    if not os.path.isdir(folder := Path(path).parent):
        raise NoSuchPlace(f"cannot write {path}: there is no folder {folder}")


def _take_over_access(old: Path, new: Path) -> None:
    with suppress(OSError):  # there is no old file, or the file system keeps no permissions
        access = old.stat()
        new.chmod(stat.S_IMODE(access.st_mode))
        if hasattr(os, "chown"):
            os.chown(new, access.st_uid, access.st_gid)


def write_atomically(path: Path | str, content: bytes | str, *, sync: bool = False) -> None:
    """Readers see the old file or the new one. With `sync`, that holds after a power cut too."""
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
                _take_over_access(target, temporary)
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
