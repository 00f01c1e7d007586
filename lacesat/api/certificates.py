"""The public functions for certificates: proofs that a list of grounds is complete."""

from pathlib import Path
from typing import Unpack

from lacesat.api.problems import problem_of
from lacesat.search.problem.constraints import Constraints
from lacesat.search.problem.problem import PeriodLike
from lacesat.search.proofs.certify import Certificate, write_certificate
from lacesat.search.proofs.check import check_proofs
from lacesat.search.proofs.checkers import Checker
from lacesat.support.programs import CommandLike
from lacesat.support.workers.machine import job_count
from lacesat.support.workers.progress import Reporter


def certify(
    period: PeriodLike,
    out: str | Path,
    *,
    jobs: int | None = None,
    progress: Reporter | None = None,
    **constraints: Unpack[Constraints],
) -> Certificate:
    """Write a period's grounds to the folder `out`, with DRAT proofs that there are no others.

    The same call resumes. Nothing is checked here: `check_certificate` does that.
    """
    return write_certificate(problem_of(period, constraints), Path(out), job_count(jobs), progress)


def check_certificate(
    path: str | Path,
    *,
    checker: CommandLike | None = None,
    jobs: int | None = None,
    progress: Reporter | None = None,
) -> Certificate:
    """Check the folder that `certify` wrote, or the proof that `find` wrote.

    Each formula is built again, each ground is verified, and each proof is given to the `checker`.
    A certificate that has `faults` vouches for no count, so its figures are 0.
    """
    return check_proofs(Path(path), Checker.of(checker), job_count(jobs), progress)
