"""The one way in: any text, file, stream or run folder that holds grounds."""

import logging
import os
import re
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import closing
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any, BinaryIO, TypeVar, cast

from lacesat.errors import InputError, excerpt
from lacesat.formats import groundforge, parquet, projectfile, tile
from lacesat.formats.lines import Entry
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

log = logging.getLogger("lacesat")


def _looks_like_path(source: str) -> bool:
    plain = not (groundforge.is_link(source) or tile.is_marked(source))
    return (
        plain and not re.search(r"[\n\[{]|\s(#|//)", source) and bool(re.search(r"[/\\.]", source))
    )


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


def _folder_entries(folder: Path, column: Column) -> Iterator[Entry]:
    """A run folder, which is checked, or any folder of Parquet files."""
    is_run = (folder / "manifest.json").exists() or (folder / "cubes").exists()
    if not is_run and (files := sorted(folder.rglob("[!.]*.parquet"))):
        return _not_empty(chain.from_iterable(_file_entries(f, column) for f in files), str(folder))
    from lacesat.search.runs.store.folder import RunFolder
    from lacesat.search.runs.store.status import stored_grounds

    lattice = RunFolder(folder).manifest.problem.lattice.name
    entries = text_entries(stored_grounds(folder, partial=False), str(folder))
    return (entry._replace(lattice=lattice) for entry in entries)


def entries(source: Source, column: Column = None, lattice: str | None = None) -> Iterator[Entry]:
    """The entries of a source. One that holds none is an error. A `lattice` overrides their own."""
    if lattice is None:
        return _entries(source, column)
    name = lattice_named(lattice).name
    return (entry._replace(lattice=name) for entry in _entries(source, column))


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
    """For each entry, the function's result or what was wrong."""
    from lacesat.support.workers.batches import mapped
    from lacesat.support.workers.machine import job_count

    return mapped(partial(_attempt, function), found, job_count(jobs))


def _successes(results: Iterable[Result | InputError], on_error: OnError) -> Iterator[Result]:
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
    """Every pattern or graph in a text, file, binary stream, run folder, or list of these.

    What cannot be read raises InputError, or goes to `on_error` so that reading can go on.
    `column` picks a table's column, by its heading or its number from 1.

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
    """`function(pattern)` for all that `read` gives, in order. A long source takes every core.

    An InputError of the function is treated as one of reading.

    >>> list(map_grounds(lambda pattern: len(pattern.ground.vertices), ["torchon", "rose"]))
    [2, 12]
    """
    with closing(attempts(function, entries(source, column, lattice), jobs)) as results:
        yield from _successes(results, on_error)


def read_one(
    source: Source, *, column: Column = None, lattice: str | None = None
) -> Pattern | Graph:
    """The pattern of a source that holds exactly one."""
    if not isinstance(source, StitchedGround) or lattice is not None:
        source = parsed(only_entry(source, column, lattice))
    return cast(Pattern | Graph, source)


def only_entry(source: Source, column: Column, lattice: str | None) -> Entry:
    found = list(islice(entries(source, column, lattice), 2))
    if len(found) != 1:
        for entry in found:
            parsed(entry)  # what cannot be read is the likelier mistake
        second = f", but there is another at {found[1].place}" if found and found[1].place else ""
        raise InputError(f"exactly one ground is needed here{second}")
    return found[0]


def read_workable(source: Source, lattice: str | None = None) -> StitchedGround:
    """The one pattern of a source, which must be lace."""
    pattern = read_one(source, lattice=lattice)
    require_workable(pattern.ground, pattern.source)
    return pattern
