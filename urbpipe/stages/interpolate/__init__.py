"""The first stage: observations and totals onto every 1 July."""

from __future__ import annotations

import numpy as np

from urbpipe.methods.interface import Concern, Record
from urbpipe.numerics import totals as total_curves
from urbpipe.numerics.calendar import spell
from urbpipe.numerics.series import Ints, Mask, Series
from urbpipe.scenario.model import Interpolation, Years
from urbpipe.sources.dataset import Dataset, Observed
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import Estimates
from urbpipe.stages.shared.years import year_grid

# A wholly urban area's count can exceed a total that was rounded, or interpolated to the census date.
_ROUNDING, _INTERPOLATION = 1e-6, 0.005
_REPORTED = 20


def interpolate(
    data: Dataset, rows: Ints, rules: Interpolation, years: Years, earliest: float, log: VariantLog
) -> Estimates | None:
    """The areas that have totals and observations, if any, on years that reach back to `earliest`."""
    if data.totals is None:
        remedy = "Add sources.total, or a total or rural column beside urban"
        log.error(log.mark("sources"), f"sources: There are no total populations. {remedy}.")
        return None
    rows = rows[_has_totals(data.totals.series.take(rows), rows, rules, log)]
    totals = data.totals.series.take(rows)
    shares, is_sound = _observed_shares(data, rows, totals, rules, log)
    rows, totals, shares = rows[is_sound], totals.take(is_sound), shares.take(is_sound)
    if not len(rows):
        return None
    start = years.start or min(_first_covered(totals, shares), years.end)
    # However late the start is, projections run from their launch.
    first = int(min(earliest, start - 1, shares.launch_year.min()))
    drivers = {name: driver.take(rows) for name, driver in data.drivers.items()}
    record = Record(
        shares, totals, rules.totals, rules.extend_totals, drivers, redefined=data.redefined_of(rows)
    )
    return Estimates(rows, record.onto(year_grid(first, years.end, len(rows), log), start))


def _has_totals(totals: Series, rows: Ints, rules: Interpolation, log: VariantLog) -> Mask:
    none = totals.count == 0
    log.lacking(rows, Concern("no_totals", "has no totals", none, "Add them"), log.urban_mark)
    if rules.totals != "central_difference":
        return np.asarray(~none)
    cause, uneven = (
        "has totals at unequal steps, unfit for central_difference",
        ~total_curves.has_equal_steps(totals),
    )
    log.lacking(
        rows, Concern("uneven_totals", cause, uneven, "Set interpolate.totals: pchip"), log.total_mark
    )
    return np.asarray(~none & ~uneven)


def _observed_shares(
    data: Dataset, rows: Ints, totals: Series, rules: Interpolation, log: VariantLog
) -> tuple[Series, Mask]:
    """And the areas that can go on."""
    none = np.full((len(rows), 2), np.nan)
    shares = data.shares.series.take(rows) if data.shares else Series(none, none)
    outside = np.zeros(len(rows), bool)
    if data.urban and len(rows):
        counted, outside = _shares_of_totals(data.urban, rows, totals, rules, log)
        time, value = np.hstack([shares.time, counted.time]), np.hstack([shares.value, counted.value])
        shares = Series(time, value).keep(~np.isnan(value))
    unobserved = (shares.count == 0) & ~outside
    log.lacking(
        rows, Concern("no_observation", "has no urban observation", unobserved, "Add one"), log.total_mark
    )
    return shares, ~(unobserved | outside)


def _shares_of_totals(
    source: Observed, rows: Ints, totals: Series, rules: Interpolation, log: VariantLog
) -> tuple[Series, Mask]:
    """Urban counts over the total at their dates, and the areas with a count at which there is no total."""
    counts = source.series.take(rows)
    total = total_curves.interpolate(totals, counts.time, rules.totals, rules.extend_totals)
    share = counts.value / total
    left = totals.interval_at(counts.time)
    given = (totals.time.take(left) == counts.time) | (totals.time.take(left + 1) == counts.time)
    above = share > 1 + np.where(given, _ROUNDING, _INTERPOLATION)
    for index, column in np.argwhere(above)[:_REPORTED].tolist():
        row, urban = int(rows[index]), counts.value[index, column]
        log.error(
            source.mark(row, column),
            f"{log.data.areas.label(row)} has {urban:,.0f} urban in {spell(counts.time[index, column])}, "
            f"above its total of {total[index, column]:,.0f}. Correct one, or check each source's unit.",
        )
    outside = ~np.isnan(counts.time) & np.isnan(total)
    first_outside = dict(zip(rows.tolist(), outside.argmax(axis=1).tolist(), strict=True))
    remedy = "Add totals, drop it with since or until, or set interpolate.extend_totals: true"
    concern = Concern(
        "count_outside_totals",
        "has an urban count outside the years of its totals",
        np.any(outside, axis=1),
        remedy,
    )

    def detail(row: int) -> str:
        when = spell(source.series.time[row, first_outside[row]])
        return f"has an urban count for {when}, outside the years of its totals. {remedy}"

    log.lacking(rows, concern, lambda row: source.mark(row, first_outside[row]), detail)
    return counts.with_values(np.minimum(share, 1)), concern.places


def _first_covered(totals: Series, shares: Series) -> int:
    """An area whose totals start years after the others' is reported, and does not cut their past short."""
    first = np.ceil(totals.first_time)
    return int(max(first[first <= np.median(first) + 1].max(), np.ceil(shares.first_time.min())))
