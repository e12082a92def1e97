"""The figures that the sources gave for the places that ran, as the rows of `given.pq`."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Series, calendar_year
from urbpipe.sources.dataset import Dataset, Observed, Places
from urbpipe.stages.shared.results import Results
from urbpipe.store.rows import NULL, Labels, Rows


def given_rows(data: Dataset, results: Results) -> Iterator[Rows]:
    """A piece for each measure of each source."""
    if results.areas:
        rows = results.areas.rows
        places = {"area": _ids(data.areas, rows), "city": Labels(np.full(len(rows), NULL), [])}
        places["name"] = _names(data.areas, rows)
        for source, measure, observed in _of_areas(data):
            series = observed.series.take(rows)
            restated = data.restated_before if source in ("total", "urban") else None
            counts = None
            if observed is data.shares and data.totals and data.totals_are_censuses:
                counts = _counts_behind(series, data.totals.series.take(rows))
            yield _piece(
                source, measure, places, series, None if restated is None else restated[rows], counts
            )
    if results.cities and (cities := data.cities):
        rows, restated = results.cities.rows, cities.restated_before
        places = {"area": _ids(data.areas, cities.area[rows]), "city": _ids(cities.places, rows)}
        places["name"] = _names(cities.places, rows)
        series = cities.counts.series.take(rows)
        yield _piece("cities", "population", places, series, None if restated is None else restated[rows])


def _of_areas(data: Dataset) -> Iterator[tuple[str, str, Observed]]:
    main = [
        ("urban" if data.totals_are_censuses else "total", "total", data.totals),
        ("urban", "urban", data.urban),
        ("urban", "percent_urban", data.shares),
    ]
    yield from ((source, measure, observed) for source, measure, observed in main if observed)
    for source, supplement in data.supplements.items():
        yield source, "percent_urban" if source == "reference" else "total", supplement.areas


def _ids(places: Places, rows: Ints) -> Labels:
    return Labels.of([places.ids[row] for row in rows.tolist()])


def _names(places: Places, rows: Ints) -> Labels:
    return Labels.of([places.names[row] for row in rows.tolist()])


def _counts_behind(shares: Series, totals: Series) -> Floats:
    """A census's urban count is kept as a share of its total. It shows by being a whole number."""
    urban = shares.value * totals.linear(shares.time)
    return np.where(np.abs(urban - urban.round()) < 1e-5, urban.round(), np.nan)


def _piece(
    source: str,
    measure: str,
    places: dict[str, Labels],
    series: Series,
    restated_before: Floats | None,
    counts: Floats | None = None,
) -> Rows:
    known = ~np.isnan(series.time)
    row, time = np.nonzero(known)[0], series.time[known]
    codes = np.zeros(len(row), np.int32)
    restated = codes if restated_before is None else calendar_year(time) < restated_before[row]
    return {
        "source": Labels(codes, [source]),
        **{name: ids[row] for name, ids in places.items()},
        "measure": Labels(restated.astype(np.int32), [measure, f"restated_{measure}"]),
        "time": time,
        "value": series.value[known] * (100 if measure == "percent_urban" else 1),
        "urban": np.full(len(row), np.nan) if counts is None else counts[known],
    }
