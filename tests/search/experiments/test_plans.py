"""Plans: reading them, and repeating a comparison from the one in its folder."""

import os

import msgspec
import pytest

import lacesat
from lacesat import InputError
from lacesat.search.experiments import plan
from lacesat.support.programs import words_of
from lacesat.support.schema import keys_of


def read(folder, text):
    (folder / "plan.toml").write_text(text)
    return lacesat.read_plan(folder / "plan.toml")


def test_a_tilde_is_the_home_folder_in_every_path(tmp_path, monkeypatch):
    home = tmp_path / "home"
    home.mkdir()
    (home / "file").write_text("5-,-5")
    (home / "file").chmod(0o755)
    monkeypatch.setenv("USERPROFILE" if os.name == "nt" else "HOME", str(home))
    text = 'out = "~/results"\nencodings = "~/a.toml"\nsolver_libraries = "~/file"\nlike = "~/file"'
    assert read(tmp_path, text) == {
        "out": home / "results",
        "encodings": [home / "a.toml"],
        "solver_libraries": [home / "file"],
        "like": home / "file",
    }
    assert words_of("~/file ~/a", "the solver") == (str(home / "file"), str(home / "a"))


def test_no_union_has_a_pattern_on_which_an_old_msgspec_would_crash(tmp_path):
    for key in keys_of(plan._SCHEMA).values():
        assert "pattern='" not in repr(msgspec.inspect.type_info(key.annotation))
    with pytest.raises(InputError, match="for a backslash"):
        read(tmp_path, r'encodings = ["tuned", "C:\new.toml"]')
