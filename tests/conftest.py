"""What the test files share: fixtures, marks, cached results, and ways to run the command.

Most of a small test's time is set-up, so prefer the cheap way where it shows the same thing:

- `cli` runs a command in this process, and `run` starts a new one.
- `@in_process` spares a test the worker processes that the API would start.
- `grounds`, `default_tally` and `composed` remember their results.

In CI a test that would be skipped fails instead.
"""

import functools
import gc
import os
import pickle
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import cloudpickle
import psutil
import pytest
from hypothesis import settings
from kernels import compile_unclaimed

import lacesat
from lacesat.cli import dispatch
from lacesat.cli.main import main
from lacesat.support.workers.pool import Pool

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # or each import of NumPy starts idle threads
gc.set_threshold(50_000)  # collect rarely, as a worker does: the libraries hold many objects

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT.parent / "shared" / "samples"
LACESAT = [sys.executable, "-m", "lacesat"]

needs_samples = pytest.mark.skipif(not SAMPLES.is_dir(), reason="the public samples are absent")
needs_posix = pytest.mark.skipif(os.name != "posix", reason="uses signals")
in_process = pytest.mark.usefixtures("no_workers")


def _fail_if_skipped_in_ci(report):
    """CI on Linux has every sample, program and library, so a skip there hides a fault."""
    is_skipped = report.skipped and not hasattr(report, "wasxfail")
    if is_skipped and os.environ.get("CI") and sys.platform == "linux":
        reason = report.longrepr[-1].removeprefix("Skipped: ")
        report.outcome, report.longrepr = "failed", f"CI may skip no test, but {reason}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _fail_if_skipped_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _fail_if_skipped_in_ci((yield))


class _OnlyModulesWithDoctests:
    """A plug-in that keeps pytest from importing the package's modules that have no doctest.

    That saves time. It also leaves the example `mine.py` alone, which pytest would import as a
    top-level module, in the way of the tests' own files of that name.
    """

    def pytest_ignore_collect(self, collection_path):
        is_ours = collection_path.suffix == ".py" and ROOT / "lacesat" in collection_path.parents
        return True if is_ours and b">>>" not in collection_path.read_bytes() else None


def pytest_configure(config):
    config.pluginmanager.register(_OnlyModulesWithDoctests())  # our own hooks see only tests/


def pytest_collection_finish():
    gc.freeze()  # all that has been imported lives to the end, so the collector need not scan it


@pytest.fixture(scope="session", autouse=True)
def _kernels(request, tmp_path_factory):
    """Before a parallel run of a whole tier, divide the compiling among pytest's workers."""
    config = request.config
    is_whole_tier = not config.option.file_or_dir and not config.option.keyword
    if hasattr(config, "workerinput") and is_whole_tier:
        with without_workers():
            compile_unclaimed(tmp_path_factory.getbasetemp().parent)


def _run_here(self, tasks, watch=None):
    """Stand in for `Pool.run`: do the tasks in this process, one after another.

    The work, the tasks and the messages are still copied by pickling.
    """
    work = pickle.loads(self._dispatcher.work)
    for task in tasks:
        for message in work(pickle.loads(cloudpickle.dumps(task))):
            yield pickle.loads(pickle.dumps(message))


@contextmanager
def without_workers():
    """Do here whatever lacesat would give to worker processes, each of which is slow to start.

    Not for a test of jobs, crashes, kills, or limits of time or memory: those need real workers.
    """
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Pool, "run", _run_here)
        # A trial of `compare` would otherwise count all of pytest's memory against its limit.
        patch.setattr("lacesat.search.experiments.trial.peak_mb", lambda pid: 1.0)
        yield


@pytest.fixture
def no_workers():
    with without_workers():
        yield


def remembered(function):
    """Cache a function by the `repr` of its arguments, which may be lists or dicts."""
    results = {}

    @functools.wraps(function)
    def call(*arguments, **options):
        if (key := repr((arguments, options))) not in results:
            results[key] = function(*arguments, **options)
        return results[key]

    return call


def grounds(period, steps="paper"):
    """Return every ground of a period, in the default engine's order."""
    return _grounds(period, steps)


@functools.cache
def _grounds(period, steps):
    with without_workers():
        return tuple(lacesat.enumerate_grounds(period, steps=steps))


@remembered
def default_tally(period, **options):
    """Return the count and the digest that the default engine and solver give."""
    with without_workers():
        return lacesat.tally(period, **options)


def run(*words, **options):
    """The command in a process of its own."""
    command = [*LACESAT, *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, **options)


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


_one_parser = functools.cache(dispatch.build_parser)


@pytest.fixture
def cli(capsys):
    """The command in this process, which is much quicker. All calls share one parser."""

    def call(*words):
        try:
            with pytest.MonkeyPatch.context() as patch:
                patch.setattr(dispatch, "build_parser", lambda argv: _one_parser())
                code = main(list(map(str, words)))
        except SystemExit as stop:
            code = stop.code
        return Outcome(code, *capsys.readouterr())

    return call


@pytest.fixture
def stored(tmp_path):
    """Gives a copy of something that an earlier version wrote."""
    return lambda name: shutil.copytree(ROOT / "tests" / "stored" / name, tmp_path / name)


def wait_until(condition, seconds=120):
    for _ in range(100 * seconds):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("it never happened")


@contextmanager
def background(*command):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(list(map(str, command)), **quiet) as process:
        try:
            yield process
        finally:
            process.kill()


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def long(*values):
    """A case of a parametrized test that belongs to the long tier."""
    return pytest.param(*values, marks=pytest.mark.long)


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def edit(path, change):
    """Change the lines of a file."""
    path.write_text("".join(f"{line}\n" for line in change(path.read_text().splitlines())))


def require(command):
    """CI installs the programs that the tests run. Elsewhere a test without its own is skipped."""
    if command and not (shutil.which(command) or shutil.which(command.split()[0])):
        pytest.skip(f"{command} is not installed")


@remembered
def composed(design):
    """The piece, in this process, which is much quicker."""
    from design_reading import read_design

    from lacesat.lace.pieces.compose import composing

    return list(composing(read_design(design)))[-1]


def worked(design):
    return lacesat.strip(composed(design))


@pytest.fixture(scope="module")
def browser():
    """The Chromium on the PATH, or the one that CHROMIUM names."""
    from playwright.sync_api import sync_playwright

    names = "chromium", "chromium-browser", "google-chrome"
    require(path := os.environ.get("CHROMIUM") or next(filter(shutil.which, names), names[0]))
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which(path), args=quiet)


class Studio(NamedTuple):
    process: psutil.Popen
    address: str
    port: int
    token: str


@contextmanager
def studio(folder, *words, before="", env=os.environ):
    """A server on loopback that keeps its work in a folder, and runs there."""
    script = f"{before}\nfrom lacesat.cli.main import main; raise SystemExit(main())"
    command = [sys.executable, "-c", script, "studio", "--no-browser", *map(str, words)]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "cwd": folder}
    with psutil.Popen(command, env={**env, "LACESAT_STUDIO": str(folder)}, **options) as process:
        try:
            address = process.stdout.readline().strip()
            port, token = re.match(r"http://127.0.0.1:(\d+)/#token=([\w-]+)", address).groups()
            yield Studio(process, address, int(port), token)
        finally:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        assert "Traceback" not in process.stderr.read()
