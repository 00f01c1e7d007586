"""The command line: output, refusals, exit codes, pipes, Ctrl-C and progress."""

import json
import os
import re
import signal
import subprocess
import sys

import psutil
import pytest
from conftest import LACESAT, in_process, long, needs_posix, run, slow


@pytest.mark.parametrize("period", ["2x3", "2X3", "2×3"])
def test_count(cli, period):
    assert cli("count", period) == (0, "31\n", "")


def test_count_as_json(cli):
    result = json.loads(cli("count", "3x3", "--json").out)
    assert result["count"] == 274
    assert result["seconds"] > 0 and result["statistics"]["conflicts"] > 0


@in_process
def test_a_limited_count_does_not_look_whole(cli):
    result = json.loads(cli("count", "8x8", "--limit", "7", "--json").out)
    assert (result["count"], result["complete"], result["digest"]) == (7, False, None)
    assert cli("enumerate", "3x3", "--limit", "0") == (0, "", "")


@pytest.mark.parametrize(
    "words, message",
    [
        ("count 0x3", "at least one row"),
        ("count abc", "ROWSxCOLUMNS"),
        ("count -3x3", "'-3x3' is no period"),
        ("count 65x1", "limit of 64"),
        ("count 99999x99999", "limit"),
        ("count 3x3 --solver nope", "unknown solver 'nope'"),
        ("count 3x3 --solver kissat404", "not incremental"),
        ("count 3x3 --engine nope", "sat, propagate"),
        ("count 3x3 --encoding nope", "textbook"),
        ("count 3x3 --encoding nope.toml", "cannot read nope.toml"),
        ("count 3x3 --jobs 0", "at least 1"),
        ("count 3x3 --limit -1", "at least 0"),
        ("count 3x3 --part 0/2", "from 1 to K"),
        ("count 9x9 --engine propagate", "at most 64 points"),
        ("count 9x2 --engine backtrack", "lace paths"),
        ("enumerate 3x3 --describe", "--out"),
        slow("enumerate 64x64 --symmetry p4", "`find`"),
        ("estimate 3x3 --samples 1", "at least"),
        ("paths 0", "at least 1"),
        ("status nowhere", "not there"),
        ("verify --jsno 5", "unrecognized arguments: --jsno"),
    ],
)
def test_refusals(cli, words, message):
    code, out, err = cli(*words.split())
    assert (code, out) == (2, "")
    assert message in err


def test_a_symmetry_with_too_many_placements_is_refused(cli, monkeypatch):
    monkeypatch.setattr("lacesat.search.encoding.constraints.isometries.MAX_CLAUSES", 10)
    code, out, err = cli("cnf", "2x2", "--symmetry", "p4")
    assert (code, out) == (2, "") and "`find`" in err


def test_verify_exit_codes(cli):
    assert cli("verify", "-5,5-", "--json", "-4-7,3158,-7-4,5831").code == 0
    assert cli("verify", "5-,-5", "8").code == 1
    code, out, err = cli("verify", "5!", "8", "missing.txt", "--5-,-5")
    assert code == 2
    assert "not conserved" in out
    assert "'!'" in err and "missing.txt" in err and "row 2" in err


def test_values_may_start_with_a_dash(cli):
    assert cli("enumerate", "2x2", "--steps", "-1,1;1,1", "--matching", "-?,??").out == "-5,5-\n"


@pytest.mark.long
def test_commands_compose_in_a_pipe(cli):
    result = run("verify", input=cli("enumerate", "2x2", "--steps", "knight").out)
    assert result.returncode == 0
    assert "arcs1:2x2:" in result.stdout


def test_small_commands(cli):
    assert cli("paths", "5").out == "91833\n"
    assert len(cli("paths", "2", "--list").out.splitlines()) == 39
    assert "textbook" in [recipe["name"] for recipe in json.loads(cli("encodings", "--json").out)]
    table = cli("table", "--max-points", "6")
    assert table.code == 0
    assert table.out.count("91,833") == 2
    assert json.loads(cli("describe", "rose", "--json").out)["orbifold"] == "*442"
    assert cli("describe", "5").code == 1


def test_help_imports_no_solver():
    command = [sys.executable, "-X", "importtime", "-m", "lacesat", "--help"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert "enumerate" in result.stdout
    for heavy in ("pysat", "ortools", "numba", "numpy", "networkx", "matplotlib", "pyarrow"):
        assert heavy not in result.stderr


def streaming(*words):
    """A long enumeration that has begun to print, and its workers."""
    process = subprocess.Popen(
        [*LACESAT, "enumerate", "5x5", "--engine", "sat", *words],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert process.stdout.readline()
    return process, psutil.Process(process.pid).children()


@needs_posix
@pytest.mark.parametrize(
    "words", ["--jobs 2", long("--jobs 1"), long("--jobs 1 --solver cadical195")]
)
def test_ctrl_c_stops_everything(words):
    process, workers = streaming(*words.split())
    os.killpg(process.pid, signal.SIGINT)
    assert process.communicate(timeout=60)[1] == "lacesat: interrupted\n"
    assert process.returncode == 130
    assert not any(worker.is_running() for worker in workers)


@needs_posix
@pytest.mark.long
def test_a_closed_pipe_ends_quietly():
    process, workers = streaming("--jobs", "2")
    process.stdout.close()
    assert process.stderr.read() == ""
    assert process.wait(timeout=60) == 141
    assert not any(worker.is_running() for worker in workers)


@needs_posix
@pytest.mark.long
def test_a_dead_worker_is_an_error():
    process, workers = streaming("--jobs", "2")
    workers[1].kill()
    assert "the result is incomplete" in process.communicate(timeout=60)[1]
    assert process.returncode == 4


@needs_posix
@pytest.mark.long
def test_a_terminal_gets_a_progress_bar():
    import pty
    import termios

    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    with subprocess.Popen([*LACESAT, "count", "5x5", "--engine", "sat"], stderr=theirs) as process:
        shown = os.read(ours, 4096)
        while b"units" not in shown:
            shown += os.read(ours, 4096)
        process.kill()
    assert b"/s" in shown


@pytest.mark.long
@pytest.mark.parametrize(
    "words, advice",
    [
        ("count 8x8 --engine propagate", "10^25 grounds.*propagate needs .* core-years"),
        ("enumerate 64x64", "10^17.. grounds.*core-years.*`find`"),
    ],
)
def test_a_hopeless_job_says_so_and_goes_on(words, advice):
    streams = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*LACESAT, *words.split()], **streams) as process:
        said, running = process.stderr.readline(), process.poll() is None
        process.kill()
    assert re.search(advice.replace("^", r"\^"), said) and running
