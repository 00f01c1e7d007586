"""Listing and counting lace graphs: grounds taken as graphs on a torus, with no lattice."""

from collections.abc import Generator, Iterable
from contextlib import closing
from math import inf, log10
from typing import TextIO, TypedDict, Unpack

from lacesat.api.sources import log
from lacesat.errors import require_whole
from lacesat.model.graph import LINKS, Graph
from lacesat.search.graphs.listing import Listing
from lacesat.search.problem.constraints.holes import hole_choice
from lacesat.search.problem.constraints.sizes import RangeLike, size_range
from lacesat.search.runs.rough import core_time, rough_power
from lacesat.support.workers.machine import job_count
from lacesat.support.workers.progress import Reporter

_DAY = 86400
_LARGE_LIST = 10**8


class GraphOptions(TypedDict, total=False):
    """The keyword arguments of `graphs`, `write_graphs` and `count_graphs`."""

    pairs: RangeLike | None
    holes: str | Iterable[int] | None
    limit: int | None
    jobs: int | None
    progress: Reporter | None


def _warn_if_costly(listing: Listing, limit: float, jobs: int) -> None:
    """Log a warning if the listing would take over a day, or write an enormous file."""
    wanted = listing.rough_count if listing.holes else min(limit, listing.rough_count)
    seconds = listing.core_seconds * wanted / max(listing.rough_count, 1)
    if seconds > _DAY * jobs:
        cost = f"going through them needs roughly {core_time(log10(seconds))}"
    elif listing.writes and not listing.holes and wanted > _LARGE_LIST:
        cost = f"the list takes roughly {wanted * 5.6 * listing.stitches / 1e9:,.0f} GB"
    else:
        return
    instead = "--limit N for the first N" + (", or --count" if listing.writes else "")
    log.warning(
        f"there are roughly {rough_power(log10(listing.rough_count))} such graphs, and {cost}. "
        f"Use fewer stitches, more --pairs, {instead}. Starting all the same."
    )


def _blocks(
    stitches: int, writes: bool, options: GraphOptions
) -> Generator[tuple[int, str], None, None]:
    """Check the options now, and return a stream of (number of graphs, their lines).

    The stream stops at the limit. Unless `writes`, the graphs are only counted.
    """
    for name in options.keys() - GraphOptions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    pairs, holes = size_range("pairs", options.get("pairs")), hole_choice(options.get("holes"))
    listing, jobs = Listing.of(stitches, pairs, holes, writes), job_count(options.get("jobs"))
    if (limit := options.get("limit")) is not None:
        require_whole("the limit", limit, 0)

    def blocks(remaining: float) -> Generator[tuple[int, str], None, None]:
        _warn_if_costly(listing, remaining, jobs)
        is_short = remaining < 100_000 and not holes
        with closing(listing.run(1 if is_short else jobs, options.get("progress"))) as stream:
            for count, _, _, text in stream:
                if count >= remaining:
                    yield int(remaining), "".join(text.decode().splitlines(True)[: int(remaining)])
                    return
                remaining -= count
                yield count, text.decode()

    return blocks(inf if limit is None else limit)


def graphs(stitches: int, **options: Unpack[GraphOptions]) -> Generator[Graph, None, None]:
    """Return a stream of every lace graph with so many stitches, each once, in a fixed order.

    A graph is listed whether or not a lattice can draw it.

    Args:
        stitches: The number of stitches in the graph's smallest repeat, at most 30.
        pairs: The number of pairs in that repeat, or a range such as (2, 4) or "2..4".
        holes: The numbers of sides that a hole may have, such as [3, 4] or "3,4".
        limit: Stop after this many graphs.
        jobs: The number of worker processes. The default is one for each core.
        progress: A function that is called with a `Progress` as the work goes on.

    >>> [str(graph) for graph in graphs(2)]
    ['links1:1,3,0,2']
    """
    blocks = _blocks(stitches, True, options)

    def each() -> Generator[Graph, None, None]:
        with closing(blocks):
            for line in (line for _, text in blocks for line in text.split()):
                yield Graph(tuple(map(int, line[len(LINKS) + 1 :].split(","))))

    return each()


def write_graphs(stitches: int, file: TextIO, **options: Unpack[GraphOptions]) -> int:
    """Write the graphs that `graphs` lists, one a line, and return how many there were.

    This is faster than `graphs`, since it makes no Python object for each.

    Args:
        stitches: The number of stitches in a graph's smallest repeat, at most 30.
        file: An open text file.
        **options: `pairs`, `holes`, `limit`, `jobs` and `progress`, as for `graphs`.
    """
    written = 0
    with closing(_blocks(stitches, True, options)) as blocks:
        for count, text in blocks:
            file.write(text)
            file.flush()
            written += count
    return written


def count_graphs(stitches: int, **options: Unpack[GraphOptions]) -> int:
    """Return the number of graphs that `graphs` lists.

    Args:
        stitches: The number of stitches in a graph's smallest repeat, at most 30.
        **options: `pairs`, `holes`, `limit`, `jobs` and `progress`, as for `graphs`.

    >>> count_graphs(8), count_graphs(8, pairs=1, holes="3,5")
    (379, 12)
    """
    with closing(_blocks(stitches, False, options)) as blocks:
        return sum(count for count, _ in blocks)
