"""Speed and memory, side by side in one run, into results/benchmark-NAME.csv.

    scripts/python scripts/benchmark.py [NAME ...]

Times are those of whole commands, start-up included. Leave the machine alone meanwhile.
"""

import json
import sys
from collections.abc import Iterator
from statistics import median
from typing import Any

from common import run, save
from measure import RELEASE, SCRATCH, Measured, in_turn, measured

import lacesat

Rows = Iterator[dict[str, Any]]


def grounds_in(command: str, result: Measured) -> str:
    if command.startswith("clingo"):
        return result.tail.split("Models")[1].split()[1]
    return result.tail.strip() if " count " in command else str(result.lines)


def against(*commands: str, runs: int = 3) -> Rows:
    """How many times as long each command takes as the first."""
    results = in_turn(runs, *((command, None) for command in commands))
    for command, result in zip(commands, results):
        grounds = grounds_in(command, result)
        assert grounds == grounds_in(commands[0], results[0]), command
        ratio = round(result.seconds / results[0].seconds, 2)
        yield {
            "command": command,
            "runs": runs,
            "grounds": grounds,
            "seconds": result.seconds,
            "ratio": ratio,
            "peak_mb": result.peak_mb,
        }


def release() -> Rows:
    """The same commands at the last release and now. Their results must be equal."""
    listed = run("lacesat enumerate 4x4 --engine propagate").split()
    many = "\n".join(sorted(listed)[::6][:20_000])
    commands = {
        f"lacesat count {problem} --engine propagate --json": ""
        for problem in ("4x5 --jobs 1", "4x5 --jobs 2", "6x3 --jobs 1", "6x3 --jobs 2")
    }
    for words in ("verify", "describe", "gallery --limit 20000 -o PAGE"):
        commands |= {f"lacesat {words}": many, f"lacesat {words} rose": ""}
    for commit in (RELEASE, None):
        measured("lacesat count 3x4 --engine propagate", commit=commit)  # fills Numba's cache
    for command, stdin in commands.items():
        words = command.replace("PAGE", str(SCRATCH / "page.html"))
        old, new = in_turn(3, (words, RELEASE), (words, None), stdin=stdin)
        same = [json.loads(r.tail)["digest"] if "--json" in words else r.sha256 for r in (old, new)]
        assert same[0] == same[1], command
        yield {
            "command": command,
            "grounds_in": len(stdin.split()) or "",
            f"seconds_at_{RELEASE}": old.seconds,
            "seconds": new.seconds,
            "ratio": round(old.seconds / new.seconds, 2),
            "peak_mb": new.peak_mb,
            "equal_digest": same[0][:16] if old.lines else "",
        }


def solvers() -> Rows:
    """Each solver-based way to list 4x4, on one core, against the release's default."""
    listing = "lacesat enumerate 4x4 --jobs 1"
    jobs = [(listing, RELEASE), (listing, None), (f"{listing} --solver clasp", None)]
    results = in_turn(5, *jobs)
    jobs.append((f"{listing} --solver clasp --encoding textbook", None))
    results += in_turn(1, jobs[-1])
    for (command, commit), result in zip(jobs, results):
        assert result.lines == results[0].lines, command
        ratio = round(results[0].seconds / result.seconds, 2)
        yield {
            "command": command,
            "commit": commit or "",
            "seconds": result.seconds,
            "times_as_fast": ratio,
        }


def tests() -> Rows:
    old, new = in_turn(1, *(("pytest -q -n 2", commit) for commit in (RELEASE, None)))
    ratio = round(old.seconds / new.seconds, 2)
    yield {f"seconds_at_{RELEASE}": old.seconds, "seconds": new.seconds, "ratio": ratio}


def transfer() -> Rows:
    run("lacesat sample 5x5")  # fills Numba's cache
    yield from against(
        *(f"lacesat count 5x5 --engine {e}" for e in ("transfer", "propagate")), runs=1
    )
    for words in ("count 6x6", "count 7x7", "sample 6x6 --limit 1000 --seed 1", "count 8x8"):
        rows = against(f"lacesat {words}", runs=1 if "8x8" in words else 3)
        yield from (row | {"ratio": ""} for row in rows)


def propagate() -> Rows:
    run("lacesat count 2x2 --engine propagate")
    for period in ("1x20", "4x4"):
        yield from against(*(f"lacesat count {period} --engine {e}" for e in ("propagate", "sat")))


def memory() -> Rows:
    for words in ("enumerate 4x4", "enumerate 3x6", "count 5x5 --engine propagate --part 1/8"):
        yield {"command": f"lacesat {words}", "peak_mb": measured(f"lacesat {words}").peak_mb}


def find() -> Rows:
    cases = [(side, group, "") for group in ("pmm", "p4m") for side in (10, 32)]
    cases += [(31, "p4m", ""), (32, "p4m", " --holes 3,4,6"), (36, "p3", ""), (36, "p6m", "")]
    for side, group, holes in cases:
        problem = f"{side}x{side} --symmetry {group} --primitive{holes}"
        runs = [measured(f"lacesat find {problem} --seed {seed}") for seed in range(1, 6)]
        lattice = "square" if group in ("pmm", "p4m") else "triangular"
        for facts in (lacesat.describe(result.tail, lattice=lattice) for result in runs):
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


BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (release, solvers, tests, transfer, propagate, memory, find)
}
for name in sys.argv[1:] or BENCHMARKS:
    rows = []
    for row in BENCHMARKS[name]():
        print(*(f"{key}={value}" for key, value in row.items()), sep="  ", flush=True)
        rows.append(row)
    save(f"benchmark-{name}.csv", rows)
