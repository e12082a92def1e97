"""Cities against totals: a control total that they must meet, and the urban population that caps them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from urbpipe.common.problems import did_you_mean, refuse
from urbpipe.numerics.series import Floats, Ints, Mask, Series
from urbpipe.numerics.size_classes import keep_within_urban
from urbpipe.numerics.sums import sum_by_group
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import AreaResults, CityResults, positions, written

_WORTH_A_WARNING = 0.005


def fit_to_totals(
    results: CityResults, control: str | dict[int, float] | None, areas: AreaResults | None, log: VariantLog
) -> CityResults:
    population = results.population
    if isinstance(control, dict):
        population = _controlled_by_year(results, control)
    elif control:
        population = _controlled(results, results.cities.area, _named_total(control, results, areas, log))
    if results.cities.around:
        population = _within_urban(results, population, results.cities.around.urban, log)
    with np.errstate(divide="ignore", invalid="ignore"):
        factor = np.nan_to_num(population / results.population, nan=1.0)
    measures = []
    for each in results.measures:
        if each.name.startswith("population:") and np.isin(each.rows, results.rows).all():
            each = replace(each, values=each.values * factor[np.isin(results.rows, each.rows)])
        measures.append(each)
    return replace(results, population=population, measures=measures)


def _projected(results: CityResults) -> Mask:
    return results.years > results.cities.counts.last_time[:, None]


def _controlled(results: CityResults, group: Ints, target: Floats) -> Floats:
    """Scale each group's projected cities to meet its `target` (group × year), wherever that is known."""
    projected, persons = _projected(results), np.nan_to_num(results.population)
    fixed, free = (sum_by_group(persons * cells, group, len(target)) for cells in (~projected, projected))
    with np.errstate(divide="ignore", invalid="ignore"):
        factor = np.nan_to_num((target - fixed) / free, nan=1.0, posinf=1.0, neginf=1.0).clip(min=0)
    return np.where(projected, results.population * factor[group], results.population)


def _controlled_by_year(results: CityResults, control: dict[int, float]) -> Floats:
    """The total grows steadily from the last counts through those given, then as the towns would have."""
    years, uncontrolled = results.years, np.nansum(results.population, axis=0)
    launch = min(int(results.cities.counts.launch_year.max()), int(years[-1]))
    points = {launch: float(uncontrolled[launch - years[0]])} | control
    target = Series.single(points).exponential(years)[0]
    if (last := max(points)) < years[-1]:
        column = last - years[0]
        target[column:] = uncontrolled[column:] * points[last] / uncontrolled[column]
    target[years < min(points)] = np.nan
    return _controlled(results, np.zeros(len(results.rows), dtype=int), target[None, :])


def _named_total(name: str, results: CityResults, areas: AreaResults | None, log: VariantLog) -> Floats:
    totals: dict[str, Floats] = {"urban": areas.urban} if areas else {}
    for each in areas.measures if areas else ():
        if areas and each.name.startswith("population:"):
            part = totals.setdefault(each.name.partition(":")[2], np.full_like(areas.share, np.nan))
            ran = np.isin(each.rows, areas.rows)
            part[positions(each.rows[ran], areas.rows)] = each.values[ran]
    if name not in totals:
        choices = f"Use {' or '.join(totals)}, or" if totals else "Without sources.urban, give"
        remedy = did_you_mean(name, totals, f"{choices} persons by year, such as {{2040: 250000}}.")
        raise refuse(log.mark("cities", "control"), f"cities.control: There is no total {name}. {remedy}")
    return totals[name][:, : len(results.years)]


def _within_urban(results: CityResults, population: Floats, urban: Floats, log: VariantLog) -> Floats:
    counts, area, asked = results.cities.counts, results.cities.area, written(results)
    counted = np.zeros(population.shape, dtype=bool)
    row, _, column = Series(np.round(counts.time), counts.value).falling_on(results.years)
    counted[row, column] = True
    capped, ratio = keep_within_urban(population, area, urban, counted, counted)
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
