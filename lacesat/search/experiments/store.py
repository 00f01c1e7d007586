"""The saved trials of a comparison, each under a key that covers all that its result depends on.

Each trial is saved with a checksum. One that fails it, or has a value of the wrong type or range,
is left out with a warning, and so runs again. Before format version 4 there was no checksum, and no
`checked_by` either, so the answers of such a store are held against the truth as they are used.
"""

import json
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, fields
from hashlib import sha256
from math import inf
from pathlib import Path
from typing import Any, NamedTuple

import msgspec

from lacesat.errors import InputError, as_warning
from lacesat.search.engines.method import Method
from lacesat.search.experiments.comparison import VERSION
from lacesat.search.experiments.instance import LIST, Instance
from lacesat.search.experiments.limits import Limits
from lacesat.search.experiments.methods import OWN_MARK
from lacesat.search.experiments.trial import UNKNOWN_START, Trial
from lacesat.support.file_kinds import refuse_folder
from lacesat.support.files import content_of, write_atomically
from lacesat.support.format_version import require_version
from lacesat.support.keys import shown
from lacesat.support.locks import is_vacant, locked

FORMAT = "lacesat-comparison"
STORE = "comparison.json"
MAX_BYTES = 200_000_000

_CHECKSUMS_SINCE = 4
_TURNS_SINCE = 5
_STATUSES = ("ok", "wrong", "timeout", "memory", "crash", "unread")
_FIELDS = {field.name for field in fields(Trial)}

Row = dict[str, Any]
"""The fields of a `Trial`."""


class Keys(NamedTuple):
    """A trial's two keys. An answer holds under any limits, but a failure only under the same."""

    answered: str
    failed: str

    @classmethod
    def of(
        cls, instance: Instance, method: Method, repeat: int, formula: str, limits: Limits
    ) -> "Keys":
        """Make the keys. `formula` is the hash of the user's own variants, or "" for none."""
        choices = method.recipe and method.recipe.choices()
        name = str(method).replace(OWN_MARK, "")  # the choices tell the two recipes apart
        what: list[Any] = [instance.problem.to_json(), name, choices, method.seed, repeat]
        what += [method.external.identity] if method.external else []
        what += [formula] if formula else []
        what += [] if instance.kind == LIST else [instance.question]
        what += [draw.cube for draw in instance.draws]
        return cls(_hash(what), _hash([*what, *map(float, limits)]))


def _hash(what: list[Any]) -> str:
    return sha256(json.dumps(what).encode()).hexdigest()[:16]


class TrialStore:
    """The trials in a folder's comparison.json. With no folder, it keeps them in memory."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder
        self._rows, self._faults = _stored(folder) if folder else ({}, [])

    @classmethod
    @contextmanager
    def opened(cls, folder: Path | None) -> Iterator["TrialStore"]:
        """Open the store, hold its folder's lock, and warn of any damaged trials."""
        store = cls(folder)  # refuse a stranger's folder before the lock leaves a file in it
        if folder is None:
            yield store
            return
        with locked(folder):
            if faults := (store := cls(folder))._faults:
                warning = (
                    f"{folder / STORE} is damaged in {len(faults):,} trial(s), which will run "
                    f"again if they are wanted; {faults[0]}"
                )
                logging.getLogger("lacesat").warning(as_warning(warning))
            yield store

    def get(self, keys: Keys) -> Row | None:
        row = self._rows.get(keys.answered) or self._rows.get(keys.failed)
        return row and {name: value for name, value in row.items() if name != "check"}

    def put(self, keys: Keys, row: Row) -> None:
        self._rows.pop(keys.answered, None)  # a doubted answer must not outlive its second run
        key = keys.answered if row["status"] in ("ok", "wrong") else keys.failed
        self._rows[key] = _sealed(key, row)
        if self._folder:
            data = {"format": FORMAT, "version": VERSION, "trials": self._rows}
            write_atomically(self._folder / STORE, json.dumps(data), sync=True)


def began_with_tuned(folder: Path) -> bool:
    """Return whether a folder has trials of `tuned` from when that was the default for a list."""
    rows, _ = _stored(folder)
    return any(
        (row["encoding"], row["started"]) == ("tuned", UNKNOWN_START) for row in rows.values()
    )


def _sealed(key: str, row: Row) -> Row:
    """Return a row with its checksum. That covers the key too, so rows cannot change places."""
    return row | {"check": _hash([key, sorted(row.items())])}


def _checked(key: str, saved: Any, version: int) -> Row:
    """Return a saved trial with all its fields, or raise a ValueError that says what is wrong."""
    if not isinstance(saved, dict):
        raise ValueError(f"it is {shown(saved)}")
    row = {name: value for name, value in saved.items() if name != "check"}
    for name in row.keys() - _FIELDS:
        raise ValueError(f"it has the unknown key {shown(name)}")
    try:
        msgspec.convert(row, Trial)
    except msgspec.ValidationError as error:
        name = re.findall(r"(\w+)`", str(error))[-1]  # its text ends with the field's name
        fault = f"its {name} cannot be {shown(row[name])}" if name in row else f"it has no {name}"
        raise ValueError(fault) from None
    if row["status"] not in _STATUSES or (row["status"] == "ok" and row.get("count") is None):
        raise ValueError(f"its status cannot be {shown(row['status'])}")
    for name, value in row.items():
        most = inf if name in ("seed", "count") else 1e100
        if name != "error" and isinstance(value, int | float) and not 0 <= value < most:
            raise ValueError(f"its {name} cannot be {shown(value)}")
    needs_checksum = version >= _CHECKSUMS_SINCE or "check" in saved or row.get("checked_by")
    if needs_checksum and saved != _sealed(key, row):
        raise ValueError("it was changed after it was saved")
    if version < _TURNS_SINCE:
        row["started"] = UNKNOWN_START
    return asdict(Trial(**row))


def _contents(store: Path) -> tuple[int, dict[str, Any]]:
    """Return a store's format version, and its trials as they were saved."""
    content = content_of(store, MAX_BYTES)
    try:
        data = json.loads(content)
    except (ValueError, RecursionError):
        data = None
    if isinstance(data, dict) and data.get("format") == FORMAT:
        require_version(store, data.get("version"), VERSION)
        if isinstance(data.get("trials"), dict):
            return data["version"], data["trials"]
    raise InputError(f"{store} is damaged; give another folder, or delete this one to start afresh")


def _stored(out: Path) -> tuple[dict[str, Row], list[str]]:
    """Return the sound trials of an earlier comparison by key, and the fault of each other one."""
    if not (store := out / STORE).is_file():
        if not is_vacant(out):
            refuse_folder(out, STORE)
            raise InputError(f"{out} is neither empty nor the folder of a comparison")
        return {}, []
    (version, trials), rows, faults = _contents(store), {}, []
    for number, (key, saved) in enumerate(trials.items(), 1):
        try:
            rows[key] = _sealed(key, _checked(key, saved, version))
        except ValueError as error:
            faults.append(f"trial {number}: {error}")
    return rows, faults
