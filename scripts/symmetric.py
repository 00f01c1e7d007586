"""Count symmetric grounds, and find an example of each group and some that need knight steps.

It skips the counts that results/ already holds.
"""

from typing import Any

from common import ROOT, load, save

import lacesat
from lacesat.model.lattice import SQUARE
from lacesat.structure.groups import ORBIFOLDS, groups_on

HEXAGONAL = [group for group in ORBIFOLDS if group not in groups_on(SQUARE)]
SEARCHES = [("4x4", group) for group in groups_on(SQUARE)]
for name, largest in {"p4m": 11, "p4g": 9, "pmm": 7, "p4": 8}.items():
    SEARCHES += [(f"{n}x{n}", name) for n in range(1, largest + 1) if n != 4]
SEARCHES += [(f"{n}x{m}", "pmm") for n in range(1, 7) for m in range(1, 7) if n != m]
SEARCHES += [(f"{n}x{n}", group) for n in range(2, 17, 2) for group in HEXAGONAL]
CHECKED_UP_TO = 700


def counted(period: str, group: str) -> dict[str, Any]:
    """Count a period's grounds with a group, check the count, and return a row of results.

    A small count is checked by running `find` to exhaustion, which takes one placement at a time
    and uses no cubes. A larger one is audited in full.
    """
    tally = lacesat.tally(period, symmetry=group, out=ROOT / "runs" / f"{period}-{group}")
    if tally.count <= CHECKED_UP_TO:
        again = set(lacesat.find(period, symmetry=group, limit=CHECKED_UP_TO + 1))
        assert again == set(lacesat.enumerate_grounds(period, symmetry=group))
        checked = "find exhausts the same set"
    else:
        audit = lacesat.audit(ROOT / "runs" / f"{period}-{group}", sample="all")
        assert audit.passed, audit
        checked = f"{audit.method} agrees on every cube"
    print(period, group, tally.count, flush=True)
    return {
        "period": period,
        "group": group,
        "count": tally.count,
        "digest": tally.digest,
        "command": f"lacesat count {period} --symmetry {group}",
        "checked": checked,
    }


def example(group: str) -> dict[str, Any]:
    period, holes = (
        ("16x16" if "6" in group else "12x12", None) if group in HEXAGONAL else ("8x8", "3,4,5,6,8")
    )
    ground = next(lacesat.find(period, symmetry=group, primitive=True, holes=holes, seed=1))
    return {
        "group": group,
        "orbifold": ORBIFOLDS[group],
        "lattice": ground.lattice,
        "ground": ground,
    }


def knightly(period: str, group: str) -> dict[str, Any]:
    """Count the grounds with knight steps whose graph the paper's steps cannot draw here.

    The comparison is with the grounds of the same period and group.
    """
    paper, knight = (
        list(map(lacesat.describe, lacesat.enumerate_grounds(period, symmetry=group, steps=steps)))
        for steps in ("paper", "knight")
    )
    known = {facts.family for facts in paper}
    new = [facts for facts in knight if facts.family not in known]
    return {
        "period": period,
        "group": group,
        "with_paper_steps": len(paper),
        "with_knight_steps": len(knight),
        "in_new_families": len(new),
        "ground": max(new, key=lambda facts: facts.vertices).ground if new else "",
    }


save("examples.csv", [example(group) for group in ORBIFOLDS])
if not load("knight.csv"):
    save("knight.csv", (knightly(p, g) for p in ("4x4", "6x6") for g in ("p4", "p4m", "p4g")))
rows = {(row["period"], row["group"]): row for row in load("symmetric.csv")}
for search in SEARCHES:
    rows[search] = rows.get(search) or counted(*search)
    save(
        "symmetric.csv", sorted(rows.values(), key=lambda row: list(ORBIFOLDS).index(row["group"]))
    )
