"""The tables as CSV, row for row."""

import re
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.csv

from urbpipe.common.problems import refuse
from urbpipe.common.progress import Progress
from urbpipe.present.destination import check_suffix, is_folder, replacing
from urbpipe.present.export.tally import Tally
from urbpipe.store.specs import TABLES, TableSpec
from urbpipe.store.stored_run import Run, read_arrow, row_count

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NEGATIVE_CODE = re.compile(r"-[0-9]+")


def inert(text: str) -> str:
    """Led by an apostrophe if a spreadsheet that opens the CSV would take it for a formula."""
    return f"'{text}" if _FORMULA.match(text) and not _NEGATIVE_CODE.fullmatch(text) else text


def csv_files(run: Run, given: str) -> dict[str, Path]:
    """By table: every one in a folder or, for a name ending in .csv, the areas (for towns, the cities)."""
    path = Path(given)
    if not is_folder(given):
        check_suffix(path, ".csv")
        if path.suffix.lower() == ".csv":
            return {"areas" if "areas" in run.tables else "cities": path}
        if path.exists():
            raise refuse(path, "This is a file. Give a folder for all the tables, or a name ending in .csv.")
    return {name: path / f"{name}.csv" for name in run.tables}


def left_over(run: Run, folder: Path) -> list[Path]:
    """Files that a reader of the folder would take for more of this run's tables."""
    return [path for name in TABLES if name not in run.tables and (path := folder / f"{name}.csv").is_file()]


def write_csv(run: Run, files: Mapping[str, Path], progress: Progress | None = None) -> None:
    tally = Tally(progress, row_count(run, *files))
    with ExitStack() as all_or_none:
        for name, path in files.items():
            with all_or_none.enter_context(replacing(path)).open("wb") as file:
                _write_table(run, TABLES[name], file, tally)


def _write_table(run: Run, table: TableSpec, file: BinaryIO, tally: Tally) -> None:
    add_header(file, [column.name for column in table.columns])
    for variant in sorted(run.variants):
        for batch in read_arrow(run, table.name, variant, coded=True).to_batches():
            add_columns(file, [_plain(column) for column in batch.columns])
            tally.add(batch.num_rows)


def add_header(file: BinaryIO, names: Sequence[object]) -> None:
    file.write(",".join(map(str, names)).encode() + b"\n")


def add_columns(file: BinaryIO, columns: Sequence[Any]) -> None:
    """Append rows, given as Arrow arrays."""
    batch = pa.record_batch(columns, names=list(map(str, range(len(columns)))))
    pyarrow.csv.write_csv(batch, file, pyarrow.csv.WriteOptions(include_header=False))


def _plain(column: Any) -> Any:
    if not pa.types.is_dictionary(column.type):
        return column
    return pa.array(map(inert, column.dictionary.to_pylist()), pa.string()).take(column.indices)
