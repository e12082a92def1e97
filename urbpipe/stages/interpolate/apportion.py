"""A parent's totals, shared among the members whose own totals stop."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from urbpipe.common.problems import refuse
from urbpipe.methods.apportioning.parameters import Apportioning
from urbpipe.methods.interface import Areas, Record
from urbpipe.numerics.calendar import spell
from urbpipe.numerics.series import Floats, Ints, Mask, Series
from urbpipe.numerics.sums import common_factor
from urbpipe.stages.shared.gap import ONE_ROUND_YEARS, WORTH_A_WARNING, gaps
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.tree import Level
from urbpipe.stages.shared.years import spans

_LARGE_STEP = 0.1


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
    areas = _with_gaps_treated(record, rows, levels, rules, int(years[-1]), log).onto(years, start)
    if _stop_short(areas, rows, levels[0].parents, log):
        return None
    total, own_until = areas.total, areas.totals.last_time
    for level in levels:
        total[level.members] = np.where(years > own_until[level.members, None], np.nan, total[level.members])
    for level in reversed(levels):
        _complete_parents(areas, level, own_until, is_top=level is levels[0])
    for level in levels:
        _share_out(areas, rows, level, own_until[level.members], rules, log)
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


def _goes_on(level: Level, last_time: Floats) -> Mask:
    """The members with later figures of their own, as against a count of the same round as the others'."""
    earliest = np.full(len(level.parents), np.inf)
    np.minimum.at(earliest, level.group, last_time)
    return np.asarray(last_time > earliest[level.group] + ONE_ROUND_YEARS)


def _with_gaps_treated(
    record: Record, rows: Ints, levels: list[Level], rules: Apportioning, end: int, log: VariantLog
) -> Record:
    totals = record.totals.with_values(record.totals.value.copy())
    # A level that is scaled is what the next one must meet.
    for level in reversed(levels) if rules.gap == "scale_parent" else levels:
        members = totals.take(level.members)
        stops = ~_goes_on(level, members.last_time) & (members.last_time < end)
        found = gaps(totals.take(level.parents), members, level.group, stops, record.rule)
        found.report(rules.gap, rows[level.parents], log)
        if rules.gap == "scale_counts":
            totals.value[level.members] *= found.ratio[level.group, None]
        elif rules.gap == "scale_parent":
            totals.value[level.parents] /= found.ratio[:, None]
    return replace(record, totals=totals)


def _complete_parents(areas: Areas, level: Level, own_until: Floats, is_top: bool) -> None:
    """In place: a parent is its members' sum before its own figures start and, below the top, after them."""
    years, own = areas.years, areas.total[level.parents]
    is_early = years < areas.totals.first_time[level.parents, None]
    own = np.where(np.isnan(own) & (is_early | (not is_top)), level.sums(areas.total[level.members]), own)
    known = Series(np.broadcast_to(years.astype(float), own.shape), own).keep(~np.isnan(own))
    own_until[level.parents] = np.fmax(own_until[level.parents], known.last_time)
    # A projection may start some years after the census.
    is_between = np.isnan(own) & (years > known.first_time[:, None]) & (years < known.last_time[:, None])
    areas.total[level.parents] = np.where(is_between, known.exponential(years), own)


def _share_out(
    areas: Areas, rows: Ints, level: Level, own_until: Floats, rules: Apportioning, log: VariantLog
) -> None:
    """In place."""
    years, target, paths = areas.years, areas.total[level.parents], areas.total[level.members]
    is_free, goes_on = years > own_until[:, None], _goes_on(level, own_until)
    ahead = slice(int(np.searchsorted(years, own_until.min(), side="right")), None)
    counts = _counts(areas.totals.take(level.members), paths, years, own_until)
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
    areas.total[level.members] = paths = paths * factor
    first = np.take_along_axis(factor, is_free.argmax(axis=1)[:, None], axis=1)[:, 0]
    beside_own = level.sums(goes_on * 1.0)[level.group] > 0
    log.about(
        "control_step",
        f"These take what other members' own totals leave, and so make a step of over {_LARGE_STEP:.0%}",
        log.data.areas,
        rows[level.members[beside_own & (np.abs(first - 1) > _LARGE_STEP)]],
    )
    # The gap at the counts has been reported where members are apportioned.
    is_shared = level.sums(is_free * 1.0) > 0
    missed = np.abs(level.sums(paths) / target - 1) > WORTH_A_WARNING
    missed &= (is_shared | ~is_shared[:, -1:]) & (years >= areas.start)
    named = [
        f"{label(rows[level.parents[at]])} in {', '.join(spans(years[missed[at]]))}"
        for at in np.flatnonzero(missed.any(axis=1)).tolist()
    ]
    log.warn("Members keep their own totals, and so do not add up to", sorted(named), "control_totals")


def _counts(given: Series, total: Floats, years: Ints, own_until: Floats) -> Series:
    """With one more for a member that has been carried on as the sum of its own members."""
    is_later = (own_until > given.last_time) & (own_until <= years[-1])
    if not is_later.any():
        return given
    later = np.where(is_later, (np.nan_to_num(total) * (years == own_until[:, None])).sum(axis=1), np.nan)
    value = np.column_stack([given.value, later])
    return Series(np.column_stack([given.time, own_until]), value).keep(~np.isnan(value))
