"""Rankings, letters, plots and the report, mostly from made-up trials."""

import json
import random
import re
import subprocess
import sys
from itertools import product
from math import exp

import pytest
from conftest import long, require, slow

import lacesat
from lacesat import Comparison, InputError, Trial
from lacesat.search.experiments import compare
from lacesat.search.experiments.measures import MEASURES
from lacesat.search.experiments.scores import Ranking, rankings_of
from lacesat.search.experiments.significance import verdicts_on
from lacesat.search.experiments.tables import THE_TEST, Table, summary_of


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

    def measure(instance, method, *_):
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
    stored = Comparison((trial("y", status="timeout"), trial("x", 30)))  # under a longer limit
    assert list(stored.par2)[-1] == "y/s"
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
    assert [row[2] for row in summary.instances.rows] == ["ok", "wrong elsewhere", "ok", "wrong"]
    assert summary.rankings["list"].rows[-1][:2] == ["bad/s", "wrong"]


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
    assert [row[2] for row in summary.instances.rows] == ["ok (unchecked)"] * 2 + ["ok"] * 2
    assert summary.notes[0].startswith("Unchecked at 3x3: no engine")
    assert len(Comparison(tuple(trials)).disagreements) == 1


def simulated(chance, slowdowns, instances, seeds, repeats, timeout=1e9):
    """Trials in `compare`'s order, with drift, and with seeds that suit each method differently.

    The methods' variances are unequal too, unless there is a timeout, which would punish that.
    """
    trials, drift = [], 0
    names = list(range(len(slowdowns)))
    spreads = [0.15 if timeout < 1e9 else 0.1 + 0.05 * name for name in names]
    shared = {key: chance.gauss(0, 0.4) for key in product(range(instances), range(seeds))}
    luck = {(key, name): chance.gauss(0, spreads[name]) for key in shared for name in names}
    for repeat, seed, instance in product(range(repeats), range(seeds), range(instances)):
        for name in chance.sample(names, len(names)):
            drift += chance.gauss(0.004, 0.02)
            key = instance, seed
            noise = shared[key] + luck[key, name] + drift + chance.gauss(0, 0.05)
            seconds = slowdowns[name] * 2**instance * exp(noise)
            status = "ok" if seconds < timeout else "timeout"
            place = {"period": str(instance), "seed": seed, "repeat": repeat, "timeout": timeout}
            trials.append(trial(f"m{name}", min(seconds, timeout), status=status, **place))
    return trials


def letters_in(trials):
    (verdict,) = verdicts_on(rankings_of(trials, MEASURES["total"]))
    return verdict.letters


@pytest.mark.long
@pytest.mark.parametrize(
    "methods, instances, seeds, repeats, timeout",
    [(2, 2, 3, 5, 1e9), (2, 3, 4, 1, 2.5), slow(3, 4, 3, 2, 1e9), slow(2, 4, 15, 1, 1e9)],
)
def test_equal_methods_are_told_apart_at_most_once_in_twenty(
    methods, instances, seeds, repeats, timeout
):
    chance = random.Random(0)
    runs = (
        simulated(chance, [1] * methods, instances, seeds, repeats, timeout) for _ in range(600)
    )
    assert sum(set(letters_in(trials).values()) != {"a"} for trials in runs) <= 0.05 * 600


@pytest.mark.long
@pytest.mark.parametrize("timeout", [1e9, 10])
def test_a_method_that_is_half_again_as_slow_nearly_always_is(timeout):
    chance = random.Random(0)
    found = [letters_in(simulated(chance, [1, 1.5, 1], 4, 4, 2, timeout)) for _ in range(100)]
    assert sum(set(each["m0/s"]).isdisjoint(each["m1/s"]) for each in found) >= 95


@pytest.mark.long
def test_the_tables_give_the_spread_the_solvers_share_and_the_letters():
    hardness = [3**seed for seed in range(10)]  # only a paired test can see through this
    trials = seeded("x", hardness, solver_seconds=0, timeout=1e5)
    trials += seeded("y", [h * [0.9, 1.1][i % 2] for i, h in enumerate(hardness)], timeout=1e5)
    trials += [trial("z", 1.5 * h, seed=i, solver_seconds=h) for i, h in enumerate(hardness)]
    trials += seeded("never", [1] * 10, status="timeout", timeout=1e5, count=None)
    summary = summary_of(trials, MEASURES["total"])
    ranking = summary.rankings["list"]
    assert [column(ranking, "group")[n] for n in ("x", "y", "z", "never")] == ["a", "a", "b", "c"]
    assert column(ranking, "finished")["never"] == "0 of 10"
    assert column(ranking, "in solver")["z"] == column(summary.instances, "in solver")["z"] == "67%"
    assert column(summary.instances, "min to max")["x"] == "1.0000 to 19683.0000"
    assert THE_TEST in summary.notes


