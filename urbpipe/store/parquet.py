"""Rows to Parquet, hashing their content on the way; and Arrow columns back to NumPy."""

import base64
import hashlib
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from urbpipe.numerics.series import Floats, Mask
from urbpipe.store.rows import NULL, Labels, Rows, Values, length
from urbpipe.store.specs import ColumnSpec, TableSpec

_ROW_GROUP = 500_000
_GROUPS_WAITING = 3  # enough to keep the threads busy; each holds about 30 MB
_MANY_TEXTS = 1_000
_TYPES = {"string": pa.string(), "integer": pa.int64(), "number": pa.float64()}
_CODED_TEXT = pa.dictionary(pa.int32(), pa.string())


def declared_schema(table: TableSpec) -> Any:
    return pa.schema(
        pa.field(each.name, _TYPES[each.kind], metadata={"unit": each.unit, "description": each.description})
        for each in table.columns
    )


class TableWriter:
    """Appends rows to one Parquet file. `sink` is an open binary file or an Arrow stream.

    One thread writes and another hashes, so rows must not change once added, and errors come at a later call.
    """

    def __init__(self, table: TableSpec, sink: Any) -> None:
        self.table, self.rows = table, 0
        self._content = _ContentHash(table)
        coded = [
            (each.name, _CODED_TEXT if each.kind == "string" else _TYPES[each.kind]) for each in table.columns
        ]
        self._schema = pa.schema(coded)
        self._file = pq.ParquetWriter(
            sink,
            self._schema,
            store_schema=False,
            use_dictionary=[column.name for column in table.columns if column.kind != "number"],
            write_statistics=[column.name for column in table.key],
        )
        self._writing, self._hashing = ThreadPoolExecutor(1), ThreadPoolExecutor(1)
        self._waiting: deque[tuple[Future[None], Future[None]]] = deque()

    def add(self, rows: Rows) -> None:
        for start in range(0, length(rows), _ROW_GROUP):
            group = {
                name: _piece(rows[name], slice(start, start + _ROW_GROUP)) for name in self._schema.names
            }
            arrays = [_arrow(column, group[column.name]) for column in self.table.columns]
            self._wait(leaving=_GROUPS_WAITING - 1)
            table = pa.Table.from_arrays(arrays, schema=self._schema)
            written = self._writing.submit(self._file.write_table, table)
            self._waiting.append((written, self._hashing.submit(self._content.add, group)))
        self.rows += length(rows)

    def _wait(self, leaving: int) -> None:
        while len(self._waiting) > leaving:
            for task in self._waiting.popleft():
                task.result()

    def _stop(self) -> None:
        for thread in (self._writing, self._hashing):
            thread.shutdown(cancel_futures=True)

    def close(self) -> str:
        """Finish the file, and return its content hash."""
        self._wait(leaving=0)
        self._stop()
        # Text is written from its codes, which is fast, but declared as plain text, which readers expect.
        declared = declared_schema(self.table)
        self._file.add_key_value_metadata({"ARROW:schema": base64.b64encode(declared.serialize())})
        self._file.close()
        return str(self._content)

    def abandon(self) -> None:
        self._stop()
        try:
            self._file.close()
        except (OSError, ValueError):
            self._file.is_open = False


def _piece(values: Values, rows: slice) -> Values:
    """A row group's texts are all encoded, hashed and stored, so it should not carry the whole table's."""
    piece = values[rows]
    return piece.narrowed() if isinstance(piece, Labels) and len(piece.texts) > _MANY_TEXTS else piece


class _ContentHash:
    """A hash of a table's values that no writer or row grouping can change."""

    def __init__(self, table: TableSpec) -> None:
        self._table = table
        self._hashes = {column.name: hashlib.sha256() for column in table.columns}

    def __str__(self) -> str:
        columns = "".join(f"{name}:{digest.hexdigest()}\n" for name, digest in self._hashes.items())
        return "sha256:" + hashlib.sha256(columns.encode()).hexdigest()

    def add(self, group: Rows) -> None:
        for column in self._table.columns:
            values = group[column.name]
            if isinstance(values, Labels):
                texts = (hashlib.blake2b(text.encode(), digest_size=8).digest() for text in values.texts)
                canonical = np.frombuffer(b"".join(texts) + bytes(8), "<i8")[values.codes]
            elif column.kind == "integer":
                canonical = values.astype("<i8")
            else:
                canonical = (values + 0.0).astype("<f8", copy=False)  # −0 becomes 0
                canonical[np.isnan(canonical)] = np.nan
            self._hashes[column.name].update(canonical.data)


def content_hash(table: TableSpec, file: Any) -> str:
    """Of a Parquet file that was opened to give text as dictionary arrays."""

    def values(column: ColumnSpec, read: Any) -> Values:
        if column.kind == "string":
            return as_labels(read)
        return np.nan_to_num(as_numbers(read), nan=NULL) if column.kind == "integer" else as_numbers(read)

    content = _ContentHash(table)
    for group in map(file.read_row_group, range(file.num_row_groups)):
        content.add({column.name: values(column, group[column.name]) for column in table.columns})
    return str(content)


def _arrow(column: ColumnSpec, values: Values) -> Any:
    # From buffers, because pyarrow.array imports pandas, which would double a small run's time.
    if isinstance(values, Labels):
        encoded = [text.encode() for text in values.texts]
        offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
        texts = pa.StringArray.from_buffers(
            len(encoded), pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded))
        )
        codes = _numbers(
            pa.int32(), values.codes.clip(min=0).astype(np.int32, copy=False), values.codes == NULL
        )
        return pa.DictionaryArray.from_arrays(codes, texts, safe=False)
    if column.kind == "integer":
        return _numbers(pa.int64(), values.astype(np.int64), values == NULL)
    return _numbers(pa.float64(), np.ascontiguousarray(values, np.float64), np.isnan(values))


def _numbers(kind: Any, values: Any, null: Mask) -> Any:
    valid = pa.py_buffer(np.packbits(~null, bitorder="little")) if null.any() else None
    return pa.Array.from_buffers(kind, len(values), [valid, pa.py_buffer(values)])


def as_numbers(column: Any) -> Floats:
    """With NaN for null."""
    kind = np.int64 if pa.types.is_integer(column.type) else np.float64
    chunks = [_filled(chunk, kind, np.nan) for chunk in column.chunks]
    return np.asarray(chunks[0] if len(chunks) == 1 else np.concatenate([[], *chunks]), np.float64)


def as_labels(column: Any) -> Labels:
    """From dictionary arrays."""
    chunks = column.unify_dictionaries().chunks if len(column) else []
    codes = np.concatenate(
        [np.empty(0, np.int32), *(_filled(each.indices, np.int32, NULL) for each in chunks)]
    )
    return Labels(codes, chunks[0].dictionary.to_pylist() if chunks else [])


def _filled(array: Any, kind: Any, null: float) -> Any:
    if not len(array):
        return np.empty(0, kind)
    valid, data = array.buffers()
    rows = slice(array.offset, array.offset + len(array))
    values = np.frombuffer(data, kind, rows.stop)[rows]
    if not array.null_count:
        return values
    return np.where(np.unpackbits(np.frombuffer(valid, np.uint8), bitorder="little")[rows], values, null)
