"""Speed and memory, side by side in one run, into results/benchmark-NAME.csv.

    scripts/python scripts/benchmark.py [NAME ...]

Times are those of whole commands, start-up included. Leave the machine alone meanwhile.
"""

import json
import subprocess
import sys
from collections.abc import Iterator
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from common import ROOT, run, save
from measure import Measured, in_turn, measured

import lacesat

Rows = Iterator[dict[str, Any]]


def grounds_in(command: str, result: Measured) -> int:
    _, verb, period, *_ = command.split()
    if verb == "count":
        return json.loads(result.tail)["count"] if "--json" in command else int(result.tail)
    size = lacesat.Period.parse(period)
    return result.size // (size.area + size.rows)


def against(*commands: str, runs: int = 3) -> Rows:
    """How many times as long each command takes as the first. Their results must be equal."""
    results = in_turn(runs, *commands)
    digests = [json.loads(r.tail)["digest"] if "--json" in commands[0] else "" for r in results]
    for command, result, digest in zip(commands, results, digests):
        grounds = grounds_in(command, result)
        assert (grounds, digest) == (grounds_in(commands[0], results[0]), digests[0]), command
        yield {
            "command": command,
            "runs": runs,
            "grounds": grounds,
            "digest": digest,
            "seconds": result.seconds,
            "grounds_a_second": round(grounds / result.seconds),
            "ratio": round(result.seconds / results[0].seconds, 2),
            "peak_mb": result.peak_mb,
        }


def rows() -> Rows:
    """The two compiled engines count and digest, on every core, and then write all of 6x4."""
    ways = "--engine rows", "--engine propagate"
    for way in ways:
        run(f"lacesat count 12x1 {way}")  # fills Numba's cache
    counts = (f"count {period} --json" for period in ("4x4", "5x4", "6x4", "4x6", "5x5"))
    for words in (*counts, "enumerate 6x4"):
        commands = (f"lacesat {words} {way}" for way in ways)
        yield from against(*commands, runs=3 if "4x4" in words else 1)


def library() -> Rows:
    """Debian's CaDiCaL through IPASIR, against python-sat's. It needs libcadical-dev."""
    link = "c++ -shared -o libcadical.so -Wl,--whole-archive -l:libcadical.a -Wl,--no-whole-archive"
    subprocess.run(link.split(), cwd=ROOT, check=True)
    try:
        ways = "--solver cadical195", "--solver-library libcadical.so"
        run(f"lacesat count 2x2 {ways[1]}")  # fills Numba's cache
        yield from against(*(f"lacesat count 5x3 --json --jobs 1 {way}" for way in ways))
    finally:
        (ROOT / "libcadical.so").unlink()


def reading() -> Rows:
    """20,000 grounds of 4x4 on stdin, and then one."""
    many = "\n".join(sorted(run("lacesat enumerate 4x4 --engine rows").split())[::6][:20_000])
    with TemporaryDirectory() as folder:
        for words in ("verify", "describe", "gallery --limit 20000 -o PAGE"):
            for stdin in (many, "rose"):
                command = f"lacesat {words}".replace("PAGE", f"'{folder}/page.html'")
                (result,) = in_turn(3, command, stdin=stdin)
                size = len(stdin.split())
                yield {"command": f"lacesat {words}", "grounds": size, "seconds": result.seconds}


def transfer() -> Rows:
    run("lacesat sample 5x5")  # fills Numba's cache
    for words in (
        "count 5x5",
        "count 6x6",
        "count 7x7",
        "sample 6x6 --limit 1000 --seed 1",
    ):
        rows = against(f"lacesat {words}")
        yield from (row | {"ratio": ""} for row in rows)


def propagate() -> Rows:
    run("lacesat count 2x2 --engine propagate")
    yield from against(*(f"lacesat count 1x20 --engine {e}" for e in ("propagate", "sat")))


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


def graphs() -> Rows:
    """Counting, listing, and a gallery of all up to 8 stitches."""
    small = "".join(run(f"lacesat graphs {n}") for n in range(1, 9))  # fills Numba's cache
    with TemporaryDirectory() as folder:
        jobs = [(f"graphs {n}{count}", "") for count in (" --count", "") for n in (12, 15, 18)]
        for words, stdin in [*jobs, ("gallery -o PAGE", small)]:
            command = f"lacesat {words}".replace("PAGE", f"'{folder}/page.html'")
            (result,) = in_turn(1 if "18" in words else 3, command, stdin=stdin)
            yield {
                "command": f"lacesat {words}",
                "seconds": result.seconds,
                "peak_mb": result.peak_mb,
            }


def studio() -> Rows:
    """Rose ground with footsides: each stitch of the palette in turn, twice. Then five starts."""
    import browsing

    from lacesat.studio.words import STITCHES

    rose, first = lacesat.Project.of("rose"), None
    for side in (24, 48, 76):
        project = rose.changed(strip=rose["strip"] | {"width": side, "length": side})
        with browsing.studio(project) as (page, _):
            times = [browsing.milliseconds_of_click(page, w) for w in [*reversed(STITCHES)] * 2]
        first = first or median(times)
        yield {
            "what": f"click at {side} by {side}",
            "median_ms": round(median(times)),
            "worst_ms": round(max(times)),
            "times_the_area": round((side / 24) ** 2, 1),
            "times_as_long": round(median(times) / first, 1),
        }
    times = []
    for _ in range(5):
        with browsing.studio() as (_, seconds):
            times.append(round(1000 * seconds))
    yield {"what": "first picture", "median_ms": median(times), "worst_ms": max(times)}


BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (rows, library, reading, transfer, propagate, find, graphs, studio)
}
for name in sys.argv[1:] or BENCHMARKS:
    table = []
    for row in BENCHMARKS[name]():
        print(*(f"{key}={value}" for key, value in row.items()), sep="  ", flush=True)
        table.append(row)
    save(f"benchmark-{name}.csv", table)
