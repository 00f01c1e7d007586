"""The comparisons in results/suite/ and results/counters/. It prints their rankings as Markdown.

    scripts/python scripts/comparison.py [suite | counters]

They resume. Delete a folder to measure afresh, and leave the machine alone meanwhile.
"""

import json
import os
import shutil
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from common import RESULTS, ROOT
from tabulate import tabulate

import lacesat
from lacesat.search.experiments.measures import MEASURES
from lacesat.search.experiments.store import STORE
from lacesat.search.experiments.tables import summary_of

CORES = 2
PARTS = RESULTS / "suite-parts"


def measure_part(number):
    """Measure one core's share of the instances, and return its store."""

    def tell(progress):
        if progress.done % 50 == 0:
            print(f"core {number}: {progress.done} of {progress.total} trials", file=sys.stderr)

    plan = lacesat.read_plan(RESULTS / "suite.toml")
    plan["instances"] = plan["instances"][number::CORES]
    plan["out"] = PARTS / str(number)
    lacesat.compare(**plan, progress=tell)
    return json.loads((plan["out"] / STORE).read_text())


def suite():
    """All the methods of an instance take turns on one core. The cores' stores are then joined."""
    plan = lacesat.read_plan(RESULTS / "suite.toml")
    if not (plan["out"] / STORE).exists():
        with ProcessPoolExecutor(CORES) as pool:
            store, *others = pool.map(measure_part, range(CORES))
        for other in others:
            store["trials"] |= other["trials"]
        plan["out"].mkdir(exist_ok=True)
        (plan["out"] / STORE).write_text(json.dumps(store))
        shutil.rmtree(PARTS)
    return lacesat.compare(**plan)


def counters():
    """The commands are stored, so they name no folder of this machine."""
    os.chdir(ROOT / "scripts")
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return lacesat.compare(**lacesat.read_plan(RESULTS / "counters.toml"))


def print_rankings(title, trials):
    summary = summary_of(trials, MEASURES["total"])
    print(f"## {title}\n")
    for table in summary.rankings.values():
        print(tabulate(table.rows, table.headers, "github", disable_numparse=True), end="\n\n")
    print(*summary.notes, sep="\n", end="\n\n")


if __name__ == "__main__":
    comparison = counters() if sys.argv[1:] == ["counters"] else suite()
    print_rankings("Each kind of question", comparison.trials)
    finds = [trial for trial in comparison.trials if trial.kind == "find"]
    satisfiable = {trial.instance for trial in finds if trial.ground}
    if finds:
        print_rankings("Satisfiable alone", [t for t in finds if t.instance in satisfiable])
        print_rankings("Unsatisfiable alone", [t for t in finds if t.instance not in satisfiable])
    raise SystemExit("\n".join(comparison.disagreements) or 0)
