"""What is wrong with a projection of areas, or doubtful about it, in the user's terms."""

from __future__ import annotations

import numpy as np

from urbpipe.methods.calendar import spell
from urbpipe.methods.interface import Forecast
from urbpipe.methods.series import Floats, Mask, Series, logit
from urbpipe.scenario.methods.base import AreaMethod, TrendMethod
from urbpipe.stages.interpolate import total_mark, urban_mark
from urbpipe.stages.job import Job
from urbpipe.stages.results import Estimates, written

# Real urbanisation seldom runs this fast, speeds up this much at once, or goes this far into reverse.
_JUMP_POINTS, _JUMP_URGD, _SUDDEN_URGD, _SUDDEN_RATIO, _REVERSE_URGD = 0.03, 0.12, 0.06, 3, -0.03


def review(job: Job, method: AreaMethod, group: Estimates, result: Forecast, total: Floats) -> None:
    rows, areas = group.rows, group.areas
    asked = written(group)
    failed = _check_totals(job, group, total[:, asked])
    for cause, concerned in result.failures.items():
        job.lacking(rows[concerned], cause, lambda row: urban_mark(job, row))
        failed |= concerned
    unknown = np.isnan(result.values[:, asked]).any(axis=1) & ~failed
    alone = (areas.shares.count == 1) & (areas.shares.launch_year > group.start)
    job.lacking(
        rows[unknown & alone],
        f"has one observation, which says nothing of the years back to {group.start}. "
        "Add an earlier one, or raise years.start",
        lambda row: urban_mark(job, row),
    )
    job.lacking(
        rows[unknown & ~alone],
        f"has no total at the 1 July before its last observation, from which {method.name} starts. "
        "Add an earlier total, or use logistic_table",
        lambda row: total_mark(job, row),
    )
    sound = ~(failed | unknown)
    for message, concerned in result.cautions.items():
        job.warn(message, job.data.areas, rows[concerned & sound])
    if isinstance(method, TrendMethod) and method.is_observed_trend:
        projected = sound & (areas.shares.last_time < areas.years[-1])
        job.warn(
            "The latest jump in the share urban looks like a changed definition, and drives the projection. "
            "Check the counts, or set a longer base_period or a rate, for",
            job.data.areas,
            rows[projected & _jumps(areas.shares, method.base_period)],
        )


def review_without_method(job: Job, estimates: Estimates) -> None:
    """Where the method is at fault, the totals that would stop short under any method."""
    areas = estimates.areas
    own = np.flatnonzero(areas.totals.last_time > areas.shares.last_time)
    _check_totals(job, Estimates(estimates.rows[own], areas.take(own)), areas.total[own, written(estimates)])


def _check_totals(job: Job, group: Estimates, total: Floats) -> Mask:
    """Reports the areas whose totals do not cover the years asked for, and returns them."""
    assert job.data.totals is not None
    rows, given, series = group.rows, group.areas.totals, job.data.totals.series
    start, end = group.start, job.settings.years.end
    short = ~(np.isfinite(total) & (total > 0)).all(axis=1)
    remedy = "Add totals, narrow years, or set interpolate.extend_totals: true"

    def span(row: int) -> str:
        first, last = spell(series.first_time[row]), spell(series.time[row, series.count[row] - 1])
        if first == last:
            return f"has a total for {first} only, but the years run from {start} to {end}. Add totals"
        cause = f"has totals from {first} to {last}, but the years run from {start} to {end}"
        if 0 < series.first_time[row] - start < 1:
            return f"{cause}, each at 1 July. Set years.start: {start + 1}"
        if series.first_time[row] > start and job.settings.sources.total:
            return f"{cause}. Raise years.start, or list a file of the earlier totals under sources.total too"
        return f"{cause}. {remedy}"

    job.lacking(
        rows[short],
        f"has totals that do not cover {start} to {end}. {remedy}",
        lambda row: total_mark(job, row, last=series.first_time[row] <= start),
        span,
    )
    modelled = total[:, -1] != group.areas.total[:, -1]
    extended = (given.first_time > start) | ((given.last_time < end) & ~modelled)
    if job.settings.interpolate.extend_totals:
        job.warn(
            "Totals are extended at their nearest interval's growth rate",
            job.data.areas,
            rows[extended & ~short],
        )
    return np.asarray(short)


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
