"""Check the bounds in `total_lower` and `total_upper`, and turn them into spreads of the log totals."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from urbpipe.common.problems import counted, listing
from urbpipe.numerics import sampling
from urbpipe.numerics import totals as total_curves
from urbpipe.numerics.calendar import spell
from urbpipe.numerics.series import Floats, Ints, Mask, Series
from urbpipe.sources.dataset import Dataset
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import AreaResults, RegionResults, positions

_SOURCES = {"total_lower": -1, "total_upper": 1}
# How far a bound may lie on the wrong side: a median and a medium variant differ slightly.
_AREA_SLACK, _AREA_SLACK_PERSONS = 0.01, 10
# Tighter, because here it shows that the source's region has other members.
_REGION_SLACK = 0.001
_LEAST_RATIO = 1e-12  # a bound of 0 has no logarithm
_REPORTED_SINGLY = 10


@dataclass(frozen=True)
class TotalSpreads:
    """Each (below, above) × place × year: 0 where a total is taken as given, NaN after its bounds stop."""

    areas: Floats
    regions: Floats
    """From their own bounds."""
    summable: Mask
    """The regions whose members all have bounds."""

    @property
    def any(self) -> bool:
        return bool((self.areas > 0).any() or (self.regions > 0).any())


def total_spreads(
    areas: AreaResults, regions: RegionResults | None, parents: Ints, level: float, log: VariantLog
) -> TotalSpreads | None:
    """None if the scenario gives no bounds. `level` is theirs, and `parents` are those under `control`."""
    data = log.data
    given = [name for name in _SOURCES if name in data.supplements]
    if len(given) == 1:
        other = "".join(_SOURCES.keys() - given)
        log.error(log.mark("sources", *given), f"sources.{given[0]} needs sources.{other} too.")
    if len(given) < 2:
        return None
    _check(np.union1d(areas.rows, parents).astype(int), areas.areas.rule, log)
    launch = areas.areas.shares.last_time
    of_areas = _spreads(_area_ratios(areas, data), areas.areas.totals, launch, areas.years, level)
    bounded, places = (of_areas != 0).any(axis=(0, 2)), data.areas
    _note_if_late(of_areas, launch, areas, log)
    # Apportioned areas with shares have a warning of their own.
    named = ~bounded & ~(areas.areas.apportioned & areas.has_shares)
    lacking = "so there is no interval for it, and those of urban and rural"
    cause = f"The total has no bounds in these years, {lacking} take it as given, in"
    log.about("no_total_bounds", cause, places, areas.rows[named])
    short = "The total's bounds stop short, and so do the intervals of total, urban and rural, in"
    is_short = np.asarray(np.isnan(of_areas).any(axis=(0, 2)))
    log.about("short_total_bounds", short, places, areas.rows[is_short])
    if not (regions and data.regions):
        return TotalSpreads(of_areas, of_areas[:, :0], bounded[:0])

    members = [positions(each, areas.rows) for each in regions.members]
    totals = Series(np.broadcast_to(areas.years.astype(float), regions.total.shape), regions.total)
    launch = np.array([launch[each].max() for each in members])
    first_members = areas.areas.totals.take(np.array([each[0] for each in members]))
    ratios = _region_ratios(areas, regions, totals, log)
    own = _spreads(ratios, first_members, launch, areas.years, level)
    has_own, places = (own != 0).any(axis=(0, 2)), data.regions.places
    summable = np.array([bounded[each].all() for each in members])
    cause = f"A member's total has no bounds, {lacking} are too narrow, in"
    log.about("no_total_bounds", cause, places, regions.rows[~summable & ~has_own])
    is_short = np.array([is_short[each].any() for each in members])
    log.about("short_total_bounds", short, places, regions.rows[is_short | np.isnan(own).any(axis=(0, 2))])
    return TotalSpreads(of_areas, own, summable)


def _given(data: Dataset, areas: Ints) -> tuple[list[Series], Ints]:
    """Each side's bounds for these areas, and their rows in the sources."""
    rows, sides = areas.copy(), []
    # A region's own figures are filed under the region, which is counted on from the areas.
    for region, row in enumerate(data.regions.own_row if data.regions else ()):
        rows[areas == row] = len(data.areas) + region
    for name in _SOURCES:
        both = data.supplements[name].areas.series, data.supplements[name].regions
        time, value = np.vstack([each.time for each in both]), np.vstack([each.value for each in both])
        sides.append(Series(time[rows], value[rows]))
    return sides, rows


