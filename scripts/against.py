"""Times the checkout beside an earlier commit, in turns and on equal cores.

    scripts/python scripts/against.py COMMIT [NAME ...]

It prints how many times as fast the checkout is, by the clock and by CPU time. Both must give the
same counts and digests. The benchmark `sat` also runs clasp, through lacesat and on the plain
DIMACS, and writes the checkout's rows to results/benchmark-sat.csv. `counter` is 8x8 on one core
and on two, and `small_counts` the counter's quick jobs. `rows` is that engine on four widths.
`commands` is a spread of the other commands, and `install` is the first command in a fresh clone,
with pip alone.

Leave the machine alone meanwhile.
"""

import compileall
import io
import json
import shutil
import subprocess
import sys
import tarfile
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from common import ROOT, run, save
from measure import Command, Measured, in_turn, measured

Rows = Iterator[dict[str, Any]]


def export(commit: str, folder: Path) -> Path:
    """Write the files of a commit into a folder."""
    files = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(files)) as archive:
        archive.extractall(folder, filter="data")
    return folder


def answer(result: Measured) -> object:
    """Return what two runs of a count must agree on, or None for another command."""
    if result.tail.startswith('{"count"'):
        return [json.loads(result.tail)[key] for key in ("count", "digest")]
    return int(result.tail) if result.tail.strip().isdigit() else None


def compared(words: str, cores: int, then: Measured, now: Measured) -> dict[str, Any]:
    assert answer(then) == answer(now), words
    return {
        "command": words,
        "cores": cores,
        "seconds": f"{then.seconds} -> {now.seconds}",
        "times_as_fast": round(then.seconds / now.seconds, 2),
        "cpu_seconds": f"{then.cpu_seconds} -> {now.cpu_seconds}",
        "by_cpu": round(then.cpu_seconds / now.cpu_seconds, 2),
        "peak_mb": f"{then.peak_mb} -> {now.peak_mb}",
    }


def beside(old: Path, words: str, cores: int, runs: int) -> dict[str, Any]:
    pair = Command(words, old, cores), Command(words, ROOT, cores)
    return compared(words, cores, *in_turn(runs, *pair))


def sat(old: Path) -> Rows:
    today = []
    for period, cores, runs in (("4x4", 1, 3), ("5x3", 1, 3), ("5x4", 2, 1)):
        words = f"lacesat count {period} --json --engine sat --jobs {cores}"
        ways = {"sat": words}
        if cores == 1:
            formula = old / f"{period}.cnf"
            formula.write_text(run(f"lacesat cnf {period} --encoding textbook"))
            ways["sat with clasp"] = f"{words} --solver clasp"
            ways["plain clasp"] = f"clingo --mode=clasp --models=0 --quiet '{formula}'"
        commands = (Command(way, ROOT, cores) for way in ways.values())
        then, now, *others = in_turn(runs, Command(words, old, cores), *commands)
        yield compared(words, cores, then, now)
        count = json.loads(now.tail)["count"]
        for name, result in zip(ways, [now, *others]):
            assert f" {count}" in result.tail, name
            today.append({"period": period, "way": name, "cores": cores, "runs": runs})
            today[-1] |= {
                key: getattr(result, key) for key in ("seconds", "cpu_seconds", "peak_mb")
            }
    save("benchmark-sat.csv", today)


def counter(old: Path) -> Rows:
    for tree in (old, ROOT):
        for words in ("count 6x6 --by vertices", "sample 6x6"):
            measured(Command(f"lacesat {words}", tree))  # fills Numba's cache
    for cores in (1, 2):
        words = f"lacesat count 8x8 --json --engine transfer --jobs {cores}"
        yield beside(old, words, cores, runs=1)


def small_counts(old: Path) -> Rows:
    for words in ("count 6x6", "count 64x3", "count 6x6 --by vertices", "sample 6x6 --limit 1000"):
        for tree in (old, ROOT):
            measured(Command(f"lacesat {words}", tree))  # fills Numba's cache
        yield beside(old, f"lacesat {words}", cores=2, runs=5)


def rows(old: Path) -> Rows:
    for tree in (old, ROOT):
        measured(Command("lacesat count 12x1 --engine rows", tree))  # fills Numba's cache
    for period in ("5x5", "6x4", "8x3", "10x2"):
        yield beside(old, f"lacesat count {period} --json --engine rows", cores=2, runs=3)


def commands(old: Path) -> Rows:
    for words in (
        "--help",
        "enumerate 3x3",
        "count 6x6 --symmetry p4",
        "count 5x4 --json --engine propagate",
        "graphs 15 --count",
        "find 32x32 --symmetry pmm --primitive",
        "describe rose",
        "strip rose --edge straight --width 24 --length 24",
    ):
        for tree in (old, ROOT):
            measured(Command(f"lacesat {words}", tree))  # fills Numba's cache
        yield beside(old, f"lacesat {words}", cores=2, runs=3)


def install(old: Path) -> Rows:
    """Time `scripts/lacesat enumerate 3x3` in fresh copies. uv must not be on the PATH."""
    assert not shutil.which("uv"), "take uv off the PATH"
    seconds = []
    with TemporaryDirectory() as folder:
        for tree in (old, export("HEAD", Path(folder))):
            began = time.perf_counter()
            listed = subprocess.check_output([tree / "scripts" / "lacesat", "enumerate", "3x3"])
            seconds.append(round(time.perf_counter() - began, 1))
            assert len(listed.split()) == 274
    yield {
        "command": "scripts/lacesat enumerate 3x3",
        "seconds": f"{seconds[0]} -> {seconds[1]}",
        "share": round(seconds[1] / seconds[0], 2),
    }


BENCHMARKS = {each.__name__: each for each in (sat, counter, small_counts, rows, commands, install)}
if len(sys.argv) < 2 or not set(sys.argv[2:]) <= BENCHMARKS.keys():
    raise SystemExit(f"{__doc__}\nThe names are {', '.join(BENCHMARKS)}.")
with TemporaryDirectory() as scratch:
    compileall.compile_dir(export(sys.argv[1], Path(scratch)) / "lacesat", quiet=1)
    for name in sys.argv[2:] or BENCHMARKS:
        for row in BENCHMARKS[name](Path(scratch)):
            print(*(f"{key}={value}" for key, value in row.items()), sep="  ", flush=True)
