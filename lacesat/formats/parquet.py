"""Reading grounds from a column of a Parquet file."""

import io
import shutil
from collections.abc import Iterator
from contextlib import ExitStack
from tempfile import TemporaryFile
from typing import Any

from lacesat.errors import InputError, located
from lacesat.formats import columns
from lacesat.formats.lines import Entry

MARK = b"PAR1\x15"
"""The first bytes by which a Parquet file is recognised."""
_BATCH = 4096


def _rows(file: Any, names: list[str], size: int) -> Iterator[list[str]]:
    """Yield the named columns of each row as text, reading `size` rows at a time."""
    for batch in file.iter_batches(size, columns=list(dict.fromkeys(names)), use_threads=False):
        cells = [batch.column(name).to_pylist() for name in names]
        yield from (list(map(columns.cell_text, row)) for row in zip(*cells))


def _entries(file: Any, name: str, column: str | int | None) -> Iterator[Entry]:
    """Choose the columns from the first rows, then read only those and yield their entries."""
    names = file.schema_arrow.names
    sample = [row for _, row in zip(range(columns.SAMPLE_ROWS), _rows(file, names, 64))]
    try:
        choice = columns.choose(names, sample, column)
    except InputError as error:
        raise located(error, name) from None
    if choice is None:
        return
    kept = [i for i in (choice.ground, choice.name, choice.lattice) if i is not None]
    name_at, lattice_at = (i if i is None else kept.index(i) for i in (choice.name, choice.lattice))
    notes, choice = list(choice.notes), choice._replace(ground=0, name=name_at, lattice=lattice_at)
    lattice = (file.schema_arrow.metadata or {}).get(b"lacesat.lattice", b"").decode("latin-1")
    for number, row in enumerate(_rows(file, [names[i] for i in kept], _BATCH), 1):
        for entry in columns.row_entries(f"{name}, row {number}", row, choice, notes):
            yield entry._replace(notes=(*notes, *entry.notes), lattice=entry.lattice or lattice)
            notes.clear()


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
