"""A finished run, on disk or in memory."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from urbpipe.common.data_dir import data_folder
from urbpipe.common.problems import InputError, Log, Mark, Problem, did_you_mean, listing, refuse
from urbpipe.store.manifest import FILE_NAME, REMEDY, Manifest, Resource, file_hash
from urbpipe.store.specs import TABLES, TableSpec

if TYPE_CHECKING:
    import pandas as pd

    from urbpipe.numerics.series import Floats
    from urbpipe.present.pictures.picture import Picture
    from urbpipe.store.rows import Labels


class Run:
    """The results of one scenario. A table that the run has nothing for is an empty DataFrame."""

    def __init__(
        self, manifest: Manifest, path: Path | None, in_memory: Mapping[str, bytes] | None = None
    ) -> None:
        self.manifest = manifest
        """The contents of `manifest.json`."""
        self.path = path
        """The revision's folder, or None if the run was not written."""
        self.unchanged = False
        """True if a run found this revision up to date, and wrote nothing."""
        self._in_memory = in_memory or {}
        self._resources = {resource["name"]: resource for resource in manifest["resources"]}
        self._verified: set[str] = set()

    def __repr__(self) -> str:
        return f"<Run {self.name} {self.revision or '(not written)'}: {', '.join(self.tables)}>"

    @property
    def name(self) -> str:
        return self.manifest["scenario"]["name"]

    @property
    def revision(self) -> str | None:
        return self.manifest.get("revision")

    @property
    def folder(self) -> Path:
        """`path`, for a run that is known to be on disk."""
        if self.path is None:
            raise refuse(None, f"The run of {self.name} was not written. Run it with `out`.")
        return self.path

    @property
    def variants(self) -> list[str]:
        """In the scenario's order."""
        return list(self.manifest["variants"])

    @property
    def warnings(self) -> list[str]:
        return self.manifest["warnings"]

    @property
    def tables(self) -> list[str]:
        """The names of the tables that hold rows."""
        return list(self._resources)

    def table(self, name: str, variant: str | None = None) -> pd.DataFrame:
        """One of the tables, whole or for one variant."""
        table_named(name)
        if variant is not None:
            checked_variant(self, variant)
        frame: pd.DataFrame = read_arrow(self, name, variant).to_pandas()
        return frame

    @property
    def areas(self) -> pd.DataFrame:
        return self.table("areas")

    @property
    def regions(self) -> pd.DataFrame:
        return self.table("regions")

    @property
    def cities(self) -> pd.DataFrame:
        return self.table("cities")

    @property
    def size_classes(self) -> pd.DataFrame:
        return self.table("size_classes")

    @property
    def diagnostics(self) -> pd.DataFrame:
        return self.table("diagnostics")

    @property
    def intervals(self) -> pd.DataFrame:
        return self.table("intervals")

    def chart(
        self,
        place: str | Sequence[str] = (),
        *,
        measure: str | None = None,
        variant: str | Sequence[str] = (),
        against: Run | str | os.PathLike[str] | None = None,
        sheet: str | None = None,
        unit: str | None = None,
        map: str | os.PathLike[str] | None = None,
        year: int | None = None,
        data_dir: str | os.PathLike[str] | None = None,
        output: str | os.PathLike[str] | None = None,
        force: bool = False,
    ) -> Picture:
        """Draw as `urbpipe chart` does. A notebook shows the result, and its `save(path)` writes it."""
        from urbpipe.chart.drawing import draw
        from urbpipe.chart.request import Request

        places, variants = ([each] if isinstance(each, str) else list(each) for each in (place, variant))
        shapes, folder = os.fspath(map) if map else None, data_folder(data_dir)
        asked = Request(places, measure, variants, against, sheet, unit, shapes, year, folder)
        with _as_python_warnings() as log:
            picture = draw(self, asked, log)
        if output:
            picture.save(output, force=force)
        return picture

    def report(
        self,
        path: str | os.PathLike[str],
        *,
        map: str | os.PathLike[str] | None = None,
        data_dir: str | os.PathLike[str] | None = None,
        working: bool = False,
        place: str | None = None,
        force: bool = False,
    ) -> Path:
        """Write the report, or with `working` a town's calculation sheet, as `urbpipe report` does."""
        from urbpipe.chart.reporting import write_page

        shapes, folder = os.fspath(map) if map else None, data_folder(data_dir)
        with _as_python_warnings() as log:
            return write_page(self, os.fspath(path), log, force, shapes, folder, working, place)

    def export(
        self,
        path: str | os.PathLike[str],
        *,
        format: str | None = None,
        round: bool = False,
        readers: bool = False,
        force: bool = False,
    ) -> Path:
        """Write the tables, as `urbpipe export` does, and return the file or their folder.

        `format` is `csv`, `xlsx` or `iamc`. By default it is `xlsx` for a name that ends so, else `csv`.
        `readers` gives a workbook of only the sheets that people read and print.
        """
        from urbpipe.present.export.files import write_export

        format = (format or ("xlsx" if Path(path).suffix.lower() == ".xlsx" else "csv")).lower()
        with _as_python_warnings() as log:
            paths = write_export(
                self, os.fspath(path), format, log, force=force, whole_persons=round, readers=readers
            )
        return paths[0] if len(paths) == 1 else paths[0].parent

    def _repr_html_(self) -> str:
        from urbpipe.present.summary import summary_html

        return summary_html(self.manifest)


