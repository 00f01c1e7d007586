"""The saved trials of a comparison: damage is found, and no two recipes are confused."""

import json

import pytest

import lacesat
from lacesat import InputError
from lacesat.search.experiments import compare
from lacesat.search.experiments.judge import _Truth


@pytest.fixture
def ran(monkeypatch):
    """Makes each trial end at once with the right count, and lists the recipes of those run."""
    names = []

    def measure(instance, method, limits):
        names.append(method.recipe.name)
        return {"status": "ok", "seconds": 1.5, "peak_mb": 40, "count": 12}

    monkeypatch.setattr(compare, "measure", measure)
    monkeypatch.setattr(compare, "versions", dict)
    monkeypatch.setattr(compare.Judge, "_truth", lambda *_: _Truth(12))
    monkeypatch.setattr("lacesat.search.experiments.report.write_results", lambda *_: None)
    return names


def resumed(folder, encodings=("tuned", "textbook"), **options):
    trials = lacesat.compare("2x2", encodings=encodings, out=folder, **options).trials
    return [(trial.encoding, trial.status, trial.count) for trial in trials]


def edit(folder, change):
    data = json.loads((folder / "comparison.json").read_text())
    trials = data["trials"]
    change(trials, next(key for key, row in trials.items() if row["encoding"] == "tuned"))
    (folder / "comparison.json").write_text(json.dumps(data))


RIGHT = [("tuned", "ok", 12), ("textbook", "ok", 12)]
CHANGES = [
    {"count": 13},
    {"count": "12"},
    {"count": None},
    {"seconds": "fast"},
    {"seconds": float("nan")},
    {"peak_mb": -1},
    {"status": "fine"},
    {"colour": "red"},
    {"count": 13, "checked_by": "transfer"},
]


@pytest.mark.parametrize("change", CHANGES, ids=str)
@pytest.mark.parametrize("version", [3, 5])
def test_a_damaged_trial_runs_again(ran, stored, tmp_path, caplog, version, change):
    folder = stored("8dfa27f/comparison") if version == 3 else tmp_path
    if version == 5:
        resumed(folder), ran.clear()
    edit(folder, lambda trials, first: trials[first].update(change))
    assert resumed(folder) == RIGHT and ran == ["tuned"]
    assert len(caplog.messages) == 1 and " damaged" in caplog.messages[0]
    assert resumed(folder) == RIGHT and ran == ["tuned"] and len(caplog.messages) == 1


@pytest.mark.parametrize(
    "change",
    [
        lambda trials, first: trials[first].update(seconds=0.5),
        lambda trials, first: trials[first].pop("check"),
        lambda trials, first: trials.update({first: trials[min(trials.keys() - {first})]}),
        lambda trials, first: trials.update({first: None}),
    ],
)
def test_only_the_checksum_shows_some_damage(ran, tmp_path, change):
    resumed(tmp_path), ran.clear()
    edit(tmp_path, change)
    assert resumed(tmp_path) == RIGHT and ran == ["tuned"]


def test_the_warning_names_the_fault(ran, stored, caplog):
    folder = stored("8dfa27f/comparison")
    edit(folder, lambda trials, first: trials[first].update(count="12"))
    resumed(folder)
    edit(folder, lambda trials, first: trials[first].pop("status"))
    resumed(folder)
    assert "trial 1: its count cannot be '12'" in caplog.text and "it has no status" in caplog.text


@pytest.mark.parametrize(
    "name", ["comparison-v1", "811266d/comparison", "8dfa27f/comparison", "6b5e989/comparison"]
)
def test_a_store_of_a_release_keeps_all_its_trials(ran, stored, caplog, name):
    before = json.loads(((folder := stored(name)) / "comparison.json").read_text())["trials"]
    assert resumed(folder, None) == resumed(folder, ["tuned"]) == RIGHT[:1]
    after = json.loads((folder / "comparison.json").read_text())["trials"]
    for key, row in before.items():
        assert (row | {"check": after[key]["check"]}).items() <= after[key].items()
    assert not ran and not caplog.messages


@pytest.mark.parametrize(
    "text", ['{"format": "lacesat-comparison", "ver', "[" * 100_000, "[]"], ids=len
)
def test_a_store_that_cannot_be_read_is_refused_and_kept(tmp_path, text):
    (tmp_path / "comparison.json").write_text(text)
    with pytest.raises(InputError, match="is damaged"):
        resumed(tmp_path)
    assert (tmp_path / "comparison.json").read_text() == text


def test_a_recipe_with_a_shipped_name_is_marked(ran, tmp_path):
    (mine := tmp_path / "tuned.toml").write_text('conservation = "lazy"')
    own, out = ("tuned (own)", "ok", 12), tmp_path / "out"
    assert resumed(out, [mine], solvers=["minisatgh", "glucose4"]) == [own, own]
    assert resumed(out, ["tuned", mine], scatter=["tuned", "tuned (own)"]) == [RIGHT[0], own]
    assert ran == ["tuned (own)", "tuned (own)", "tuned"]


def test_a_counters_stored_count_must_fit_its_recorded_error():
    judge, row = compare.Judge(compare.Limits(1, 1)), {"status": "ok", "truth": 12, "error": 0.25}
    row["question"] = "list"
    assert [judge.doubts(None, None, row | {"count": n}) for n in (15, 12)] == [False, True]


@pytest.mark.parametrize("text, cell", [("-6", "-6"), ("-6+A1", "'-6+A1"), ("=1", "'=1")])
def test_the_csv_guards_formulas_but_not_negative_numbers(text, cell):
    trial = lacesat.Trial(text, "rows", "", "", 0, 1, "ok", 1, 1)
    assert lacesat.Comparison((trial,)).csv().splitlines()[1].startswith(f"{cell},")


@pytest.mark.parametrize("option", ["solver_commands", "counter_commands"])
@pytest.mark.parametrize("rebuilt", ["solver", "script", "settings"])
def test_a_rebuilt_program_is_measured_again(ran, tmp_path, caplog, option, rebuilt):
    for name in ("solver", "script", "settings"):
        (tmp_path / name).write_text("#!/bin/sh")
        (tmp_path / name).chmod(0o755)
    command = [tmp_path / "solver", tmp_path / "script", f"--read={tmp_path / 'settings'}"]
    caplog.set_level("INFO", "lacesat")
    for _ in range(2):
        resumed(tmp_path / "out", ["textbook"], **{option: [command]})
    assert len(ran) == 1 and "1 of 1 trials were reused" in caplog.text
    (tmp_path / rebuilt).write_text("#!/bin/sh\necho s UNSATISFIABLE")
    resumed(tmp_path / "out", ["textbook"], **{option: [command]})
    assert len(ran) == 2


def test_a_folder_of_version_5_resumes_from_its_own_plan(ran, stored):
    folder = stored("comparison-v5")
    comparison = lacesat.compare(**lacesat.read_plan(folder / "plan.toml"))
    assert not ran and comparison.csv() == (folder / "trials.csv").read_text()
