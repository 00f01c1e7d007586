"""Timing whole commands."""

import compileall
import os
import shlex
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from statistics import median
from typing import NamedTuple

import psutil
from common import ROOT

from lacesat.search.experiments.limits import peak_mb

compileall.compile_dir(ROOT / "lacesat", quiet=1)


class Measured(NamedTuple):
    seconds: float
    peak_mb: float
    size: int
    """The bytes of output."""
    tail: str


def measured(command: str, stdin: str = "") -> Measured:
    """Run `python -m COMMAND` into a pipe. The memory is that of its largest process."""
    peaks, done = [0.0], threading.Event()

    def watch(process: psutil.Process) -> None:
        while not done.wait(0.2):
            with suppress(psutil.Error):
                peaks.extend(peak_mb(member.pid) for member in [process, *process.children()])

    with tempfile.TemporaryFile() as source:
        source.write(stdin.encode())
        source.seek(0)
        began, size, tail = time.perf_counter(), 0, b""
        words = [sys.executable, "-m", *shlex.split(command)]
        with subprocess.Popen(words, stdin=source, stdout=subprocess.PIPE, cwd=ROOT) as process:
            threading.Thread(target=watch, args=[psutil.Process(process.pid)], daemon=True).start()
            while block := os.read(process.stdout.fileno(), 1 << 16):
                size, tail = size + len(block), tail + block if size < 50_000 else block
        seconds = time.perf_counter() - began
        done.set()
    assert process.returncode == 0, command
    return Measured(round(seconds, 2), round(max(peaks)), size, tail.decode())


def in_turn(runs: int, *commands: str, stdin: str = "") -> list[Measured]:
    """Each command with its median time. They take turns, as the machine's speed drifts."""
    rounds = [[measured(command, stdin) for command in commands] for _ in range(runs)]
    return [
        results[0]._replace(seconds=median(result.seconds for result in results))
        for results in zip(*rounds)
    ]
