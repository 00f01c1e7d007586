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
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil
from common import ROOT

from lacesat.search.experiments.limits import peak_mb

compileall.compile_dir(ROOT / "lacesat", quiet=1)


class Command(NamedTuple):
    """The words after `python -m`, the checkout to run them in, and how many cores they get."""

    words: str
    tree: Path = ROOT
    cores: int | None = None


class Measured(NamedTuple):
    seconds: float
    cpu_seconds: float
    """Of the command and all its workers. Windows does not report it, and gives 0."""
    peak_mb: float
    size: int
    """The bytes of output."""
    tail: str


def _children_cpu() -> float:
    return os.times().children_user + os.times().children_system


def measured(command: Command | str, stdin: str = "") -> Measured:
    """Run `python -m COMMAND` into a pipe. The memory is that of its largest process."""
    command = Command(command) if isinstance(command, str) else command
    peaks, done = [0.0], threading.Event()

    def watch(process: psutil.Process) -> None:
        while not done.wait(0.2):
            with suppress(psutil.Error):
                peaks.extend(peak_mb(member.pid) for member in [process, *process.children()])

    with tempfile.TemporaryFile() as source:
        source.write(stdin.encode())
        source.seek(0)
        began, size, tail = time.perf_counter(), 0, b""
        words, cpu = [sys.executable, "-m", *shlex.split(command.words)], _children_cpu()
        streams = {"stdin": source, "stdout": subprocess.PIPE}
        with psutil.Popen(words, cwd=command.tree, **streams) as process:
            if command.cores and hasattr(process, "cpu_affinity"):  # macOS has none
                process.cpu_affinity(process.cpu_affinity()[: command.cores])
            threading.Thread(target=watch, args=[process], daemon=True).start()
            while block := os.read(process.stdout.fileno(), 1 << 16):
                size, tail = size + len(block), tail + block if size < 50_000 else block
        seconds = time.perf_counter() - began
        done.set()
    assert process.returncode in (0, 30), command  # clasp ends a whole list with 30
    cpu = _children_cpu() - cpu
    return Measured(round(seconds, 2), round(cpu, 2), round(max(peaks)), size, tail.decode())


def in_turn(runs: int, *commands: Command | str, stdin: str = "") -> list[Measured]:
    """Return each command's median times. They take turns, as the machine's speed drifts."""
    rounds = [[measured(command, stdin) for command in commands] for _ in range(runs)]
    return [
        results[0]._replace(
            seconds=median(result.seconds for result in results),
            cpu_seconds=median(result.cpu_seconds for result in results),
        )
        for results in zip(*rounds)
    ]
