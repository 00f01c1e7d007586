"""Break counts down: by vertices to 7x7 into vertices.csv, and by group to 5x5 into symmetry.csv.

It saves each period as it is done, and skips those that the files hold. A number as the argument
limits the worker processes.
"""

import sys
from itertools import product

from common import load, save

from lacesat import Period, count_by

LARGEST_SIDES = {"vertices": 7, "symmetry": 5}
JOBS = int(sys.argv[1]) if sys.argv[1:] else None
TOTALS = {row["period"]: int(row["count"]) for row in load("transfer.csv")}

for by, side in LARGEST_SIDES.items():
    rows = load(f"{by}.csv")
    for columns, height in product(range(1, side + 1), repeat=2):
        period = f"{height}x{columns}"
        if any(row["period"] == period for row in rows):
            continue
        table = count_by(period, by, jobs=JOBS)
        assert sum(table.values()) == TOTALS[period], table
        rows += [{"period": period, by: key, "count": count} for key, count in table.items()]
        save(f"{by}.csv", sorted(rows, key=lambda row: Period.parse(row["period"])))
        print(period, "by", by, flush=True)
