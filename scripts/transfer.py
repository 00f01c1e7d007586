"""Count each period to 8x8, and 9x9, by the transfer matrix, into transfer.csv and pairs.csv.

Its runs resume from runs/. It also plots the growth of the count.
"""

from itertools import product
from math import exp, log

from common import RESULTS, load, run_json, save
from matplotlib.figure import Figure

SIDES = range(1, 9)

listed = {row["period"]: int(row["count"]) for row in load("counts.csv")}
totals, by_pairs, factors = [], [], {}
for columns, rows in [*product(SIDES, SIDES), (9, 9)]:
    period = f"{rows}x{columns}"
    result = run_json(f"lacesat count {period} --engine transfer --out runs/{period}-transfer")
    assert result["count"] == listed.get(period, result["count"]), result
    factors[rows, columns] = exp(log(result["before_symmetry"]) / (rows * columns))
    totals.append(
        {name: result[name] for name in ("period", "count", "before_symmetry")}
        | {"per_point": f"{factors[rows, columns]:.4f}", "also_listed": period in listed}
    )
    by_pairs += [{"period": period, "pairs": k, "count": n} for k, n in result["by_pairs"].items()]
    print(*totals[-1].values(), flush=True)
save("transfer.csv", sorted(totals, key=lambda row: row["period"]))
save("pairs.csv", sorted(by_pairs, key=lambda row: row["period"]))

figure = Figure(figsize=(9, 3.6), layout="constrained")
growth, spread = figure.subplots(1, 2)
for rows in (2, 3, 4, 8):
    growth.plot(SIDES[1:], [factors[rows, m] for m in SIDES[1:]], ".-", label=f"{rows} rows")
squares = range(2, 10)
growth.plot(squares, [factors[m, m] for m in squares], "ko--", label="square", fillstyle="none")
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
