"""How far the forecasts may err: each place's spread, and the bounds of regions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, replace

import numpy as np

from urbpipe.methods.base import Fitted
from urbpipe.numerics import errors, sampling
from urbpipe.numerics.calibration import shipped_errors
from urbpipe.numerics.errors import ErrorModel
from urbpipe.numerics.series import Floats, Ints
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
    positions,
)
from urbpipe.uncertainty.hindcast import error_model, hindcast, measurable, with_correlation
from urbpipe.uncertainty.history import AreaHistory, History, TownHistory

_NO_WIDTH = "Intervals have no width where the forecast is {}, though it may be wrong"


def intervals(
    results: Results, data: Dataset, selection: Selection, options: Uncertainty, log: VariantLog
) -> Intervals:
    levels = tuple(sorted(set(options.levels)))
    found, past, places = Intervals(levels), None, data.areas
    if (areas := results.areas) and not areas.has_shares:
        log.warn(
            "Areas have no intervals: those are for the share urban, and there are totals alone.",
            kind="no_intervals",
        )
    elif areas:
        found = replace(found, share_only=_share_only(areas, results.regions, data, log))
        past = AreaHistory(
            areas.rows, areas.areas.shares, selection.area_methods, areas.areas.totals, areas.areas.redefined
        )
        found = replace(found, areas=(spreads := _spreads(past, places, areas.years, options, log)))
        stuck = at_bound(areas.share[:, -1]) & (spreads.values[:, -1] > 0)
        log.about("no_intervals", _NO_WIDTH.format("0 or 100 per cent urban"), places, areas.rows[stuck])
        if results.regions:
            found = replace(
                found, regions=_regions(areas, spreads, results.regions, data, levels, options.seed, log)
            )
    if (cities := results.cities) and data.cities:
        given, places = cities.cities, data.cities.places
        towns = TownHistory(cities.rows, given.counts, selection.city_methods, given.area, past)
        found = replace(found, cities=(spreads := _spreads(towns, places, cities.years, options, log)))
        emptied = ((cities.population == 0) & (spreads.values > 0)).any(axis=1)
        log.about("no_intervals", _NO_WIDTH.format("no people"), places, cities.rows[emptied])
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
    for group in history.groups:
        own = np.flatnonzero(np.isin(history.rows, group.rows) & (last < years[-1]))
        if not group.method.is_observed_trend:
            cause = "rests on your assumptions, whose errors cannot be measured"
            log.about(
                "no_intervals", f"No intervals where {group.method.name} {cause}", places, history.rows[own]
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


def home_regions(data: Dataset) -> Ints:
    """The smallest region that holds each area, or −1."""
    home = np.full(len(data.areas), -1)
    if data.regions:
        for region in _largest_first(data.regions.members, data.regions.places.ids):
            home[data.regions.members[region]] = region
    return home


def _largest_first(members: Sequence[Ints], ids: Sequence[str]) -> list[int]:
    return sorted(range(len(ids)), key=lambda region: (-len(members[region]), ids[region]))


def _regions(
    areas: AreaResults,
    spreads: Spreads,
    regions: RegionResults,
    data: Dataset,
    levels: Sequence[float],
    seed: int,
    log: VariantLog,
) -> Floats:
    assert data.regions is not None
    places, home = data.regions.places, home_regions(data)
    area_ids = [data.areas.ids[row] for row in areas.rows.tolist()]
    members = [positions(each, areas.rows) for each in regions.members]
    widest = np.array([spreads.values[each].max(axis=0) for each in members])
    unmeasured = np.isnan(widest[:, -1])
    log.about(
        "no_intervals",
        "No intervals for regions with a member that has none",
        places,
        regions.rows[unmeasured],
    )

    def drawn(area: int) -> Floats:
        model = spreads.models[area]
        assert model is not None
        return sampling.standard_errors(model, seed, area_ids[area], places.ids[home[areas.rows[area]]])

    bounds = np.full((2, len(levels), *widest.shape), np.nan)
    years = np.flatnonzero((widest > 0).any(axis=0))
    order = _largest_first(members, [places.ids[row] for row in regions.rows.tolist()])
    uncertain = {each: members[each][spreads.values[members[each], -1] > 0] for each in order}
    waiting = {region: len(its) for region, its in uncertain.items() if not unmeasured[region]}
    sums: dict[int, Floats] = {}
    # Each area's paths are drawn once, and a region's sum is held only until its last member is in.
    for shared, alike in _by_membership({region: uncertain[region] for region in waiting}, area_ids):
        cells = np.ix_(np.array(alike), years)
        shift = sampling.shifts(
            areas.share[cells], areas.total[cells], spreads.values[cells], map(drawn, alike)
        )
        for region in shared:
            sums[region] = sums.get(region, 0) + shift
            waiting[region] -= len(alike)
            if not waiting[region]:
                bounds[:, :, region, years] = sampling.central(sums.pop(region), levels)
    return np.where(widest > 0, np.clip(regions.urban + bounds, 0, regions.total), np.nan)


def _by_membership(members: dict[int, Ints], ids: Sequence[str]) -> list[tuple[list[int], list[int]]]:
    """Sets of regions, each with the areas that belong to just those. Ordered as `members`, then by id."""
    ranks_of, regions = defaultdict(list), list(members)
    for rank, its_areas in enumerate(members.values()):
        for area in its_areas.tolist():
            ranks_of[area].append(rank)
    alike = defaultdict(list)
    for area in sorted(ranks_of, key=ids.__getitem__):
        alike[tuple(ranks_of[area])].append(area)
    return [([regions[rank] for rank in ranks], alike[ranks]) for ranks in sorted(alike)]
