"""The comparisons in results/comparison/, recipes/, methods/, solvers/, finalists/ and counters/.

    scripts/python scripts/comparison.py [FOLDER ...]

They resume. Delete those folders to measure afresh, and leave the machine alone meanwhile.
"""

import os
import sys
from pathlib import Path

from common import RESULTS, ROOT

import lacesat


def planned(name):
    return lacesat.compare(**lacesat.read_plan(RESULTS / f"{name}.toml"))


def solvers():
    options = {"solvers": lacesat.solvers(), "timeout": 5}
    return lacesat.compare(["3x4"], out=RESULTS / "solvers", **options)


def finalists():
    """One trial each is too few to tell the leaders apart, so they run again with several seeds."""
    ranked = [method.partition("/")[2] for method in solvers().ranking() if "/" in method]
    options = {
        "solvers": list(dict.fromkeys([*ranked[:2], "minisatgh", "ergo"])),
        "seeds": range(1, 4),
    }
    return lacesat.compare(["5x3"], out=RESULTS / "finalists", **options)


def counters():
    """The commands are stored, so they name no folder of this machine."""
    os.chdir(ROOT / "scripts")
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return planned("counters")


COMPARISONS = {
    "comparison": lambda: planned("comparison"),
    "recipes": lambda: planned("recipes"),
    "methods": lambda: planned("methods"),
    "solvers": solvers,
    "finalists": finalists,
    "counters": counters,
}
trials = [trial for name in sys.argv[1:] or COMPARISONS for trial in COMPARISONS[name]().trials]
raise SystemExit("\n".join(lacesat.Comparison(tuple(trials)).disagreements) or 0)
