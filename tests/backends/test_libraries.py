"""External solvers in IPASIR libraries, and programs that take their files by name."""

import os
import random
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from conftest import (
    LACESAT,
    ROOT,
    background,
    default_tally,
    grounds,
    in_process,
    long,
    needs_posix,
    require,
    run,
    slow,
    wait_until,
)

import lacesat
from lacesat import InputError


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """Build a folder of libraries: two that load, and two that must be refused.

    libcadical.so is Debian's CaDiCaL, linked as the docs say. meddler.so misbehaves as the variable
    MISCHIEF tells it to. other.so lacks most of IPASIR, and static.a is not a shared library.
    """
    require("c++")
    archive = subprocess.check_output(["c++", "-print-file-name=libcadical.a"], text=True).strip()
    if not os.path.isfile(archive):
        pytest.skip("libcadical-dev is not installed")
    folder = tmp_path_factory.mktemp("libraries")
    page = (ROOT / "docs" / "how-to" / "solvers.md").read_text()
    (folder / "other.c").write_text("int ipasir_init(void) { return 0; }")
    for words in (
        shlex.split(next(line for line in page.splitlines() if line.startswith("c++ -shared"))),
        [
            "cc",
            "-shared",
            "-fPIC",
            "-omeddler.so",
            ROOT / "tests/meddler.c",
            archive,
            "-lstdc++",
            "-lm",
        ],
        ["cc", "-shared", "-fPIC", "-oother.so", "other.c"],
    ):
        subprocess.run(words, cwd=folder, check=True)
    shutil.copy(archive, folder / "static.a")
    return folder


@pytest.mark.parametrize(
    "period, options",
    [
        long("3x3", {}),
        slow("2x4", {"encoding": "lazy"}),
        slow("2x4", {"encoding": "textbook"}),
        long("2x4", {"encoding": "native", "matching": "?8"}),
        slow("4x4", {"symmetry": "p4"}),
        slow("4x4", {"part": "1/60"}),
        slow("3x5", {"steps": "short", "pairs": 5}),
    ],
)
def test_a_library_gives_the_defaults_digest(built, period, options):
    tally = lacesat.tally(period, solver_library=built / "libcadical.so", jobs=1, **options)
    assert tally.digest == default_tally(period, **options).digest
    assert 0 < tally.statistics["solver_seconds"] < tally.core_seconds


@pytest.mark.long
def test_a_library_goes_wherever_a_solver_does(built, cli, tmp_path):
    own = "--solver-library", shutil.copy(built / "libcadical.so", tmp_path / "mine.so")
    assert sorted(cli("find", "2x2", "--limit", 99, *own).out.split()) == sorted(
        map(str, grounds("2x2"))
    )
    assert cli("crosscheck", "1x2", *own).code == 0
    for trials in (1, 2):  # a library that was built again is another solver
        assert "mine.so" in cli("compare", "1x2", *own, "--out", tmp_path / "c").out
        assert (tmp_path / "c" / "comparison.json").read_text().count('"status": "ok"') == trials
        with open(own[1], "ab") as file:
            file.write(b"patched")


@pytest.mark.slow
def test_a_library_refutes_and_makes_the_papers_table(built, cli):
    own = "--solver-library", built / "libcadical.so"
    assert cli("find", "3x3", "--holes", 3, *own).code == 1
    assert cli("table", "--max-points", 1, *own).code == 0


@pytest.mark.parametrize("mischief", ["chatter", "zeros"])
@pytest.mark.long
def test_harmless_mischief_changes_no_ground(built, mischief):
    words = "enumerate", "2x3", "--solver-library", "meddler.so"
    result = run(*words, "-j1", cwd=built, env=os.environ | {"MISCHIEF": mischief})
    assert sorted(result.stdout.split()) == sorted(map(str, grounds("2x3")))
    assert ("5-,-5" in result.stderr) == (mischief == "chatter")


