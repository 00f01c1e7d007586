"""Recompute the paper's two tables with the engine sat, into results/paper.csv."""

from dataclasses import asdict

from common import save

import lacesat

entries = list(lacesat.table(engine="sat"))
save("paper.csv", map(asdict, entries))
raise SystemExit(0 if all(entry.agrees for entry in entries) else "a figure differs")
