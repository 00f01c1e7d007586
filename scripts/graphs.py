"""Lace graphs: their counts, their smallest periods, and how many of them the paper's table has.

It skips the periods that results/ holds.
"""

from collections import Counter

from common import load, save

import lacesat
from lacesat.experiments.paper import PUBLISHED_GROUNDS

COUNTED, DRAWN, REACHED, SIDE = 18, 7, 10, 10


def smallest(graph: lacesat.Graph) -> dict[str, object]:
    ground = next(lacesat.find(like=graph, up_to=SIDE), None)
    period = ground.period if ground else f"none up to {SIDE}x{SIDE}"
    print(graph, period, flush=True)
    return {"stitches": len(graph), "graph": graph, "period": period, "ground": ground or ""}


known, rows = {row["graph"]: row for row in load("graph-periods.csv")}, []
for graph in (graph for n in range(1, DRAWN + 1) for graph in lacesat.graphs(n)):
    rows.append(known.pop(str(graph), None) or smallest(graph))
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
