"""`find`: the finder in a process of its own, so that a time limit or Ctrl-C stops it at once."""

from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path
from time import monotonic
from typing import Unpack

from lacesat.engines.sat.finder import varied_grounds
from lacesat.engines.sat.outside import Outside, blamed, outside_solver
from lacesat.errors import RunError, SearchTimeout, require_positive, require_whole
from lacesat.files import require_place
from lacesat.model.ground import Ground
from lacesat.model.verify import check
from lacesat.programs import CommandLike
from lacesat.proofs.certify import prove_none
from lacesat.proofs.folder import formula_beside
from lacesat.space.problem import Constraints, PeriodLike, Problem
from lacesat.workers.pool import in_processes
from lacesat.workers.progress import Progress, Reporter


def _verified(task: tuple[Problem, int, int, Outside | None, Path | None]) -> Iterator[Ground]:
    problem, seed, limit, outside, proof = task
    for ground in islice(varied_grounds(problem, seed, outside), limit):
        if not check(ground) or not problem.accepts(ground, problem.constraints):
            raise RunError(f"the solver's ground {ground} fails the verifier; this is a bug")
        yield ground
        proof = None
    if proof:
        prove_none(problem, proof)


def find(
    period: PeriodLike,
    *,
    limit: int = 1,
    seed: int = 0,
    timeout: float | None = None,
    solver_command: CommandLike | None = None,
    solver_library: str | Path | None = None,
    proof: str | Path | None = None,
    progress: Reporter | None = None,
    **constraints: Unpack[Constraints],
) -> Generator[Ground, None, None]:
    """Up to `limit` distinct, verified grounds. The same seed gives the same ones.

    If it ends with fewer, there are no more. After `timeout` seconds it raises SearchTimeout.
    If there is none at all, a DRAT proof of that goes to `proof`, and its formula beside it.

    >>> [str(ground) for ground in find("2x2", symmetry="p4m", steps="motzkin", limit=5)]
    ['5-,-5']
    """
    problem = Problem.of(period, **constraints)
    require_whole("the limit", limit, 1)
    require_whole("the seed", seed, 0)
    if timeout is not None:
        require_positive("the timeout", timeout)
    outside = outside_solver(solver_command, solver_library)
    if proof is not None:
        require_place(proof)
        require_place(formula_beside(Path(proof)))
    task = problem, seed, limit, outside, None if proof is None else Path(proof)

    def grounds() -> Generator[Ground, None, None]:
        began, found = monotonic(), 0

        def watch(_: object = None) -> None:
            if progress:
                progress(Progress(found, limit))
            if timeout is not None and monotonic() - began > timeout:
                outcome = f"only {found} of {limit} found" if found else "none found"
                raise SearchTimeout(
                    f"{outcome} in time ({timeout:g} s); a longer search may succeed"
                )

        with blamed(outside), closing(in_processes(_verified, [task], 1, watch=watch)) as stream:
            for ground in stream:
                yield ground
                if (found := found + 1) < limit:
                    watch()

    return grounds()
