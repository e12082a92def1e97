"""One variant through the stages: interpolate, project, aggregate and cities."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from urbpipe.common.problems import listing
from urbpipe.scenario.load import Variant
from urbpipe.sources.dataset import Dataset
from urbpipe.stages.aggregate import aggregate
from urbpipe.stages.aggregate.control import control
from urbpipe.stages.aggregate.parent_totals import compare_with_parents
from urbpipe.stages.cities import cities
from urbpipe.stages.interpolate import interpolate
from urbpipe.stages.interpolate.leaps import warn_of_leaps
from urbpipe.stages.project import project
from urbpipe.stages.project.coverage import totals_alone
from urbpipe.stages.project.review import review_without_method
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import AreaResults, Estimates, Results, Selection

Timings = dict[str, float]


@contextmanager
def timed(timings: Timings, stage: str) -> Iterator[None]:
    started = time.perf_counter()
    yield
    timings[stage] = round(timings.get(stage, 0) + time.perf_counter() - started, 4)


def open_log(variant: Variant, data: Dataset) -> VariantLog:
    log = VariantLog(data=data, mark=variant.mark, skips_incomplete=variant.settings.incomplete == "skip")
    log.include(data.log)
    return log


def through_stages(
    variant: Variant, data: Dataset, selection: Selection, log: VariantLog, timings: Timings
) -> Results:
    """Goes as far as the input allows, so that one pass finds every fault. They are left in the log."""
    settings, areas, regions, towns = variant.settings, None, None, None
    if settings.has_areas:
        areas = _areas(variant, data, selection, log, timings)
    if areas:
        with timed(timings, "aggregate"):
            areas = control(areas, selection.tree, log)
            regions = aggregate(areas, data, selection, log)
            compare_with_parents(areas, regions, data, selection, log)
    can_go_on = (areas or not settings.has_areas) and not variant.damaged & {"cities", "years"}
    with timed(timings, "cities"):
        if can_go_on and data.cities and settings.cities:
            towns = cities(data.cities, selection, settings, areas, log)
    if not (areas or towns or log.skips or log.problems or variant.damaged):
        causes = listing([f"{len(each.places):,} of them: {each.cause}" for each in log.omissions])
        remedy = "Check that the sources hold the same areas"
        log.error(variant.mark("sources"), f"No area is left to run ({causes or 'none is given'}). {remedy}.")
    results = Results(areas, regions, towns)
    if settings.uncertainty and not (log.problems or variant.damaged):
        from urbpipe.uncertainty.intervals import intervals

        with timed(timings, "intervals"):
            return replace(results, intervals=intervals(results, data, selection, settings.uncertainty, log))
    return results


def estimate(variant: Variant, data: Dataset, selection: Selection, log: VariantLog) -> Estimates | None:
    """The first stage, on years that reach back as far as the later ones need."""
    settings, earliest = variant.settings, np.inf
    if data.cities and settings.cities:
        first_counts = data.cities.counts.series.first_time[selection.cities]
        earliest = float(np.nanmin(first_counts, initial=settings.cities_end))
    for source in filter(None, (data.shares, data.urban)) if selection.tree else ():
        earliest = float(np.nanmin(source.series.first_time[selection.areas], initial=earliest))
    if estimates := interpolate(data, selection, settings, earliest, log):
        warn_of_leaps(estimates, selection.area_methods, log)
    return estimates


def _areas(
    variant: Variant, data: Dataset, selection: Selection, log: VariantLog, timings: Timings
) -> AreaResults | None:
    if data.unread & {"total", "urban"} or variant.damaged & {"sources", "years", "control", "apportion"}:
        return None
    with timed(timings, "interpolate"):
        estimates = estimate(variant, data, selection, log)
    if estimates is None:
        return None
    if not variant.settings.sources.urban:
        return totals_alone(estimates, log)
    if "method" in variant.damaged or data.unread & {"drivers", "reference"}:
        review_without_method(estimates, log)
        return None
    with timed(timings, "project"):
        return project(estimates, selection.area_methods, data.areas, log)
