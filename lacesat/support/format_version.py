"""The one check that a stored file has a format version which this release can read."""

from lacesat.errors import InputError
from lacesat.support.keys import shown


def require_version(name: object, version: object, newest: int) -> None:
    """Refuse the file `name` unless its `version` is a whole number from 1 to `newest`.

    Every release reads all the versions before its own, so the newest one says it all.

    >>> require_version("mine.toml", 3, newest=2)
    Traceback (most recent call last):
    lacesat.errors.InputError: mine.toml has format version 3; this lacesat reads up to version 2
    """
    if not isinstance(version, int | float | None):
        raise InputError(
            f"{name} has {shown(version)} for its format version, which must be a whole number"
        )
    if version not in range(1, newest + 1):
        reads = f"up to version {newest}" if newest > 1 else "version 1"
        stated = "no format version" if version is None else f"format version {version!r:.40}"
        raise InputError(f"{name} has {stated}; this lacesat reads {reads}")
