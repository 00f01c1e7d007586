"""The set of formulas with known answers, and model counters."""

import csv
import hashlib
import shlex
import subprocess
import sys

import pytest
from conftest import ROOT, in_process, without_workers
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Minisat22

import lacesat
from lacesat import InputError
from lacesat.search.experiments.counters import count_in


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("set")
    with without_workers():
        lacesat.benchmarks(folder, ["2x3", "2x2"])
    return folder, list(csv.DictReader((folder / "benchmarks.csv").read_text().splitlines()))


def track(made, name):
    found = [(made[0] / row["file"], row) for row in made[1] if row["track"] == name]
    assert found
    return found


@pytest.mark.long
def test_the_index_describes_each_file(made):
    folder, rows = made
    assert {folder / row["file"] for row in rows} == set(folder.glob("*/*"))
    assert [row["points"] for row in rows] == sorted(row["points"] for row in rows)
    for row in rows:
        content = (folder / row["file"]).read_bytes()
        assert (row["sha256"], int(row["bytes"])) == (
            hashlib.sha256(content).hexdigest(),
            len(content),
        )
        assert row["known_by"] and row["format_version"] == "1" and b"\r" not in content
    names = {name for _, row in track(made, "count") for name in row["encoding"].split()}
    unknown = {"lazy", "connectivity-propagator", "short-lex"}
    assert {r.name for r in lacesat.recipes()} - names == unknown


@pytest.mark.long
def test_each_list_is_as_long_as_its_answer(made, tmp_path):
    for path, row in track(made, "allsat"):
        arcs, models = 8 * int(row["points"]), []
        with Minisat22(bootstrap_with=CNF(from_file=str(path))) as solver:
            while solver.solve():
                models.append(solver.get_model()[:arcs])
                solver.add_clause([-literal for literal in models[-1]])
        assert len(models) == int(row["answer"]), path
    (tmp_path / "a").write_text("".join(f"v {' '.join(map(str, m))} 0\n" for m in models))
    assert len(list(lacesat.decode(path, tmp_path / "a", filtered=True))) == int(row["grounds"])


@pytest.mark.long
def test_each_search_has_its_verdict_and_comments_only_on_top(made):
    assert {row["answer"] for _, row in track(made, "search")} == {"SAT", "UNSAT"}
    for path, row in track(made, "search"):
        assert "c" not in path.read_text().partition("\np cnf")[2]
        with Minisat22(bootstrap_with=CNF(from_file=str(path))) as solver:
            assert solver.solve() == (row["answer"] == "SAT"), path


@pytest.mark.long
def test_rc2_and_clasp_reach_each_known_optimum(made):
    found = track(made, "optimisation")
    assert len(found) == 2 * 4 * 2 * 2  # periods, measures, directions and formats
    for path, row in found:
        if path.suffix == ".wcnf":
            with RC2(WCNF(from_file=str(path))) as solver:
                assert solver.compute() and solver.cost == int(row["answer"]), path
        elif path.stem in ("2x3-maximize-pairs", "2x3-minimize-hole-kinds"):
            clasp = [sys.executable, "-m", "clingo", "--mode=clasp", path]
            output = subprocess.run(clasp, capture_output=True, text=True).stdout
            assert f"o {row['answer']}\ns OPTIMUM FOUND" in output, path


@pytest.mark.long
def test_each_cube_has_its_verdict(made):
    for path, row in track(made, "incremental"):
        lines = [line.split()[:-1] for line in path.read_text().split("p inccnf\n")[1].splitlines()]
        with Minisat22([list(map(int, line)) for line in lines if line[0] != "a"]) as solver:
            cubes = (list(map(int, line[1:])) for line in lines if line[0] == "a")
            assert "".join("US"[solver.solve(cube)] for cube in cubes) == row["cubes"]


@pytest.mark.long
def test_the_set_is_reproducible_and_spares_other_folders(made, cli, tmp_path):
    assert cli("benchmarks", "2x2", "--encodings", "textbook", "--out", tmp_path / "a").code == 0
    for path in (tmp_path / "a").glob("*/*"):
        assert path.read_bytes() == (made[0] / path.relative_to(tmp_path / "a")).read_bytes()
    for words, message in [
        (["--out", tmp_path], "neither empty nor"),
        (["--out", tmp_path / "b", "--encodings", "lazy"], "leaves a property out"),
        (["--out", tmp_path / "b", "30x30"], "past the limit"),
    ]:
        code, _, err = cli("benchmarks", *words)
        assert code == 2 and message in err and not (tmp_path / "b").exists()


