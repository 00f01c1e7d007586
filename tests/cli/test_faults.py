"""What a command does when things round it go wrong."""

import os
import re
import shutil
import signal
import stat
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from conftest import LACESAT, ROOT, background, is_gone, long, needs_posix, run, slow, wait_until

import lacesat
from lacesat.cli.output import with_interval
from lacesat.search.engines.base import Batch
from lacesat.search.engines.sat.engine import SatEngine

STUCK = ["12x12", "--holes", "3,9", "--vertices", "143"]
"""A solver takes this on, and does not let go of its interpreter."""


@needs_posix
@pytest.mark.parametrize(
    "command, number",
    [
        long("count", signal.SIGTERM),
        long("find", 9),
        slow("count", 9),
        slow("compare", signal.SIGTERM),
    ],
)
def test_workers_die_with_their_parent(command, number):
    with background(*LACESAT, command, *STUCK) as process:
        parent = psutil.Process(process.pid)
        wait_until(lambda: any(child.cpu_times().user > 2.5 for child in parent.children()))
        children = parent.children()
        process.send_signal(number)
        try:
            wait_until(lambda: all(map(is_gone, children)), seconds=2)
        finally:
            for child in (child for child in children if not is_gone(child)):
                child.kill()


@pytest.mark.slow
def test_kernels_run_with_nowhere_to_cache_them(tmp_path):
    shutil.copytree(ROOT / "lacesat", tmp_path / "lacesat", ignore=lambda *_: ["__pycache__"])
    (tmp_path / "lacesat" / "search" / "engines" / "propagate" / "__pycache__").touch()
    (tmp_path / "home").touch()  # a file, since no permission stops root
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(tmp_path / "home"))
    command = [*LACESAT, "count", "3x3", "--engine", "propagate"]
    result = subprocess.run(command, cwd=tmp_path, env=os.environ | homes, capture_output=True)
    assert (result.returncode, result.stdout, result.stderr) == (0, b"274\n", b"")
    assert not list(tmp_path.rglob("*.nb?"))


@needs_posix
@pytest.mark.parametrize("module", ["argparse", "lazy_loader", "numpy._core._multiarray_umath"])
def test_ctrl_c_during_start_up(module):
    script = f"""
import os, runpy, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
class Interrupter:
    def find_spec(name, *_):
        if name == {module!r}:
            os.kill(os.getpid(), signal.SIGINT)
sys.meta_path.insert(0, Interrupter)
sys.argv[1:] = ["count", "2x2"]
runpy.run_module("lacesat", run_name="__main__")
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (result.returncode, result.stdout, result.stderr) == (130, "", "lacesat: interrupted\n")


@needs_posix
@pytest.mark.parametrize("mode", [0o600, 0o775])
def test_an_output_keeps_its_permissions(cli, tmp_path, mode):
    out = tmp_path / "out.txt"
    out.touch()
    out.chmod(mode)
    assert cli("convert", "torchon", "--to", "tile", "-o", out).code == 0
    assert (out.read_text(), stat.S_IMODE(out.stat().st_mode)) == ("5-,-5\n", mode)


@pytest.mark.parametrize("words", ["convert --to tile", "draw", "gallery"])
def test_an_output_in_a_missing_folder_is_bad_input(cli, tmp_path, words):
    code, _, err = cli(*words.split(), "torchon", "-o", tmp_path / "missing" / "out.svg")
    assert code == 2
    assert f"there is no folder {tmp_path / 'missing'}" in err


def test_an_estimate_leaves_out_the_time_that_it_waits(monkeypatch):
    def waits_for_the_machine(self, cube, text):
        time.sleep(0.01)
        yield Batch(1, 0)

    monkeypatch.setattr(SatEngine, "batches", waits_for_the_machine)
    estimate = lacesat.estimate("2x2", engine="sat", samples=1000)
    assert estimate.core_hours * 3600 < 0.005 * estimate.count


def test_an_estimate_prints_no_idle_digits(cli):
    assert with_interval(0.18345, (0.1432, 0.2237)).startswith("0.18 (95% confidence interval 0.14")
    count = cli("estimate", "3x4", "--samples", "4000").out.split()[1]
    assert count.endswith("00")


@pytest.mark.slow
def test_a_cached_kernel_outlives_neither_its_source_nor_damage(tmp_path):
    shutil.copytree(ROOT / "lacesat", tmp_path / "lacesat", ignore=lambda *_: ["__pycache__"])
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}
    # Start from the checkout's own machine code, which spares one compilation.
    lacesat.count("3x3", engine="propagate")
    cache = Path("lacesat", "search", "engines", "propagate", "__pycache__")
    (tmp_path / cache).mkdir()
    for file in sorted((ROOT / cache).glob("*.next_grounds-*.nbc"), key=os.path.getmtime)[-1:]:
        shutil.copy(file, tmp_path / cache)

    def count():
        return run("count", "3x3", "--engine", "propagate", cwd=tmp_path, env=environment).stdout

    assert count() == "274\n"
    tables = tmp_path / "lacesat" / "search" / "engines" / "propagate" / "tables.py"
    text, changes = re.subn(r"(?m)^(\w+), (\w+)(.* = range)", r"\2, \1\3", tables.read_text())
    assert changes
    tables.write_text(text)
    assert count() == "274\n"
    (file,) = tmp_path.rglob("*.nbc")
    os.truncate(file, file.stat().st_size // 2)
    assert count() == "274\n"
    mended = file.stat().st_mtime_ns
    assert count() == "274\n" and file.stat().st_mtime_ns == mended
