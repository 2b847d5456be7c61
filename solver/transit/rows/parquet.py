"""A Parquet file as a table, a block at a time. It needs the `parquet` extra."""

from collections.abc import Iterator
from typing import IO, Any

from solver.text import InputError
from solver.transit.rows.table import Block, Stored, Table
from solver.transit.rows.unpack import MAX_TABLE_BYTES, too_large

_BLOCK_ROWS = 20_000
_ROW_BYTES = 10  # The least that a row takes as text.


def parse(stream: IO[bytes], name: str) -> Table:
    return Table(name, _blocks(stream, name))


def _blocks(stream: IO[bytes], name: str) -> Iterator[Block]:
    """The columns' names are line 1, as in a CSV file."""
    try:
        import pyarrow.parquet
    except ImportError:
        raise InputError(
            f"{name}: Parquet needs the extra 'parquet': pip install '.[parquet]'"
        ) from None
    try:
        file = pyarrow.parquet.ParquetFile(stream)
        if file.metadata.num_rows * _ROW_BYTES > MAX_TABLE_BYTES:
            raise too_large(name)
        yield Block.of([1], [file.schema_arrow.names])
        line = 2
        for batch in file.iter_batches(_BLOCK_ROWS, use_threads=False):
            yield Block(range(line, line + len(batch)), list(map(_texts, batch.columns)))
            line += len(batch)
    except (pyarrow.ArrowException, OSError) as error:
        raise InputError(f"{name}: this is not a readable Parquet file: {error}") from None


def _texts(column: Any) -> list[str]:
    """Each different value is turned into text once."""
    import pyarrow

    if pyarrow.types.is_nested(column.type) or pyarrow.types.is_null(column.type):
        return [""] * len(column)
    encoded = column.dictionary_encode()
    values = encoded.dictionary
    kind = (
        Stored
        if pyarrow.types.is_floating(values.type) or pyarrow.types.is_decimal(values.type)
        else str
    )
    texts = [*(kind(text or "") for text in values.cast("string").to_pylist()), ""]
    indices = encoded.indices.cast("int32").fill_null(len(values)).to_numpy().tolist()
    return list(map(texts.__getitem__, indices))
