"""A parent's totals, shared among the members whose own totals stop."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from urbpipe.common.problems import refuse
from urbpipe.methods.apportioning.parameters import Apportioning, Gap
from urbpipe.methods.interface import Areas, Record
from urbpipe.numerics.calendar import spell
from urbpipe.numerics.series import Floats, Ints, Mask, Series
from urbpipe.numerics.sums import common_factor
from urbpipe.numerics.totals import Rule, interpolate
from urbpipe.stages.shared.gap import ONE_ROUND_YEARS, WORTH_A_WARNING, gaps
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.tree import Level
from urbpipe.stages.shared.years import spans

_FAR_FROM_TREND = 0.1


def apportion(
    record: Record,
    rows: Ints,
    levels: list[Level],
    rules: Apportioning,
    years: Ints,
    start: int,
    log: VariantLog,
) -> Areas | None:
    """The areas on `years`, with every member's totals carried on. None if a parent's stop short."""
    totals = record.totals
    for level in reversed(levels[1:]):
        totals = _with_members_later_sum(totals, level, record.rule)
    totals = _with_gaps_treated(replace(record, totals=totals), rows, levels, rules.gap, int(years[-1]), log)
    areas = replace(record, totals=totals).onto(years, start)
    if _stop_short(areas, rows, levels[0].parents, log):
        return None
    for level in levels:
        is_given = years <= record.totals.last_time[level.members, None]
        areas.total[level.members] = np.where(is_given, areas.total[level.members], np.nan)
    for level in reversed(levels):
        _complete_parents(areas, level, is_top=level is levels[0])
    for level in levels:
        _share_out(areas, rows, level, rules, log)
    is_member = np.isin(np.arange(len(rows)), np.concatenate([level.members for level in levels]))
    return replace(areas, apportioned=is_member & (areas.totals.last_time < years[-1]))


def _stop_short(areas: Areas, rows: Ints, tops: Ints, log: VariantLog) -> bool:
    """A parent that stops short is the one cause, for all its members."""
    short = tops[np.isnan(areas.total[tops, -1]) & (areas.totals.last_time[tops] < areas.years[-1])]
    for row, last in zip(rows[short].tolist(), areas.totals.last_time[short], strict=True):
        cause = (
            f"{log.data.areas.label(row)} has totals to {spell(last)}, but the years run to {areas.years[-1]}"
        )
        extend = (
            "carry its growth on with interpolate.extend_totals: true and apportion: {method: calibrated}"
        )
        log.error(
            log.total_mark(row, last=True),
            f"{cause}. Add totals, lower years.end, or {extend}.",
            "short_totals",
        )
    return bool(len(short))


def _first_to_stop(level: Level, last_time: Floats) -> Floats:
    earliest = np.full(len(level.parents), np.inf)
    np.minimum.at(earliest, level.group, last_time)
    return earliest


def _goes_on(level: Level, last_time: Floats) -> Mask:
    """The members with later figures of their own, as against a count of the same round as the others'."""
    return np.asarray(last_time > _first_to_stop(level, last_time)[level.group] + ONE_ROUND_YEARS)


def _with_members_later_sum(totals: Series, level: Level, rule: Rule) -> Series:
    """A parent whose members were all counted after it gains their sum as its last count."""
    members = totals.take(level.members)
    until = _first_to_stop(level, members.last_time)
    is_later = until > totals.last_time[level.parents]
    if not is_later.any():
        return totals
    time, value = np.full((2, len(totals)), np.nan)
    summed = level.sums(interpolate(members, until[level.group, None], rule))[:, 0]
    time[level.parents], value[level.parents] = until, np.where(is_later, summed, np.nan)
    return totals.joined(Series(time[:, None], value[:, None]))


