"""The comparisons in results/comparison/, methods/, solvers/ and finalists/.

They resume. Delete those folders to measure afresh, and leave the machine alone meanwhile.
"""

from common import RESULTS

import lacesat

recipes = lacesat.compare(**lacesat.read_plan(RESULTS / "comparison.toml"))
methods = lacesat.compare(**lacesat.read_plan(RESULTS / "methods.toml"))
blocking = [name for name in lacesat.solvers() if name != "clasp"]
solvers = lacesat.compare(["4x4"], solvers=blocking, timeout=30, out=RESULTS / "solvers")

# One trial each is too few to tell the leaders apart, so they run again with several seeds.
ranked = sorted((t for t in solvers.trials if t.status == "ok"), key=lambda trial: trial.seconds)
leaders = [trial.solver for trial in ranked[:4]]
finalists = lacesat.compare(["4x4"], solvers=leaders, seeds=range(4), out=RESULTS / "finalists")

everything = lacesat.Comparison(recipes.trials + methods.trials + solvers.trials + finalists.trials)
raise SystemExit("\n".join(everything.disagreements) or 0)
