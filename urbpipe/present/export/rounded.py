"""A passing copy of a run in whole persons, which the writers read like any other."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from urbpipe.common.problems import refuse, system_fault
from urbpipe.present.export.whole_persons import Columns, whole_persons
from urbpipe.store.manifest import file_hash
from urbpipe.store.specs import TABLES
from urbpipe.store.stored_run import Run, read_arrow


@contextmanager
def rounded(run: Run) -> Iterator[Run]:
    """On disk, so that one variant is held at a time."""
    with ExitStack() as stack:
        try:
            folder = Path(stack.enter_context(TemporaryDirectory()))
            _write(run, folder)
        except OSError as error:
            raise refuse(None, f"Cannot write in the temporary folder: {system_fault(error)}") from None
        manifest = run.manifest.copy()
        manifest["resources"] = [each.copy() for each in manifest["resources"]]
        for each in manifest["resources"]:
            each["hash"] = file_hash(folder / each["path"])
        yield Run(manifest, folder)


def _write(run: Run, folder: Path) -> None:
    writers: dict[str, Any] = {}
    with ExitStack() as files:
        for variant in run.variants:
            changed = whole_persons(run, variant)
            for name in run.tables:
                table = read_arrow(run, name, variant, coded=True)
                if not table.num_rows:
                    continue
                table = _replaced(table, name, changed.get(name, {}))
                if name not in writers:
                    writer = pq.ParquetWriter(
                        folder / TABLES[name].file_name, table.schema, store_schema=False
                    )
                    writers[name] = files.enter_context(writer)
                writers[name].write_table(table)


def _replaced(table: Any, name: str, columns: Columns) -> Any:
    for index, column in enumerate(TABLES[name].columns):
        if (values := columns.get(column.name)) is not None:
            # As a float, ten billion would be written 1e+10.
            kind = pa.int64() if column.unit == "persons" else pa.float64()
            table = table.set_column(index, column.name, pa.array(values, kind, mask=np.isnan(values)))
    return table
