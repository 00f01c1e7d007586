"""Timing whole commands, of this checkout and of the last release."""

import atexit
import compileall
import io
import os
import shlex
import shutil
import subprocess
import sys
import tarfile
import tempfile
import threading
import time
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil
from common import ROOT

from lacesat.experiments.trial import peak_mb

RELEASE = "06a53fe"
SCRATCH = Path(tempfile.mkdtemp())
atexit.register(shutil.rmtree, SCRATCH)


class Measured(NamedTuple):
    seconds: float
    peak_mb: float
    lines: int
    tail: str
    sha256: str


@cache
def checkout(commit: str | None = None) -> Path:
    """The folder from which `python -m lacesat` runs that commit, or this checkout."""
    folder = ROOT if commit is None else SCRATCH / commit
    if commit is not None:
        packed = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
            archive.extractall(folder, filter="data")
    compileall.compile_dir(folder / "lacesat", quiet=1)
    return folder


def measured(command: str, stdin: str = "", commit: str | None = None) -> Measured:
    """Run `python -m COMMAND`. The memory is that of its largest process."""
    peaks, folder, done = [0.0], checkout(commit), threading.Event()

    def watch(process: psutil.Process) -> None:
        while not done.wait(0.2):
            with suppress(psutil.Error):
                peaks.extend(peak_mb(member.pid) for member in [process, *process.children()])

    with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as output:
        source.write(stdin.encode())
        source.seek(0)
        env = os.environ | {"PYTHONPATH": str(folder)}
        began = time.perf_counter()
        words = [sys.executable, "-m", *shlex.split(command)]
        process = subprocess.Popen(words, stdin=source, stdout=output, cwd=folder, env=env)
        threading.Thread(target=watch, args=[psutil.Process(process.pid)], daemon=True).start()
        code = process.wait()
        seconds = time.perf_counter() - began
        done.set()
        assert code == 0 or "clingo" in command, command
        output.seek(0)
        said = output.read()
    tail = said[-50_000:].decode()
    return Measured(
        round(seconds, 2), round(max(peaks)), said.count(b"\n"), tail, sha256(said).hexdigest()
    )


def in_turn(runs: int, *jobs: tuple[str, str | None], stdin: str = "") -> list[Measured]:
    """Each command with its median time. They take turns, as the machine's speed drifts."""
    rounds = [[measured(command, stdin, commit) for command, commit in jobs] for _ in range(runs)]
    return [
        results[0]._replace(seconds=median(result.seconds for result in results))
        for results in zip(*rounds)
    ]
