"""The undo history: each state of the project, in an SQLite file.

The browser cannot keep it, since each start of the studio has another port, and so other storage.
"""

import json
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from platformdirs import user_data_path

from lacesat.errors import RunError
from lacesat.support.format_version import require_version

VERSION = 1
MAX_STEPS, MAX_CHARACTERS = 500, 50_000_000
"""Past either limit, the oldest steps are forgotten."""


class History:
    """A list of saved projects, called steps. The present one is the last that is not undone."""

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
            store.execute(f"PRAGMA user_version = {VERSION}")

    @contextmanager
    def _opened(self) -> Iterator[sqlite3.Connection]:
        """Open the file for one transaction, and turn any failure into a RunError."""
        try:
            self.path.parent.mkdir(0o700, parents=True, exist_ok=True)
            with closing(sqlite3.connect(self.path)) as store, store:
                store.execute("BEGIN IMMEDIATE")
                yield store
        except (OSError, sqlite3.Error) as error:
            raise RunError(
                f"the work cannot be kept in {self.path}: {error}; move that file away, or name "
                "another folder in LACESAT_STUDIO"
            ) from None

    def _ends(self, store: sqlite3.Connection) -> dict[str, bool]:
        """Return whether there is a step to `undo`, and one to `redo`."""
        steps, undone = store.execute("SELECT count(*), total(undone) FROM steps").fetchone()
        return {"undo": steps - undone > 1, "redo": undone > 0}

    def present(self) -> dict[str, Any]:
        """Return the present `project`, or None for it at first, and whether `undo` and `redo`
        work.
        """
        with self._opened() as store:
            row = store.execute("SELECT project, max(id) FROM steps WHERE NOT undone").fetchone()
            return self._ends(store) | {"project": row[0] and json.loads(row[0])}

    def add(self, project: Any) -> dict[str, bool]:
        """Save a project as the present step, forgetting the steps that were undone."""
        text = json.dumps(project)
        with self._opened() as store:
            store.execute("DELETE FROM steps WHERE undone")
            store.execute("INSERT INTO steps VALUES (NULL, 0, ?, ?)", (len(text), text))
            store.execute(
                "DELETE FROM steps WHERE id IN (SELECT id FROM (SELECT id,"
                " count(*) OVER later AS steps, sum(size) OVER later AS characters FROM steps"
                " WINDOW later AS (ORDER BY id DESC)) WHERE steps > ? OR characters > ?)",
                (MAX_STEPS, MAX_CHARACTERS),
            )
            return self._ends(store)

    def undo(self) -> dict[str, Any]:
        """Go back one step, unless this is the first, and return what `present` does."""
        with self._opened() as store:
            store.execute(
                "UPDATE steps SET undone = 1 WHERE id > (SELECT min(id) FROM steps)"
                " AND id = (SELECT max(id) FROM steps WHERE NOT undone)"
            )
        return self.present()

    def redo(self) -> dict[str, Any]:
        """Go forward one step, if any was undone, and return what `present` does."""
        with self._opened() as store:
            store.execute(
                "UPDATE steps SET undone = 0 WHERE id = (SELECT min(id) FROM steps WHERE undone)"
            )
        return self.present()
