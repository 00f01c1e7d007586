import functools
import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import psutil
import pytest
from hypothesis import settings

import lacesat
from lacesat.cli.main import main

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT.parent / "shared" / "samples"
LACESAT = [sys.executable, "-m", "lacesat"]

needs_samples = pytest.mark.skipif(not SAMPLES.is_dir(), reason="the public samples are absent")
needs_posix = pytest.mark.skipif(os.name != "posix", reason="uses signals")


@functools.cache
def grounds(period, steps="paper"):
    return tuple(lacesat.enumerate_grounds(period, steps=steps))


def run(*words, **options):
    """The command in a process of its own."""
    command = [*LACESAT, *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, **options)


class Outcome(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """The command in this process, which is much quicker."""

    def call(*words):
        try:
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
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{command} is not installed")


def composed(design):
    """The piece and its flaws, in this process, which is much quicker."""
    from lacesat.api.designs import read_design
    from lacesat.lace.pieces.compose import _composed

    return list(_composed(read_design(design)))[-1]


def worked(design):
    return lacesat.strip(composed(design)[0])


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