@pytest.mark.parametrize(
    "command, mischief, message",
    [
        long("count -j1", "crash", "meddler.so was killed (Segmentation fault)"),
        long("count -j1", "lie", "does not satisfy"),
        long("count -j1 --encoding textbook", "deaf", "does not satisfy"),
        long("count -j1", "exit", "meddler.so exited with the code 0"),
        long("count -j1", "give up", "no verdict"),
        slow("find --limit 9", "crash", "meddler.so was killed"),
    ],
)
def test_a_failing_library_gives_no_count(built, cli, monkeypatch, command, mischief, message):
    monkeypatch.setenv("MISCHIEF", mischief)
    code, out, err = cli(*command.split(), "3x3", "--solver-library", built / "meddler.so")
    assert code == 4 and message in err and (not out or "find" in command)


@pytest.mark.parametrize("seed", range(40))
def test_the_check_of_models_sees_the_first_false_clause(seed):
    from lacesat.backends.library import _satisfies

    chance, clauses, watched = random.Random(seed), [], 0
    next_watcher, first_watcher = np.zeros(9999, np.int32), np.full(21, -1, np.int32)
    while True:
        model = [v * chance.choice([1, -1]) for v in range(11)]
        clauses += [[v * chance.choice([1, -1]) for v in chance.sample(range(1, 11), 6)]]
        literals = np.array([n for clause in clauses for n in (*clause, 0)], np.int32)
        truth = all(set(clause) & set(model) for clause in clauses)
        values = np.array(model, np.int32)
        assert _satisfies(values, literals, watched, next_watcher, first_watcher) == truth
        if not truth:
            break
        watched = len(literals)


@pytest.mark.parametrize(
    "name, message",
    [
        ("other.c", "cannot be loaded as a shared library"),
        ("static.a", "--whole-archive"),
        ("other.so", "lacks ipasir_release"),
        ("nowhere.so", "cannot read"),
    ],
)
def test_a_file_that_is_not_an_ipasir_library_is_refused_by_name(built, cli, name, message):
    code, out, err = cli("count", "2x2", "--solver-library", built / name)
    assert (code, out) == (2, "") and name in err and message in err


@pytest.mark.parametrize(
    "command",
    ["minisat {cnf} {out}", long("cadical -q {cnf} {proof}"), long("picosat -o {out}")],
)
@in_process
def test_a_program_may_take_files(command):
    require(command)
    assert lacesat.tally("2x3", solver_command=command).digest == default_tally("2x3").digest


@in_process
def test_a_program_that_writes_no_answer_fails(cli):
    script = shlex.join([sys.executable, "-I", "-S", "-c", "print('no luck'); raise SystemExit(1)"])
    code, out, err = cli("count", "1x1", "--solver-command", script + " {cnf} {out}")
    assert (code, out) == (4, "") and "code 1; it said 'no luck'" in err


@needs_posix
@pytest.mark.long
def test_a_kill_leaves_no_file_behind(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    with background(*LACESAT, "count", "1x1", "-j1", "--solver-command", "tail -f {cnf}"):
        wait_until(lambda: any(tmp_path.rglob("formula.cnf")))
    wait_until(lambda: not any(tmp_path.iterdir()), seconds=5)


@in_process
def test_a_checkers_flags_may_follow_its_files():
    code = "import sys; _, p, f, c = sys.argv; assert (p[-5:], f, c[:4]) == ('.drat', '-f', '--c=')"
    checker = [sys.executable, "-I", "-S", "-c", f"{code}; print('s VERIFIED')"]
    proof = Path(ROOT, "tests", "stored", "811266d", "none.drat")
    assert lacesat.check_certificate(proof, checker=[*checker, "{proof}", "-f", "--c={cnf}"]).passed
    with pytest.raises(InputError, match="both"):
        lacesat.check_certificate(proof, checker=[*checker, "{cnf}"])
