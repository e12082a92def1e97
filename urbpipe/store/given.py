"""`given.pq`: the figures that a run's sources gave, so that a diff can name those that changed.

It is not among the manifest's `resources`, where the first release would refuse it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from urbpipe.common.problems import Mark, Problem
from urbpipe.store.manifest import REMEDY, file_hash
from urbpipe.store.specs import GIVEN
from urbpipe.store.stored_run import Run, content

if TYPE_CHECKING:
    from urbpipe.numerics.series import Floats
    from urbpipe.store.rows import Labels


def damage(run: Run) -> list[Problem]:
    if run.path is None or "given" not in run.manifest:
        return []
    path = run.path / GIVEN.file_name
    if path.is_file() and file_hash(path) == run.manifest["given"]["hash"]:
        return []
    return [Problem(Mark(path), f"Missing or damaged. {REMEDY} with --force.")]


def read(run: Run, variant: str, source: str) -> tuple[dict[str, Labels], dict[str, Floats]]:
    """The columns of text and of numbers, for a run that has the file undamaged."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    from urbpipe.store.parquet import as_labels, as_numbers

    texts = [column.name for column in GIVEN.columns[2:] if column.kind == "string"]
    numbers = [column.name for column in GIVEN.columns if column.kind == "number"]
    with pq.ParquetFile(
        run.path / GIVEN.file_name if run.path else pa.BufferReader(content(run, GIVEN)),
        read_dictionary=[*texts, "variant", "source"],
        pre_buffer=False,
    ) as file:

        def first(group: int, column: int) -> str:
            statistics = file.metadata.row_group(group).column(column).statistics
            if statistics and statistics.has_min_max:
                return str(statistics.min)
            return str(file.read_row_group(group, columns=[GIVEN.key[column].name])[0][0])

        # A row group holds one source of one variant.
        groups = [
            at for at in range(file.num_row_groups) if (first(at, 0), first(at, 1)) == (variant, source)
        ]
        table = file.read_row_groups(groups, columns=texts + numbers)
    return {name: as_labels(table[name]) for name in texts}, {
        name: as_numbers(table[name]) for name in numbers
    }
