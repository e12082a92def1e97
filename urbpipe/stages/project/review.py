"""What is wrong with a projection of areas, or doubtful about it, in the user's terms."""

from __future__ import annotations

import numpy as np

from urbpipe.methods.base import AreaMethod
from urbpipe.methods.interface import Concern, Forecast
from urbpipe.numerics.calendar import spell
from urbpipe.numerics.series import Floats, Mask
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import Estimates, written


def review(method: AreaMethod, group: Estimates, result: Forecast, total: Floats, log: VariantLog) -> Mask:
    """Returns the areas whose projection is sound."""
    rows, areas, asked = group.rows, group.areas, written(group)
    failed = _check_totals(group, total[:, asked], log) | result.failed
    for concern in result.failures:
        log.lacking(rows, concern, log.urban_mark)
    unknown = np.isnan(result.values[:, asked]).any(axis=1) & ~failed
    alone = (areas.shares.count == 1) & (areas.shares.launch_year > group.start)
    cause = f"has one observation, which says nothing of the years back to {group.start}"
    remedy = "Add an earlier one, or raise years.start"
    log.lacking(rows, Concern("one_observation", cause, unknown & alone, remedy), log.urban_mark)
    cause = f"has no total at its last observation, from which {method.name} starts"
    remedy = "Add an earlier total, or use logistic_table"
    log.lacking(rows, Concern("no_total_at_launch", cause, unknown & ~alone, remedy), log.total_mark)
    sound: Mask = ~(failed | unknown)
    for concern in result.cautions:
        log.about(concern.kind, str(concern), log.data.areas, rows[concern.places & sound])
    return sound


def review_without_method(estimates: Estimates, log: VariantLog) -> None:
    """Where the method is at fault, the totals that would stop short under any method."""
    areas = estimates.areas
    own = np.flatnonzero(areas.totals.last_time > areas.shares.last_time)
    _check_totals(Estimates(estimates.rows[own], areas.take(own)), areas.total[own, written(estimates)], log)


def _check_totals(group: Estimates, total: Floats, log: VariantLog) -> Mask:
    """Reports the areas whose totals do not cover the years asked for, and returns them."""
    rows, given, start, end = group.rows, group.areas.totals, group.start, int(group.years[-1])
    short = np.asarray(~(np.isfinite(total) & (total > 0)).all(axis=1))
    remedy = "Add totals, narrow years, or set interpolate.extend_totals: true"

    def span(row: int) -> str:
        first, last = (
            times.item(int(np.searchsorted(rows, row))) for times in (given.first_time, given.last_time)
        )
        if first == last:
            return f"has a total for {spell(first)} only, but the years run from {start} to {end}. Add totals"
        cause = f"has totals from {spell(first)} to {spell(last)}, but the years run from {start} to {end}"
        if 0 < first - start < 1:
            return f"{cause}, each at 1 July. Set years.start: {start + 1}"
        if first > start and not log.data.totals_are_censuses:
            return f"{cause}. Raise years.start, or list a file of the earlier totals under sources.total too"
        return f"{cause}. {remedy}"

    ends_short = set(rows[given.first_time <= start].tolist())
    concern = Concern("short_totals", f"has totals that do not cover {start} to {end}", short, remedy)
    log.lacking(rows, concern, lambda row: log.total_mark(row, last=row in ends_short), span)
    modelled = total[:, -1] != group.areas.total[:, -1]
    extended = (given.first_time > start) | ((given.last_time < end) & ~modelled)
    if group.areas.extend_totals:
        message = "Totals are extended at their nearest interval's growth rate"
        log.about("extended_totals", message, log.data.areas, rows[extended & ~short])
    return short