@pytest.mark.long
@in_process
def test_with_no_periods_the_set_is_the_suite_as_far_as_answers_are_known(tmp_path, monkeypatch):
    (tmp_path / "suite.toml").write_text(
        """instances = [
            { period = "2x3", find = true, vertices = "..3" },
            { period = "2x3", find = true, holes = 4 },
            { period = "2x3", maximize = "pairs" },
            { period = "1x2", sample = 5 },
        ]"""
    )
    monkeypatch.setattr("lacesat.api.experiments.SUITE", tmp_path / "suite.toml")
    made = lacesat.benchmarks(tmp_path / "set", encodings="textbook")
    assert [(entry.file, entry.answer) for entry in made if "pairs" not in entry.file] == [
        ("count/1x2-textbook.cnf", "2"),
        ("allsat/1x2-textbook.cnf", "2"),
        ("incremental/1x2-textbook.icnf", "SAT"),
        ("search/2x3-vertices-3.cnf", "UNSAT"),
    ]
    assert len(made) == 6


@pytest.mark.slow
def test_ganak_agrees_with_the_small_answers(made):
    pyganak = pytest.importorskip("pyganak")
    for path, row in track(made, "count"):
        if row["points"] == "4" or row["encoding"].startswith(("tuned", "textbook")):
            counter = pyganak.Counter()
            counter.add_clauses(CNF(from_file=str(path)).clauses)
            counter.set_sampling_set(range(1, 8 * int(row["points"]) + 1))
            assert counter.count() == int(row["answer"]), path


@pytest.mark.long
def test_ganak_agrees_in_a_comparison():
    pytest.importorskip("pyganak")
    command = [sys.executable, ROOT / "scripts" / "count_models.py"]
    trials = lacesat.compare(
        "2x2", encodings=["textbook", "tuned"], counter_commands=[command]
    ).trials
    assert [(t.status, t.count, t.error) for t in trials] == [("ok", 12, 0), ("ok", 58, 0)]


@pytest.mark.parametrize(
    "answer, count",
    [
        ("s SATISFIABLE|c s log10-estimate 1.1|c s exact arb int 12", (12, 0)),
        (f"c s exact arb int {10**30 + 1}\r", (10**30 + 1, 0)),
        ("c s exact double prec-sci 1.2e+01", (12, 1e-5)),
        ("c s approx arb int 13", (13, None)),
        ("s SATISFIABLE|c s log10-estimate 3", (1000, None)),
        ("s UNSATISFIABLE|c s log10-estimate -inf", (0, 0)),
        ("s mc 12", (12, 0)),
        ("c [appmc] Number of solutions is: 3*2**2|s mc 12", (12, None)),
        ("c s exact arb int 12|c s exact arb int 13", None),
        ("c s exact arb int twelve", None),
        ("c s log10-estimate 1e99", None),
        ("c o s mc 12|s UNKNOWN", None),
    ],
)
def test_the_competitions_answer_lines(answer, count):
    assert count_in(answer.split("|")) == count


@pytest.mark.parametrize(
    "line, code, shown",
    [
        ("c s exact arb int 12", 0, " ok "),
        ("c s exact arb int 13", 1, "but the truth is 12"),
        ("c s approx arb int 15", 0, "+25.00%"),
        ("s UNKNOWN", 0, "no count"),
    ],
)
@in_process
def test_a_counter_is_held_against_the_truth(cli, line, code, shown):
    script = f"import sys; assert 'c p show' in open(sys.argv[1]).read(); print({line!r})"
    command = shlex.join([sys.executable, "-I", "-S", "-c", script])
    outcome = cli("compare", "2x2", "--counter-command", command)
    assert outcome.code == code and shown in outcome.out + outcome.err


def test_a_counter_gets_no_formula_without_a_known_count():
    for options in (
        {"encodings": ["lazy"]},
        {"symmetry": "p2"},
        {"encodings": "tuned", "holes": "4"},
    ):
        with pytest.raises(InputError, match="could not be checked"):
            lacesat.compare("2x2", counter_commands=[[sys.executable]], **options)
