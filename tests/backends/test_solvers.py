"""The solvers beyond python-sat's own loop: clasp, external programs and propagators."""

import functools
import shlex
import subprocess
import sys

import psutil
import pytest
from conftest import (
    LACESAT,
    background,
    default_tally,
    grounds,
    in_process,
    is_gone,
    long,
    needs_posix,
    require,
    slow,
    wait_until,
)

import lacesat
from lacesat import InputError
from lacesat.search.engines.sat import engine as sat

SMALL_PROBLEMS = [("2x3", None), ("1x4", None), ("3x1", None), ("2x2", "p2")]
PROBLEMS = [("3x3", None), ("1x5", None), ("5x1", None), ("2x4", None), ("4x4", "p4")]
BOTH = lacesat.load_recipe(connectivity="propagator", symmetry="propagator")
METHODS = [
    {"solver": "clasp"},
    {"solver": "clasp", "encoding": "textbook"},
    {"encoding": "connectivity-propagator"},
    {"encoding": "symmetry-propagator"},
    {"solver_command": "cadical -q"},
    {"solver_command": "picosat --all"},
]


@functools.cache
def listed(period, **options):
    return sorted(map(str, lacesat.enumerate_grounds(period, **options)))


@pytest.mark.parametrize("method", METHODS, ids=lambda method: str(list(method.values()))[:40])
@pytest.mark.parametrize("problems", [long(SMALL_PROBLEMS), slow(PROBLEMS)], ids=["small", "large"])
@in_process
def test_each_solver_gives_the_default_solvers_digest(method, problems):
    require(method.get("solver_command"))
    for period, symmetry in problems:
        tally = lacesat.tally(period, symmetry=symmetry, **method)
        assert tally.digest == default_tally(period, symmetry=symmetry).digest, period


@pytest.mark.parametrize("recipe", ["lazy", long("filter"), long("native"), long("tiles")])
@pytest.mark.parametrize("options", [{}, long({"pairs": 3}), long({"matching": "?8"})], ids=str)
def test_clasp_takes_any_recipe_and_constraint(recipe, options):
    found = lacesat.enumerate_grounds("2x3", solver="clasp", encoding=recipe, **options)
    assert sorted(map(str, found)) == listed("2x3", **options)


def test_the_propagators_leave_no_model_to_throw_away(monkeypatch):
    monkeypatch.setattr(sat, "MODELS_PER_SOLVER", 20)
    tally = lacesat.tally("2x4", encoding=BOTH)
    assert tally.statistics["models"] == tally.count == 126
    assert tally.statistics["propagator_clauses"] > 0


