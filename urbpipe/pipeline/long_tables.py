"""The long tables, whose rows each hold one measure of a region, an area or a city."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Series, calendar_year
from urbpipe.pipeline.status import as_counted
from urbpipe.sources.dataset import Dataset
from urbpipe.stages.shared.results import AreaResults, CityResults, Measure, Results, written
from urbpipe.store.rows import NULL, Labels, Rows, Values


@dataclass(frozen=True)
class Piece:
    """One measure of some places of one kind, a row for each entry of `rows`."""

    kind: str
    """`region`, `area` or `city`."""
    measure: str
    rows: Ints
    columns: Mapping[str, Floats | Ints]
    """The rest of the key, in order and ending with `year`; then the values."""


def diagnostics(data: Dataset, results: Results) -> Rows | None:
    pieces: list[Piece] = []
    if areas := results.areas:
        pieces += [_measured("area", each, areas) for each in areas.measures]
        shares = as_counted(areas.areas.shares, data.restated_before, areas.rows)
        pieces += _dated("area", "observed_percent_urban", shares.with_values(100 * shares.value), areas)
    if (cities := results.cities) and data.cities:
        pieces += [_measured("city", each, cities) for each in cities.measures]
        counts = as_counted(cities.cities.counts, data.cities.restated_before, cities.rows)
        pieces += _dated("city", "observed_population", counts, cities)
    return stack(data, pieces)


def _measured(kind: str, measure: Measure, results: AreaResults | CityResults) -> Piece:
    asked, yearly = written(results), measure.values.ndim == 2
    values = measure.values[:, asked] if yearly else measure.values[:, None]
    years = results.years[asked] if yearly else np.array([NULL])
    row, column = np.nonzero(np.isfinite(values) & np.isin(measure.rows, results.rows)[:, None])
    return Piece(kind, measure.name, measure.rows[row], {"year": years[column], "value": values[row, column]})


def _dated(kind: str, name: str, observed: Series, results: AreaResults | CityResults) -> Iterator[Piece]:
    """Observations off 1 July, which no row of the main tables shows: the last of each year."""
    year = calendar_year(observed.time)
    last_in_year = year != np.roll(year, -1, axis=1)
    last_in_year[:, -1] = True
    row, column = np.nonzero(
        (observed.time % 1 > 0) & last_in_year & (year >= results.start) & (year <= results.years[-1])
    )
    for measure, values in ((name, observed.value), ("observed_time", observed.time)):
        yield Piece(
            kind,
            measure,
            results.rows[row],
            {"year": year[row, column].astype(int), "value": values[row, column]},
        )


def stack(data: Dataset, pieces: list[Piece]) -> Rows | None:
    """The pieces as one table in key order, with nulls last. None if they hold nothing."""
    pieces = [piece for piece in pieces if len(piece.rows)]
    if not pieces:
        return None
    lengths = [len(piece.rows) for piece in pieces]
    labels = {kind: _places(data, pieces, kind) for kind in ("region", "area", "city")}
    labels["measure"] = Labels.of([piece.measure for piece in pieces])[np.arange(len(pieces)).repeat(lengths)]
    columns: dict[str, Any] = {
        name: np.concatenate([piece.columns[name] for piece in pieces]) for name in pieces[0].columns
    }
    names = list(columns)
    keys = [each.codes for each in labels.values()] + [
        columns[name] for name in names[: names.index("year") + 1]
    ]
    order = np.lexsort([np.where(key == NULL, np.iinfo(np.int32).max, key) for key in reversed(keys)])
    table: dict[str, Values] = {**labels, **columns}
    return {name: column[order] for name, column in table.items()}


def _places(data: Dataset, pieces: list[Piece], kind: str) -> Labels:
    def rows(piece: Piece) -> Ints:
        if piece.kind == "city" and kind == "area" and data.cities:
            return data.cities.area[piece.rows]
        return piece.rows if piece.kind == kind else np.full(len(piece.rows), NULL)

    source = {"region": data.regions, "city": data.cities}.get(kind)
    ids = source.places.ids if source else data.areas.ids if kind == "area" else []
    # A null row is −1, which picks the None at the end.
    return Labels.of([*ids, None])[np.concatenate([rows(piece) for piece in pieces])]
