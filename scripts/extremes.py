"""Find the least and the greatest value of each measure on square periods, and draw some.

It saves after each search, and skips those that results/ already holds. A measure is given up at
the first period that none of METHODS can settle within SECONDS.
"""

from contextlib import suppress
from itertools import product
from typing import Any

from common import RESULTS, load, save
from sheets import sheet

import lacesat
from lacesat.search.problem.objective import MEASURES

SIDES = range(2, 11)
SECONDS = 120
METHODS: list[dict[str, Any]] = [{}, {"encoding": "short-lex", "solver": "cadical195"}]
"""The default first, and then the method that refutes fastest."""


def extreme(period: str, goal: str, measure: str) -> dict[str, Any]:
    """Search for one extreme, and return its row of results."""
    grounds, is_proved = [], False
    for method in METHODS:
        with suppress(lacesat.SearchTimeout):
            for ground in lacesat.find(period, timeout=SECONDS, **{goal: measure}, **method):
                grounds.append(ground)
            is_proved = True
            break
    grounds.sort(key=MEASURES[measure].of, reverse=goal == "maximize")
    return {
        "period": period,
        "goal": goal,
        "measure": measure,
        "value": MEASURES[measure].of(grounds[0]) if grounds else "",
        "proved": "yes" if is_proved else "no",
        "ground": grounds[0] if grounds else "",
    }


rows = {(row["period"], row["goal"], row["measure"]): row for row in load("extremes.csv")}
for measure, goal in product(MEASURES, ("minimize", "maximize")):
    for period in (f"{n}x{n}" for n in SIDES):
        key = period, goal, measure
        rows[key] = rows.get(key) or extreme(*key)
        save("extremes.csv", rows.values())
        if rows[key]["proved"] == "no":
            break

SHOWN = [
    ("minimize", "vertices"),
    ("minimize", "pairs"),
    ("maximize", "pairs"),
    ("maximize", "largest-hole"),
    ("maximize", "hole-kinds"),
]
panels = []
for side, (goal, measure) in product((4, 5, 6), SHOWN):
    row = rows[f"{side}x{side}", goal, measure]
    caption = f"{row['period']}, {goal} {measure}: {row['value']}"
    caption += "" if row["proved"] == "yes" else " (unproved)"
    panels.append((caption, row["ground"], {"width": 2 * side + 1, "length": 2 * side + 1}))
sheet(RESULTS / "extremes.png", panels, across=len(SHOWN), inches=3.4)
