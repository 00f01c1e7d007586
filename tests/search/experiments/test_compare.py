"""Comparisons of methods: plans, failed trials, resuming, and the measures of time."""

import csv
import io
import os

import pytest
from conftest import in_process, long, slow
from pypdf import PdfReader

import lacesat
from lacesat import InputError
from lacesat.backends import builtin
from lacesat.search.encoding import recipe
from lacesat.search.experiments import compare


@pytest.fixture
def own(monkeypatch):
    """Makes a recipe whose horizontal family is the given function."""
    monkeypatch.setitem(recipe.FAMILIES, "horizontal", dict(recipe.FAMILIES["horizontal"]))

    def make(name, encode):
        lacesat.register_variant("horizontal", name, encode, symmetric=True)
        return lacesat.load_recipe(horizontal=name, name=name)

    return make


@pytest.fixture
def no_plots(monkeypatch):
    """Spares a comparison its plots, which take most of a small one's time."""
    monkeypatch.setattr("lacesat.search.experiments.report.plots", lambda *_: {})


@pytest.mark.long
@in_process
def test_a_plan_file_gives_a_table_a_csv_and_plots(tmp_path, cli):
    (tmp_path / "=$mine$.toml").write_text('conservation = "lazy"')
    plan = 'periods = ["2x2", "2x3"]\nencodings = ["tuned", "=$mine$.toml"]\nengines = ["cpsat"]\n'
    (tmp_path / "plan.toml").write_text(plan + 'seeds = [1]\nout = "out"', encoding="utf-16")
    code, out, _ = cli("compare", tmp_path / "plan.toml")
    assert code == 0
    assert out.count(" ok ") == 6
    rows = list(csv.DictReader(io.StringIO((tmp_path / "out" / "trials.csv").read_text())))
    assert [row["encoding"] for row in rows] == ["tuned", "'=$mine$", ""] * 2
    assert [row["count"] for row in rows] == ["12"] * 3 + ["31"] * 3
    for name in ("variables", "clauses", "solve_seconds", "conflicts", "decisions", "models"):
        assert float(rows[3][name]) > 0
    assert rows[3]["lazy_cuts"] == "0" != rows[4]["lazy_cuts"] and int(rows[3]["restarts"]) >= 0
    assert "python-sat=" in rows[0]["versions"]
    for name in ("cactus", "growth", "heatmap", "scatter"):
        assert (tmp_path / "out" / f"{name}.png").read_bytes().startswith(b"\x89PNG")
        (page,) = PdfReader(tmp_path / "out" / f"{name}.pdf").pages
        assert float(page.mediabox.width) == pytest.approx(3.3 * 72)
        assert {font.get_object()["/Subtype"] for font in page["/Resources"]["/Font"].values()} == {
            "/Type0"
        }


@pytest.mark.long
def test_failures_are_recorded_and_the_rest_go_on(own, tmp_path, no_plots):
    encodings = [own("aborts", lambda _: os.abort()), "tuned"]
    trials = lacesat.compare(["2x2"], encodings=encodings).trials
    assert [trial.status for trial in trials] == ["crash", "ok"] and trials[1].peak_mb > 5
    assert lacesat.compare(["6x6"], timeout=0.3, out=tmp_path).trials[0].status == "timeout"
    assert lacesat.compare(["6x6"], memory=5).trials[0].status == "memory"


@pytest.mark.slow
def test_an_exception_in_a_trial_is_its_detail(own):
    (trial,) = lacesat.compare(["2x2"], encodings=[own("raises", lambda _: 1 / 0)]).trials
    assert trial.status == "crash" and "ZeroDivisionError" in trial.detail


@in_process
def test_disagreement_fails_the_command(own, cli, tmp_path):
    own("wrong", lambda f: [f.add([-f.arc(x, y, 0, 1)]) for x, y in f.period.points()])
    (tmp_path / "wrong.toml").write_text('horizontal = "wrong"')
    code, _, err = cli("compare", "2x2", "--encodings", "tuned", tmp_path / "wrong.toml")
    assert code == 1
    assert "DISAGREE at 2x2" in err and "wrong/" in err


@pytest.mark.long
@in_process
def test_an_interrupted_comparison_resumes(tmp_path, monkeypatch, no_plots):
    def interrupt(progress):
        if progress.done == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        lacesat.compare(["2x2"], repeats=3, out=tmp_path, progress=interrupt)
    calls, real = [], compare.measure
    monkeypatch.setattr(compare, "measure", lambda *args: calls.append(args) or real(*args))
    assert [t.count for t in lacesat.compare(["2x2"], repeats=3, out=tmp_path).trials] == [12] * 3
    assert len(calls) == 1


