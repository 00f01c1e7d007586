"""Check `estimate` against results/counts.csv, and apply it to larger periods."""

from common import load, save

import lacesat

exact = {row["period"]: row for row in load("counts.csv")}
rows = []
for period in ("4x4", "6x3", "4x5", "5x4", "2x12", "5x5", "6x6"):
    estimate, known = lacesat.estimate(period, samples=1_000_000), exact.get(period)
    low, high = estimate.count_interval
    rows.append(
        {
            "period": period,
            "estimate": f"{estimate.count:.4g}",
            "low": f"{low:.4g}",
            "high": f"{high:.4g}",
            "exact": known and known["count"],
            "inside": known and low <= int(known["count"]) <= high,
            "core_hours": f"{estimate.core_hours:.3g}",
            "hours_low": f"{estimate.core_hours_interval[0]:.3g}",
            "hours_high": f"{estimate.core_hours_interval[1]:.3g}",
            "measured_hours": known and f"{float(known['core_seconds']) / 3600:.3g}",
        }
    )
    print(*rows[-1].values(), flush=True)
save("estimates.csv", rows)
