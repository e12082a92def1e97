"""What is wrong with a projection of areas, or doubtful about it, in the user's terms."""

from __future__ import annotations

import numpy as np

from urbpipe.methods.base import AreaMethod, TrendMethod
from urbpipe.methods.interface import Concern, Forecast
from urbpipe.numerics.calendar import spell
from urbpipe.numerics.series import Floats, Mask, Series, logit
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import Estimates, written

# Real urbanisation seldom runs this fast, speeds up this much at once, or goes this far into reverse.
_JUMP_POINTS, _JUMP_URGD, _SUDDEN_URGD, _SUDDEN_RATIO, _REVERSE_URGD = 0.03, 0.12, 0.06, 3, -0.03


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
    cause = f"has no total at the 1 July before its last observation, from which {method.name} starts"
    remedy = "Add an earlier total, or use logistic_table"
    log.lacking(rows, Concern("no_total_at_launch", cause, unknown & ~alone, remedy), log.total_mark)
    sound: Mask = ~(failed | unknown)
    for concern in result.cautions:
        log.about(concern.kind, str(concern), log.data.areas, rows[concern.places & sound])
    if isinstance(method, TrendMethod) and method.is_observed_trend:
        projected = sound & (areas.shares.last_time < areas.years[-1])
        log.about(
            "share_leap",
            "The latest jump in the share urban looks like a changed definition, and drives the projection. "
            "Check the counts, or set a longer base_period or a rate, for",
            log.data.areas,
            rows[projected & _jumps(areas.shares, method.base_period)],
        )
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


def _jumps(observed: Series, base_period: float | None) -> Mask:
    """Whether an interval that the observed URGD rests on moves as only a new definition does."""
    with np.errstate(invalid="ignore"):
        urgd = np.diff(logit(observed.value)) / np.diff(observed.time)
        before = np.abs(np.column_stack([np.full(len(urgd), np.nan), urgd[:, :-1]]))
        sudden = (urgd > _SUDDEN_URGD) & (urgd > _SUDDEN_RATIO * before)
    odd = np.isfinite(urgd) & ((urgd > _JUMP_URGD) | sudden | (urgd < _REVERSE_URGD))
    large = np.abs(np.diff(observed.value)) >= _JUMP_POINTS
    recent = observed.time[:, 1:] > observed.last_time[:, None] - (base_period or 1e-6)
    return np.asarray((odd & large & recent).any(axis=1))
