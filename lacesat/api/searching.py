"""The public functions for listing, counting and sampling the grounds of a period."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from typing import Any, TextIO, Unpack

from lacesat.api.problems import problem_of, split_options
from lacesat.errors import require_whole
from lacesat.model.ground import Ground
from lacesat.model.steps import Step, step_set
from lacesat.search.problem.constraints import Constraints
from lacesat.search.problem.paths import LacePath, LacePaths
from lacesat.search.problem.problem import PeriodLike
from lacesat.search.runs.breakdown import count_of, table_of
from lacesat.search.runs.estimate import Estimate, estimate_search
from lacesat.search.runs.options import Options, Request, Tally
from lacesat.search.runs.sample import sample_grounds
from lacesat.search.runs.search import Search
from lacesat.support.workers.progress import Reporter


def _request(period: PeriodLike, options: Options, by: str | None = None) -> Request:
    problem, rest = split_options(period, options)
    return Request(problem, by, **rest)


def _search(period: PeriodLike, options: Options, lists: bool) -> Search:
    return Search(_request(period, options), lists)


def enumerate_grounds(
    period: PeriodLike, **options: Unpack[Options]
) -> Generator[Ground, None, None]:
    """Stream each ground of a period once, in canonical form. Closing the stream stops the work.

    >>> sorted(str(ground) for ground in enumerate_grounds("2x2", steps="motzkin"))
    ['44,77', '5-,-5']
    """
    search = _search(period, options, lists=True)

    def grounds() -> Generator[Ground, None, None]:
        with closing(search.texts()) as blocks:
            for block in blocks:
                yield from map(search.problem.ground, block.text.decode().split())

    return grounds()


def write_grounds(period: PeriodLike, file: TextIO, **options: Unpack[Options]) -> int:
    """Write each ground of a period to a text file, one a line, and return how many there are.

    This is faster than `enumerate_grounds`, as it makes no Python object for each ground.
    """
    written, search = 0, _search(period, options, lists=True)
    with closing(search.texts()) as blocks:
        for block in blocks:
            file.write(search.problem.printed(block.text))
            file.flush()
            written += block.size
    return written


def tally(period: PeriodLike, **options: Unpack[Options]) -> Tally:
    """Count a period's grounds, and give their digest, the time and the solver's statistics too.

    The digest needs a list. If no engine can list the grounds within about half a minute of one
    core, and you name none, the transfer matrix counts them, and there is no digest.
    """
    return _search(period, options, lists=False).tally()


def count(period: PeriodLike, **options: Unpack[Options]) -> int:
    """Return the number of grounds of a period, by the fastest exact method unless one is named.

    >>> count("2x3"), count("5x5")
    (31, 561365574)
    """
    return count_of(_request(period, options))


def count_by(period: PeriodLike, by: str, **options: Unpack[Options]) -> dict[Any, int]:
    """Count a period's grounds by their "vertices", "pairs", "symmetry" or "holes".

    The keys are in order: numbers, names of wallpaper groups, or for "holes" the sizes that occur
    in a ground, as a sorted tuple. No value is 0, and they add up to `count`. It takes the options
    of `count`, but no `limit`, `part`, `out` or `describe`.

    >>> count_by("2x2", "vertices")
    {2: 3, 3: 1, 4: 8}
    >>> count_by("2x2", "holes")
    {(3, 5): 3, (3, 6): 1, (4,): 8}
    """
    return table_of(_request(period, options, str(by)))


def sample(
    period: PeriodLike,
    *,
    limit: int = 1,
    seed: int = 0,
    jobs: int | None = None,
    progress: Reporter | None = None,
    **constraints: Unpack[Constraints],
) -> Generator[Ground, None, None]:
    """Stream `limit` canonical grounds, each drawn exactly uniformly and with replacement.

    The stream is empty if there is no such ground. The same seed gives the same ones. With
    `matching` or `clauses`, a ground is moved to where it meets them. If the grounds are too rare
    to hit by chance and too many to list, the stream raises InputError before its first one.

    >>> {str(ground) for ground in sample("2x2", steps="motzkin", limit=20)} == {"44,77", "5-,-5"}
    True
    """
    problem = problem_of(period, constraints)
    require_whole("the limit", limit, 1)
    return sample_grounds(Request(problem, limit=limit, jobs=jobs, progress=progress), seed)


def estimate(
    period: PeriodLike,
    *,
    steps: str | Iterable[Step] | None = None,
    lattice: str | None = None,
    symmetry: str | None = None,
    engine: str | None = None,
    samples: int = 400_000,
    seed: int = 0,
    progress: Reporter | None = None,
) -> Estimate:
    """Estimate a period's count, and the time that an engine would take to list it, by sampling.

    More `samples` narrow the confidence intervals. The same seed gives the same count. The engine
    is by default the quicker of rows and propagate, or sat for the grounds of one `symmetry` group.
    """
    problem = problem_of(period, {"steps": steps, "lattice": lattice, "symmetry": symmetry})
    return estimate_search(problem, engine, samples, seed, progress)


def count_paths(height: int, *, steps: str | Iterable[Step] = "paper") -> int:
    """Return the number of lace paths of a height: the ways one pair can cross so many rows.

    >>> count_paths(3)
    498
    """
    return LacePaths(height, step_set(steps)).count()


def lace_paths(height: int, *, steps: str | Iterable[Step] = "paper") -> Iterator[LacePath]:
    """Stream the lace paths of a height, each as the row where it starts and its steps.

    >>> [path.steps for path in lace_paths(1)]
    [((-1, 1), (1, 0)), ((0, 1),), ((1, 1), (-1, 0))]
    """
    return iter(LacePaths(height, step_set(steps)))
