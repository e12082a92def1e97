"""Cities against totals: a control total that they must meet, and the urban population that caps them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from urbpipe.common.problems import did_you_mean, refuse
from urbpipe.methods.apportioning.parameters import Apportioning, Gap
from urbpipe.numerics.series import Floats, Ints, Mask, Series
from urbpipe.numerics.size_classes import keep_within_urban
from urbpipe.numerics.sums import common_factor, sum_by_group
from urbpipe.stages.shared.gap import gaps
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import AreaResults, CityResults, positions, written
from urbpipe.stages.shared.years import spans

TILING = "total"
_WORTH_A_WARNING, _LARGE_STEP = 0.005, 0.1


def fit_to_totals(
    results: CityResults,
    control: str | dict[int, float] | None,
    sharing: Apportioning,
    areas: AreaResults | None,
    log: VariantLog,
) -> CityResults:
    forecast, area = results.population, results.cities.area
    if isinstance(control, dict):
        results = _controlled(results, np.zeros_like(area), _by_year(results, control, log), log)
    elif control == TILING and areas:
        results = _tiled(results, sharing.gap, areas, log)
    elif control:
        results = _controlled(results, area, _named_total(control, results, areas, log), log)
    population = results.population
    if results.cities.around:
        population = _within_urban(results, population, results.cities.around.urban, log)
    with np.errstate(divide="ignore", invalid="ignore"):
        factor = np.nan_to_num(population / forecast, nan=1.0)
    measures = []
    for each in results.measures:
        if each.name.startswith("population:") and np.isin(each.rows, results.rows).all():
            each = replace(each, values=each.values * factor[np.isin(results.rows, each.rows)])
        measures.append(each)
    return replace(results, population=population, measures=measures)


def _projected(results: CityResults) -> Mask:
    return results.years > results.cities.counts.last_time[:, None]


def _tiled(results: CityResults, treatment: Gap, areas: AreaResults, log: VariantLog) -> CityResults:
    """Towns that cover their area hold its rural people too, so its urban population is no cap on them."""
    counts, area, population = results.cities.counts, results.cities.area, results.population
    given = areas.areas.totals
    later = np.where(areas.years > given.last_time[:, None], areas.total, np.nan)
    totals = given.joined(Series.of_years(areas.years, later))
    rule = "pchip" if areas.areas.rule == "central_difference" else areas.areas.rule
    found = gaps(totals, counts, area, (counts.last_time < results.years[-1]) | (treatment != "step"), rule)
    found.report(treatment, results.areas, log)
    target = areas.total[:, : len(results.years)]
    if treatment == "scale_counts":
        ratio = found.ratio[area, None]
        counts, population = counts.with_values(counts.value * ratio), population * ratio
    elif treatment == "scale_parent":
        target = target / found.ratio[:, None]
    cities = replace(results.cities, counts=counts, around=None)
    return _controlled(replace(results, cities=cities, population=population), area, target, log)


def _controlled(results: CityResults, group: Ints, target: Floats, log: VariantLog) -> CityResults:
    """After their last counts, scale each group's cities by the one factor that meets `target`.

    `target` is group × year. A city whose counts go on keeps them, and the others do not make up for it.
    """
    projected, asked = _projected(results), written(results)
    factor = common_factor(results.population, group, target, projected, np.zeros(len(group), bool))
    factor = np.nan_to_num(factor, nan=1.0, posinf=1.0)
    population = results.population * factor
    sums, is_scaled = (
        sum_by_group(each, group, len(target)) for each in (np.nan_to_num(population), projected * 1.0)
    )
    missed = (np.abs(sums - target) > _WORTH_A_WARNING * target) & (is_scaled > 0)
    message = "cities.control: some cities keep their later counts, and so all miss the total in"
    log.warn(message, spans(results.years[asked][missed[:, asked].any(axis=0)]), "control_missed")
    first = np.take_along_axis(factor, projected.argmax(axis=1)[:, None], axis=1)[:, 0]
    assert log.data.cities is not None
    message = f"cities.control makes a step of over {_LARGE_STEP:.0%} after the last count of"
    log.about(
        "control_step",
        message,
        log.data.cities.places,
        results.rows[projected[:, -1] & (np.abs(first - 1) > _LARGE_STEP)],
    )
    return replace(results, population=population)


def _by_year(results: CityResults, control: dict[int, float], log: VariantLog) -> Floats:
    """The total grows steadily from the last count through those given, then as the towns would have."""
    years, uncontrolled = results.years, np.nansum(results.population, axis=0)
    last_count = min(float(results.cities.counts.last_time.max()), float(years[-1]))
    early = [str(year) for year in sorted(control) if year < int(last_count)]
    log.warn("cities.control: the counts are kept, so there is no use for the total in", early, "unused_key")
    points = {float(year): persons for year, persons in control.items() if year >= int(last_count)}
    if not points:
        return np.full((1, len(years)), np.nan)
    if min(points) > last_count:
        points[last_count] = float(np.interp(last_count, years, uncontrolled))
    target = Series.single(points).exponential(years)[0]
    if (last := int(max(points))) < years[-1]:
        column = last - years[0]
        target[column:] = uncontrolled[column:] * points[last] / uncontrolled[column]
    return np.where(years < min(points), np.nan, target)[None, :]


def _named_total(name: str, results: CityResults, areas: AreaResults | None, log: VariantLog) -> Floats:
    totals: dict[str, Floats] = {TILING: areas.total} if areas else {}
    if areas and areas.has_shares:
        totals["urban"] = areas.urban
    for each in areas.measures if areas else ():
        if areas and each.name.startswith("population:"):
            part = totals.setdefault(each.name.partition(":")[2], np.full_like(areas.share, np.nan))
            ran = np.isin(each.rows, areas.rows)
            part[positions(each.rows[ran], areas.rows)] = each.values[ran]
    if name not in totals:
        choices = f"Use {' or '.join(totals)}, or" if totals else "Add sources.total, or give"
        remedy = did_you_mean(name, totals, f"{choices} persons by year, such as {{2040: 250000}}.")
        raise refuse(log.mark("cities", "control"), f"cities.control: There is no total {name}. {remedy}")
    return totals[name][:, : len(results.years)]


def _within_urban(results: CityResults, population: Floats, urban: Floats, log: VariantLog) -> Floats:
    counts, area, asked = results.cities.counts, results.cities.area, written(results)
    counted = np.zeros(population.shape, dtype=bool)
    row, _, column = Series(np.round(counts.time), counts.value).falling_on(results.years)
    counted[row, column] = True
    capped, ratio = keep_within_urban(population, area, urban, counted, _projected(results) & ~counted)
    exceeding = ratio > 1 + _WORTH_A_WARNING
    log.about(
        "cities_exceed_urban",
        "The cities' counts add up to more than the urban population",
        log.data.areas,
        results.areas[exceeding],
    )
    cut = (capped[:, asked] < population[:, asked] * (1 - _WORTH_A_WARNING)).any(axis=1)
    log.about(
        "cities_capped",
        "Cities are scaled down where they would add up to more than the urban population",
        log.data.areas,
        results.areas[np.unique(area[cut])],
    )
    return capped
