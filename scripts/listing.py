"""List slices of 6x6 and a random share of its units with `rows`, and write results/listing.csv.

Each slice's count must equal the transfer matrix's. The share gives the estimate for the whole
list: its seconds for each ground, times the number of all grounds.

Leave the machine alone meanwhile.
"""

import random
from typing import Any

from common import run_json, save

import lacesat
from lacesat.search.engines.method import Method
from lacesat.search.problem import tops
from lacesat.search.problem.problem import Problem
from lacesat.search.runs.job import Job
from lacesat.support.workers.machine import cores

SLICES = "--vertices ..18", "--vertices ..21", "--pairs ..4", "--pairs 9", "--pairs 10.."
SHARE = 0.01
SEED = 0


def of_slice(options: str) -> dict[str, Any]:
    listed = run_json(f"lacesat count 6x6 {options} --engine rows")
    counted = run_json(f"lacesat count 6x6 {options} --engine transfer")
    assert listed["count"] == counted["count"], (listed, counted)
    kept = {name: listed[name] for name in ("count", "digest", "seconds", "core_seconds")}
    return {"grounds": options} | kept | {"longest_unit_seconds": "", "core_hours_for_all": ""}


def of_share() -> dict[str, Any]:
    problem = Problem.of("6x6")
    units = list(enumerate(tops.plan(problem)))
    chosen = random.Random(SEED).sample(units, round(SHARE * len(units)))
    messages = Job(problem, Method.of("rows"), "tops").messages(chosen, cores())
    results = [result for message in messages for result in message]
    count = sum(result.count for result in results)
    seconds = sum(result.seconds for result in results)
    return {
        "grounds": f"{len(chosen)} of {len(units)} units, drawn with the seed {SEED}",
        "count": count,
        "digest": f"{sum(result.digest for result in results) % 2**64:016x}",
        "seconds": "",
        "core_seconds": round(seconds, 1),
        "longest_unit_seconds": round(max(result.seconds for result in results), 1),
        "core_hours_for_all": round(seconds / count * lacesat.count("6x6") / 3600, 1),
    }


rows = [of_slice(options) for options in SLICES]
save("listing.csv", rows)
save("listing.csv", [*rows, of_share()])
