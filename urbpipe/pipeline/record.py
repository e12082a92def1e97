"""What the manifest says of one variant: its headline figures, and what was left out or fitted."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from urbpipe.common.problems import counted
from urbpipe.numerics.series import Floats, Ints
from urbpipe.sources.dataset import Dataset
from urbpipe.stages.aggregate import parents
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import AreaResults, CityResults, Results, Selection
from urbpipe.store.manifest import Headline, VariantRecord

_STEPS = (1, 5, 10, 20, 25, 50, 100, 250, 500, 1000)
_MOST_STEPS, _SHOWN_SINGLY = 4, 3


def record(results: Results, data: Dataset, selection: Selection, log: VariantLog) -> VariantRecord:
    ids = data.areas.ids
    beside = parents(results.areas, data, selection.tree) if results.areas else np.zeros(0, int)
    headlines = list(_of_areas(data, results.areas, beside)) if results.areas else []
    members, lacking = {}, {}
    if results.regions and data.regions:
        names = [data.regions.places.ids[row] for row in results.regions.rows.tolist()]
        for name, summed, left in zip(names, results.regions.members, results.regions.lacking, strict=True):
            members[name] = sorted(ids[row] for row in summed.tolist())
            if left:
                lacking[name] = list(left)
    left_out: dict[str, list[str]] = {}
    for each in log.omissions:
        left_out[each.cause] = sorted([*left_out.get(each.cause, ()), *each.places])
    return {
        "headlines": headlines + (list(_of_cities(data, results.cities)) if results.cities else []),
        "left_out": left_out,
        "omissions": [asdict(each) for each in log.omissions],
        "incomplete_regions": lacking,
        "members": members,
        "parents": sorted(ids[row] for row in beside.tolist()),
        "controls": {
            ids[each.parent]: sorted(ids[row] for row in each.members.tolist())
            for each in selection.tree.controls
        },
        "fitted": _fitted(results),
    }


def _fitted(results: Results) -> dict[str, Any]:
    """By the keys that asked for it."""
    groups = [group for stage in (results.areas, results.cities) if stage for group in stage.groups]
    found = {".".join(group.keys): group.fitted for group in groups if group.fitted is not None}
    for spreads in (results.intervals.areas, results.intervals.cities) if results.intervals else ():
        found |= spreads.fitted if spreads else {}
    return found


def _few_years(results: AreaResults | CityResults, launch: Floats) -> Ints:
    """The first year, then even steps that end on the last; spent on the projection, if there is one."""
    end = int(results.years[-1])
    since = int(launch.max()) if results.start < launch.max() < end else results.start
    step = next(step for step in _STEPS if (end - since) // step <= _MOST_STEPS)
    return np.unique([results.start, *range(end, since - 1, -step)])


def _headline(subject: str, measure: str, years: Ints, values: Floats) -> Headline:
    known = [float(value) if np.isfinite(value) else None for value in values]
    return {"subject": subject, "measure": measure, "years": years.tolist(), "values": known}


def _of_areas(data: Dataset, results: AreaResults, beside: Ints) -> Iterator[Headline]:
    places, years = data.areas, _few_years(results, results.observed.launch_year)
    columns = years - results.years[0]
    total = results.total[:, columns]
    urban = results.share[:, columns] * total
    subjects: dict[str, Ints] = {}
    if len(results.rows) <= _SHOWN_SINGLY:
        subjects = {places.label(row): np.array([index]) for index, row in enumerate(results.rows.tolist())}
    summed = np.flatnonzero(~np.isin(results.rows, beside))
    if len(summed) > 1:
        subjects[counted(len(summed), "area")] = summed
    for subject, rows in subjects.items():
        yield _headline(subject, "urban", years, urban[rows].sum(axis=0))
        yield _headline(
            subject, "percent_urban", years, 100 * urban[rows].sum(axis=0) / total[rows].sum(axis=0)
        )


def _of_cities(data: Dataset, results: CityResults) -> Iterator[Headline]:
    assert data.cities is not None
    years = _few_years(results, results.cities.counts.launch_year)
    columns = years - results.years[0]
    measures = {"population": results.population[:, columns]}
    for each in results.measures:
        if each.name in ("water_demand", "wastewater_flow"):
            measures[each.name] = each.values[:, columns]
    subjects = {counted(len(results.rows), "city"): np.arange(len(results.rows))}
    if len(results.rows) <= _SHOWN_SINGLY:
        label = data.cities.places.label
        subjects = {label(row): np.array([index]) for index, row in enumerate(results.rows.tolist())}
    for subject, rows in subjects.items():
        for measure, values in measures.items():
            summed = np.where(np.isnan(values[rows]).all(axis=0), np.nan, np.nansum(values[rows], axis=0))
            yield _headline(subject, measure, years, summed)
