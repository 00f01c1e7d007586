"""The public functions for searching."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from typing import TextIO, Unpack

from lacesat.model.ground import Ground
from lacesat.model.steps import Step, step_set
from lacesat.runs.search import Options, Search, Tally
from lacesat.space.paths import LacePath, LacePaths
from lacesat.space.problem import PeriodLike


def enumerate_grounds(
    period: PeriodLike, **options: Unpack[Options]
) -> Generator[Ground, None, None]:
    """Stream each ground of a period once, in canonical form. Closing the stream stops the work.

    >>> sorted(str(ground) for ground in enumerate_grounds("2x2", steps="motzkin"))
    ['44,77', '5-,-5']
    """
    search = Search(period, **options)

    def grounds() -> Generator[Ground, None, None]:
        with closing(search.texts()) as blocks:
            for block in blocks:
                yield from map(Ground.parse, block.split())

    return grounds()


def write_grounds(period: PeriodLike, file: TextIO, **options: Unpack[Options]) -> int:
    """Write one ground a line, and return how many. It makes no Python object for each."""
    written = 0
    with closing(Search(period, **options).texts()) as blocks:
        for block in blocks:
            file.write(block)
            file.flush()
            written += block.count("\n")
    return written


def tally(period: PeriodLike, **options: Unpack[Options]) -> Tally:
    """The count, with the digest of the set, the time and the solver's statistics."""
    return Search(period, **options).tally()


def count(period: PeriodLike, **options: Unpack[Options]) -> int:
    """The number of grounds of a period.

    >>> count("2x3")
    31
    """
    return tally(period, **options).count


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
