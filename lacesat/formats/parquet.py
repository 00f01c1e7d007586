"""Reading grounds from a column of a Parquet file."""

import io
import logging
import shutil
from collections.abc import Collection, Iterator
from contextlib import ExitStack
from itertools import islice
from tempfile import TemporaryFile
from typing import Any

from lacesat.errors import InputError, as_note, located
from lacesat.formats import columns
from lacesat.formats.lines import Entry

MARK = b"PAR1\x15"
"""The first bytes by which a Parquet file is recognised."""
_BATCH = 4096


def _rows(file: Any, wanted: Collection[int], size: int) -> Iterator[list[str]]:
    """Yield each row as text, reading `size` at a time. Only the `wanted` columns are filled."""
    names = file.schema_arrow.names
    for batch in file.iter_batches(size, columns=[names[i] for i in wanted], use_threads=False):
        cells = [[""] * len(batch)] * len(names)
        for i in wanted:
            cells[i] = list(map(columns.cell_text, batch.column(names[i]).to_pylist()))
        yield from map(list, zip(*cells))


def _entries(file: Any, name: str, column: str | int | None) -> Iterator[Entry]:
    """Choose the columns from the first rows, then read only those and the other text."""
    names = file.schema_arrow.names
    sample = list(islice(_rows(file, range(len(names)), 64), columns.SAMPLE_ROWS))
    try:
        choice = columns.choose(names, sample, column)
    except InputError as error:
        raise located(error, name) from None
    wanted = {i for i in (choice.ground, choice.name, choice.lattice) if i is not None}
    wanted |= {i for i, field in enumerate(file.schema_arrow) if "string" in str(field.type)}
    lattice = (file.schema_arrow.metadata or {}).get(b"lacesat.lattice", b"").decode("latin-1")
    notes: list[str] = []
    for number, row in enumerate(_rows(file, wanted.union(choice.rivals), _BATCH), 1):
        for entry in columns.row_entries(f"{name}, row {number}", row, choice, notes):
            yield entry._replace(notes=tuple(notes)).on(lattice)
            notes.clear()
    for note in notes:  # no ground is left to carry these
        logging.getLogger("lacesat").info(as_note(note))


def entries(stream: io.BufferedReader, name: str, column: str | int | None) -> Iterator[Entry]:
    """Yield the entries of a Parquet stream. `column` is the user's choice of column, if any."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    with ExitStack() as stack:
        source: Any = stream
        if not stream.seekable():  # Parquet's metadata is at the end of the file
            source = stack.enter_context(TemporaryFile())
            shutil.copyfileobj(stream, source)
        try:
            yield from _entries(pq.ParquetFile(source), name, column)
        except (pa.ArrowException, OSError, KeyError) as error:
            raise InputError(f"{name} is damaged Parquet: {error}") from None
