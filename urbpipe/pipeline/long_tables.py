"""The long tables, whose rows each hold one measure of a region, an area or a city."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from urbpipe.numerics.keys import packed
from urbpipe.numerics.series import Floats, Ints, Mask, Series, calendar_year
from urbpipe.pipeline.status import as_counted
from urbpipe.sources.dataset import Dataset
from urbpipe.stages.shared.results import AreaResults, CityResults, Results, written
from urbpipe.store.rows import NULL, Labels, Rows, Values

_CELLS_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class Piece:
    """One measure of some places of one kind, a row for each entry of `rows`."""

    kind: str
    """`region`, `area` or `city`."""
    measure: str
    rows: Ints
    columns: Mapping[str, Floats | Ints]
    """The rest of the key, in order and ending with `year`; then the values."""


def diagnostics(data: Dataset, results: Results) -> Iterator[Rows]:
    """In key order, a few areas at a time with their cities, which keeps a large run's memory flat."""
    areas, cities, source = results.areas, results.cities, data.cities
    cells = np.zeros(len(data.areas), int)
    if areas:
        for each in areas.measures:
            cells[each.rows] += each.values[:1].size
        shares = as_counted(areas.areas.shares, data.restated_before, areas.rows)
    if cities and source:
        for each in cities.measures:
            np.add.at(cells, source.area[each.rows], each.values[:1].size)
        counts = as_counted(cities.cities.counts, source.restated_before, cities.rows)
    batch = batches(data, cells, _CELLS_AT_ONCE)
    for number in np.unique(batch):
        pieces: list[Piece] = []
        if areas:
            wanted = batch == number
            pieces += _measured("area", areas, wanted)
            own = shares.take(wanted[areas.rows])
            pieces += _dated(
                "area", "observed_percent_urban", own.with_values(100 * own.value), areas, wanted
            )
        if cities and source:
            wanted = batch[source.area] == number
            pieces += _measured("city", cities, wanted)
            pieces += _dated("city", "observed_population", counts.take(wanted[cities.rows]), cities, wanted)
        if rows := stack(data, pieces):
            yield rows


def batches(data: Dataset, cells: Ints, size: int) -> Ints:
    """A number for each area that rises with its identifier, shared by about `size` of the areas' `cells`."""
    order = np.argsort(Labels.of(data.areas.ids).codes)
    return np.asarray((np.cumsum(cells[order]) // size)[np.argsort(order)])


def _measured(kind: str, results: AreaResults | CityResults, wanted: Mask) -> Iterator[Piece]:
    """`wanted` is of every place of this kind."""
    asked, ran = written(results), np.zeros(len(wanted), bool)
    ran[results.rows] = True
    for measure in results.measures:
        own, yearly = (wanted & ran)[measure.rows], measure.values.ndim == 2
        values = measure.values[own][:, asked] if yearly else measure.values[own, None]
        years, kept = results.years[asked] if yearly else np.array([NULL]), np.isfinite(values)
        columns = {"year": np.broadcast_to(years, kept.shape)[kept], "value": values[kept]}
        yield Piece(kind, measure.name, measure.rows[own].repeat(kept.sum(axis=1)), columns)


def _dated(
    kind: str, name: str, observed: Series, results: AreaResults | CityResults, wanted: Mask
) -> Iterator[Piece]:
    """Observations off 1 July, which no row of the main tables shows: the last of each year."""
    if not (observed.time > np.floor(observed.time)).any():
        return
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
            results.rows[wanted[results.rows]][row],
            {"year": year[row, column].astype(int), "value": values[row, column]},
        )


def stack(data: Dataset, pieces: list[Piece]) -> Rows | None:
    """The pieces as one table in key order, with nulls last. None if they hold nothing."""
    pieces = [piece for piece in pieces if len(piece.rows)]
    if not pieces:
        return None
    lengths = [len(piece.rows) for piece in pieces]
    labels = {kind: _places(data, pieces, kind) for kind in ("region", "area", "city")}
    labels["measure"] = Labels.of([piece.measure for piece in pieces])[
        np.arange(len(pieces), dtype=np.int32).repeat(lengths)
    ]
    columns: dict[str, Any] = {
        name: np.concatenate([piece.columns[name] for piece in pieces]) for name in pieces[0].columns
    }
    names = list(columns)
    keys = [_nulls_last(each.codes, len(each.texts)) for each in labels.values() if each.texts]
    keys += [_ranked(columns[name]) for name in names[: names.index("year") + 1]]
    # Each piece is nearly in order, so a stable sort of one key has only to merge them.
    order = np.argsort(packed(keys, sum(lengths)), kind="stable")
    table: dict[str, Values] = {**labels, **columns}
    return {name: column[order] for name, column in table.items()}


def _nulls_last(codes: Ints, size: int) -> tuple[Ints, int]:
    return np.where(codes == NULL, size, codes), size + 1


def _ranked(column: Any) -> tuple[Ints, int]:
    """Years stand for themselves; an interval's levels are numbered."""
    if column.dtype.kind != "f":
        return _nulls_last(column, int(column.max()) + 1)
    distinct = np.unique(column)
    return np.searchsorted(distinct, column), len(distinct)


def _places(data: Dataset, pieces: list[Piece], kind: str) -> Labels:
    def rows(piece: Piece) -> Ints:
        if piece.kind == "city" and kind == "area" and data.cities:
            return data.cities.area[piece.rows]
        return piece.rows if piece.kind == kind else np.full(len(piece.rows), NULL, np.int32)

    source = {"region": data.regions, "city": data.cities}.get(kind)
    ids = source.places.ids if source else data.areas.ids if kind == "area" else []
    # Only the places in use are labelled, since a long table comes in many pieces. A null row picks the last.
    each_row, used = np.concatenate([rows(piece) for piece in pieces]), np.zeros(len(ids) + 1, bool)
    used[each_row] = True
    named = np.flatnonzero(used[:-1])
    labels, codes = Labels.of([ids[row] for row in named.tolist()]), np.full(len(used), NULL, np.int32)
    codes[named] = labels.codes
    return Labels(codes[each_row], labels.texts)
