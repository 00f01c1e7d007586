"""Count lace graphs, find their smallest periods, and see how many the paper's table draws.

It skips the periods that results/ already holds.
"""

from collections import Counter
from itertools import product
from math import isqrt

from common import load, save

import lacesat
from lacesat.model.steps import PAPER
from lacesat.search.experiments.paper import PUBLISHED_GROUNDS
from lacesat.search.graphs.reach import is_out_of_reach

COUNTED, DRAWN, REACHED, SIDE = 18, 7, 10, 10
SECONDS = 90


def smallest(graph: lacesat.Graph) -> dict[str, object]:
    """Find the smallest period that draws a graph, and return a row of graph-periods.csv.

    Periods are tried in order of area. After a timeout, the row names the largest square within
    which every period was ruled out.
    """
    areas, reports = sorted(a * b for a, b in product(range(1, SIDE + 1), repeat=2)), []
    try:
        found = lacesat.find(like=graph, up_to=SIDE, timeout=SECONDS, progress=reports.append)
        ground, side = next(found, None), SIDE
    except lacesat.SearchTimeout:
        ground, side = None, isqrt(areas[reports[-1].done] - 1)
    period = ground.period if ground else f"none up to {side}x{side}"
    print(graph, period, flush=True)
    return {"stitches": len(graph), "graph": graph, "period": period, "ground": ground or ""}


def judged(row: dict[str, object]) -> dict[str, object]:
    """Add to a row whether the paper's steps provably draw its graph on no period at all."""
    links = list(lacesat.Graph.parse(str(row["graph"])).links)
    return row | {"on_no_period": is_out_of_reach(links, PAPER)}


known, rows = {row["graph"]: row for row in load("graph-periods.csv")}, []
for graph in (graph for n in range(1, DRAWN + 1) for graph in lacesat.graphs(n)):
    rows.append(judged(known.pop(str(graph), None) or smallest(graph)))
    save("graph-periods.csv", [*rows, *known.values()])
save(
    "graphs.csv",
    (
        {"stitches": stitches, "pairs": pairs, "count": count}
        for stitches in range(1, COUNTED + 1)
        for pairs in range(1, stitches + 1)
        if (count := lacesat.count_graphs(stitches, pairs=pairs))
    ),
)
grounds = (
    g for period in PUBLISHED_GROUNDS for g in lacesat.enumerate_grounds(period, engine="fastest")
)
families = set(lacesat.map_grounds(lambda p: lacesat.describe(p).family, grounds))
reached = Counter(int(family.split("-")[0]) for family in families)
save(
    "graphs-reached.csv",
    (
        {"stitches": n, "graphs": lacesat.count_graphs(n), "in_the_papers_table": reached[n]}
        for n in range(1, REACHED + 1)
    ),
)
