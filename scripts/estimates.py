"""Compare `estimate` with the exact counts in results/, and write results/estimates.csv."""

from common import load, save

import lacesat

exact = {row["period"]: row for row in load("transfer.csv") + load("counts.csv")}
rows = []
for period in ("4x4", "6x3", "4x5", "5x4", "2x12", "5x5", "6x6"):
    estimate, known = lacesat.estimate(period, samples=1_000_000), exact[period]
    low, high = estimate.count_interval
    rows.append(
        {
            "period": period,
            "estimate": f"{estimate.count:.4g}",
            "low": f"{low:.4g}",
            "high": f"{high:.4g}",
            "exact": known["count"],
            "inside": low <= int(known["count"]) <= high,
            "core_hours": f"{estimate.core_hours:.3g}",
            "hours_low": f"{estimate.core_hours_interval[0]:.3g}",
            "hours_high": f"{estimate.core_hours_interval[1]:.3g}",
        }
    )
    print(*rows[-1].values(), flush=True)
save("estimates.csv", rows)
