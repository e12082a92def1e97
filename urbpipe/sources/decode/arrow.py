"""Columns that Arrow holds, from a Parquet file or the middle of a long text file, as cells."""

import re
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from urbpipe.common import limits
from urbpipe.common.problems import Mark
from urbpipe.numerics.series import Mask
from urbpipe.sources.cells.column import Cells
from urbpipe.sources.decode.grid import Grid, check_size, damaged, too_large

_OPENING_ROWS = 300


def read_parquet(content: bytes, mark: Mark) -> Grid:
    import pyarrow as pa
    import pyarrow.parquet as pq

    def cells(column: Any) -> Cells:
        try:
            return _of_any_type(column.combine_chunks())
        except (pa.ArrowException, ValueError, OverflowError):  # such as shapes, which are not text
            return Cells.blank(len(column))

    try:
        file = pq.ParquetFile(pa.BufferReader(content))
        about = file.metadata
        check_size(mark, about.num_rows, about.num_columns)
        if sum(about.row_group(n).total_byte_size for n in range(about.num_row_groups)) > limits.SOURCE_BYTES:
            raise too_large(mark, "Unpacked, this is larger")
        table = file.read(use_threads=False)
    except (pa.ArrowException, OSError, ValueError, OverflowError):
        raise damaged(mark, "Parquet file") from None
    opening = [
        Cells.stacked([Cells.of([name]), cells(column[:_OPENING_ROWS])])
        for name, column in zip(table.column_names, table.columns, strict=True)
    ]
    records = np.arange(table.num_rows + 1, dtype=np.int32)
    return Grid(mark, opening, records + 1, records, lambda at, _: cells(table.column(at)[_OPENING_ROWS:]))


def plain_rows(text: memoryview, separator: str, width: int, rows: int) -> list[Any] | None:
    """The columns, unparsed, if each line is one row of this width."""
    import pyarrow as pa
    import pyarrow.csv

    names = [str(index) for index in range(width)]

    def parsed(lines: memoryview) -> Any:
        return pyarrow.csv.read_csv(
            pa.BufferReader(lines),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=separator),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )

    # A half on each of two threads, which end here. Arrow's own would outlive the call.
    line_end = re.compile(b"\n").search(text, len(text) // 2)
    cut = line_end.end() if line_end else 0
    try:
        with ThreadPoolExecutor(2) as threads:
            table = pa.concat_tables(threads.map(parsed, filter(len, (text[:cut], text[cut:]))))
    except pa.ArrowInvalid:
        return None
    return list(table.columns) if table.num_rows == rows else None


def of_text(column: Any, figures: bool, decimals: bool) -> Cells:
    """A column of figures has too many different texts to parse one by one. Codes must stay as written."""
    import pyarrow.compute as pc

    column = column.combine_chunks()
    if not figures:
        return _texts(column)
    plain = pc.match_substring_regex(column, r"^(0|[1-9]\d{0,14})" + (r"(\.\d+)?$" if decimals else "$"))
    return _mixed(_mask(plain), column.filter(plain), ~_mask(plain), column.filter(pc.invert(plain)))


def _of_any_type(column: Any) -> Cells:
    from pyarrow import types

    present, kind, column = _mask(column.is_valid()), column.type, column.drop_null()
    # A float does not hold a long code exactly.
    is_whole = types.is_integer(kind) and np.abs(_array(column)).max(initial=0) < 2**53
    if types.is_floating(kind) or types.is_decimal(kind) or is_whole:
        return _mixed(present, column, np.zeros_like(present), column[:0].cast("string"))
    texts = (column.cast("date32") if types.is_timestamp(kind) else column).cast("string")
    return _mixed(np.zeros_like(present), texts[:0], present, texts)


def _mixed(is_number: Mask, numbers: Any, is_text: Mask, texts: Any) -> Cells:
    typed, code, cells = np.full(len(is_text), np.nan), np.zeros(len(is_text), np.int32), _texts(texts)
    typed[is_number], code[is_text] = _array(numbers.cast("float64")), cells.code
    return Cells(cells.texts, code, typed if len(numbers) else None)


def _texts(column: Any) -> Cells:
    encoded = column.dictionary_encode()
    return Cells.trimmed(encoded.dictionary.to_pylist(), _array(encoded.indices))


def _mask(column: Any) -> Mask:
    return _array(column.cast("int8")) > 0


def _array(column: Any) -> NDArray[Any]:
    """Arrow's own `to_numpy` imports pandas."""
    return np.from_dlpack(column)
