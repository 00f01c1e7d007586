"""The public functions for searching."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from typing import TextIO, Unpack

from lacesat.api.sources import like_read
from lacesat.errors import InputError
from lacesat.model.ground import Ground
from lacesat.model.steps import Step, step_set
from lacesat.search.engines import FASTEST, TRANSFER
from lacesat.search.problem.paths import LacePath, LacePaths
from lacesat.search.problem.problem import PeriodLike
from lacesat.search.runs.advice import advised, fastest, fastest_counter
from lacesat.search.runs.options import Options, Request, Tally
from lacesat.search.runs.search import Search
from lacesat.search.runs.store.manifest import WHOLE


def enumerate_grounds(
    period: PeriodLike, **options: Unpack[Options]
) -> Generator[Ground, None, None]:
    """Stream each ground of a period once, in canonical form. Closing the stream stops the work.

    >>> sorted(str(ground) for ground in enumerate_grounds("2x2", steps="motzkin"))
    ['44,77', '5-,-5']
    """
    search = Search(Request(period, like_read(options)), lists=True)

    def grounds() -> Generator[Ground, None, None]:
        with closing(search.texts()) as blocks:
            for block in blocks:
                yield from map(search.problem.ground, block.text.decode().split())

    return grounds()


def write_grounds(period: PeriodLike, file: TextIO, **options: Unpack[Options]) -> int:
    """Write one ground a line, and return how many. It makes no Python object for each."""
    written, search = 0, Search(Request(period, like_read(options)), lists=True)
    with advised(search.request, counts=False), closing(search.texts()) as blocks:
        for block in blocks:
            file.write(block.text.decode())
            file.flush()
            written += block.size
    return written


def _tally(request: Request) -> Tally:
    search = Search(request, lists=False)
    with advised(request, counts=True):
        return search.tally()


def tally(period: PeriodLike, **options: Unpack[Options]) -> Tally:
    """The count, with the digest of the set, the time and the solver's statistics."""
    return _tally(Request(period, like_read(options)))


def count(period: PeriodLike, **options: Unpack[Options]) -> int:
    """The number of grounds of a period. Left to itself, it takes the fastest exact method.

    >>> count("2x3"), count("5x5")
    (31, 561365574)
    """
    request = Request(period, like_read(options))
    if request.engine == FASTEST:
        request.engine = fastest(request, lists=False)
    if request.engine == TRANSFER and request.part != WHOLE:
        raise InputError("a part of a transfer count is no count of grounds; save it with `tally`")
    if not request.names_a_method and all(options.get(n) is None for n in ("limit", "part", "out")):
        request.engine = fastest_counter(request.problem)
    return _tally(request).count


def count_paths(height: int, *, steps: str | Iterable[Step] = "paper") -> int:
    """The number of lace paths of a height.

    >>> count_paths(3)
    498
    """
    return LacePaths(height, step_set(steps)).count()


def lace_paths(height: int, *, steps: str | Iterable[Step] = "paper") -> Iterator[LacePath]:
    """The lace paths of a height.

    >>> [path.steps for path in lace_paths(1)]
    [((-1, 1), (1, 0)), ((0, 1),), ((1, 1), (-1, 0))]
    """
    return iter(LacePaths(height, step_set(steps)))
