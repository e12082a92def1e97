"""A variant's results as the rows of the stored tables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from urbpipe.numerics.series import Floats, Ints
from urbpipe.numerics.shares import yearly_urgd
from urbpipe.numerics.size_classes import classify
from urbpipe.pipeline.bounds import interval_rows
from urbpipe.pipeline.given import given_rows
from urbpipe.pipeline.long_tables import diagnostics
from urbpipe.pipeline.status import area_status, city_status
from urbpipe.scenario.load import Variant
from urbpipe.sources.dataset import Dataset, Places
from urbpipe.stages.shared.results import AreaResults, CityResults, RegionResults, Results, positions, written
from urbpipe.store.rows import NULL, Labels, Rows, lay_out, length

# Areas are laid out this many rows at a time, which keeps a large run's memory flat.
_ROWS_AT_ONCE = 500_000


def tables(variant: Variant, data: Dataset, results: Results) -> Iterator[tuple[str, Rows]]:
    """Each table's name and rows, in key order. A long table comes in several pieces."""
    for name, rows in _without_variant(variant, data, results):
        yield name, {"variant": Labels(np.zeros(length(rows), np.int32), [variant.name]), **rows}


def _without_variant(variant: Variant, data: Dataset, results: Results) -> Iterator[tuple[str, Rows]]:
    if results.areas:
        for rows in _areas(data, results.areas):
            yield "areas", rows
    if results.areas and results.regions and data.regions:
        yield "regions", _regions(data.regions.places, results.regions, results.areas)
    if results.cities and variant.settings.cities:
        yield "cities", _cities(data, results.cities)
        yield "size_classes", _size_classes(data, variant.settings.cities.size_classes, results.cities)
    for rows in diagnostics(data, results):
        yield "diagnostics", rows
    if results.intervals:
        for rows in interval_rows(data, results, results.intervals):
            yield "intervals", rows
    for rows in given_rows(data, results):
        yield "given", rows


def _ids(places: Places, rows: Ints) -> Labels:
    return Labels.of([places.ids[row] for row in rows.tolist()])


def _names(places: Places, rows: Ints) -> Labels:
    return Labels.of([places.names[row] or places.ids[row] for row in rows.tolist()])


def _as_written(rate: Floats, first_observed: Floats, results: AreaResults | CityResults) -> Floats:
    """A yearly rate in the years asked for. The first has one only where the record starts earlier."""
    rate = rate[:, written(results)]
    rate[first_observed > results.start - 1, 0] = np.nan
    return rate


def _populations(
    total: Floats, urban: Floats, share: Floats, first_observed: Floats, areas: AreaResults
) -> Rows:
    asked = written(areas)
    return {
        "total": total[:, asked],
        "urban": urban[:, asked],
        "rural": total[:, asked] - urban[:, asked],
        "percent_urban": 100 * share[:, asked],
        "urgd": _as_written(yearly_urgd(share), first_observed, areas),
    }


def _areas(data: Dataset, results: AreaResults) -> Iterator[Rows]:
    places = data.areas
    years, order = results.years[written(results)], np.argsort(_ids(places, results.rows).codes)
    counted = results.observed
    step = max(_ROWS_AT_ONCE // len(results.years), 1)
    for piece in np.split(order, range(step, len(order), step)):
        rows, share, total = results.rows[piece], results.share[piece], results.total[piece]
        observed = counted.take(piece)
        cells = {
            **_populations(total, share * total, share, observed.first_time, results),
            "status": area_status(data, rows, observed, years),
        }
        yield lay_out({"area": _ids(places, rows), "name": _names(places, rows)}, years, cells)


def _regions(places: Places, results: RegionResults, areas: AreaResults) -> Rows:
    total, urban, first = results.total, results.urban, areas.observed.first_time
    first_observed = np.array([first[positions(each, areas.rows)].min() for each in results.members])
    keys = {"region": _ids(places, results.rows), "name": _names(places, results.rows)}
    cells = _populations(total, urban, urban / total, first_observed, areas)
    return lay_out(keys, areas.years[written(areas)], cells)


def _cities(data: Dataset, results: CityResults) -> Rows:
    assert data.cities is not None
    places, asked = data.cities.places, written(results)
    years, population = results.years[asked], results.population[:, asked]
    with np.errstate(divide="ignore", invalid="ignore"):
        growth = np.diff(np.log(results.population), prepend=np.nan)
    growth = _as_written(growth, results.cities.counts.first_time, results)
    keys = {
        "area": _ids(data.areas, results.areas[results.cities.area]),
        "city": _ids(places, results.rows),
        "name": _names(places, results.rows),
    }
    cells: Rows = {
        "population": population,
        "growth": np.where(np.isinf(growth), np.nan, growth),
        "status": city_status(data, results.rows, years),
    }
    return lay_out(keys, years, cells, keep=~np.isnan(population))


def _size_classes(data: Dataset, limits: Sequence[float], results: CityResults) -> Rows:
    bounds, asked, areas = sorted(set(limits)), written(results), len(results.areas)
    cities, persons = classify(results.population[:, asked], results.cities.area, areas, np.array(bounds))
    names, keep = _class_names(bounds), np.broadcast_to(cities.any(axis=1, keepdims=True), cities.shape)
    if around := results.cities.around:
        residual = np.maximum(around.urban[:, asked] - persons.sum(axis=1), 0)[:, None]
        cities = np.concatenate([cities, np.full(residual.shape, NULL)], axis=1)
        persons = np.concatenate([persons, residual], axis=1)
        names, keep = [*names, "residual"], np.ones(cities.shape, dtype=bool)
    keys = {
        "area": _ids(data.areas, results.areas)[np.arange(areas).repeat(len(names))],
        "size_class": Labels.of(names)[np.tile(np.arange(len(names)), areas)],
    }
    years = results.years[asked]
    cells: Rows = {"cities": cities.reshape(-1, len(years)), "population": persons.reshape(-1, len(years))}
    return lay_out(keys, years, cells, keep.reshape(-1, len(years)))


def _class_names(bounds: Sequence[float]) -> list[str]:
    """From the smallest up: `smaller`, `300-500k`, `500k-1M`, … `10M+`."""
    short = [
        (f"{bound / size:.10g}", suffix)
        for bound in bounds
        for size, suffix in [(1e6, "M") if bound >= 1e6 else (1e3, "k") if bound >= 1e3 else (1, "")]
    ]
    ranges = [
        f"{low}{unit * (unit != high_unit)}-{high}{high_unit}"
        for (low, unit), (high, high_unit) in pairwise(short)
    ]
    return ["smaller", *ranges, "".join(short[-1]) + "+"]
