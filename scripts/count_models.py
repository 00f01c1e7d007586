"""Run Ganak or ApproxMC as a program, for `compare --counter-command`.

PyPI has these model counters only as Python modules. Usage:

    python scripts/count_models.py [--approximate] FORMULA
"""

import sys
from math import log10
from pathlib import Path

*flags, file = sys.argv[1:]
shown, clauses = [], []
for words in map(str.split, Path(file).read_text().splitlines()):
    if words[:3] == ["c", "p", "show"]:
        shown += map(int, words[3:-1])
    elif words and words[0] not in "cp":
        clauses.append(list(map(int, words[:-1])))

if flags == ["--approximate"]:
    import pyapproxmc

    counter = pyapproxmc.Counter()
    for clause in clauses:
        counter.add_clause(clause)
    cells, hashes = counter.count(shown)
    count, kind = cells << hashes, "approx"
else:
    import pyganak

    counter = pyganak.Counter()
    counter.add_clauses(clauses)
    counter.set_sampling_set(shown)
    count, kind = counter.count(), "exact"

print("s SATISFIABLE" if count else "s UNSATISFIABLE")
print("c s type pmc")
print("c s log10-estimate", log10(count) if count else "-inf")
print(f"c s {kind} arb int", count)
