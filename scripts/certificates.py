"""Certify and check each count that the paper finished, into results/certificates.csv.

The proofs go to a folder that is removed afterwards. Times need an idle machine.
"""

from tempfile import TemporaryDirectory

from common import save

import lacesat
from lacesat.search.experiments.paper import PUBLISHED_GROUNDS

rows = []
for period, published in PUBLISHED_GROUNDS.items():
    with TemporaryDirectory() as folder:
        made, checked = lacesat.certify(period, folder), lacesat.check_certificate(folder)
    assert checked.passed and checked.count == published, checked
    names = ("count", "digest", "cubes", "formula_bytes", "proof_bytes", "checker", "sha256")
    times = {"certify_seconds": made.seconds, "check_seconds": checked.seconds}
    rows.append({"period": period, **times, **{name: getattr(checked, name) for name in names}})
    print(*rows[-1].values(), flush=True)
save("certificates.csv", rows)
