"""The first stage: observations and totals onto every 1 July."""

from __future__ import annotations

import numpy as np

from urbpipe.common import limits
from urbpipe.common.problems import Mark, refuse
from urbpipe.methods import totals as total_curves
from urbpipe.methods.calendar import spell
from urbpipe.methods.interface import Record
from urbpipe.methods.series import Ints, Series
from urbpipe.stages.job import Job
from urbpipe.stages.results import Estimates
from urbpipe.stages.select import Selection

# A wholly urban area's count can exceed a total that was rounded, or interpolated to the census date.
_ROUNDING, _INTERPOLATION = 1e-6, 0.005
_REPORTED = 20


def interpolate(job: Job, selection: Selection) -> Estimates | None:
    """None if no area has both totals and observations."""
    rows, totals = _with_totals(job, selection.areas)
    shares = _observed_shares(job, rows, totals)
    kept = job.still_in(rows)
    rows, totals, shares = rows[kept], totals.take(kept), shares.take(kept)
    if not len(rows):
        return None
    end = job.settings.years.end
    start = job.settings.years.start or min(_first_covered(totals, shares), end)
    years = year_grid(job, _earliest_needed(job, selection, shares, start), end, len(rows))
    rules = job.settings.interpolate
    drivers = {name: driver.take(rows) for name, driver in job.data.drivers.items()}
    record = Record(shares, totals, rules.totals, rules.extend_totals, drivers)
    return Estimates(rows, record.onto(years, start))


def year_grid(job: Job, first: int, last: int, places: int) -> Ints:
    years = np.arange(first, last + 1)
    if len(years) * places > limits.RESULT_CELLS:
        cause = (
            f"{places:,} places over {len(years):,} years is past the limit of {limits.RESULT_CELLS:,} rows"
        )
        raise refuse(job.variant.mark("years"), f"{cause} a variant. Split the scenario, or shorten years.")
    return years


def total_mark(job: Job, row: int, last: bool = False) -> Mark:
    totals = job.data.totals
    if totals is None:
        return job.variant.mark("sources")
    return totals.mark(row, int(totals.series.count[row]) - 1 if last else 0)


def urban_mark(job: Job, row: int) -> Mark:
    sources = [each for each in (job.data.shares, job.data.urban) if each]
    held = [each for each in sources if each.series.count[row]] or sources
    return held[0].mark(row, 0) if held else job.variant.mark("sources", "urban")


def _with_totals(job: Job, rows: Ints) -> tuple[Ints, Series]:
    data = job.data
    totals = data.totals.series.take(rows) if data.totals else _empty(len(rows))
    if data.totals is None:
        remedy = "Add sources.total, or a total or rural column beside urban"
        job.log.error(job.variant.mark("sources"), f"sources: There are no total populations. {remedy}.")
        job.left_out_areas.update(rows.tolist())
        return rows, totals
    job.lacking(rows[totals.count == 0], "has no totals. Add them", lambda row: urban_mark(job, row))
    if job.settings.interpolate.totals == "central_difference":
        job.lacking(
            rows[~total_curves.has_equal_steps(totals)],
            "has totals at unequal steps, unfit for central_difference. Set interpolate.totals: pchip",
            lambda row: total_mark(job, row),
        )
    kept = job.still_in(rows)
    return rows[kept], totals.take(kept)


def _observed_shares(job: Job, rows: Ints, totals: Series) -> Series:
    data = job.data
    shares = data.shares.series.take(rows) if data.shares else _empty(len(rows))
    if data.urban and data.totals and len(rows):
        counted = _shares_of_totals(job, rows, totals)
        time, value = np.hstack([shares.time, counted.time]), np.hstack([shares.value, counted.value])
        shares = Series(time, value).keep(~np.isnan(value))
    unobserved = np.setdiff1d(rows[shares.count == 0], list(job.left_out_areas)).astype(int)
    job.lacking(unobserved, "has no urban observation. Add one", lambda row: total_mark(job, row))
    return shares


def _shares_of_totals(job: Job, rows: Ints, totals: Series) -> Series:
    """Urban counts over the total at their dates."""
    assert job.data.urban is not None
    source, rules = job.data.urban, job.settings.interpolate
    counts = source.series.take(rows)
    total = total_curves.interpolate(totals, counts.time, rules.totals, rules.extend_totals)
    share = counts.value / total
    left = totals.interval_at(counts.time)
    given = (totals.time.take(left) == counts.time) | (totals.time.take(left + 1) == counts.time)
    above = share > 1 + np.where(given, _ROUNDING, _INTERPOLATION)
    for index, column in np.argwhere(above)[:_REPORTED].tolist():
        row, urban = int(rows[index]), counts.value[index, column]
        job.log.error(
            source.mark(row, column),
            f"{job.data.areas.label(row)} has {urban:,.0f} urban in {spell(counts.time[index, column])}, "
            f"above its total of {total[index, column]:,.0f}. Correct one, or check each source's unit.",
        )
    outside = ~np.isnan(counts.time) & np.isnan(total)
    first_outside = dict(zip(rows.tolist(), outside.argmax(axis=1).tolist(), strict=True))
    remedy = "Add totals, drop it with since or until, or set interpolate.extend_totals: true"
    job.lacking(
        rows[outside.any(axis=1)],
        f"has an urban count outside the years of its totals. {remedy}",
        lambda row: source.mark(row, first_outside[row]),
        lambda row: (
            f"has an urban count for {spell(source.series.time[row, first_outside[row]])}, "
            f"outside the years of its totals. {remedy}"
        ),
    )
    return counts.with_values(np.minimum(share, 1))


def _first_covered(totals: Series, shares: Series) -> int:
    """An area whose totals start years after the others' is reported, and does not cut their past short."""
    first = np.ceil(totals.first_time)
    return int(max(first[first <= np.median(first) + 1].max(), np.ceil(shares.first_time.min())))


def _earliest_needed(job: Job, selection: Selection, shares: Series, start: int) -> int:
    """However late `start` is, projections run from their launch and cities from their first count."""
    times = [shares.launch_year, np.array([start - 1])]
    if job.data.cities and job.settings.cities:
        times.append(job.data.cities.counts.series.first_time[selection.cities])
        times.append(np.array([job.settings.cities_end]))
    return int(np.nanmin(np.concatenate(times)))


def _empty(rows: int) -> Series:
    return Series(np.full((rows, 2), np.nan), np.full((rows, 2), np.nan))
