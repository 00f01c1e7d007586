"""Speed and memory, side by side in one run, into results/benchmark-NAME.csv.

    scripts/python scripts/benchmark.py [sat] [propagate] [memory] [find]

Times are those of whole commands, start-up included. Leave the machine alone meanwhile.
"""

import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from statistics import median
from typing import Any, NamedTuple

import psutil
from common import run, save

import lacesat
from lacesat.experiments.trial import peak_mb

Rows = Iterator[dict[str, Any]]


class Measured(NamedTuple):
    seconds: float
    peak_mb: float
    lines: int
    tail: str


def measured(command: str, stdin: str = "") -> Measured:
    """Run `python -m COMMAND`. The memory is that of its largest process."""
    with tempfile.TemporaryFile() as source, tempfile.TemporaryFile() as output:
        source.write(stdin.encode())
        source.seek(0)
        began, peak = time.perf_counter(), 0.0
        words = [sys.executable, "-m", *shlex.split(command)]
        process = subprocess.Popen(words, stdin=source, stdout=output)
        while process.poll() is None:
            with suppress(psutil.Error, subprocess.TimeoutExpired):
                family = [process, *psutil.Process(process.pid).children()]
                peak = max(peak, *(peak_mb(member.pid) for member in family))
                process.wait(0.2)
        seconds = time.perf_counter() - began
        assert process.returncode == 0 or "clingo" in command, command
        size = output.seek(0, 2)
        output.seek(0)
        lines = sum(block.count(b"\n") for block in iter(lambda: output.read(1 << 20), b""))
        output.seek(max(0, size - 5000))
        return Measured(round(seconds, 2), round(peak), lines, output.read().decode())


def timed(command: str, repeats: int, stdin: str = "") -> tuple[float, str]:
    """The median time, and the number of grounds."""
    runs = [measured(command, stdin) for _ in range(repeats)]
    if "clingo" in command:
        count = runs[0].tail.split("Models")[1].split()[1]
    else:
        count = runs[0].tail.strip() if " count " in command else str(runs[0].lines)
    return median(result.seconds for result in runs), count


def against(first: str, *others: tuple[str, int], stdin: str = "") -> Rows:
    """How many times as long each other command takes as the first."""
    base, grounds = timed(first, 3)
    yield {"command": first, "runs": 3, "grounds": grounds, "seconds": base, "ratio": 1}
    for command, runs in others:
        seconds, count = timed(command, runs, stdin)
        assert count == grounds, (command, count, grounds)
        ratio = round(seconds / base, 2)
        yield {
            "command": command,
            "runs": runs,
            "grounds": count,
            "seconds": seconds,
            "ratio": ratio,
        }


def sat() -> Rows:
    yield from against(
        "lacesat enumerate 4x4 --jobs 2",
        ("clingo --mode=clasp --models=0 --quiet=2 --parallel-mode=1", 3),
        ("lacesat enumerate 4x4 --jobs 1 --encoding textbook", 1),
        stdin=lacesat.cnf("4x4", encoding="textbook"),
    )


def propagate() -> Rows:
    run("lacesat count 2x2 --engine propagate")  # fills Numba's cache
    yield from against(
        "lacesat count 6x3 --engine propagate --jobs 1", ("lacesat count 6x3 --jobs 1", 1)
    )
    yield from against(
        "lacesat count 4x5 --engine propagate --jobs 2",
        ("lacesat count 4x5 --engine propagate --jobs 1", 3),
    )


def memory() -> Rows:
    for words in ("enumerate 4x4", "enumerate 3x6", "count 5x5 --engine propagate --part 1/8"):
        yield {"command": f"lacesat {words}", "peak_mb": measured(f"lacesat {words}").peak_mb}


def find() -> Rows:
    for group in ("pmm", "p4m"):
        for side in (10, 32):
            problem = f"{side}x{side} --symmetry {group} --primitive"
            runs = [measured(f"lacesat find {problem} --seed {seed}") for seed in range(1, 6)]
            for facts in (lacesat.describe(result.tail) for result in runs):
                assert facts.primitive and facts.symmetry == group
            size = run(f"lacesat cnf {problem}").split("\np cnf ")[1].split()[:2]
            yield {
                "command": f"lacesat find {problem}",
                "points": side * side,
                "median_seconds": median(result.seconds for result in runs),
                "worst_seconds": max(result.seconds for result in runs),
                "peak_mb": max(result.peak_mb for result in runs),
                "variables": size[0],
                "clauses": size[1],
            }


BENCHMARKS = {benchmark.__name__: benchmark for benchmark in (sat, propagate, memory, find)}
for name in sys.argv[1:] or BENCHMARKS:
    rows = []
    for row in BENCHMARKS[name]():
        print(*(f"{key}={value}" for key, value in row.items()), sep="  ", flush=True)
        rows.append(row)
    save(f"benchmark-{name}.csv", rows)
