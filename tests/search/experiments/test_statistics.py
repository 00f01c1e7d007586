"""Rankings, letters, plots and the report, mostly from made-up trials."""

import html
import json
import random
import re
import shlex
import subprocess
import sys
from itertools import combinations
from math import log

import pytest
from conftest import long, slow

import lacesat
from lacesat import Comparison, InputError, Trial
from lacesat.search.experiments import compare
from lacesat.search.experiments.measures import MEASURES
from lacesat.search.experiments.significance import letters_of
from lacesat.search.experiments.tables import THE_TEST, summary_of


def trial(name, seconds=1.0, *, period="3x3", seed=0, repeat=1, status="ok", solver="s", **more):
    fields = {"count": 274, "checked_by": "rows", "timeout": 10} | more
    return Trial(period, "sat", name, solver, seed, repeat, status, seconds, 40, **fields)


def seeded(name, values, column="seconds", **more):
    return [trial(name, seed=seed, **{column: v}, **more) for seed, v in enumerate(values)]


def column(table, header):
    rows = [dict(zip(table.headers, row)) for row in table.rows]
    return {row["method"].removesuffix("/s"): row[header] for row in rows}


@pytest.fixture
def answers(monkeypatch):
    """Makes each trial end at once, with the fields that are put here for its recipe."""
    fields = {}

    def measure(problem, method, *_):
        right = {"status": "ok", "seconds": 1 + method.seed, "peak_mb": 40, "count": 12}
        return right | fields.get(method.recipe and method.recipe.name, {})

    monkeypatch.setattr(compare, "measure", measure)
    return fields


@pytest.mark.parametrize("measure", MEASURES.values(), ids=MEASURES)
def test_every_measure_ranks_by_its_name_and_by_its_column(measure):
    trials = (Trial(**vars(trial(n)) | {measure.column: v}) for n, v in (("x", 5), ("y", 3)))
    comparison = Comparison(tuple(trials))
    for name in (measure.name, measure.column):
        assert [*comparison.ranking(name).items()] == [("virtual best", 3), ("y/s", 3), ("x/s", 5)]


def test_an_unknown_measure_is_refused_before_any_trial(monkeypatch):
    monkeypatch.delattr(compare, "measure")
    with pytest.raises(InputError, match="did you mean 'conflicts'"):
        lacesat.compare("2x2", rank_by="conflict")


def test_a_failure_costs_twice_the_timeout_or_twice_the_largest_value():
    trials = [trial("x", conflicts=7, cpu_seconds=1), trial("y", status="timeout")]
    trials += [trial(name, period="9x9", status="timeout") for name in "xy"]
    trials += [trial("bad", status="wrong", conflicts=1000)]
    comparison = Comparison(tuple(trials))
    assert comparison.ranking("conflicts") == {"virtual best": 7, "x/s": 7, "y/s": 14}
    assert comparison.ranking("cpu") == {"virtual best": 10.5, "x/s": 10.5, "y/s": 20}
    zero = Comparison((trial("y", status="crash"), trial("x", conflicts=0)))
    assert list(zero.ranking("conflicts"))[-1] == "y/s"


def test_a_method_without_the_measure_is_left_out_with_its_reason():
    trials = [trial("x"), Trial("3x3", "rows", "", "", 0, 1, "timeout", 1, 1)]
    notes = " ".join(summary_of(trials, MEASURES["conflicts"]).notes)
    assert "solver reports no conflicts: x/s" in notes
    assert "engine reports no conflicts: rows" in notes
    assert "stored before cpu_seconds" in " ".join(summary_of(trials, MEASURES["cpu"]).notes)


def test_a_method_that_is_wrong_once_is_ranked_nowhere_and_comes_last():
    trials = [trial("bad", 0.1, period="2x2"), trial("good", 2, period="2x2")]
    trials += [trial("bad", 0.1, status="wrong", count=201, truth=274), trial("good", 4)]
    assert Comparison(tuple(trials)).par2 == {"virtual best": 3, "good/s": 3}
    summary = summary_of(trials, MEASURES["total"])
    assert [row[2] for row in summary.periods.rows] == ["ok", "wrong elsewhere", "ok", "wrong"]
    assert summary.ranking.rows[-1] == ["bad/s", "wrong"]