def _with_gaps_treated(
    record: Record, rows: Ints, levels: list[Level], treatment: Gap, end: int, log: VariantLog
) -> Series:
    given, totals = record.totals, record.totals.with_values(record.totals.value.copy())
    # Scaling moves the past too, which must not depend on how far the years run.
    horizon = np.inf if record.extend_totals else given.last_time[levels[0].parents].max()
    horizon = end if treatment == "step" else horizon
    # A level that is scaled is what the next one must meet.
    for level in reversed(levels) if treatment == "scale_parent" else levels:
        members = totals.take(level.members)
        stops = ~_goes_on(level, members.last_time) & (members.last_time < horizon)
        found = gaps(given.take(level.parents), members, level.group, stops, record.rule)
        found.report(treatment, rows[level.parents], log)
        if treatment == "scale_counts":
            ratio = gaps(totals.take(level.parents), members, level.group, stops, record.rule).ratio
            is_count = members.time <= found.time[level.group, None]
            totals.value[level.members] *= np.where(is_count, ratio[level.group, None], 1)
        elif treatment == "scale_parent":
            totals.value[level.parents] /= found.ratio[:, None]
    return totals


def _complete_parents(areas: Areas, level: Level, is_top: bool) -> None:
    """In place: a parent is its members' sum before its own figures start and, below the top, after them."""
    years, own = areas.years, areas.total[level.parents]
    is_early = years < areas.totals.first_time[level.parents, None]
    own = np.where(np.isnan(own) & (is_early | (not is_top)), level.sums(areas.total[level.members]), own)
    known = Series.of_years(years, own)
    # A projection may start some years after the census.
    is_between = np.isnan(own) & (years > known.first_time[:, None]) & (years < known.last_time[:, None])
    areas.total[level.parents] = np.where(is_between, known.exponential(years), own)


def _share_out(areas: Areas, rows: Ints, level: Level, rules: Apportioning, log: VariantLog) -> None:
    """In place."""
    years, target, paths = areas.years, areas.total[level.parents], areas.total[level.members]
    counts = areas.totals.take(level.members)
    own_until = counts.last_time
    is_free, goes_on = years > own_until[:, None], _goes_on(level, own_until)
    ahead = slice(int(np.searchsorted(years, own_until.min(), side="right")), None)
    np.copyto(paths[:, ahead], rules.provisional(counts, years[ahead]), where=is_free[:, ahead])
    factor = common_factor(paths, level.group, target, is_free, goes_on)
    label = log.data.areas.label
    for member, year in np.argwhere(factor <= 0)[:1].tolist():
        parent = int(rows[level.parents[level.group[member]]])
        cause = (
            f"In {years[year]}, the members of {label(parent)} that have totals of their own leave nobody "
            f"for {label(rows[level.members[member]])}"
        )
        remedy = "Check their totals and the parent's, or cut theirs short with until"
        raise refuse(log.total_mark(parent, last=True), f"{cause}. {remedy}.")
    if goes_on.any():
        is_squeezed = is_free & (level.sums((goes_on[:, None] & ~is_free) * 1.0) > 0)[level.group]
        excess = factor / (target / level.sums(paths))[level.group]
        log.about(
            "control_rest",
            "These take what the other members' later totals leave, which moves them over "
            f"{_FAR_FROM_TREND:.0%} from their trend. Check the parent's totals, or add a later count for",
            log.data.areas,
            rows[level.members[(is_squeezed & (np.abs(excess - 1) > _FAR_FROM_TREND)).any(axis=1)]],
        )
    areas.total[level.members] = paths = paths * factor
    # The gap at the counts has been reported where members are apportioned.
    is_shared = level.sums(is_free * 1.0) > 0
    missed = np.abs(level.sums(paths) / target - 1) > WORTH_A_WARNING
    missed &= (is_shared | ~is_shared[:, -1:]) & (years >= areas.start)
    named = [
        f"{label(rows[level.parents[at]])} in {', '.join(spans(years[missed[at]]))}"
        for at in np.flatnonzero(missed.any(axis=1)).tolist()
    ]
    log.warn("Members keep their own totals, and so do not add up to", sorted(named), "control_totals")