def test_a_seeds_repeats_are_one_sample_and_too_few_give_no_verdict():
    values = {"x": [1, 1.1, 1.2], "y": [9, 9.1, 9.2]}
    trials = [t for n in values for r in range(5) for t in seeded(n, values[n], repeat=r)]
    summary = summary_of(trials, MEASURES["total"])
    assert "group" not in summary.rankings["list"].headers
    assert re.match("Too few samples .* so 3, and the test needs 6", summary.notes[-1])


@pytest.mark.parametrize("starts", [("monday", "friday"), ("unknown", "unknown")])
def test_times_that_were_not_measured_in_turns_give_no_verdict(starts):
    trials = seeded("x", [1] * 8, started=starts[0]) + seeded("y", [2] * 8, started=starts[1])
    summary = summary_of(trials, MEASURES["total"])
    assert "group" not in summary.rankings["list"].headers and "different runs" in summary.notes[-1]


def test_each_kind_of_question_has_its_own_ranking():
    trials = [trial("x", 1), trial("y", 2), trial("y", 3, question="find")]
    trials += [trial("z", 4, question="find"), trial("z", status="wrong", question="sample 2")]
    comparison = Comparison(tuple(trials))
    assert comparison.ranking(kind="list") == {"virtual best": 1, "x/s": 1, "y/s": 2}
    assert comparison.ranking(kind="find") == {"virtual best": 3, "y/s": 3}
    assert comparison.ranking() == {}  # none was tried on everything, but for the wrong one


@pytest.mark.long
def test_the_latex_compiles_and_keeps_text_as_text(answers, tmp_path, monkeypatch):
    from pypdf import PdfReader

    require("pdflatex")
    monkeypatch.setattr("lacesat.search.experiments.report.plots", lambda *_: {})
    names = [r"\input{x} 5% & $a_b^c~#", '[1] *é 漢 "|', "*"]
    recipes = [lacesat.load_recipe(name=name) for name in names]
    lacesat.compare("2x2", encodings=recipes, out=tmp_path)
    (tmp_path / "long.tex").write_text(Table(["a"], [["row"]] * 70, 1).latex())
    tables = ["ranking", "instances", "measures", "long"]
    assert {path.stem for path in tmp_path.glob("*.tex")} == set(tables)
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\usepackage{longtable}\begin{document}"
        + "".join(rf"\input{{{name}}}\par" for name in tables)
        + r"\end{document}"
    )
    command = ["pdflatex", "-no-shell-escape", "-interaction=nonstopmode", "paper.tex"]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert ran.returncode == 0, ran.stdout
    text = "".join(page.extract_text() for page in PdfReader(tmp_path / "paper.pdf").pages)
    assert "5% & $a" in text and "[1] *" in text and text.count("row") == 70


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
    plotted = Plotted(Ranking(trials, MEASURES["total"]), {"r0/mine", "bad/s"})
    lines = plotted.with_lines()
    assert (len(lines), lines[0], lines[-2:]) == (11, "r0/s0", ["r4/s4", "r0/mine"])
    assert plotted.pair() == ["r0/mine", "r0/s0"]
    assert plotted.label("bad/s") == "bad/s (yours, wrong)"


@pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")
@pytest.mark.parametrize(
    "fields",
    [long({"conflicts": 0}), slow({"status": "wrong"}), slow({"status": "crash"}), slow({})],
)
def test_there_are_plots_even_with_nothing_to_show(fields):
    from lacesat.search.experiments.plots import Plotted, plots

    trials = [trial(name * 60, solver="z" * 60, **fields) for name in "xy"]
    files = plots(Plotted(Ranking(trials, MEASURES["conflicts"])))
    assert (("scatter", "png") in files) == ("conflicts" in fields)
    assert files["heatmap", "png"].startswith(b"\x89PNG")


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
    wanted = ["misses &lt;b&gt;", "&lt;i&gt;$mine", "2x2: f00d", "python-sat="]
    assert [text for text in wanted if text not in page] == []
    assert 'class="own wrong"' in page