def test_the_command_prints_each_witness_once_and_exits_1(cli, monkeypatch):
    trials = seeded("few", [1, 2], status="wrong", count=201, truth=274, witness="misses A")
    trials += [trial("other", status="wrong", truth=274, witness="misses B")]
    monkeypatch.setattr(lacesat, "compare", lambda *_, **__: Comparison(tuple(trials)))
    code, _, err = cli("compare", "3x3")
    first, second = err.splitlines()
    assert code == 1
    assert first.endswith("DISAGREE at 3x3: 201 from few/s, but the truth is 274; misses A")
    assert second.endswith("the truth is also 274, but the grounds are not the same; misses B")


def test_unchecked_trials_are_marked_and_held_against_each_other():
    trials = [trial("x", checked_by=""), trial("y", checked_by="", count=1)]
    trials += [trial("z", period="2x2"), trial("counter", period="2x2", checked_by="", truth=274)]
    summary = summary_of(trials, MEASURES["total"])
    assert [row[2] for row in summary.periods.rows] == ["ok (unchecked)"] * 2 + ["ok"] * 2
    assert summary.notes[0].startswith("Unchecked at 3x3: no engine")
    assert len(Comparison(tuple(trials)).disagreements) == 1


@pytest.mark.parametrize("seed", [long(0), slow(1), slow(2)])
def test_the_letters_give_scipys_verdicts(seed):
    from scipy.stats import tukey_hsd

    chance = random.Random(seed)
    samples = {
        str(i): [chance.lognormvariate(0.2 * i, 0.2) for _ in range(chance.randint(2, 6))]
        for i in range(7)
    }
    p = tukey_hsd(*([log(value) for value in sample] for sample in samples.values())).pvalue
    letters, pairs = letters_of(samples), list(combinations(range(7), 2))
    alike = [bool(set(letters[str(i)]) & set(letters[str(j)])) for i, j in pairs]
    assert alike == [p[i, j] > 0.05 for i, j in pairs]
    assert any(alike) and not all(alike)


@pytest.mark.long
def test_the_tables_give_the_spread_and_the_letters():
    trials = seeded("x", [1.0, 1.1, 1.2]) + seeded("y", [1.3, 1.0, 1.1]) + seeded("z", [5, 6, 7])
    trials += [*seeded("slow", [1, 2]), trial("slow", seed=2, status="timeout")]
    summary = summary_of(trials, MEASURES["total"])
    for table in (summary.periods, summary.ranking):
        groups = column(table, "group")
        assert [groups[name] for name in ("x", "y", "z", "slow")] == ["a", "a", "b", "-"]
        assert column(table, "min to max")["z"] == "5.0000 to 7.0000"
    assert column(summary.periods, "n") == {"x": "3", "y": "3", "z": "3", "slow": "2"}
    assert column(summary.periods, "status")["slow"] == "timeout (1 of 3)"
    assert THE_TEST in summary.notes and "failed trial" in summary.notes[-1]


def test_one_sample_each_gives_no_letters():
    summary = summary_of([trial("x", 1), trial("y", 100)], MEASURES["total"])
    assert "group" not in summary.ranking.headers and "--seeds or --repeats" in summary.notes[-1]
    repeats = [trial(n, repeat=r, conflicts=c) for n, c in (("x", 1), ("y", 9)) for r in (1, 2, 3)]
    summary = summary_of(repeats, MEASURES["conflicts"])
    assert "group" not in summary.ranking.headers and "needs --seeds" in summary.notes[-1]


def test_repeats_of_a_seed_count_once_and_constants_and_zeros_are_not_tested():
    values = {"constant": [5, 5], "zero": [0, 3], "alone": [4, 8]}
    trials = [
        t for n in values for r in (1, 2) for t in seeded(n, values[n], "conflicts", repeat=r)
    ]
    summary = summary_of(trials, MEASURES["conflicts"])
    assert column(summary.periods, "n") == dict.fromkeys(values, "2")
    assert column(summary.periods, "group") == dict.fromkeys(values, "-")
    assert THE_TEST not in summary.notes
    assert all(words in summary.notes[-1] for words in ("do not vary", "value of 0", "no other"))