@contextmanager
def _as_python_warnings() -> Iterator[Log]:
    yield (log := Log())
    for caution in log.cautions:
        warnings.warn(str(caution), stacklevel=4)


def table_named(name: str) -> TableSpec:
    if name not in TABLES:
        remedy = did_you_mean(name, TABLES, f"Use one of: {listing(list(TABLES))}.")
        raise refuse(None, f"There is no table {name}. {remedy}")
    return TABLES[name]


def checked_variant(run: Run, name: str) -> str:
    if name not in run.variants:
        remedy = did_you_mean(name, run.variants, f"Use one of: {listing(run.variants)}.")
        raise refuse(run.path, f"There is no variant {name}. {remedy}")
    return name


def read_arrow(
    run: Run, name: str, variant: str | None = None, columns: Sequence[str] | None = None, coded: bool = False
) -> Any:
    """A table as Arrow, once its file has matched its hash. `coded` gives text as dictionary arrays."""
    import pyarrow as pa

    from urbpipe.store.parquet import declared_schema

    if name not in run._resources:
        empty = pa.Table.from_batches([], declared_schema(TABLES[name]))
        return empty.select(columns) if columns else empty
    check_table(run, name)
    with _open(run, name, coded) as file:
        # A row group never holds two variants.
        groups = [
            group
            for group in range(file.num_row_groups)
            if variant is None or _variant_of(file, group) == variant
        ]
        return file.read_row_groups(groups, columns=columns)


def _open(run: Run, name: str, coded: bool) -> Any:
    import pyarrow as pa
    import pyarrow.parquet as pq

    table = TABLES[name]
    texts = [column.name for column in table.columns if column.kind == "string" and coded]
    source = run.path / table.file_name if run.path else pa.BufferReader(run._in_memory[name])
    return pq.ParquetFile(source, read_dictionary=texts, pre_buffer=False)


def content(run: Run, table: TableSpec) -> bytes:
    """The bytes of its Parquet file."""
    return (run.path / table.file_name).read_bytes() if run.path else run._in_memory[table.name]


def row_count(run: Run, *tables: str) -> int:
    return sum(run._resources[name]["rows"] for name in tables)


def read_numbers(run: Run, name: str, variant: str, column: str) -> Floats:
    """One numeric column, with NaN for null."""
    from urbpipe.store.parquet import as_numbers

    return as_numbers(read_arrow(run, name, variant, [column])[0])


def read_labels(run: Run, name: str, variant: str, column: str) -> Labels:
    """One text column."""
    from urbpipe.store.parquet import as_labels

    return as_labels(read_arrow(run, name, variant, [column], coded=True)[0])


def check_table(run: Run, name: str) -> None:
    """Refuse a table whose file is not as it was written. Each is hashed once."""
    if run.path and name not in run._verified:
        if problem := _damage(run.path, run._resources[name]) or _misdescribed(run, name, by_content=False):
            raise InputError(problem)
        run._verified.add(name)


def _variant_of(file: Any, group: int) -> str:
    statistics = file.metadata.row_group(group).column(0).statistics
    if statistics and statistics.has_min_max:
        return str(statistics.min)
    return str(file.read_row_group(group, columns=["variant"])[0][0])


def damage(run: Run) -> list[Problem]:
    """The tables that are missing, differ from what was written, or are not in the manifest at all."""
    found = [_damage(run.folder, resource) for resource in run.manifest["resources"]]
    unlisted = (run.folder / table.file_name for name, table in TABLES.items() if name not in run.tables)
    found += [_fault(path, "The manifest does not list it") for path in unlisted if path.exists()]
    return [problem for problem in found if problem]


def audit(run: Run) -> list[Problem]:
    """`damage` or, reading every value, where the manifest is not true of its tables."""
    return damage(run) or [
        problem for name in run.tables if (problem := _misdescribed(run, name, by_content=True))
    ]


def _damage(folder: Path, resource: Resource) -> Problem | None:
    path = folder / resource["path"]
    try:
        sound = file_hash(path) == resource["hash"]
    except OSError as error:
        return _fault(path, f"Cannot be read ({error.strerror})")
    return None if sound else _fault(path, "Damaged: its hash is not the manifest's")


def _misdescribed(run: Run, name: str, *, by_content: bool) -> Problem | None:
    from urbpipe.store.parquet import content_hash

    resource = run._resources[name]
    try:
        with _open(run, name, coded=True) as file:
            variants = {_variant_of(file, group) for group in range(file.num_row_groups)}
            true = file.metadata.num_rows == resource["rows"] and variants <= set(run.variants)
            if true and (not by_content or content_hash(TABLES[name], file) == resource["content_hash"]):
                return None
    except (ValueError, KeyError):  # not Parquet, or not this table
        pass
    cause = f"Damaged: it does not describe {resource['path']}"
    return Problem(Mark(run.folder / FILE_NAME), f"{cause}. {REMEDY} with --force.")


def _fault(path: Path, cause: str) -> Problem:
    return Problem(Mark(path), f"{cause}. {REMEDY}.")
