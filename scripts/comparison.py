"""The comparisons in results/comparison/, results/solvers/ and results/finalists/.

They resume. Delete those folders to measure afresh, and leave the machine alone meanwhile.
"""

from common import RESULTS

import lacesat

recipes = lacesat.compare(**lacesat.read_plan(RESULTS / "comparison.toml"))
solvers = lacesat.compare(["4x4"], solvers=lacesat.solvers(), timeout=30, out=RESULTS / "solvers")

# One trial each is too few to tell the leaders apart, so they run again with several seeds.
ranked = sorted((t for t in solvers.trials if t.status == "ok"), key=lambda trial: trial.seconds)
leaders = [trial.solver for trial in ranked[:4]]
finalists = lacesat.compare(["4x4"], solvers=leaders, seeds=range(4), out=RESULTS / "finalists")

everything = lacesat.Comparison(recipes.trials + solvers.trials + finalists.trials)
raise SystemExit("\n".join(everything.disagreements) or 0)