@pytest.mark.long
def test_scipy_is_not_loaded_without_a_test():
    script = (
        "import sys; from lacesat.cli.main import main;"
        "from lacesat.search.experiments import compare;"
        "compare.measure = lambda *_: dict(status='timeout', seconds=1, peak_mb=1);"  # no worker
        "sys.exit(main(['compare', '1x1']) or 'scipy.stats' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


@pytest.mark.long
def test_own_methods_are_always_plotted_and_wrong_ones_never():
    from lacesat.search.experiments.plots import Plotted

    trials = [trial(f"r{r}", 1 + r + s, solver=f"s{s}") for r in range(5) for s in range(5)]
    trials += [trial("r0", 99, solver="mine"), trial("bad", 0.1, status="wrong")]
    plotted = Plotted(trials, MEASURES["total"], {"r0/mine", "bad/s"})
    assert plotted.with_lines() == [*(f"r{r}/s0" for r in range(5)), "r0/mine"]
    assert plotted.default_pair() == ["r0/mine", "r0/s0"]
    assert plotted.label("bad/s") == "bad/s (yours, wrong)"


@pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
@pytest.mark.parametrize(
    "fields",
    [long({"conflicts": 0}), slow({"status": "wrong"}), slow({"status": "crash"}), slow({})],
)
def test_there_are_plots_even_with_nothing_to_show(fields):
    from lacesat.search.experiments.plots import Plotted, plots

    files = plots(Plotted([trial(name, **fields) for name in "xy"], MEASURES["conflicts"]), None)
    assert ("scatter.png" in files) == ("conflicts" in fields)
    assert files["heatmap.png"].startswith(b"\x89PNG")


def command_in(folder):
    return html.unescape(re.search("<pre>(.*)</pre>", (folder / "report.html").read_text())[1])


@pytest.mark.long
def test_the_reports_command_repeats_the_comparison(answers, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("lacesat.search.experiments.plots.plots", lambda *_: {})
    (tmp_path / "my recipe.toml").write_text('conservation = "lazy"')
    answers["tuned"] = answers["my recipe"] = {"checked_by": "rows"}
    options = {"vertices": "..4", "like": "torchon", "matching": "-?", "steps": "motzkin"}
    lacesat.compare(
        ["2x2"],
        encodings=iter([lacesat.load_recipe("tuned"), tmp_path / "my recipe.toml"]),
        solvers=iter(["glucose4"]),
        solver_commands=[[sys.executable, "-c", "'a b'", "{cnf}"]],
        scatter=["tuned/glucose4", "my recipe/glucose4"],
        out=tmp_path / "out",
        **options,
    )
    command, stored = command_in(tmp_path / "out"), (tmp_path / "out/trials.csv").read_text()
    assert "--encodings tuned 'my recipe.toml'" in command and command.endswith("--out out")
    monkeypatch.delattr(compare, "measure")
    assert cli(*shlex.split(command)[1:]).code == 0
    assert (tmp_path / "out/trials.csv").read_text() == stored


@pytest.mark.long
def test_the_report_stands_alone_and_keeps_text_as_text(answers, tmp_path):
    name = "<i>$mine"
    answers[name] = {"status": "wrong", "truth": 13, "witness": "misses <b>", "formula": "f00d"}
    (tmp_path / "out").mkdir()
    empty = {"format": "lacesat-comparison", "version": 1, "trials": {}}
    (tmp_path / "out" / "comparison.json").write_text(json.dumps(empty))
    (tmp_path / "out" / "scatter.png").write_text("from an earlier comparison")
    mine = lacesat.load_recipe(name=name, conservation="lazy")
    lacesat.compare("2x2", encodings=["tuned", mine], out=tmp_path / "out")
    page = (tmp_path / "out" / "report.html").read_text()
    assert not re.search(r"<i>|<b>|<script|https?://|href=", page)
    assert page.count("src=") == page.count('src="data:image/png') == 3
    assert not (tmp_path / "out" / "scatter.png").exists()
    wanted = ["misses &lt;b&gt;", "&lt;i&gt;$mine", "2x2: f00d", "python-sat=", "a Python object"]
    assert [text for text in wanted if text not in page] == []
    assert 'class="own wrong"' in page
