"""Reading grounds from a source: text, a file, a stream, a folder, a value, or a list of these.

Reading has two steps. `entries` splits a source into entries, one for each ground, and `parsed`
turns an entry into a pattern. The second step can run in a worker, or be skipped by a sampler.
"""

import logging
import os
import re
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import closing
from fnmatch import fnmatch
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any, BinaryIO, TypeVar, cast

from lacesat.errors import InputError, excerpt
from lacesat.formats import clues, items, parquet, projectfile
from lacesat.formats.lines import Entry, Line
from lacesat.formats.reader import parsed, text_entries
from lacesat.model.graph import Graph
from lacesat.model.ground import Ground
from lacesat.model.lattice import lattice_named
from lacesat.model.pattern import Pattern
from lacesat.model.stitched import StitchedGround
from lacesat.model.verify import require_workable
from lacesat.support import text

Source = str | Path | BinaryIO | Ground | StitchedGround | Mapping[str, Any] | Iterable["Source"]
Column = str | int | None
OnError = Callable[[InputError], None] | None
Result = TypeVar("Result")

MAX_OTHER_FILES = 100_000
"""How many other files and folders are passed in the search of a folder for Parquet files."""

log = logging.getLogger("lacesat")


def _looks_like_path(source: str) -> bool:
    """Whether text that names no existing file was probably meant to, and is not a ground."""
    if re.search(r"[\n\[{]|\s(#|//)", source) or not re.search(r"[/\\.]", source):
        return False
    item = items.item_of(Line(1, source, source))
    if items.is_link_arcs_or_graph(item.ground):
        return False
    has_suffix = bool(re.search(r"\.\w{1,8}$", source))
    return has_suffix or not (item.is_bulleted or clues.sure_ground_in(source))


def _as_it_is(pattern: Any) -> Any:
    return pattern


def _file_entries(file: Any, column: Column) -> Iterator[Entry]:
    name = text.name_of(file)
    with text.unpacked(file) as stream:
        if stream.peek(8).startswith(parquet.MARK):
            yield from parquet.entries(stream, name, column)
        else:
            text.require_kind(stream, name, "grounds", "piece", "studio")
            with closing(text.lines_of(stream, name)) as lines:
                yield from text_entries(lines, name, column)


def _parquet_files(folder: Path) -> list[Path]:
    """Return the Parquet files in and below a folder, in order."""

    def refuse(error: OSError) -> None:
        raise InputError(f"cannot read {error.filename}: {error.strerror}")

    found, others = list[Path](), 0
    for parent, folders, names in os.walk(folder, onerror=refuse):
        wanted = [name for name in names if fnmatch(name, "[!.]*.parquet")]
        found += (Path(parent, name) for name in wanted)
        if (others := others + len(folders) + len(names) - len(wanted)) > MAX_OTHER_FILES:
            raise InputError(
                f"{folder} is past the limit of {MAX_OTHER_FILES:,} files that are not Parquet"
            )
    return sorted(found)


def _folder_entries(folder: Path, column: Column) -> Iterator[Entry]:
    """Return the entries of a run folder, which is checked, or of any folder of Parquet files."""
    is_run = (folder / "manifest.json").exists() or (folder / "cubes").exists()
    if not is_run and (files := _parquet_files(folder)):
        return _not_empty(chain.from_iterable(_file_entries(f, column) for f in files), str(folder))
    from lacesat.search.runs.store.folder import RunFolder
    from lacesat.search.runs.store.status import stored_grounds

    lattice = RunFolder(folder).manifest.problem.lattice.name
    entries = text_entries(stored_grounds(folder, partial=False), str(folder))
    return (entry.on(lattice) for entry in entries)


def entries(source: Source, column: Column = None, lattice: str | None = None) -> Iterator[Entry]:
    """Return a source's unparsed entries. Reading them raises InputError if a text or file has
    none.

    They are put on the `lattice`, if one is given. One that states another is refused.
    """
    if lattice is None:
        return _entries(source, column)
    name = lattice_named(lattice).name
    return (entry.on(name) for entry in _entries(source, column))


