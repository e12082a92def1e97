"""Whether areas' totals cover the years asked for, and what to do where they do not."""

from __future__ import annotations

import numpy as np

from urbpipe.methods.interface import Concern
from urbpipe.numerics.calendar import spell
from urbpipe.numerics.series import Floats, Mask
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.parents import advise_control
from urbpipe.stages.shared.results import AreaResults, Estimates, written

_EXTEND = "Add totals, narrow years, or set interpolate.extend_totals: true"


def totals_alone(estimates: Estimates, log: VariantLog) -> AreaResults | None:
    """The results of a scenario that has no urban figures to project."""
    kept = np.flatnonzero(~check_totals(estimates, estimates.areas.total[:, written(estimates)], log))
    areas = estimates.areas.take(kept)
    return AreaResults(estimates.rows[kept], areas, areas.share, areas.total, [], []) if len(kept) else None


def check_totals(group: Estimates, total: Floats, log: VariantLog) -> Mask:
    """Reports the areas whose totals do not cover the years asked for, and returns them."""
    rows, given, start, end = group.rows, group.areas.totals, group.start, int(group.years[-1])
    short = np.asarray(~(np.isfinite(total) & (total > 0)).all(axis=1))
    ends_short = set(rows[given.first_time <= start].tolist())

    def span(row: int) -> str:
        first, last = (
            times.item(int(np.searchsorted(rows, row))) for times in (given.first_time, given.last_time)
        )
        held = (
            f"a total for {spell(first)} only"
            if first == last
            else f"totals from {spell(first)} to {spell(last)}"
        )
        cause = f"has {held}, but the years run from {start} to {end}"
        if row in ends_short and (advice := advise_control(log.data, row, last, row in log.controlled)):
            return f"{cause}. {advice}"
        if first == last and not (first > start and row in log.controlled):
            return f"{cause}. Add totals"
        if 0 < first - start < 1:
            return f"{cause}, each at 1 July. Set years.start: {start + 1}"
        if first > start and row in log.controlled:
            return f"{cause}. Add earlier totals, declare a split under boundaries, or raise years.start"
        if first > start and not log.data.totals_are_censuses:
            return f"{cause}. Raise years.start, or list a file of the earlier totals under sources.total too"
        return f"{cause}. {_EXTEND}"

    # A parent's early years are its members' sum, so a member that starts late is the one cause.
    is_filled = np.isin(rows, list(log.controlled)) & log.data.aggregate[rows] & (given.first_time > start)
    to_report = short & ~is_filled if (short & ~is_filled).any() else short
    concern = Concern("short_totals", f"has totals that do not cover {start} to {end}", to_report, _EXTEND)
    log.lacking(rows, concern, lambda row: log.total_mark(row, last=row in ends_short), span)
    modelled = (total[:, -1] != group.areas.total[:, -1]) | group.areas.apportioned
    extended = (given.first_time > start) | ((given.last_time < end) & ~modelled)
    if group.areas.extend_totals:
        message = "Totals are extended at their nearest interval's growth rate"
        log.about("extended_totals", message, log.data.areas, rows[extended & ~short])
    return short