def _check(areas: Ints, rule: total_curves.Rule, log: VariantLog) -> None:
    data, faults = log.data, []
    assert data.totals is not None
    sides, rows = _given(data, areas)
    for (name, sign), bounds, other in zip(_SOURCES.items(), sides, sides[::-1], strict=True):
        total = total_curves.interpolate(data.totals.series.take(areas), bounds.time, rule)
        wrong = sign * (total - bounds.value) > _AREA_SLACK * total + _AREA_SLACK_PERSONS
        for area in np.flatnonzero(wrong.any(axis=1) | ((bounds.count > 0) & (other.count == 0))).tolist():
            at, said = int(wrong[area].argmax()), "is in only one of total_lower and total_upper. Give both."
            if wrong[area, at]:
                said = (
                    f"has a {name} of {bounds.value[area, at]:,.0f} in {spell(bounds.time[area, at])}, "
                    f"{'above' if sign < 0 else 'below'} its total of {total[area, at]:,.0f}. "
                    "Check that the bounds belong to these totals, and are not swapped."
                )
            mark = data.supplements[name].areas.mark(int(rows[area]), at)
            faults.append((mark, data.areas.label(int(areas[area])), said))
    for mark, label, said in faults[:_REPORTED_SINGLY]:
        log.error(mark, f"{label} {said}")
    if rest := list(dict.fromkeys(label for _, label, _ in faults[_REPORTED_SINGLY:])):
        log.error(faults[_REPORTED_SINGLY][0], f"Likewise {counted(len(rest), 'area')}: {listing(rest)}.")


def _area_ratios(areas: AreaResults, data: Dataset) -> list[Series]:
    """Each side's bounds over the given totals. They say nothing of totals that were worked out here."""
    record, found = areas.areas, []
    as_given = ~record.apportioned & np.isclose(areas.total[:, -1], record.total[:, -1])
    for bounds in _given(data, areas.rows)[0]:
        total = total_curves.interpolate(record.totals, bounds.time, record.rule)
        found.append(bounds.with_values(bounds.value / total).keep(as_given[:, None] & (total > 0)))
    return found


def _region_ratios(
    areas: AreaResults, regions: RegionResults, totals: Series, log: VariantLog
) -> list[Series]:
    """Each side's own bounds over the members' sum, for the regions whose bounds hold that sum."""
    assert log.data.regions is not None
    record, found = areas.areas, []
    foreign, given = np.zeros((2, len(regions.rows)), bool)
    for name, sign in _SOURCES.items():
        bounds = log.data.supplements[name].regions.take(regions.rows)
        total = np.where(bounds.time >= areas.years[0], totals.linear(bounds.time), np.nan)
        # The last years may lie before the next bound, which is set against the totals given for its date.
        for region in np.flatnonzero(bounds.last_time > areas.years[-1]).tolist():
            later = bounds.time[region] > areas.years[-1]
            own = log.data.regions.own_row[regions.rows[region]]
            its = record.totals.take(positions(regions.members[region], areas.rows))
            if own is not None and log.data.totals and its.last_time.min() < areas.years[-1]:
                its = log.data.totals.series.take(np.array([own]))
            ahead = total_curves.interpolate(
                its, bounds.time[region, later], record.rule, record.extend_totals
            )
            total[region, later] = ahead.sum(axis=0)
        ratio = bounds.value / total
        foreign |= (sign * (1 - ratio) > _REGION_SLACK).any(axis=1) | (bounds.count == 0)
        given |= bounds.count > 0
        found.append(bounds.with_values(ratio))
    if labels := sorted(map(log.data.regions.places.label, regions.rows[foreign & given].tolist())):
        cause = "These regions' own bounds are not used, as they do not hold the members' sum between them"
        log.notes.append(f"{cause}: {listing(labels)}.")
    return [each.keep(~foreign[:, None] & np.isfinite(each.value)) for each in found]


def _spreads(ratios: list[Series], totals: Series, launch: Floats, years: Ints, level: float) -> Floats:
    """Ratios are joined by straight lines, from 1 at one step before the first.

    That is no earlier than the launch or, if there is none before the first bound, the last total before it.
    """
    sides = []
    for ratio, sign in zip(ratios, _SOURCES.values(), strict=True):
        first = ratio.first_time
        earliest = np.where(launch < first, launch, totals.until(first - 1e-6).last_time)
        start = np.fmax(2 * first - ratio.time[:, 1], earliest)
        start = np.where(np.isnan(start), first - 1, start)
        time = np.column_stack([np.where(ratio.count > 0, start, np.nan), ratio.time])
        line = Series(time, np.column_stack([np.ones(len(ratio)), ratio.value])).linear(years)
        reach = np.maximum(sign * np.log(np.maximum(line, _LEAST_RATIO)), 0)
        reach = np.where(years > ratio.last_time[:, None], np.nan, reach)
        sides.append(np.where(years > time[:, :1], reach, 0))
    spreads = np.array(sides) / sampling.normal_ends([level])[0]
    spreads[:, (ratios[0].count == 0) | (ratios[1].count == 0)] = 0
    return np.where(np.isnan(spreads).any(axis=0), np.nan, spreads)


def _note_if_late(spreads: Floats, launch: Floats, areas: AreaResults, log: VariantLog) -> None:
    opens = np.asarray((spreads > 0).any(axis=0))
    first = areas.years[opens.argmax(axis=1)]
    if (late := opens.any(axis=1) & (first > launch + 1)).any():
        labels = sorted(map(log.data.areas.label, areas.rows[late].tolist()))
        log.notes.append(
            "Intervals leave out the totals' uncertainty until their bounds part, "
            f"in {first[late].max()} at the latest: {listing(labels)}."
        )
