"""Time the edges and the example designs, and compose random ones, into results/pieces.csv.

Give the folder of the sample templates to time their edges too.
"""

import random
import sys
import time
from collections import Counter
from pathlib import Path
from statistics import median

from common import ROOT, save

import lacesat


def row(task, seconds, outcome):
    times = {"median_seconds": round(median(seconds), 2), "worst_seconds": round(max(seconds), 2)}
    print(task, *times.values(), outcome, flush=True)
    return {"task": task, "cases": len(seconds), **times, "outcome": outcome}


def timed(function, *arguments, **options):
    began = time.perf_counter()
    try:
        result = function(*arguments, **options)
    except (lacesat.NoJoin, lacesat.SearchTimeout) as error:
        result = error
    return time.perf_counter() - began, result


def random_design(seed):
    chance = random.Random(seed)
    grounds = lacesat.sample(chance.choice(["3x3", "4x4", "3x4"]), limit=2, seed=seed, jobs=1)
    diamond = {"shape": "diamond", "centre": [9, 8], "radius": 4}
    second = chance.choice([
        {"shape": "diamond", "centre": [9, 22], "radius": 4},
        {"shape": "band", "rows": [19, 24]},
        {"shape": "rectangle", "columns": [6, 12], "rows": [19, 25]},
    ])  # fmt: skip
    regions = [s | {"ground": g, "gimp": True} for s, g in zip((diamond, second), grounds)]
    return {"width": 19, "length": 32, "region": regions}


rows = []
for folder in sys.argv[1:]:
    paths = sorted(Path(folder).rglob("*.txt"))
    seconds, strips = zip(*(timed(lacesat.strip, path, edge="straight") for path in paths))
    widths = Counter(max(strip.band.left, strip.band.right) for strip in strips)
    outcome = "; ".join(
        f"{count} within {width} columns" for width, count in sorted(widths.items())
    )
    rows.append(row("straight edges of the samples", seconds, outcome))
for path in sorted(ROOT.glob("lacesat/example_files/designs/*.toml")):
    seconds, piece = timed(lacesat.compose, path)
    rows.append(row(path.name, [seconds], f"{len(piece.stitches)} vertices; {piece.pairs} pairs"))
seconds, pieces = zip(*(timed(lacesat.compose, random_design(s), timeout=60) for s in range(30)))
failures = [f"seed {s}: {p}" for s, p in enumerate(pieces) if isinstance(p, Exception)]
rows.append(row("random designs", seconds, "; ".join([f"{30 - len(failures)} solved", *failures])))
save("pieces.csv", rows)
