"""Writing a file whole or not at all."""

import os
from pathlib import Path

from lacesat.errors import RunError

TEMPORARY = ".*.tmp"
"""Matches what a killed writer leaves behind. pandas and DuckDB pass over such names."""


def write_atomically(path: Path | str, content: bytes | str, *, sync: bool = False) -> None:
    """Readers see the old file or the new one. With `sync`, that holds after a power cut too."""
    path = Path(path)
    data = content.encode() if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file():  # a device or a pipe must not be replaced
            path.write_bytes(data)
            return
        target = path.resolve() if path.is_symlink() else path
        temporary = target.with_name(f".{target.name[:100]}.{os.getpid()}.tmp")
        try:
            with temporary.open("wb") as file:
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
