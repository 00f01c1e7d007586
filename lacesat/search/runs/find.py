"""Running `find` in a process of its own, so that a time limit or Ctrl-C stops it at once."""

from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path
from time import monotonic
from typing import NamedTuple

from lacesat.backends.external import blamed
from lacesat.errors import RunError, SearchTimeout
from lacesat.model.ground import Ground
from lacesat.model.verify import check
from lacesat.search.engines.method import Method
from lacesat.search.engines.sat.direct import DirectSearch
from lacesat.search.engines.sat.finder import varied_grounds
from lacesat.search.problem.problem import Problem
from lacesat.search.proofs.certify import prove_none
from lacesat.support.workers.pool import in_processes
from lacesat.support.workers.progress import Progress, Reporter


class Wanted(NamedTuple):
    """A request for up to `limit` grounds of the first of the `problems` that has any.

    The `method` has the defaults for what the user did not name. If a problem has no ground, a
    proof of that is written to `proof`, unless it is None.
    """

    problems: list[Problem]
    limit: int
    method: Method
    names_recipe: bool
    names_solver: bool
    proof: Path | None


def _grounds(problem: Problem, wanted: Wanted) -> Iterator[Ground]:
    """Yield a problem's grounds by the method that the user named, or else by our own means."""
    method = wanted.method
    if not wanted.names_recipe and not wanted.names_solver:
        return varied_grounds(problem, method.seed)
    if not wanted.names_recipe and problem.symmetry:  # all placements may not fit in one formula
        return varied_grounds(problem, method.seed, method.external or method.solver)
    search = DirectSearch(problem, None, method)
    search.distrust_variants()
    return search.grounds()


def _verified_grounds(wanted: Wanted) -> Iterator[Ground | None]:
    """Yield the grounds, each verified, and None for each problem that proves to have none."""
    for problem in wanted.problems:
        ground = None
        for ground in islice(_grounds(problem, wanted), wanted.limit):
            if not check(ground) or not problem.accepts(ground, problem.constraints):
                raise RunError(f"the solver's ground {ground} fails the verifier; this is a bug")
            yield ground
        if ground:
            return
        if wanted.proof:
            prove_none(problem, wanted.proof)
        yield None


def found_grounds(
    wanted: Wanted, timeout: float | None, progress: Reporter | None
) -> Generator[Ground, None, None]:
    """Yield the wanted grounds from a worker. Raise SearchTimeout after `timeout` seconds."""
    began, found, tried, limit = monotonic(), 0, 0, wanted.limit

    def watch(_: object = None) -> None:
        if progress and wanted.problems[1:] and not found:
            progress(Progress(tried, len(wanted.problems)))
        elif progress:
            progress(Progress(found, limit))
        if timeout is not None and monotonic() - began > timeout:
            outcome = f"only {found} of {limit} found" if found else "none found"
            raise SearchTimeout(f"{outcome} in time ({timeout:g} s); a longer search may succeed")

    stream = in_processes(_verified_grounds, [wanted], 1, watch=watch)
    with blamed(wanted.method.external), closing(stream):
        for ground in stream:
            if ground is None:
                tried += 1
                continue
            yield ground
            found += 1
            if found < limit:
                watch()
