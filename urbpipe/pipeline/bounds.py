"""The rows of the intervals table."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from urbpipe.numerics import errors, sampling
from urbpipe.numerics.series import Floats, Ints, Mask
from urbpipe.pipeline.long_tables import Piece, batches, stack
from urbpipe.sources.dataset import Dataset
from urbpipe.stages.shared.results import AreaResults, CityResults, Intervals, Results, Spreads, written
from urbpipe.store.rows import Rows

_ROWS_AT_ONCE = 500_000


def interval_rows(data: Dataset, results: Results, found: Intervals) -> Iterator[Rows]:
    """In key order: the regions, then a few areas at a time with their cities."""
    for pieces in _in_order(data, results, found):
        if rows := stack(data, pieces):
            yield rows


def _in_order(data: Dataset, results: Results, found: Intervals) -> Iterator[list[Piece]]:
    areas, regions, cities, levels = results.areas, results.regions, results.cities, found.levels
    if areas and regions:
        yield _pieces("region", regions.rows, found.regions, found, areas)
    batch = _batches(data, results, len(levels))
    for each in np.unique(batch):
        pieces = []
        if areas:
            own = np.flatnonzero(batch[areas.rows] == each)
            pieces += _pieces("area", areas.rows[own], _of_areas(areas, found, own), found, areas)
        if cities and found.cities:
            own = np.flatnonzero(batch[cities.areas[cities.cities.area]] == each)
            persons = _bounds("towns", cities.population, found.cities, own, levels)
            pieces += _pieces("city", cities.rows[own], {"population": persons}, found, cities)
        yield pieces


def _batches(data: Dataset, results: Results, levels: int) -> Ints:
    """A number for each area that rises with its identifier, shared by about `_ROWS_AT_ONCE` rows."""
    cells = np.zeros(len(data.areas), dtype=int)
    if areas := results.areas:
        cells[areas.rows] = 4 * len(areas.years)
    if cities := results.cities:
        np.add.at(cells, cities.areas[cities.cities.area], len(cities.years))
    return batches(data, cells * levels, _ROWS_AT_ONCE)


def _bounds(
    kind: errors.Kind, forecast: Floats, spreads: Spreads, own: Ints, levels: tuple[float, ...]
) -> Floats:
    """(lower, upper) × level × place × year, and NaN where there is no interval."""
    models = [spreads.models[place] for place in own.tolist()]
    error = np.zeros((2, len(levels), len(own), 1))
    for model in filter(None, set(models)):
        error[:, :, _using(model, models)] = errors.quantile(model, errors.ends(levels))[..., None, None]
    spread = np.where(spreads.values[own] > 0, spreads.values[own], np.nan)
    return errors.bounds(kind, forecast[own], error * spread)


def _using(model: errors.ErrorModel, models: list[errors.ErrorModel | None]) -> Mask:
    return np.array([each == model for each in models], bool)


def _of_areas(areas: AreaResults, found: Intervals, own: Ints) -> dict[str, Floats]:
    """By measure, as `_bounds` gives them."""
    share, total, levels = areas.share[own], areas.total[own], found.levels
    of_total = np.zeros((2, *total.shape)) if found.totals is None else found.totals[:, own]
    totals, is_uncertain = total * sampling.total_factors(of_total, levels), (of_total > 0).any(axis=0)
    measures = {"total": np.where(is_uncertain, totals, np.nan)}
    if not found.areas:
        return measures
    shares, spread = _bounds("areas", areas.share, found.areas, own, levels), found.areas.values[own]
    measures["percent_urban"] = 100 * shares
    # The product of the bounds is exact where only one of the two can err.
    shares = np.where(is_uncertain & (spread == 0), share, shares)
    parts = np.stack([shares * totals, (1 - shares[::-1]) * totals])
    both = is_uncertain & (spread > 0) & (share > 0) & (share < 1)
    models = [found.areas.models[place] for place in own.tolist()]
    for model in filter(None, set(models)):
        cells = both & _using(model, models)[:, None]
        combined = sampling.combined(model, share[cells], spread[cells], of_total[:, cells], levels)
        parts[..., cells] = total[cells] * combined
    return measures | {"urban": parts[0], "rural": parts[1]}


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
