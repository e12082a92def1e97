"""One variant of a table with its years across: the shape that charts and spreadsheets both want."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Mask
from urbpipe.store.rows import NULL, Labels
from urbpipe.store.specs import STATUSES, TABLES, VARIANT, YEAR, TableSpec
from urbpipe.store.stored_run import Run, read_labels, read_numbers

OBSERVED, PROJECTED = STATUSES.index("observed"), STATUSES.index("projected")
_URBAN_MEASURES = ("urban", "rural", "percent_urban", "urgd")


@dataclass(frozen=True)
class Panel:
    keys: list[tuple[Any, ...]]
    """Each row's values of `key_names`."""
    names: list[str | None]
    years: Ints
    values: dict[str, Floats]
    """Row × year, NaN where there is nothing. `status` holds positions in STATUSES."""
    undated: Floats
    """Each row's value that belongs to no year, which only diagnostics have."""

    def take(self, rows: Sequence[int]) -> Panel:
        return Panel(
            [self.keys[row] for row in rows],
            [self.names[row] for row in rows],
            self.years,
            {measure: cells[list(rows)] for measure, cells in self.values.items()},
            self.undated[list(rows)],
        )


def key_names(table: TableSpec) -> list[str]:
    return [column.name for column in table.key if column.name not in (VARIANT.name, YEAR.name)]


def has_measure(run: Run, variant: str, measure: str) -> bool:
    """A variant with totals alone has no urban or rural figures."""
    sources = run.manifest["scenario"]["variants"][variant]["sources"]
    return measure not in _URBAN_MEASURES or bool(sources["urban"])


def year_span(run: Run, *tables: str) -> Ints:
    """Every year from the first that any variant of these tables has to the last."""
    ends: list[int] = []
    for table, variant in product(tables, run.variants):
        years = read_numbers(run, table, variant, "year")
        if np.isfinite(years).any():
            ends += [int(np.nanmin(years)), int(np.nanmax(years))]
    return np.arange(min(ends, default=0), max(ends, default=-1) + 1)


def read_panel(run: Run, table: str, variant: str, years: Ints, measures: Sequence[str] = ()) -> Panel:
    """The chosen value columns, or all, laid out over `years`, which must span the table's."""
    available = [column.name for column in TABLES[table].values]
    starts, keys = _series(run, table, variant)
    names: list[str | None] = [None] * len(keys)
    if "name" in available:
        names = _texts(read_labels(run, table, variant, "name")[starts])
    series, year = np.cumsum(starts) - 1, read_numbers(run, table, variant, "year")
    dated = np.isfinite(year)
    cells = series[dated] * len(years) + np.searchsorted(years, year[dated])

    values, undated = {}, np.full(len(keys), np.nan)
    for measure in measures or [name for name in available if name != "name"]:
        column = (
            _statuses(run, table, variant)
            if measure == "status"
            else read_numbers(run, table, variant, measure)
        )
        values[measure] = np.full((len(keys), len(years)), np.nan)
        values[measure].ravel()[cells] = column[dated]
        undated[series[~dated]] = column[~dated]
    return Panel(keys, names, years, values, undated)


def _series(run: Run, table: str, variant: str) -> tuple[Mask, list[tuple[Any, ...]]]:
    """The rows that start a series, and their keys. Rows are in key order, so that is where a key changes."""
    columns = [
        read_numbers(run, table, variant, key) if key == "level" else read_labels(run, table, variant, key)
        for key in key_names(TABLES[table])
    ]
    starts = np.arange(len(columns[0])) == 0
    for column in columns:
        starts[1:] |= np.diff(column.codes if isinstance(column, Labels) else column) != 0
    heads = (_texts(each[starts]) if isinstance(each, Labels) else each[starts].tolist() for each in columns)
    return starts, list(zip(*heads, strict=True))


def _texts(labels: Labels) -> list[str | None]:
    return [None if code == NULL else labels.texts[code] for code in labels.codes.tolist()]


def _statuses(run: Run, table: str, variant: str) -> Floats:
    labels = read_labels(run, table, variant, "status")
    return np.array([STATUSES.index(status) for status in labels.texts], float)[labels.codes]
