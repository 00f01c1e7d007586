"""Plans: reading them, and repeating a comparison from the one in its folder."""

import os
import shutil
import sys
from collections import Counter

import msgspec
import pytest
from conftest import ROOT, in_process

import lacesat
from lacesat import InputError
from lacesat.api.experiments import _instance_of
from lacesat.search.experiments import plan_file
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
    for key in keys_of(plan_file._SCHEMA).values():
        assert "pattern='" not in repr(msgspec.inspect.type_info(key.annotation))
    with pytest.raises(InputError, match="for a backslash"):
        read(tmp_path, r'encodings = ["tuned", "C:\new.toml"]')


def test_a_command_finds_its_files_beside_the_plan(tmp_path):
    for name in ("mine", "run.py"):
        (tmp_path / name).touch()
    plan = read(tmp_path, 'solver_commands = ["./mine -q", "mine run.py {cnf}", "cadical  -q"]')
    assert plan["solver_commands"] == [
        f"{tmp_path / 'mine'} -q",
        f"mine {tmp_path / 'run.py'} {{cnf}}",
        "cadical  -q",
    ]


@pytest.mark.parametrize(
    "text, message",
    [
        ('instances = [{period = "2x2"}, {period = "2x2", fnid = true}]', "instance 2: .*'find'"),
        ("instances = [{find = true}]", "needs a period"),
        ('instances = ["2x2"]', "instances takes tables"),
        ('periods = "2x2"\nsample = 2\nfind = true', "not with find"),
        ('periods = "2x2"\nsample = 2\npairs = 2', "no constraint"),
        ('periods = "2x2"\nonly = {lists = "*"}', "did you mean 'list'"),
        ('periods = "2x2"\nonly = {list = "tunde/*"}', "unknown method for only.list"),
        ('periods = "2x2"\nfind = true\nengines = "rows"', "rows cannot answer"),
        ('periods = "2x2"\nsolvers = "kissat404"', "not incremental"),
        ('periods = "2x2"\nsample = 1\nencodings = "no-symmetry"', "uses no cubes"),
    ],
)
def test_a_plan_that_cannot_be_run_is_refused(tmp_path, monkeypatch, text, message):
    monkeypatch.setattr("lacesat.search.experiments.instance._draws", lambda *_: [])
    with pytest.raises(InputError, match=message):
        lacesat.compare(**read(tmp_path, text))


PLAN = """
encodings = ["tuned", "tuned.toml", "far.toml"]
solvers = ["minisatgh", "glucose4"]
only = { list = ["*/minisatgh"], optimum = "far/glucose4" }
seeds = [3]
steps = "motzkin"
out = "../first"
instances = [
    { period = "2x2" },
    { period = "2x3", find = true, vertices = "..4", like = "torchon" },
    { period = "2x2", minimize = "pairs", matching = "-?", primitive = true, holes = [4] },
]
"""


@pytest.mark.long
@in_process
def test_a_moved_folder_repeats_itself_without_the_originals(tmp_path, cli, monkeypatch):
    monkeypatch.setattr("lacesat.search.experiments.report.plots", lambda *_: {})
    files = {
        "plan.toml": PLAN,
        "tuned.toml": 'horizontal = "mine.py:own"',
        "mine.py": "import os, helper\ndef own(formula):\n    helper.add(formula)",
        "helper.py": "from kit.parts import add",
        "kit/parts.py": "def add(formula):\n    formula.add([formula.variable()])",
        "far.toml": 'horizontal = "../elsewhere/far.py:own"',
        "../elsewhere/far.py": "def own(formula):\n    pass",
        "private.py": "",
    }
    for name, text in files.items():
        (tmp_path / "work" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "work" / name).write_text(text)
    assert cli("compare", tmp_path / "work" / "plan.toml").code == 0
    moved = (tmp_path / "first").rename(tmp_path / "moved")
    shutil.rmtree(tmp_path / "work")
    shutil.rmtree(tmp_path / "elsewhere")
    assert str(tmp_path) not in (moved / "plan.toml").read_text()
    assert not list(moved.rglob("private.py"))

    def facts(out):
        trials = lacesat.compare(**lacesat.read_plan(moved / "plan.toml") | {"out": out}).trials
        return [(t.instance, t.method, t.seed, t.status, t.answer, t.formula) for t in trials]

    code, _, err = cli("compare", moved / "plan.toml", "--out", tmp_path / "again")
    assert code == 0 and "reused" not in err
    assert (tmp_path / "again" / "plan.toml").read_text() == (moved / "plan.toml").read_text()
    first = facts(moved)
    assert first == facts(tmp_path / "again") and len(first) == 3 + 6 + 1
    assert first[1][1:4] == ("tuned (own)/minisatgh", 3, "ok") and first[1][5]


@in_process
def test_a_replaced_plan_is_kept_and_finds_its_files_from_anywhere(tmp_path, monkeypatch):
    monkeypatch.setattr("lacesat.search.experiments.report.plots", lambda *_: {})
    monkeypatch.chdir(tmp_path)
    (tmp_path / "solve.py").write_text("print('s UNSATISFIABLE')")
    question = {"find": True, "vertices": 0, "encodings": ["mine.toml"], "out": "out"}
    for choice in ("ladder", "bitwise", "bitwise"):
        (tmp_path / "mine.toml").write_text(f'crossing = "{choice}"')
        lacesat.compare("1x1", solver_commands=[[sys.executable, "solve.py"]], **question)
    monkeypatch.chdir(tmp_path / "out")
    assert sorted(os.listdir("recipes"))[1:] and not os.path.exists("plan-2.toml")
    for name, choice in (("plan-1.toml", "ladder"), ("plan.toml", "bitwise")):
        plan = lacesat.read_plan(name)
        assert lacesat.load_recipe(plan["encodings"][0]).crossing == choice
        assert os.path.isfile(words_of(plan["solver_commands"][0], "it")[1])


def test_a_users_own_plan_in_the_folder_is_not_replaced(stored):
    folder = stored("comparison-v1")
    (folder / "plan.toml").write_text('periods = "2x2"')
    with pytest.raises(InputError, match="would be replaced"):
        lacesat.compare("2x2", out=folder)


def test_the_suite_has_forty_instances_of_every_kind(tmp_path, monkeypatch):
    monkeypatch.setattr("lacesat.search.experiments.instance._draws", lambda *_: [])
    listed = read(tmp_path, lacesat.example("suite").text)["instances"]
    suite = {_instance_of(keys, {}) for keys in listed}
    kinds = Counter(instance.kind for instance in suite)
    assert len(suite) == len(listed) >= 40 and len(kinds) == 4
    measured = lacesat.read_plan(ROOT / "results" / "suite.toml")["instances"]
    assert all(keys in listed for keys in measured)
