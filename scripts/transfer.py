"""Count periods by the transfer matrix, into transfer.csv, pairs.csv and a table for other steps.

With the paper's steps it counts each period to 8x8, and then 9x9 and 10x10. The knight steps go to
5x5 in transfer-knight.csv, and the triangular lattice to 12x12 in transfer-triangular.csv. A number
as the argument leaves out the periods with more columns of the paper's steps.

Its runs resume from runs/. It also plots the growth of the count, and prints its limit.
"""

import sys
from itertools import product
from math import exp, log
from typing import Any

from common import RESULTS, load, run_json, save
from matplotlib.figure import Figure

SIDES = range(1, 9)
SQUARES = range(2, int(sys.argv[1]) + 1 if sys.argv[1:] else 11)


def counted(rows: int, columns: int, name: str = "transfer", options: str = "") -> dict[str, Any]:
    period = f"{rows}x{columns}"
    result = run_json(
        f"lacesat count {period} {options} --engine transfer --out runs/{period}-{name}"
    )
    print(name, period, result["count"], flush=True)
    return dict(result)


def totals(result: dict[str, Any]) -> dict[str, Any]:
    return {name: result[name] for name in ("period", "count", "before_symmetry")}


save(
    "transfer-knight.csv",
    (
        totals(counted(*sides, "knight", "--steps knight"))
        for sides in product(range(1, 6), repeat=2)
    ),
)
save(
    "transfer-triangular.csv",
    (
        totals(counted(*sides, "triangular", "--lattice triangular"))
        for sides in product(range(2, 13, 2), repeat=2)
    ),
)

periods = [*product(SIDES, SIDES), *((side, side) for side in SQUARES if side not in SIDES)]
results = {sides: counted(*sides) for sides in periods}
logarithms = {sides: log(result["before_symmetry"]) for sides, result in results.items()}
factors = {sides: exp(logarithms[sides] / (sides[0] * sides[1])) for sides in periods}
listed = {row["period"]: int(row["count"]) for row in load("counts.csv")}
for result in results.values():
    assert result["count"] == listed.get(result["period"], result["count"]), result
save(
    "transfer.csv",
    (
        totals(result)
        | {"per_point": f"{factors[sides]:.4f}", "also_listed": result["period"] in listed}
        for sides, result in results.items()
    ),
)
by_pairs = [
    {"period": result["period"], "pairs": pairs, "count": count}
    for result in results.values()
    for pairs, count in result["by_pairs"].items()
]
save("pairs.csv", by_pairs)

# If the logarithm for a square of side n is a·n² + b·n + c, its second difference is 2a.
for side in SQUARES[2:]:
    small, middle, large = (logarithms[n, n] for n in range(side - 2, side + 1))
    print(f"growth by the squares to {side}: {exp((small - 2 * middle + large) / 2):.4f}")

figure = Figure(figsize=(9, 3.6), layout="constrained")
growth, spread = figure.subplots(1, 2)
for rows in (2, 3, 4, 8):
    growth.plot(SIDES[1:], [factors[rows, m] for m in SIDES[1:]], ".-", label=f"{rows} rows")
growth.plot(SQUARES, [factors[m, m] for m in SQUARES], "ko--", label="square", fillstyle="none")
growth.set(xlabel="columns", ylabel="factor for each lattice point")
growth.set_title("Growth of the count before symmetry")
for side in (4, 6, 8):
    counts = {int(r["pairs"]): r["count"] for r in by_pairs if r["period"] == f"{side}x{side}"}
    shares = [count / sum(counts.values()) for count in counts.values()]
    spread.semilogy([k / side for k in counts], shares, ".-", label=f"{side}x{side}")
spread.set(xlabel="pairs for each column", ylabel="share of the grounds", title="Grounds by pairs")
for axes in (growth, spread):
    axes.grid(alpha=0.3)
    axes.legend()
figure.savefig(RESULTS / "growth.png", dpi=110)