def _entries(source: Source, column: Column) -> Iterator[Entry]:
    if isinstance(source, StitchedGround):
        yield Entry(source.source, _as_it_is, source)
    elif isinstance(source, Ground):
        yield Entry("", Pattern, source)
    elif isinstance(source, Mapping) and source.get("format") == projectfile.FORMAT:
        yield Entry("", projectfile.lace_of, source)
    elif isinstance(source, str | Path) and os.path.isdir(source):
        yield from _folder_entries(Path(source), column)
    elif isinstance(source, str) and not os.path.exists(source) and not _looks_like_path(source):
        found = text_entries(iter(source.lstrip("\ufeff").splitlines()), None, column)
        yield from _not_empty(found, excerpt(source))
    elif isinstance(source, str | Path) or hasattr(source, "read"):
        file: Any = getattr(source, "buffer", source)
        yield from _not_empty(_file_entries(file, column), text.name_of(file))
    else:
        yield from chain.from_iterable(_entries(item, column) for item in source)


def _not_empty(found: Iterator[Entry], name: str) -> Iterator[Entry]:
    first = next(found, None)
    if first is None:
        raise InputError(f"{name} holds no ground")
    return chain([first], found)


def _attempt(function: Callable[[Any], Result], entry: Entry) -> Result | InputError:
    try:
        return function(parsed(entry))
    except InputError as error:
        return error


def attempts(
    function: Callable[[Any], Result], found: Iterable[Entry], jobs: int | None
) -> Generator[Result | InputError, None, None]:
    """Yield `function(pattern)` for each entry in order, or the InputError that it raised."""
    from lacesat.support.workers.batches import mapped
    from lacesat.support.workers.machine import job_count

    return mapped(partial(_attempt, function), found, job_count(jobs))


def _successes(results: Iterable[Result | InputError], on_error: OnError) -> Iterator[Result]:
    """Yield the results that are not errors. Give each error to `on_error`, or else raise it."""
    for result in results:
        if not isinstance(result, InputError):
            yield result
        elif on_error is None:
            raise result
        else:
            on_error(result)


def read(
    source: Source, on_error: OnError = None, *, column: Column = None, lattice: str | None = None
) -> Iterator[Pattern | Graph]:
    """Yield each ground in a source: a `Pattern`, or a `Graph` for one that is given as links.

    A source is a `Ground`, a `Pattern`, a `Graph`, a `Project`, text in any format that lacesat
    reads, the path of a file or a run folder, a binary stream, or a list of these. Every function
    that takes a source, except this one, `map_grounds` and `gallery`, needs it to hold exactly one
    ground.

    A ground that cannot be read raises InputError. If `on_error` is given, it is called with that
    error instead, and reading goes on. `column` picks a table's column, by its heading or its
    number from 1. `lattice`, "square" or "triangular", is for grounds that state none. One that
    states another is refused.

    >>> [str(pattern.ground) for pattern in read(["torchon", "?tile=8,1"])]
    ['5-,-5', '8,1']
    """
    return _successes(
        (_attempt(_as_it_is, entry) for entry in entries(source, column, lattice)), on_error
    )


def map_grounds(
    function: Callable[[Any], Result],
    source: Source,
    *,
    jobs: int | None = None,
    on_error: OnError = None,
    column: Column = None,
    lattice: str | None = None,
) -> Generator[Result, None, None]:
    """Yield `function(pattern)` for each ground that `read` gives, in order.

    A long source is spread over `jobs` processes, by default one for each core. The other options
    are as for `read`. An InputError from the function is treated like one from reading.

    >>> list(map_grounds(lambda pattern: len(pattern.ground.vertices), ["torchon", "rose"]))
    [2, 12]
    """
    with closing(attempts(function, entries(source, column, lattice), jobs)) as results:
        yield from _successes(results, on_error)


def read_one(
    source: Source, *, column: Column = None, lattice: str | None = None
) -> Pattern | Graph:
    """Return the `Pattern` or `Graph` of a source that holds exactly one, or raise InputError.

    The source and the options are as for `read`.

    >>> str(read_one("torchon").ground)
    '5-,-5'
    """
    if not isinstance(source, StitchedGround) or lattice is not None:
        source = parsed(only_entry(source, column, lattice))
    return cast(Pattern | Graph, source)


def only_entry(source: Source, column: Column, lattice: str | None) -> Entry:
    """Return a source's one entry, or raise InputError if it does not have exactly one."""
    found = list(islice(entries(source, column, lattice), 2))
    if len(found) != 1:
        for entry in found:
            parsed(entry)  # what cannot be read is the likelier mistake
        second = f", but there is another at {found[1].place}" if found and found[1].place else ""
        raise InputError(f"exactly one ground is needed here{second}")
    return found[0]


def read_workable(source: Source, lattice: str | None = None) -> StitchedGround:
    """Return the one pattern or graph of a source, or raise InputError if it cannot be worked."""
    pattern = read_one(source, lattice=lattice)
    require_workable(pattern.ground, pattern.source)
    return pattern
