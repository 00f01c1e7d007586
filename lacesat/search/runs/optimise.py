"""Running `find --minimize` in a process of its own, so that a time limit stops it at once."""

import logging
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from pathlib import Path
from time import monotonic
from typing import NamedTuple

from lacesat.backends.external import blamed
from lacesat.errors import InputError, SearchTimeout
from lacesat.model.ground import Ground
from lacesat.search.engines.method import Method
from lacesat.search.engines.sat.direct import DirectSearch
from lacesat.search.problem.objective import Objective
from lacesat.search.problem.problem import Problem
from lacesat.search.proofs.certify import prove_optimum, require_room_for_optimum
from lacesat.support.workers.pool import in_processes
from lacesat.support.workers.progress import Progress, Reporter

MAX_POINTS = 1024
"""The totalizer grows with the square of the area."""

OnProved = Callable[[Ground], None] | None
"""It gets the best ground as soon as that is proved, before any certificate is begun."""

log = logging.getLogger("lacesat")


class Optimisation(NamedTuple):
    """A request for the best ground of a problem, and for its certificate in the folder `proof`."""

    problem: Problem
    objective: Objective
    method: Method
    proof: Path | None


def _search(wanted: Optimisation) -> Iterator[Ground | None]:
    """Yield each better ground, then None once no better one exists, and then write the proof."""
    search = DirectSearch(wanted.problem, wanted.objective, wanted.method)
    search.distrust_variants()
    best = None
    for best in search.grounds():
        yield best
    yield None
    if wanted.proof:
        prove_optimum(wanted.problem, wanted.objective, best, search.excluded, wanted.proof)


def _best_ground(
    wanted: Optimisation, timeout: float | None, progress: Reporter | None, on_proved: OnProved
) -> Generator[Ground, None, None]:
    began, objective = monotonic(), wanted.objective
    grounds: list[Ground] = []
    is_proved = False

    def outcome() -> str:
        if not grounds:
            return "there is no such ground" if is_proved else "no ground was found"
        verdict = "is" if is_proved else "is the best so far, and is not proved to be"
        value = objective.value(grounds[-1])
        return f"{objective.measure} {value} {verdict} the {objective.extreme}"

    def unfinished() -> str:
        if not wanted.proof:
            return outcome()
        return f"{outcome()}{', but' if is_proved else ';'} no certificate was written"

    def watch(_: object = None) -> None:
        if progress:
            progress(Progress(int(is_proved), 1))
        if timeout is not None and monotonic() - began > timeout:
            raise SearchTimeout(f"the time ran out ({timeout:g} s): {unfinished()}")

    stream = in_processes(_search, [wanted], 1, watch=watch)
    try:
        with blamed(wanted.method.external), closing(stream):
            for ground in stream:
                if ground is None:
                    is_proved = True
                    if grounds:
                        log.info("proved: %s", outcome())
                    if grounds and on_proved:
                        on_proved(grounds[-1])
                    if wanted.proof:
                        log.info("a second solver now writes the certificate")
                else:
                    grounds.append(ground)
                    log.info("%s %s", objective.measure, objective.value(ground))
    except (Exception, KeyboardInterrupt) as error:  # hours of search may be in the best so far
        if grounds and not isinstance(error, SearchTimeout):
            log.warning("%s", unfinished())
        yield from grounds[-1:]
        raise
    yield from grounds[-1:]


def best_ground(
    wanted: Optimisation, timeout: float | None, progress: Reporter | None, on_proved: OnProved
) -> Generator[Ground, None, None]:
    """Check a request now, and return a stream of its best ground, or of none if there is none.

    The value of each better ground is logged. After `timeout` seconds, at Ctrl-C, or if the work
    fails, the stream gives the best so far, and then raises SearchTimeout or that error.
    """
    period = wanted.problem.period
    if len(wanted.problem.lattice.points(period)) > MAX_POINTS:
        raise InputError(f"{period} is past the limit of {MAX_POINTS} points for an optimum")
    if wanted.proof:
        require_room_for_optimum(wanted.problem, wanted.objective, wanted.proof)
    return _best_ground(wanted, timeout, progress, on_proved)
