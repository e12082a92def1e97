"""How far the forecasts may err: each place's spread, and from those the bounds of regions."""

from __future__ import annotations

from dataclasses import asdict, replace

import numpy as np

from urbpipe.methods.base import Fitted
from urbpipe.numerics import errors
from urbpipe.numerics.calibration import shipped_errors
from urbpipe.numerics.errors import ErrorModel
from urbpipe.numerics.series import Ints
from urbpipe.numerics.shares import at_bound
from urbpipe.scenario.model import Uncertainty
from urbpipe.sources.dataset import Dataset, Places
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import (
    AreaResults,
    Group,
    Intervals,
    M,
    RegionResults,
    Results,
    Selection,
    Spreads,
)
from urbpipe.uncertainty.hindcast import error_model, hindcast, measurable, with_correlation
from urbpipe.uncertainty.history import AreaHistory, History, TownHistory
from urbpipe.uncertainty.regions import home_regions, region_bounds
from urbpipe.uncertainty.totals import total_spreads

_NO_WIDTH = "{} have no width where the forecast is {}, though it may be wrong"


def intervals(
    results: Results, data: Dataset, selection: Selection, options: Uncertainty, log: VariantLog
) -> Intervals:
    levels = tuple(sorted(set(options.levels)))
    found, past, places = Intervals(levels), None, data.areas
    areas, regions = results.areas, results.regions
    totals = (
        total_spreads(areas, regions, selection.tree.parents, options.total_level, log) if areas else None
    )
    if areas and not areas.has_shares:
        if not totals:
            cause = "Areas have no intervals: there are totals alone"
            log.warn(f"{cause}, without sources.total_lower and total_upper.", kind="no_intervals")
    elif areas:
        found = replace(found, share_only=_share_only(areas, regions, data, log))
        past = AreaHistory(
            areas.rows, areas.areas.shares, selection.area_methods, areas.areas.totals, areas.areas.redefined
        )
        found = replace(found, areas=(spreads := _spreads(past, places, areas.years, options, log)))
        what = "Intervals of percent_urban" if totals else "Intervals"
        stuck = at_bound(areas.share[:, -1]) & (spreads.values[:, -1] > 0)
        log.about(
            "no_intervals", _NO_WIDTH.format(what, "0 or 100 per cent urban"), places, areas.rows[stuck]
        )
    if totals:
        found = replace(found, totals=totals.areas, includes_totals=totals.any)
    if areas and regions and (found.areas or totals):
        bounds = region_bounds(areas, regions, found.areas, totals, levels, options.seed, log)
        found = replace(found, regions=bounds)
    if (cities := results.cities) and data.cities:
        given, places = cities.cities, data.cities.places
        towns = TownHistory(cities.rows, given.counts, selection.city_methods, given.area, past)
        found = replace(found, cities=(spreads := _spreads(towns, places, cities.years, options, log)))
        emptied = ((cities.population == 0) & (spreads.values > 0)).any(axis=1)
        log.about("no_intervals", _NO_WIDTH.format("Intervals", "no people"), places, cities.rows[emptied])
    return found


def _share_only(
    areas: AreaResults, regions: RegionResults | None, data: Dataset, log: VariantLog
) -> dict[str, Ints]:
    is_apportioned = np.zeros(len(data.areas), bool)
    is_apportioned[areas.rows] = areas.areas.apportioned
    found: dict[str, Ints] = {"area": np.flatnonzero(is_apportioned)}
    cause = "The error of an apportioned total has not been measured"
    log.about(
        "no_intervals",
        f"{cause}, so there are intervals for percent_urban alone in",
        data.areas,
        found["area"],
    )
    if regions and data.regions and data.totals:
        ends = np.append(data.totals.series.last_time, np.nan)
        own_rows = [data.regions.own_row[row] for row in regions.rows.tolist()]
        has_own = ends[[-1 if row is None else row for row in own_rows]] >= areas.years[-1]
        found["region"] = regions.rows[
            np.array([is_apportioned[each].any() for each in regions.members]) & ~has_own
        ]
    return found


def _spreads(
    history: History[M], places: Places, years: Ints, options: Uncertainty, log: VariantLog
) -> Spreads:
    last = history.observed.last_time
    features = history.features(np.arange(len(last)), last)
    values = np.where(years > last[:, None], np.nan, 0.0)
    models: list[ErrorModel | None] = [None] * len(last)
    fitted: dict[str, Fitted] = {}
    bounded = "total_lower" in log.data.supplements
    for group in history.groups:
        own = np.flatnonzero(np.isin(history.rows, group.rows) & (last < years[-1]))
        if not group.method.is_observed_trend:
            cause = "rests on your assumptions, whose errors cannot be measured"
            what = (
                "intervals, other than of the total," if bounded and history.kind == "areas" else "intervals"
            )
            log.about(
                "no_intervals", f"No {what} where {group.method.name} {cause}", places, history.rows[own]
            )
        elif len(own) and (
            model := _shipped(history, group, log)
            if options.errors == "shipped"
            else _measured(history, group, fitted, log)
        ):
            values[own] = errors.spread(model, years - last[own, None], features[own])
            for place in own.tolist():
                models[place] = model
    return Spreads(values, models, fitted)


def _shipped(history: History[M], group: Group[M], log: VariantLog) -> ErrorModel | None:
    if not (model := shipped_errors(history.kind, group.method.errors_key)):
        cause = f"No intervals: {group.method.name} has no shipped errors"
        log.warn(f"{cause}. Set uncertainty.errors: fit.", kind="no_intervals")
    return model


def _measured(
    history: History[M], group: Group[M], fitted: dict[str, Fitted], log: VariantLog
) -> ErrorModel | None:
    """On the scenario's own past. It is entered in `fitted`."""
    # An override's few places would not be enough, so its method is tried on them all.
    tried = hindcast(history, replace(group, rows=history.rows))
    cases = tried and measurable(tried)
    if not cases or not (model := error_model(history.kind, cases)):
        log.error(
            log.mark("uncertainty", "errors"),
            f"uncertainty.errors: fit needs 30 past forecasts of 5 to 30 years by {group.method.name}, "
            f"and the {history.kind} give too few. Add places or earlier observations, or remove it.",
        )
        return None
    if history.kind == "areas":
        model = with_correlation(model, cases, home_regions(log.data))
    fitted[".".join(("uncertainty", history.kind, *group.keys))] = {
        "coefficients": asdict(model),
        "sample_size": len(cases),
    }
    return model
