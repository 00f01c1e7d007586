"""The studio's history of steps, and the settings that are kept with it."""

import json
import sqlite3
from contextlib import closing

import pytest

from lacesat import Project, RunError
from lacesat.studio import history
from lacesat.studio.history import History


@pytest.fixture
def steps(tmp_path, monkeypatch):
    monkeypatch.setenv("LACESAT_STUDIO", str(tmp_path / "new"))
    return History()


def test_undo_and_redo_within_the_limit(steps, monkeypatch):
    monkeypatch.setattr(history, "MAX_STEPS", 3)
    assert steps.undo(None) == {"step": None, "undo": False, "redo": False, "project": None}
    step = None
    for number in range(5):
        step = steps.add({"n": number}, step)["step"]
    assert [steps.undo(start).get("project") for start in (5, 4, 3)] == [{"n": 3}, {"n": 2}, None]
    assert History().redo(3) == {"step": 4, "undo": True, "redo": True, "project": {"n": 3}}
    assert steps.add({"n": 9}, 4) == {"step": 6, "undo": True, "redo": False}
    assert steps.undo(6)["project"] == {"n": 3}


def test_a_call_from_another_step_changes_nothing(steps):
    for number, start in enumerate([None, 1, 2]):
        steps.add({"n": number}, start)
    standing = steps.undo(3)
    for refused in (steps.add({"n": 9}, 1), steps.add({"n": 9}, 3), steps.undo(3), steps.redo(1)):
        assert refused == standing | {"is_stale": True}
    assert steps.present() == standing and standing["redo"]
    saved, again = (steps.add({"n": 9}, 2) for _ in range(2))
    assert again["step"] == saved["step"] and not again["is_stale"]


def test_a_history_of_version_1_opens_whole_and_gains_settings(stored, monkeypatch):
    monkeypatch.setenv("LACESAT_STUDIO", str(folder := stored("studio-v1")))

    def contents():
        with closing(sqlite3.connect(folder / "studio.sqlite")) as store:
            version = store.execute("PRAGMA user_version").fetchone()[0]
            return version, store.execute("SELECT * FROM steps").fetchall()

    version, rows = contents()
    assert History().settings({"paper": "a3"}) == History().settings({}) == {"paper": "a3"}
    assert (version, contents()) == (1, (2, rows))
    assert History().present()["project"] == json.loads((folder / "work.lace.json").read_text())
    assert Project(History().present()["project"]) == Project.of(folder / "work.lace.json")


def test_only_a_damaged_file_is_to_be_moved_away(steps, monkeypatch):
    monkeypatch.setattr(history, "SECONDS_TO_WAIT", 0)
    with closing(sqlite3.connect(steps.path)) as other:
        other.execute("BEGIN EXCLUSIVE")
        with pytest.raises(
            RunError, match=r"another program is using it; close that, and try again$"
        ):
            steps.present()
    steps.path.write_text("torn" * 99)
    with pytest.raises(RunError, match="move that file away"):
        History()
    assert steps.path.read_text() == "torn" * 99
