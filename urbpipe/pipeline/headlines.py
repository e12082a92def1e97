"""A variant's few figures for the summary, in the years chosen or in round ones."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from urbpipe.common.problems import Mark, counted, listing, refuse
from urbpipe.methods.water.parameters import MEASURES
from urbpipe.numerics.series import Floats, Ints
from urbpipe.sources.dataset import Dataset
from urbpipe.stages.shared.results import AreaResults, CityResults, Results
from urbpipe.store.manifest import Headline, VariantRecord

_STEPS = (1, 5, 10, 20, 25, 50, 100, 250, 500, 1000)
_MOST_STEPS, _SHOWN_SINGLY = 4, 3


def headlines(
    results: Results, data: Dataset, record: VariantRecord, shown: Sequence[int] | None
) -> list[Headline]:
    found: list[Headline] = []
    if areas := results.areas:
        years = np.array(shown) if shown else _few_years(areas, areas.observed.launch_year)
        found += _of_areas(data, areas, record, years)
    if cities := results.cities:
        years = np.array(shown) if shown else _few_years(cities, cities.cities.counts.launch_year)
        found += _of_cities(data, cities, years)
    return found


def years_written(results: Results) -> set[int]:
    stages = (stage for stage in (results.areas, results.cities) if stage)
    return {year for stage in stages for year in range(stage.start, int(stage.years[-1]) + 1)}


def check_shown(shown: Sequence[int], first: int | None, last: int, key: str, mark: Mark | None) -> None:
    if outside := [str(year) for year in shown if not (first or year) <= year <= last]:
        span = f"covers {first} to {last}" if first else f"ends in {last}"
        widen = "set a later end" if shown[-1] > last else "set an earlier years.start"
        cause = f"The run {span}, so it cannot show {listing(outside)}"
        raise refuse(mark, f"{key}: {cause}. Choose years within it, or {widen}.")


def _few_years(results: AreaResults | CityResults, launch: Floats) -> Ints:
    """The first year, then even steps that end on the last; spent on the projection, if there is one."""
    end = int(results.years[-1])
    since = int(launch.max()) if results.start < launch.max() < end else results.start
    step = next(step for step in _STEPS if (end - since) // step <= _MOST_STEPS)
    return np.unique([results.start, *range(end, since - 1, -step)])


def _at(values: Floats, results: AreaResults | CityResults, years: Ints) -> Floats:
    """NaN in a year that only another stage or variant has."""
    written = (results.start <= years) & (years <= results.years[-1])
    return np.where(written, values.take(years - results.years[0], axis=1, mode="clip"), np.nan)


def _headline(subject: str, measure: str, years: Ints, values: Floats) -> Headline:
    known = [float(value) if np.isfinite(value) else None for value in values]
    return {"subject": subject, "measure": measure, "years": years.tolist(), "values": known}


def _of_areas(data: Dataset, results: AreaResults, record: VariantRecord, years: Ints) -> Iterator[Headline]:
    total = _at(results.total, results, years)
    urban = _at(results.share, results, years) * total
    has_urban = not np.isnan(results.share).all()
    for subject, rows in _subjects(data, results, record).items():
        everyone, in_towns = total[rows].sum(axis=0), urban[rows].sum(axis=0)
        if record.get("controls") or not has_urban:
            yield _headline(subject, "total", years, everyone)
        if has_urban:
            yield _headline(subject, "urban", years, in_towns)
            yield _headline(subject, "percent_urban", years, 100 * in_towns / everyone)


def _subjects(data: Dataset, results: AreaResults, record: VariantRecord) -> dict[str, list[int]]:
    """The positions summed for each: a few areas singly, the top controlled parents, and all the areas."""
    places = data.areas
    position = {places.ids[row]: index for index, row in enumerate(results.rows.tolist())}
    subjects: dict[str, list[int]] = {}
    if len(results.rows) <= _SHOWN_SINGLY:
        subjects = {places.label(row): [index] for index, row in enumerate(results.rows.tolist())}
    summed, tops = position.keys() - set(record["parents"]), _top_parents(record)
    named = []
    for parent, members in tops.items() if len(tops) <= _SHOWN_SINGLY else ():
        # A parent with totals alone has no row, but the region of its name is the sum of its members.
        if parent in position or members in record["members"].values():
            areas = [parent] if parent in position else members
            subjects[places.label(places.ids.index(parent))] = [position[area] for area in areas]
            named.append(set(members))
    if len(summed) > 1 and summed not in named:
        subjects[counted(len(summed), "area")] = sorted(position[area] for area in summed)
    return subjects


def _top_parents(record: VariantRecord) -> dict[str, list[str]]:
    tops: dict[str, list[str]] = {}
    covered: set[str] = set()
    for parent, members in sorted(record.get("controls", {}).items(), key=lambda each: -len(each[1])):
        if not covered.issuperset(members):
            tops[parent] = members
            covered.update(members)
    return tops


def _of_cities(data: Dataset, results: CityResults, years: Ints) -> Iterator[Headline]:
    assert data.cities is not None
    measures = {"population": _at(results.population, results, years)}
    for each in results.measures:
        if each.name in MEASURES:
            measures[each.name] = _at(each.values, results, years)
    subjects = {counted(len(results.rows), "city"): np.arange(len(results.rows))}
    if len(results.rows) <= _SHOWN_SINGLY:
        label = data.cities.places.label
        subjects = {label(row): np.array([index]) for index, row in enumerate(results.rows.tolist())}
    for subject, rows in subjects.items():
        for measure, values in measures.items():
            if len(rows) > 1 and measure.endswith("_peak"):  # each is of its own town's pipes
                continue
            summed = np.where(np.isnan(values[rows]).all(axis=0), np.nan, np.nansum(values[rows], axis=0))
            yield _headline(subject, measure, years, summed)