@pytest.mark.parametrize(
    "options, message",
    [
        ({"encoding": BOTH, "solver": "glucose4"}, "needs the solver cadical195"),
        ({"solver": "clasp", "solver_command": "sh"}, "not both"),
        ({"engine": "transfer", "solver_command": "sh"}, "takes no solver"),
        ({"solver_command": "no-such-solver -q"}, "not a program"),
        ({"solver_command": "sh 'a"}, "cannot be split"),
        ({"solver_command": " "}, "empty"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        lacesat.count("2x2", **options)


def program(code):
    return shlex.join([sys.executable, "-I", "-S", "-c", f"import os, sys, time; {code}"])


@pytest.mark.parametrize(
    "code, message",
    [
        ("os.abort()", "was killed"),
        ("print('s UNKNOWN')", "no verdict"),
        ("sys.exit('out of memory')", "code 1; it said 'out of memory'"),
        ("print('s UNSATISFIABLE'); sys.exit(124)", "code 124"),
        ("print('s UNSATISFIABLE'); sys.exit(10)", "says unsatisfiable, but"),
        ("print('s SATISFIABLE')", "printed no model"),
        ("print('s SATISFIABLE\\nv 1 2 3 0')", "does not satisfy"),
        ("print('s SATISFIABLE\\nv 2 3')", "cut short"),
        ("pass", "neither a model nor the line `s UNSATISFIABLE`"),
        ("print('ERROR: bad option 7\\n'); sys.exit(1)", "code 1; it said 'ERROR: bad option 7'"),
        ("print('ERROR: no file'); sys.exit('bye')", "it said 'ERROR: no file', and 'bye'"),
        ("print('Usage: solve FILE')", "it said 'Usage: solve FILE'"),
    ],
)
@in_process
def test_a_failing_solver_gives_no_count(cli, code, message):
    code, out, err = cli("count", "2x2", "-j1", "--solver-command", program(code))
    assert (code, out) == (4, "") and message in err


@pytest.mark.long
def test_a_solvers_failure_comes_back_from_its_worker(cli):
    code, out, err = cli("count", "2x2", "-j1", "--solver-command", program("os.abort()"))
    assert (code, out) == (4, "") and "was killed" in err


@in_process
def test_a_command_is_never_given_to_a_shell(cli, tmp_path):
    assert cli("count", "1x1", "--solver-command", f"true ; touch {tmp_path / 'x'}").code == 4
    assert not (tmp_path / "x").exists()


@needs_posix
@pytest.mark.parametrize("words", [["count", "2x2"], ["find", "4x4"], ["compare", "2x2"]])
@pytest.mark.long
def test_no_solver_outlives_a_killed_command(words):
    sleeper = program("time.sleep(99)")
    with background(*LACESAT, *words, "--solver-command", sleeper) as process:
        parent = psutil.Process(process.pid)
        wait_until(lambda: len(parent.children(recursive=True)) > len(parent.children()))
        family = parent.children(recursive=True)
    wait_until(lambda: all(map(is_gone, family)), seconds=2)


@pytest.mark.parametrize("command", ["cadical -q", long("picosat --all")])
@in_process
def test_find_with_a_command(cli, command):
    require(command)
    found = set(lacesat.find("2x2", limit=99, solver_command=command))
    assert found == set(grounds("2x2"))
    assert cli("find", "3x3", "--holes", "3", "--solver-command", command).code == 1


@pytest.mark.long
def test_a_slow_solver_times_out_in_find_and_compare(cli):
    sleeper = program("time.sleep(99)")
    assert cli("find", "2x2", "--timeout", "0.5", "--solver-command", sleeper).code == 3
    (trial,) = lacesat.compare(["2x2"], solver_commands=[sleeper], timeout=0.5).trials
    assert (trial.status, trial.count) == ("timeout", None)


@pytest.mark.parametrize("options", [{}, {"symmetry": "p2"}, {"matching": "?8"}])
def test_the_cubes_of_icnf_hold_every_ground(tmp_path, options):
    from pysat.solvers import Minisat22

    (tmp_path / "f").write_text(text := lacesat.cnf("2x3", cubes=True, **options))
    lines = [line.split() for line in text.split("p inccnf\n")[1].splitlines()]
    answer = ""
    with Minisat22([list(map(int, line[:-1])) for line in lines if line[0] != "a"]) as solver:
        for cube in (list(map(int, line[1:-1])) for line in lines if line[0] == "a"):
            while solver.solve(cube):
                model = solver.get_model()
                answer += f"v {' '.join(map(str, model))} 0\n"
                solver.add_clause([-literal for literal in model[:48]])
    (tmp_path / "a").write_text(answer)
    found = lacesat.decode(tmp_path / "f", tmp_path / "a", filtered=True)
    assert sorted(map(str, found)) == listed("2x3", **options)


def test_cadical_reads_icnf():
    require("cadical")
    said = subprocess.run(
        ["cadical", "-q"], input=lacesat.cnf("2x2", cubes=True).encode(), capture_output=True
    )
    assert b"s SATISFIABLE" in said.stdout


@pytest.mark.parametrize("period, jobs, limit", [long("2x7", 2, 2000), slow("2x8", 3, 20_000)])
def test_clasps_order_does_not_depend_on_the_jobs(period, jobs, limit):
    one = list(lacesat.enumerate_grounds(period, solver="clasp", jobs=1, limit=limit))
    assert list(lacesat.enumerate_grounds(period, solver="clasp", jobs=jobs, limit=limit)) == one


@pytest.mark.slow
def test_clasp_counts_larger_periods():
    assert lacesat.count("3x5", solver="clasp") == 53196
    assert lacesat.count("3x4", solver="clasp", encoding="lazy") == 3527
