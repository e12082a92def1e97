"""The fourth stage: cities and towns, within their areas or on their own."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from urbpipe.common.problems import Problem, counted, listing
from urbpipe.methods.apportioning.parameters import Apportioning
from urbpipe.methods.base import CityMethod
from urbpipe.methods.interface import Cities, Concern, Forecast, Surroundings
from urbpipe.numerics.series import Floats, Ints, Mask
from urbpipe.scenario.model import Settings
from urbpipe.sources.dataset import CityCounts
from urbpipe.stages.cities.fitting import TILING, fit_to_totals
from urbpipe.stages.cities.water import water_needs
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import (
    AreaResults,
    CityResults,
    Group,
    Selection,
    measures_of,
    positions,
    written,
)
from urbpipe.stages.shared.years import year_grid

# A count is old once its area has had a later census, or the years written start long after it.
_OLD_IN_AREA, _OLD_BEFORE_START = 5, 20


def cities(
    source: CityCounts, selection: Selection, settings: Settings, areas: AreaResults | None, log: VariantLog
) -> CityResults | None:
    """None if no city could be forecast."""
    options, span = settings.cities, (settings.years.start, settings.cities_end)
    assert options is not None
    rows = selection.cities[np.isin(source.area[selection.cities], areas.rows if areas else selection.areas)]
    uncounted = source.counts.series.count[rows] == 0
    _skip(source, rows, Concern("too_few_counts", "it has no count", uncounted), log)
    results = _unforecast(source, rows[~uncounted], span, areas, log)
    if results is None:
        if not len(rows):
            log.notes.append("The areas that ran have no cities in sources.cities.")
        return None
    results = _forecast(source, results, selection.city_methods, options.control == TILING, log)
    if results is None:
        return None
    _warn_of_old_counts(source, results, log)
    if areas and not areas.has_shares:  # so there is no cap, and no residual
        results = replace(results, cities=replace(results.cities, around=None))
    results = fit_to_totals(results, options.control, settings.apportion or Apportioning(), areas, log)
    return replace(results, measures=[*results.measures, *water_needs(options.water, results, log)])


def _unforecast(
    source: CityCounts, rows: Ints, span: tuple[int | None, int], areas: AreaResults | None, log: VariantLog
) -> CityResults | None:
    if not len(rows):
        return None
    counts, end = source.counts.series.take(rows), span[1]
    if areas:
        start, area_rows, years = min(areas.start, end), areas.rows, areas.years[areas.years <= end]
        around: Surroundings | None = Surroundings(
            areas.areas, areas.total[:, : len(years)], areas.urban[:, : len(years)]
        )
        years = year_grid(int(years[0]), end, len(rows), log)
    else:
        start = span[0] or min(int(np.ceil(counts.first_time.min())), end)
        area_rows, around = np.unique(source.area[rows]), None
        years = year_grid(min(start - 1, int(counts.launch_year.min())), end, len(rows), log)
    given = Cities(years, counts, positions(source.area[rows], area_rows), around)
    return CityResults(rows, given, area_rows, start, np.full((len(rows), len(years)), np.nan), [], [])


def _forecast(
    source: CityCounts,
    results: CityResults,
    groups: list[Group[CityMethod]],
    needs_all: bool,
    log: VariantLog,
) -> CityResults | None:
    rows, given, population = results.rows, results.cities, results.population
    kept, used, measures = np.ones(len(rows), bool), [], []
    groups = [group for group in groups if np.isin(rows, group.rows).any()]
    failed: dict[tuple[str, str, str], Mask] = {}
    for group in groups:
        own = np.isin(rows, group.rows)
        with log.reporting(group.keys):
            method, fitted = group.method.fit(given) if group.method.fits else (group.method, None)
            result = forecast(method, given, own)
            population[own] = result.values
            for concern in result.failures:  # each city goes by its first
                failed.setdefault((concern.kind, concern.cause, concern.remedy), np.zeros_like(own))[own] |= (
                    concern.places & kept[own]
                )
                kept[own] &= ~concern.places
            for concern in result.cautions:
                log.about(concern.kind, str(concern), source.places, rows[own][concern.places & kept[own]])
            used.append(Group(method, rows[own & kept], group.keys, fitted))
            measures += measures_of(result, rows[own])
    if len(used) < len(groups):
        return None
    if needs_all and not kept.all():
        # Left out, their people would be shared among the others.
        counts, years = given.counts.take(~kept), given.years
        population[~kept] = np.where(years < counts.first_time[:, None], np.nan, counts.nearest_inside(years))
        message = "These cannot be forecast, and are held at their last count before they are controlled"
        log.about("held_at_count", message, source.places, rows[~kept])
        kept[:], failed = True, {}
    population[source.uncounted_before[rows, None] & (given.years < given.counts.first_time[:, None])] = (
        np.nan
    )
    for (kind, cause, remedy), concerned in failed.items():
        _skip(source, rows, Concern(kind, cause, concerned, remedy), log)
    if not kept.any():
        return None
    return replace(
        results,
        rows=rows[kept],
        cities=given.take(np.flatnonzero(kept)),
        population=population[kept],
        groups=used,
        measures=measures,
    )


def forecast(method: CityMethod, given: Cities, own: Mask) -> Forecast:
    """The result for the `own` cities. A method that pools is shown their neighbours too."""
    shown = np.isin(given.area, given.area[own]) if method.pools else own
    result, wanted = method.project(given.take(np.flatnonzero(shown))), own[shown]
    return Forecast(
        result.values[wanted],
        diagnostics={name: values[wanted] for name, values in result.diagnostics.items()},
        parts={name: values[wanted] for name, values in result.parts.items()},
        cautions=[each.among(wanted) for each in result.cautions],
        failures=[
            *(each.among(wanted) for each in result.failures),
            *_unfinished(result.values[wanted], given.counts.first_time[own] > given.years[-1]),
        ],
    )


def _unfinished(population: Floats, counted_later: Mask) -> list[Concern]:
    has_no_end = np.isnan(population[:, -1])
    return [
        Concern("runaway", "it grows without bound", np.asarray(np.isinf(population).any(axis=1))),
        Concern("counted_later", "its first count is after the last year", has_no_end & counted_later),
        Concern("counted_before_area", "its area's figures do not reach back to its counts", has_no_end),
    ]


def _skip(source: CityCounts, rows: Ints, concern: Concern, log: VariantLog) -> None:
    if not len(rows := rows[concern.places]):
        return
    names = listing([source.places.label(row) for row in rows.tolist()], 5)
    remedy = f"{concern.remedy or 'Add counts'}, or choose another method"
    message = f"{names} cannot be forecast: {concern.cause}. {remedy}."
    log.skips.append(Problem(source.counts.mark(int(rows[0]), 0), message, concern.kind))
    log.omit(concern.kind, concern.cause, source.places, rows)
    log.about(concern.kind, f"Skipped {counted(len(rows), 'place')} ({concern.cause})", source.places, rows)


def _warn_of_old_counts(source: CityCounts, results: CityResults, log: VariantLog) -> None:
    last, area = results.cities.counts.last_time, results.cities.area
    latest = np.zeros(len(results.areas))
    np.maximum.at(latest, area, last)
    old = (last < latest[area] - _OLD_IN_AREA) | (last < results.start - _OLD_BEFORE_START)
    projected = last < results.years[written(results)][-1]
    log.about(
        "old_count",
        "The last count is old, and the forecast starts from it",
        source.places,
        results.rows[old & projected],
    )