def test_bad_plans_and_folders(tmp_path):
    (tmp_path / "plan.toml").write_text('period = ["2x2"]')
    with pytest.raises(InputError, match=r"unknown key 'period' .*periods"):
        lacesat.read_plan(tmp_path / "plan.toml")
    with pytest.raises(InputError, match="neither empty nor"):
        lacesat.compare(["2x2"], out=tmp_path)
    assert os.listdir(tmp_path) == ["plan.toml"]


def test_par2_and_the_virtual_best():
    def trial(period, engine, seconds, status="ok"):
        return lacesat.Trial(period, engine, "", "", 0, 1, status, seconds, 1, timeout=10)

    trials = [
        trial("a", "x", 1),
        trial("b", "x", 7),
        trial("a", "y", 3, "crash"),
        trial("b", "y", 3),
    ]
    assert lacesat.Comparison(tuple(trials)).par2 == {"virtual best": 2, "x": 4, "y": 11.5}


@pytest.mark.long
@in_process
def test_a_comparison_of_version_1_resumes(stored, cli, no_plots):
    folder = stored("comparison-v1")
    old = list(csv.DictReader(io.StringIO((folder / "trials.csv").read_text())))
    code, out, _ = cli("compare", "2x2", "6x6", "1x1", "--timeout", "2", "--out", folder)
    new = list(csv.DictReader(io.StringIO((folder / "trials.csv").read_text())))
    assert code == 0 and "virtual best" in out
    assert [row["seconds"] for row in new[:2]] == [row["seconds"] for row in old]
    assert [bool(row["cpu_seconds"]) for row in new] == [False, False, True]
    assert new[1]["status"] == "timeout" and float(new[1]["timeout"]) == 2


@in_process
def test_a_recipe_is_only_tried_with_solvers_that_can_take_it():
    options = {"encodings": ["tuned", "symmetry-propagator"], "solvers": ["minicard"]}
    assert [t.method for t in lacesat.compare(["1x1"], **options).trials] == ["tuned/minicard"]


def test_methods_rank_by_either_time():
    def trial(name, seconds, inside):
        return lacesat.Trial("a", name, "", "", 0, 1, "ok", seconds, 1, solver_seconds=inside)

    comparison = lacesat.Comparison((trial("x", 4, 3), trial("y", 5, 1), trial("old", 2, None)))
    assert list(comparison.ranking("total")) == ["virtual best", "old", "x", "y"]
    assert list(comparison.ranking("solver").items()) == [("virtual best", 1), ("y", 1), ("x", 3)]


def test_the_solvers_time_leaves_out_our_own(monkeypatch):
    """On a clock that only these two move."""
    now = [0.0]

    def taking(seconds, function):
        def call(*arguments, **options):
            now[0] += seconds
            return function(*arguments, **options)

        return call

    def calls(name, solver):
        solve, get_model, add_clause = builtin.methods(solver)
        return builtin.Calls(taking(1, solve), taking(1000, get_model), taking(1000, add_clause))

    monkeypatch.setattr("lacesat.search.engines.sat.engine.perf_counter", lambda: now[0])
    monkeypatch.setattr(builtin, "calls", calls)
    assert lacesat.tally("2x2", encoding="textbook").statistics["solver_seconds"] == 12 + 1


@pytest.mark.parametrize("solver", [long("glucose4"), slow("clasp")])
@in_process
def test_an_old_folder_is_ranked_by_the_solvers_time(stored, cli, solver, no_plots):
    folder = stored("811266d/comparison")
    words = "compare", "2x2", "--solvers", "minisatgh", solver, "--engines", "cpsat"
    code, out, err = cli(*words, "--rank-by", "solver", "--scatter", solver, "cpsat", "-o", folder)
    assert code == 0 and "solver_seconds" in out and "tuned/minisatgh is not ranked" in err
    old, *new = csv.DictReader(io.StringIO((folder / "trials.csv").read_text()))
    assert not old["solver_seconds"] and old["format_version"] == "5"
    assert all(0 < float(row["solver_seconds"]) < float(row["seconds"]) for row in new)
    assert "did you mean" in cli(*words, "--scatter", solver, "cpsta", "-o", folder).err


def test_methods_take_turns_in_a_seeded_random_order(monkeypatch):
    order = []

    def measure(instance, method, limits):
        order.append((str(instance.problem), method.seed, method.recipe.name))
        return {"status": "timeout", "seconds": 1, "peak_mb": 1}

    monkeypatch.setattr(compare, "measure", measure)
    monkeypatch.setattr(compare, "versions", dict)
    for _ in range(2):
        lacesat.compare(["2x2", "2x3"], encodings=["tuned", "lazy", "ladder"], seeds=range(12))
    assert order[:72] == order[72:]
    turns = [order[start : start + 3] for start in range(0, 72, 3)]
    assert all(len({trial[:2] for trial in turn}) == 1 for turn in turns)
    assert len({tuple(trial[2] for trial in turn) for turn in turns}) >= 5
