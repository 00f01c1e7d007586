"""The undo history, which is each state of the project, and the page's settings, in SQLite.

The browser cannot keep them, since each start of the studio has another port, and so other storage.
Several tabs, and several studios, may share the file. So each change names the step that it was
made from, and is refused if another has become the present one.
"""

import json
import os
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from platformdirs import user_data_path

from lacesat.errors import RunError
from lacesat.support.format_version import require_version

VERSION = 2
"""Version 2 adds the table `settings`."""
MAX_STEPS, MAX_CHARACTERS = 500, 50_000_000
"""Past either limit, the oldest steps are forgotten."""
SECONDS_TO_WAIT = 5
"""How long another program may keep the file locked."""

_ELSEWHERE = "start the studio with another folder in LACESAT_STUDIO"
_ADVICE = {
    sqlite3.SQLITE_BUSY: "another program is using it; close that, and try again",
    sqlite3.SQLITE_FULL: "the disk is full; make room, and try again",
    sqlite3.SQLITE_NOTADB: f"it is not a studio's; move that file away, or {_ELSEWHERE}",
    sqlite3.SQLITE_CORRUPT: f"it is damaged; move that file away, or {_ELSEWHERE}",
}

Standing = dict[str, Any]
"""Where the history stands: the present `step`, and whether `undo` and `redo` work.

It also has the step's `project`, unless that is the one that the caller named or gave.
"""


class History:
    """A list of saved projects, called steps. The present one is the last that is not undone.

    A step has a number that is never used again. Before the first step, the present one is None.
    """

    def __init__(self) -> None:
        folder = os.environ.get("LACESAT_STUDIO") or user_data_path("lacesat", appauthor=False)
        self.path = Path(folder) / "studio.sqlite"
        with self._opened() as store:
            if version := store.execute("PRAGMA user_version").fetchone()[0]:  # 0 in a new file
                require_version(self.path, version, VERSION)
            store.execute(
                "CREATE TABLE IF NOT EXISTS steps"
                " (id INTEGER PRIMARY KEY, undone INTEGER, size INTEGER, project TEXT)"
            )
            store.execute("CREATE TABLE IF NOT EXISTS settings (name TEXT PRIMARY KEY, json TEXT)")
            store.execute(f"PRAGMA user_version = {VERSION}")

    @contextmanager
    def _opened(self) -> Iterator[sqlite3.Connection]:
        """Open the file for one transaction, and turn any failure into a RunError."""
        try:
            self.path.parent.mkdir(0o700, parents=True, exist_ok=True)
            with closing(sqlite3.connect(self.path, SECONDS_TO_WAIT)) as store, store:
                store.execute("BEGIN IMMEDIATE")
                yield store
        except (OSError, sqlite3.Error) as error:
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF  # the higher bits only add detail
            advice = _ADVICE.get(code, f"{error}; {_ELSEWHERE}")
            raise RunError(f"the work cannot be kept in {self.path}: {advice}") from None

    def present(self, known: int | None = None) -> Standing:
        """Return where the history stands, with the project unless its step is the `known` one."""
        with self._opened() as store:
            return _standing(store, known)

    def add(self, project: Any, made_from: int | None) -> Standing:
        """Save a project as the present step, and forget the steps that were undone.

        If `made_from` is not the present step, nothing is saved, and the result `is_stale`. But the
        present project itself may be given from any step, so a call is safe to repeat.
        """
        with self._opened() as store:
            standing = _standing(store, made_from)
            if standing["step"] != made_from:
                return standing | {"is_stale": standing["project"] != project}
            text = json.dumps(project)
            step = store.execute("INSERT INTO steps VALUES (NULL, 0, ?, ?)", (len(text), text))
            store.execute("DELETE FROM steps WHERE undone")  # only now, or its id would be reused
            store.execute(
                "DELETE FROM steps WHERE id IN (SELECT id FROM (SELECT id,"
                " count(*) OVER later AS steps, sum(size) OVER later AS characters FROM steps"
                " WINDOW later AS (ORDER BY id DESC)) WHERE steps > ? OR characters > ?)",
                (MAX_STEPS, MAX_CHARACTERS),
            )
            return _standing(store, step.lastrowid)

    def undo(self, start: int | None) -> Standing:
        """Go back one step from `start`, unless that is the first."""
        return self._move(
            start,
            "UPDATE steps SET undone = 1 WHERE id > (SELECT min(id) FROM steps)"
            " AND id = (SELECT max(id) FROM steps WHERE NOT undone)",
        )

    def redo(self, start: int | None) -> Standing:
        """Go forward one step from `start`, if any was undone."""
        return self._move(
            start, "UPDATE steps SET undone = 0 WHERE id = (SELECT min(id) FROM steps WHERE undone)"
        )

    def _move(self, start: int | None, update: str) -> Standing:
        """Run the update if `start` is the present step. If it is not, the result `is_stale`."""
        with self._opened() as store:
            if (standing := _standing(store, start))["step"] != start:
                return standing | {"is_stale": True}
            store.execute(update)
            return _standing(store, start)

    def settings(self, changed: Mapping[str, Any]) -> dict[str, Any]:
        """Save the `changed` settings, and return all of them. No undo touches these."""
        with self._opened() as store:
            rows = [(name, json.dumps(value)) for name, value in changed.items()]
            store.executemany("REPLACE INTO settings VALUES (?, ?)", rows)
            saved = store.execute("SELECT name, json FROM settings")
            return {name: json.loads(text) for name, text in saved}


def _standing(store: sqlite3.Connection, known: int | None) -> Standing:
    """Return where the history stands, with the project unless its step is the `known` one."""
    steps, undone, step = store.execute(
        "SELECT count(*), total(undone), max(CASE WHEN NOT undone THEN id END) FROM steps"
    ).fetchone()
    standing = {"step": step, "undo": steps - undone > 1, "redo": undone > 0}
    if known is None or step != known:
        row = store.execute("SELECT project FROM steps WHERE id = ?", [step]).fetchone()
        standing["project"] = row and json.loads(row[0])
    return standing
