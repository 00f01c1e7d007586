"""The grounds of one cube as Parquet."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from lacesat.model.ground import Ground
from lacesat.structure.describe import description_of

_ROW_GROUP = 1 << 16
_DESCRIBED = {
    "vertices": pa.int32(),
    "pairs": pa.int32(),
    "holes": pa.list_(pa.int32()),
    "primitive": pa.bool_(),
    "symmetry": pa.string(),
    "orbifold": pa.string(),
    "family": pa.string(),
}


def encode(texts: Iterable[str], describe: bool, lattice: str) -> bytes:
    """A Parquet file of all the lines of the texts."""
    columns = {"tile": pa.string(), **(_DESCRIBED if describe else {})}
    schema = pa.schema(columns, metadata={"lacesat.version": "1", "lacesat.lattice": lattice})
    sink = pa.BufferOutputStream()
    with pq.ParquetWriter(sink, schema, compression="zstd", use_dictionary=describe) as writer:
        for tiles in _groups(texts, _ROW_GROUP // 8 if describe else _ROW_GROUP):
            if describe:
                rows = [
                    {"tile": t, **asdict(description_of(Ground.parse(t).on(lattice)))}
                    for t in tiles
                ]
                writer.write_table(pa.Table.from_pylist(rows, schema))
            else:
                writer.write_table(pa.table([_strings(tiles)], schema=schema))
    return bytes(sink.getvalue())


def _strings(lines: list[str]) -> pa.Array:
    """As `pa.array`, which would import pandas in every worker just to look at its argument."""
    offsets = np.cumsum([0, *map(len, lines)], dtype=np.int32)
    data = pa.py_buffer("".join(lines).encode("ascii"))
    return pa.StringArray.from_buffers(len(lines), pa.py_buffer(offsets), data)


def _groups(texts: Iterable[str], size: int) -> Iterator[list[str]]:
    lines: list[str] = []
    for text in texts:
        lines += text.split()
        if len(lines) >= size:
            yield lines
            lines = []
    if lines:
        yield lines


def read(path: Path) -> Iterator[list[str]]:
    """The tiles of a file, in batches."""
    with pq.ParquetFile(path) as file:
        for batch in file.iter_batches(_ROW_GROUP, columns=["tile"], use_threads=False):
            yield batch.column(0).to_pylist()
