"""A DataFrame given as a source. It is carried as a Parquet file in memory, and read like one."""

from __future__ import annotations

import hashlib
import sys
from typing import Any


class Frame(str):
    """The name that stands in a source's `path`, with the content."""

    content: bytes
    sha256: str


def is_frame(value: Any) -> bool:
    """Nobody can hold one unless pandas has been imported, which a run avoids."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.DataFrame | pandas.Series)


def frame_of(given: Any) -> Frame:
    """Equal figures give equal content, whatever the row numbers and the way that text is stored."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    table = given.to_frame(given.name or "value") if given.ndim == 1 else given
    if any(table.index.names) or table.index.dtype.kind not in "iu":
        table = table.reset_index(allow_duplicates=True)
    names = [" ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name) for name in table]
    columns = [_column(table.iloc[:, at]) for at in range(len(names))]
    file = pa.BufferOutputStream()
    pq.write_table(pa.table(columns, names), file, store_schema=False)
    content = file.getvalue().to_pybytes()
    digest = hashlib.sha256(content).hexdigest()
    frame = Frame(f"DataFrame {digest[:8]}")
    frame.content, frame.sha256 = content, digest
    return frame


def _column(values: Any) -> Any:
    import pyarrow as pa

    try:
        column = pa.chunked_array([pa.array(values, from_pandas=True)]).combine_chunks()
        column = column.dictionary_decode() if pa.types.is_dictionary(column.type) else column
        if not isinstance(column.type, pa.BaseExtensionType):
            return column.cast("string") if pa.types.is_large_string(column.type) else column
    except (pa.ArrowException, OverflowError, TypeError):
        pass
    # Numbers among text, and types such as periods, are read as they print.
    return pa.array(map(str, values), "string", mask=values.isna().to_numpy())
