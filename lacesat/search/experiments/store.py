"""The saved trials of a comparison, each under a key that covers all that its result depends on."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

from lacesat.errors import InputError
from lacesat.search.engines.method import Method
from lacesat.search.experiments.comparison import VERSION
from lacesat.search.experiments.limits import Limits
from lacesat.search.experiments.trial import Trial
from lacesat.search.problem.problem import Problem
from lacesat.support.file_kinds import refuse_folder
from lacesat.support.files import write_atomically
from lacesat.support.format_version import UnknownVersion, require_version
from lacesat.support.locks import is_vacant, locked

FORMAT = "lacesat-comparison"
STORE = "comparison.json"

Row = dict[str, Any]
"""The fields of a `Trial`."""


class Keys(NamedTuple):
    """A trial's two keys. An answer holds under any limits, but a failure only under the same."""

    answered: str
    failed: str

    @classmethod
    def of(
        cls, problem: Problem, method: Method, repeat: int, formula: str, limits: Limits
    ) -> "Keys":
        """Make the keys. `formula` is the hash of the user's own variants, or "" for none."""
        choices = method.recipe and method.recipe.choices()
        what = [problem.to_json(), str(method), choices, method.seed, repeat]
        what += [method.external.identity] if method.external else []
        what += [formula] if formula else []
        return cls(_hash(what), _hash([*what, *map(float, limits)]))


def _hash(what: list[Any]) -> str:
    return sha256(json.dumps(what).encode()).hexdigest()[:16]


class TrialStore:
    """The trials in a folder's comparison.json. With no folder, it keeps them in memory."""

    def __init__(self, folder: Path | None) -> None:
        self._folder, self._rows = folder, _stored(folder) if folder else {}

    @classmethod
    @contextmanager
    def opened(cls, folder: Path | None) -> Iterator["TrialStore"]:
        """Open the store, and hold its folder's lock."""
        store = cls(folder)  # refuse a stranger's folder before the lock leaves a file in it
        if folder is None:
            yield store
        else:
            with locked(folder):
                yield cls(folder)

    def get(self, keys: Keys) -> Row | None:
        return self._rows.get(keys.answered) or self._rows.get(keys.failed)

    def put(self, keys: Keys, row: Row) -> None:
        self._rows[keys.answered if row["status"] in ("ok", "wrong") else keys.failed] = row
        if self._folder:
            data = {"format": FORMAT, "version": VERSION, "trials": self._rows}
            write_atomically(self._folder / STORE, json.dumps(data), sync=True)


def _stored(out: Path) -> dict[str, Row]:
    """Return the trials of an earlier comparison in the folder, by key."""
    store = out / STORE
    if not store.is_file():
        if not is_vacant(out):
            refuse_folder(out, STORE)
            raise InputError(f"{out} is neither empty nor the folder of a comparison")
        return {}
    try:
        data = json.loads(store.read_bytes())
        if data["format"] == FORMAT:
            require_version(store, data["version"], VERSION)
            return {key: asdict(Trial(**row)) for key, row in data["trials"].items()}
    except UnknownVersion:
        raise
    except (ValueError, LookupError, TypeError, AttributeError):
        pass
    raise InputError(f"{store} is damaged")
