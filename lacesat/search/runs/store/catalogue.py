"""Writing and reading the Parquet file that holds the grounds of one unit of work.

Grounds are passed in and out as blocks of text, with one ground on each line.
"""

from collections.abc import Iterable, Iterator
from dataclasses import asdict

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from lacesat.errors import RunError
from lacesat.model.ground import Ground
from lacesat.structure.describe import description_of
from lacesat.support.workers.machine import free_memory

_ROW_GROUP = 1 << 16
_SMALL_FILE = 100_000_000
_COPIES = 4
"""A file is copied about so many times on its way from a worker to the disk."""
_NEWLINE = ord("\n")
_DESCRIPTION_COLUMNS = {
    "vertices": pa.int32(),
    "pairs": pa.int32(),
    "holes": pa.list_(pa.int32()),
    "primitive": pa.bool_(),
    "symmetry": pa.string(),
    "orbifold": pa.string(),
    "family": pa.string(),
}


def encode(texts: Iterable[bytes], describe: bool, lattice: str) -> bytes:
    """Return a Parquet file with a row for each line. `describe` adds each ground's description."""
    columns = {"tile": pa.string(), **(_DESCRIPTION_COLUMNS if describe else {})}
    schema = pa.schema(columns, metadata={"lacesat.version": "1", "lacesat.lattice": lattice})
    sink = pa.BufferOutputStream()
    with pq.ParquetWriter(sink, schema, compression="zstd", use_dictionary=describe) as writer:
        for text in _row_groups(texts, _ROW_GROUP // 8 if describe else _ROW_GROUP):
            if describe:
                rows = [
                    {"tile": t, **asdict(description_of(Ground.parse(t).on(lattice)))}
                    for t in text.decode().split()
                ]
                writer.write_table(pa.Table.from_pylist(rows, schema))
            else:
                writer.write_table(pa.table([_string_array(text)], schema=schema))
            _require_room(sink.tell())
    return bytes(sink.getvalue())


def _require_room(size: int) -> None:
    """Refuse to go on with a file of this many bytes, if the copies that save it would not fit."""
    if size > _SMALL_FILE and _COPIES * size > free_memory():
        raise RunError(
            f"one unit of work has over {size // 10**6:,} MB of grounds, which is too much to save "
            "with the free memory; ask for fewer, as with --pairs or --vertices, or use `count`"
        )


def _string_array(text: bytes) -> pa.Array:
    """Turn lines into an Arrow array of strings, without making a Python object for each."""
    ends = np.flatnonzero(np.frombuffer(text, np.uint8) == _NEWLINE)
    offsets = np.concatenate([[0], ends - np.arange(len(ends))]).astype(np.int32)
    data = pa.py_buffer(text.replace(b"\n", b""))
    return pa.StringArray.from_buffers(len(ends), pa.py_buffer(offsets), data)


def _row_groups(texts: Iterable[bytes], size: int) -> Iterator[bytes]:
    """Join blocks of lines into blocks of at least `size` lines. The last may be shorter."""
    group, lines = [], 0
    for text in texts:
        group.append(text)
        if (lines := lines + text.count(b"\n")) >= size:
            yield b"".join(group)
            group, lines = [], 0
    if lines:
        yield b"".join(group)


def decode(content: bytes) -> Iterator[bytes]:
    """Yield the grounds of a Parquet file, as blocks of lines."""
    with pq.ParquetFile(pa.BufferReader(content)) as file:
        if file.schema_arrow.field("tile").type != pa.string():
            raise ValueError("its tiles are not text")
        for batch in file.iter_batches(_ROW_GROUP, columns=["tile"], use_threads=False):
            tiles = batch.column(0)
            _, offsets, data = tiles.buffers()
            ends = np.frombuffer(offsets, np.int32, len(tiles) + 1, 4 * tiles.offset)
            characters = np.frombuffer(data, np.uint8)[ends[0] : ends[-1]]
            yield np.insert(characters, ends[1:] - ends[0], _NEWLINE).tobytes()
