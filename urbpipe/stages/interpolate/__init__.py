"""The first stage: observations and totals onto every 1 July."""

from __future__ import annotations

import numpy as np

from urbpipe.methods.apportioning.parameters import Apportioning
from urbpipe.methods.interface import Concern, Record
from urbpipe.numerics import totals as total_curves
from urbpipe.numerics.calendar import spell
from urbpipe.numerics.series import Ints, Mask, Series
from urbpipe.scenario.model import Interpolation, Settings
from urbpipe.sources.dataset import Dataset, Observed
from urbpipe.stages.interpolate.apportion import apportion
from urbpipe.stages.interpolate.reference import reference_paths
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.parents import unlisted_parent
from urbpipe.stages.shared.results import Estimates, Selection
from urbpipe.stages.shared.years import year_grid

# A wholly urban area's count can exceed a total that was rounded, or interpolated to the census date.
_ROUNDING, _INTERPOLATION = 1e-6, 0.005
_REPORTED = 20


def interpolate(
    data: Dataset, selection: Selection, settings: Settings, earliest: float, log: VariantLog
) -> Estimates | None:
    """The areas that have totals and observations, if any, on years that reach back to `earliest`."""
    if data.totals is None:
        remedy = "Add sources.total, or a total or rural column beside urban"
        log.error(log.mark("sources"), f"sources: There are no total populations. {remedy}.")
        return None
    rules, end, tree = settings.interpolate, settings.years.end, selection.tree
    rows = selection.areas[_has_totals(data.totals.series.take(selection.areas), selection.areas, rules, log)]
    totals = data.totals.series.take(rows)
    # A parent with no urban figures controls the totals alone.
    needs_shares = ~np.isin(rows, tree.parents) & bool(settings.sources.urban)
    sharing = _sharing(settings, selection)
    is_shared_out = np.isin(rows, tree.members) & bool(sharing)
    shares, is_sound = _observed_shares(data, rows, totals, needs_shares, is_shared_out, rules, log)
    rows, totals, shares = rows[is_sound], totals.take(is_sound), shares.take(is_sound)
    if not (len(rows) and tree.is_whole(rows, log)):
        return None
    is_own = (shares.count > 0) | ~np.isin(rows, tree.parents)
    start = settings.years.start or min(_first_covered(totals.take(is_own), shares), end)
    # However late the start is, projections run from their launch.
    launches = np.fmin(shares.launch_year, totals.launch_year if tree else np.nan)
    first = int(np.nanmin(launches, initial=min(earliest, start - 1)))
    drivers = {name: driver.take(rows) for name, driver in data.drivers.items()}
    record = Record(
        shares,
        totals,
        rules.totals,
        rules.extend_totals,
        drivers,
        redefined=data.redefined_of(rows),
        reference=reference_paths(data, rows, selection, log),
    )
    years = year_grid(first, end, len(rows), log)
    areas = (
        apportion(record, rows, tree.levels(rows), sharing, years, start, log)
        if sharing
        else record.onto(years, start)
    )
    if areas is None:
        return None
    if is_own.all() or not settings.sources.urban:
        return Estimates(rows, areas)
    return Estimates(rows[is_own], areas.take(np.flatnonzero(is_own)))


def _sharing(settings: Settings, selection: Selection) -> Apportioning | None:
    """By default, members are apportioned only where nothing else gives them totals."""
    modelled = settings.sources.urban and any(group.method.makes_totals for group in selection.area_methods)
    by_default = None if settings.interpolate.extend_totals or modelled else Apportioning()
    return (settings.apportion or by_default) if selection.tree else None


def _has_totals(totals: Series, rows: Ints, rules: Interpolation, log: VariantLog) -> Mask:
    none = totals.count == 0
    remedy = (
        "Add them" if log.data.totals_are_censuses else "List a file that has them under sources.total too"
    )
    log.lacking(rows, Concern("no_totals", "has no totals", none, remedy), log.urban_mark)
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
    data: Dataset,
    rows: Ints,
    totals: Series,
    are_needed: Mask,
    is_shared_out: Mask,
    rules: Interpolation,
    log: VariantLog,
) -> tuple[Series, Mask]:
    """And the areas that can go on."""
    none = np.full((len(rows), 2), np.nan)
    shares = data.shares.series.take(rows) if data.shares else Series(none, none)
    outside = np.zeros(len(rows), bool)
    if data.urban and len(rows):
        counted, outside = _shares_of_totals(data.urban, rows, totals, is_shared_out, rules, log)
        shares = shares.joined(counted)
    unobserved = (shares.count == 0) & ~outside & are_needed
    concern = Concern("no_observation", "has no urban observation", unobserved, "Add one")

    def detail(row: int) -> str:
        if row != unlisted_parent(data):
            return str(concern)
        remedy = f"If it is the others' parent, add control: {data.areas.ids[row]}. If not, add one"
        return f"{concern.cause}. {remedy}"

    log.lacking(rows, concern, log.total_mark, detail)
    return shares, ~(unobserved | outside)


def _shares_of_totals(
    source: Observed, rows: Ints, totals: Series, is_shared_out: Mask, rules: Interpolation, log: VariantLog
) -> tuple[Series, Mask]:
    """Urban counts over the total at their dates, and the areas with a count at which there is no total."""
    counts = source.series.take(rows)
    total = total_curves.interpolate(totals, counts.time, rules.totals, rules.extend_totals)
    # An extended total is not the one that such an area will have.
    total[is_shared_out[:, None] & (counts.time > totals.last_time[:, None])] = np.nan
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
    if is_shared_out.any():
        remedy = (
            "Add its total for that year, give the share urban in its place, or drop it with since or until"
        )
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
    return int(
        max(
            first[first <= np.median(first) + 1].max(),
            np.ceil(min(shares.first_time[shares.count > 0], default=0)),
        )
    )
