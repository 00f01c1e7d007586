"""A parallel `map` over a long stream of small items, in order and in bounded memory."""

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from functools import partial
from itertools import chain, islice
from time import perf_counter
from typing import TypeVar

from lacesat.errors import InputError
from lacesat.support.workers.pool import in_processes

Item = TypeVar("Item")
Result = TypeVar("Result")

BATCH_SECONDS = 0.04
"""About how long a batch should take. Items are mapped in this process for at least that long."""
BATCHES_FOR_WORKERS = 6
"""The fewest batches for which starting worker processes pays."""


def _map_batch(function: Callable[[Item], Result], batch: list[Item]) -> Iterator[list[Result]]:
    yield list(map(function, batch))


def mapped(
    function: Callable[[Item], Result], items: Iterable[Item], jobs: int
) -> Generator[Result, None, None]:
    """Yield `function(item)` for each item in order, using up to `jobs` processes if that pays.

    The first items are mapped in this process, and timed. Once `function` has taken BATCH_SECONDS
    in all, and over a third of the elapsed time, the rest go to worker processes in batches. So a
    stream that arrives slowly, as from a pipe, gets each result at once.
    """
    errors: list[InputError] = []

    def until_error() -> Iterator[Item]:
        try:
            yield from items
        except InputError as error:  # raised at the end, after the results of the earlier items
            errors.append(error)

    stream, working, began = until_error(), 0.0, perf_counter()
    size = 0
    for size, item in enumerate(stream, 1):
        start = perf_counter()
        result = function(item)
        working += perf_counter() - start
        yield result
        if jobs > 1 and size > 1 and working > max(BATCH_SECONDS, (start - began) / 3):
            size = max(1, int(size * BATCH_SECONDS / working))  # items in a batch
            break
    batches = iter(lambda: list(islice(stream, size)), [])
    first = list(islice(batches, BATCHES_FOR_WORKERS))
    if len(first) < BATCHES_FOR_WORKERS:
        yield from map(function, chain.from_iterable(first))
    else:
        work = partial(_map_batch, function)
        with closing(in_processes(work, chain(first, batches), jobs, ordered=True)) as results:
            yield from chain.from_iterable(results)
    if errors:
        raise errors[0]
