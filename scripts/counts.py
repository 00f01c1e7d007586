"""Compute and check the exact counts of results/counts.csv.

It skips the periods that the file holds, and its runs resume from runs/. Give periods to do just
those. For accurate times, start with no runs/ and use an idle machine.
"""

import sys
from typing import Any

from common import load, run_json, save

from lacesat import Period
from lacesat.search.experiments.paper import PUBLISHED_GROUNDS
from lacesat.search.problem.problem import Problem
from lacesat.search.runs.choice import can_take

PERIODS = [f"{rows}x{columns}" for rows in range(1, 6) for columns in range(1, 6)]
for rows, longest in {1: 22, 2: 12, 3: 7}.items():
    PERIODS += [f"{rows}x{columns}" for columns in range(6, longest + 1)]
for columns, longest in {1: 14, 2: 11, 3: 8, 4: 7, 5: 6}.items():
    PERIODS += [f"{rows}x{columns}" for rows in range(6, longest + 1)]
PERIODS += ["4x6", "5x6"]

IN_FULL = {"4x5", "5x4", "3x6", "6x3"}
"""The engine sat repeats these periods, and any with up to SAT_GROUNDS. The rest are audited."""
SAT_GROUNDS = 400_000
AUDITED = {"sat": 300_000, "propagate": 20_000_000}
"""About how many grounds an audit lists again."""
COUNTED = {row["period"]: int(row["count"]) for row in load("transfer.csv")}


def entry(period: str) -> dict[str, Any]:
    engine = "rows" if can_take("rows", Problem.of(period)) else "propagate"
    command = f"lacesat count {period} --engine {engine} --out runs/{period}-{engine}"
    result = run_json(command)
    checks = []
    if (counted := COUNTED.get(period)) is not None:
        assert result["count"] == counted, (result, counted)
        checks.append("equals the transfer matrix's count")
    if (published := PUBLISHED_GROUNDS.get(Period.parse(period))) is not None:
        assert result["count"] == published, (result, published)
        checks.append("equals the paper's count")
    if is_whole := period in IN_FULL or result["count"] <= SAT_GROUNDS:
        again = run_json(f"lacesat count {period} --engine sat --out runs/{period}-sat")
        assert (again["count"], again["digest"]) == (result["count"], result["digest"]), again
        checks.append(f"sat gives the same digest in full in {again['seconds']:.1f} s")
    # Most units of rows are empty and a few are huge, which is too much for sat.
    auditor = "propagate" if engine == "rows" else "sat"
    share = min(100, 100 * AUDITED[auditor] / result["count"])
    sample = 0 if is_whole else f"{share:.2f}%"
    audit = run_json(f"lacesat audit runs/{period}-{engine} --engine {auditor} --sample {sample}")
    checks.append("the cubes are proved to cover the search")
    if audit["sampled_cubes"]:
        checks.append(
            f"{auditor} agrees on {audit['sampled_cubes']} of {audit['cubes']} cubes with "
            f"{audit['sampled_grounds']} grounds, {audit['sampled_grounds'] / audit['count']:.2%} "
            f"of all (audit --sample {sample} --seed 0)"
        )
    kept = {name: result[name] for name in ("period", "count", "digest", "seconds", "core_seconds")}
    return kept | {"command": command, "checked": "; ".join(checks)}


table = {row["period"]: row for row in load("counts.csv")}
for name in sys.argv[1:] or PERIODS:
    if name not in table:
        table[name] = entry(name)
        save("counts.csv", (table[key] for key in sorted(table, key=Period.parse)))
        print(*table[name].values(), flush=True)
