"""The rows of the intervals table."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from urbpipe.numerics import errors
from urbpipe.numerics.series import Floats, Ints
from urbpipe.pipeline.long_tables import Piece, stack
from urbpipe.sources.dataset import Dataset
from urbpipe.stages.shared.results import AreaResults, CityResults, Intervals, Results, Spreads, written
from urbpipe.store.rows import Labels, Rows

_ROWS_AT_ONCE = 500_000


def interval_rows(data: Dataset, results: Results, found: Intervals) -> Iterator[Rows]:
    """In key order: the regions, then a few areas at a time with their cities."""
    for pieces in _in_order(data, results, found):
        if rows := stack(data, pieces):
            yield rows


def _in_order(data: Dataset, results: Results, found: Intervals) -> Iterator[list[Piece]]:
    areas, regions, cities, levels = results.areas, results.regions, results.cities, found.levels
    if areas and regions and found.regions is not None:
        measures = _urban_and_rural(found.regions / regions.total, found.regions, regions.total)
        yield _pieces("region", regions.rows, measures, found, areas)
    batch = _batches(data, results, len(levels))
    for each in np.unique(batch):
        pieces = []
        if areas and found.areas:
            own = np.flatnonzero(batch[areas.rows] == each)
            share, total = _bounds("areas", areas.share, found.areas, own, levels), areas.total[own]
            pieces += _pieces(
                "area", areas.rows[own], _urban_and_rural(share, share * total, total), found, areas
            )
        if cities and found.cities:
            own = np.flatnonzero(batch[cities.areas[cities.cities.area]] == each)
            persons = _bounds("towns", cities.population, found.cities, own, levels)
            pieces += _pieces("city", cities.rows[own], {"population": persons}, found, cities)
        yield pieces


def _batches(data: Dataset, results: Results, levels: int) -> Ints:
    """A number for each area that rises with its identifier, shared by about `_ROWS_AT_ONCE` rows."""
    cells = np.zeros(len(data.areas), dtype=int)
    if areas := results.areas:
        cells[areas.rows] = 3 * len(areas.years)
    if cities := results.cities:
        np.add.at(cells, cities.areas[cities.cities.area], len(cities.years))
    order = np.argsort(Labels.of(data.areas.ids).codes)
    return np.asarray((np.cumsum(cells[order]) * levels // _ROWS_AT_ONCE)[np.argsort(order)])


def _bounds(
    kind: errors.Kind, forecast: Floats, spreads: Spreads, own: Ints, levels: tuple[float, ...]
) -> Floats:
    """(lower, upper) × level × place × year, and NaN where there is no interval."""
    models = [spreads.models[place] for place in own.tolist()]
    of_model = {model: errors.half_widths(model, levels) for model in set(models) if model}
    widths = np.array([of_model[model] if model else np.zeros(len(levels)) for model in models])
    spread = np.where(spreads.values[own] > 0, spreads.values[own], np.nan)
    return np.array(errors.bounds(kind, forecast[own], widths.T.reshape(len(levels), -1, 1) * spread))


def _urban_and_rural(share: Floats, urban: Floats, total: Floats) -> dict[str, Floats]:
    return {"percent_urban": 100 * share, "urban": urban, "rural": total - urban[::-1]}


def _pieces(
    kind: str,
    rows: Ints,
    measures: dict[str, Floats],
    found: Intervals,
    results: AreaResults | CityResults,
) -> list[Piece]:
    asked, pieces = written(results), []
    in_persons = ~np.isin(rows, found.share_only.get(kind, ()))
    for measure, both in measures.items():
        lower, upper = both[..., asked]
        level, place, year = cells = np.nonzero(
            ~np.isnan(lower) & (in_persons[:, None] | (measure == "percent_urban"))
        )
        keys = {"level": np.array(found.levels, dtype=float)[level], "year": results.years[asked][year]}
        pieces.append(
            Piece(kind, measure, rows[place], keys | {"lower": lower[cells], "upper": upper[cells]})
        )
    return pieces
