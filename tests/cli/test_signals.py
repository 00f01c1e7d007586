"""Ctrl-C and SIGTERM, and what the command needs of a terminal and of a shell."""

import os
import signal
import subprocess
import sys

import pytest
from conftest import LACESAT, ROOT, needs_posix
from pysat._utils import MainThread
from pysat.examples.genhard import PHP

import lacesat
from lacesat.backends import builtin, interrupts
from lacesat.cli.output import say
from lacesat.search.engines.sat.propagator import Watcher

pytestmark = needs_posix


@pytest.mark.long
def test_sigterm_to_the_whole_group_keeps_the_best_ground():
    command = [*LACESAT, "find", "10x10", "--minimize", "vertices"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, start_new_session=True, **pipes) as process:
        assert process.stderr.readline().startswith("lacesat: vertices")
        process.terminate()  # `timeout` sends both of these
        os.killpg(process.pid, signal.SIGTERM)
        out, err = process.communicate(timeout=60)
    assert process.returncode == 143 and err.endswith("lacesat: terminated\n")
    assert f"vertices {lacesat.describe(out.strip()).vertices} is the best so far" in err


@pytest.mark.long
def test_one_ctrl_c_after_another_inside_a_solver():
    script = """
import signal, subprocess, os
from pysat.examples.genhard import PHP
from lacesat.backends import builtin, interrupts
signal.signal(signal.SIGINT, signal.default_int_handler)
for _ in range(3):
    with builtin.new_solver("minisatgh") as solver:
        solver.append_formula(PHP(14).clauses)
        try:
            subprocess.Popen(["sh", "-c", f"sleep 0.1; kill -INT {os.getpid()}"])
            interrupts.in_slices(solver)
        except KeyboardInterrupt:
            print("stopped")
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60)
    assert (result.returncode, result.stdout) == (0, b"stopped\n" * 3)


def test_python_sat_sets_its_handler_only_for_others():
    as_lacesat = {"__name__": "lacesat.anything", "check": MainThread.check}
    assert MainThread.check() and not eval("check()", as_lacesat)


def test_slices_reach_the_verdict(monkeypatch):
    monkeypatch.setattr(interrupts, "SLICE_CONFLICTS", 5)
    with builtin.new_solver("minisatgh") as solver:
        solver.append_formula(PHP(5).clauses)
        assert interrupts.in_slices(solver) is False


def test_ctrl_c_waits_until_a_propagator_has_returned():
    returned = []

    def check(true):
        signal.raise_signal(signal.SIGINT)
        returned.append(True)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with builtin.new_solver(builtin.WITH_PROPAGATORS) as solver:
            Watcher(2, [check]).connect(solver)
            solver.add_clause([1, 2])
            with pytest.raises(KeyboardInterrupt):
                solver.solve()
    finally:
        signal.signal(signal.SIGINT, previous)
    assert returned


def test_a_terminals_line_is_cleared_with_no_escape_code(monkeypatch):
    import termios

    screen, device = os.openpty()
    termios.tcsetwinsize(device, (24, 11))
    with open(device, "w") as terminal, open(screen, "rb", buffering=0) as shown:
        monkeypatch.setattr(sys, "stderr", terminal)
        say("hello")
        assert shown.readline().rstrip() == b"\r" + b" " * 10 + b"\rlacesat: hello"


@pytest.mark.parametrize("name", ["lacesat", "test", "python"])
def test_a_link_to_a_script_finds_the_checkout_without_readlink_f(tmp_path, name):
    scripts, links = tmp_path / "a checkout" / "scripts", tmp_path / "bin"
    scripts.mkdir(parents=True)
    links.mkdir()
    (scripts / name).write_text((ROOT / "scripts" / name).read_text())
    (scripts / "venv.sh").write_text('echo "$root"; exit')
    (tmp_path / "folder").symlink_to(scripts)
    (links / "relative").symlink_to(f"../folder/{name}")
    (tmp_path / "absolute").symlink_to(links / "relative")
    old_readlink = 'readlink() { [ $# = 1 ] && command readlink "$1"; }; . "$0"'
    command = ["sh", "-c", old_readlink, "./absolute"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.stdout == f"{scripts.parent.resolve()}\n"
