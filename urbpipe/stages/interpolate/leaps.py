"""Observations and totals that move as populations do not. They are warned of whatever the method."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from urbpipe.common.problems import listing
from urbpipe.methods.base import AreaMethod
from urbpipe.numerics.calendar import spell
from urbpipe.numerics.redefinition import broken
from urbpipe.numerics.series import Floats, Ints, Mask, Series, calendar_year, logit
from urbpipe.numerics.trends import log_size
from urbpipe.stages.shared.log import VariantLog
from urbpipe.stages.shared.results import Estimates, Group

# Real urbanisation seldom runs this fast, speeds up this much at once, or goes this far into reverse.
_JUMP_URGD, _SUDDEN_URGD, _SUDDEN_RATIO, _REVERSE_URGD = 0.12, 0.06, 3, -0.03
# The last few years drive a projection, so less matters there, unless one village could make it.
_LARGE_POINTS, _RECENT_POINTS, _RECENT_YEARS, _SMALL_AREA = 0.10, 0.03, 3.0, 50_000
# Changes in a logarithm or a logit, each as a fixed part and a part for each year of the interval.
_TOTAL_LEAP, _TOTAL_SPIKE = (0.4, 0.1), (0.1, 0.03)
_TOTAL_STEP, _SHARE_STEP = (0.005, 0.01), (0.04, 0.03)


def warn_of_leaps(estimates: Estimates, groups: Sequence[Group[AreaMethod]], log: VariantLog) -> None:
    rows, shares, totals = estimates.rows, estimates.areas.shares, estimates.areas.totals
    percent, persons = "{:.1%}".format, "{:,.0f}".format

    def named(series: Series, found: Mask, show: Callable[[float], str]) -> list[str]:
        """Each area with the first of its intervals that was `found`."""
        texts = []
        for index in np.flatnonzero(found.any(axis=1)).tolist():
            ends = found[index].argmax() + np.arange(2)
            before, after = (
                f"{show(series.value[index, at])} in {spell(series.time[index, at])}" for at in ends
            )
            texts.append(f"{log.data.areas.label(rows[index])} from {before} to {after}")
        return sorted(texts)

    leaps = _total_leaps(totals)
    message = (
        "A total leaps. If a boundary changed, declare it under boundaries. "
        "Otherwise check for a typing error"
    )
    log.warn(message, named(totals, leaps, persons), "total_leap")
    telling, past = _share_leaps(shares, totals, *_what_methods_know(estimates, groups))
    message = (
        "The share urban leaps. If the definition changed, declare it under definitions. "
        "Otherwise check for a typing error"
    )
    log.warn(message, named(shares, telling, percent), "share_leap")
    if past.any():
        names = listing(named(shares, past, percent), 5)
        cause = "The share urban once leapt, perhaps under a changed definition"
        log.notes.append(f"{cause}: {names}. If so, declare it under definitions.")
    joined = {"totals": log.data.totals, "shares": log.data.shares, "urban counts": log.data.urban}
    for noun, source in joined.items():
        if source and source.table is not None:
            series, is_share = source.series.take(rows), source is log.data.shares
            scaled = series.with_values(logit(series.value) if is_share else np.log(series.value.clip(min=1)))
            steps = _steps(
                scaled, source.table[rows], _TOTAL_STEP if source is log.data.totals else _SHARE_STEP
            )
            if source is not log.data.totals:
                steps &= ~broken(series, estimates.areas.redefined)
            message = f"There is a step where two sources of {noun} join. Check that their levels agree"
            log.warn(message, named(series, steps, percent if is_share else persons), "step_at_join")


def _what_methods_know(estimates: Estimates, groups: Sequence[Group[AreaMethod]]) -> tuple[Mask, Mask]:
    """By interval, whether a projection could rest on it, and whether the scenario explains a leap in it."""
    shares = estimates.areas.shares
    years, explained = np.full(len(shares), _RECENT_YEARS), np.zeros_like(shares.time, bool)
    for group in groups:
        own = np.isin(estimates.rows, group.rows)
        years[own] = max(getattr(group.method, "base_period", None) or 0, _RECENT_YEARS)
        explained[own] = np.isin(calendar_year(shares.time[own]), group.method.redefined_in)
    starts, ends, last = shares.time[:, :-1], shares.time[:, 1:], shares.last_time[:, None]
    is_recent = (ends == last) | (starts + ends > 2 * (last - years[:, None]))
    return is_recent, explained[:, 1:] | broken(shares, estimates.areas.redefined)


def _share_leaps(observed: Series, totals: Series, is_recent: Mask, is_explained: Mask) -> tuple[Mask, Mask]:
    """Those that are recent or are at once taken back, and the others."""
    with np.errstate(invalid="ignore"):
        urgd = np.diff(logit(observed.value)) / np.diff(observed.time)
        sudden = (urgd > _SUDDEN_URGD) & (urgd > _SUDDEN_RATIO * np.abs(_shifted(urgd, 1)))
    odd = np.isfinite(urgd) & ((urgd > _JUMP_URGD) | sudden | (urgd < _REVERSE_URGD)) & ~is_explained
    change = np.diff(observed.value)
    large, undone = (
        odd & (np.abs(change) >= _LARGE_POINTS),
        np.abs(change + _shifted(change, -1)) < np.abs(change) / 4,
    )
    is_small = log_size(observed, totals) < np.log(_SMALL_AREA)
    telling = (odd & is_recent & (np.abs(change) >= _RECENT_POINTS) & ~is_small) | (
        large & (is_recent | undone)
    )
    return telling, large & ~telling.any(axis=1, keepdims=True)


def _total_leaps(totals: Series) -> Mask:
    """A change that no growth explains, or a smaller one that the next interval takes back."""
    change, years = np.diff(np.log(totals.value)), np.diff(totals.time)
    size = np.abs(change)
    is_large = np.where(size > _allowed(_TOTAL_SPIKE, years), np.sign(change), 0)
    return np.asarray((size > _allowed(_TOTAL_LEAP, years)) | (is_large * _shifted(is_large, -1) < 0))


def _steps(series: Series, table: Ints, limit: tuple[float, float]) -> Mask:
    """The intervals from one table into another whose pace is unlike that within the tables beside them."""
    joins, years = np.diff(table) != 0, np.diff(series.time)
    with np.errstate(invalid="ignore"):
        pace = np.diff(series.value) / years
        before, after = (_shifted(np.where(joins, np.nan, pace), by) for by in (1, -1))
        excess = np.fmax(pace - np.fmax(before, after), np.fmin(before, after) - pace) * years
    return np.asarray(joins & np.isfinite(excess) & (excess > _allowed(limit, years)))


def _allowed(limit: tuple[float, float], years: Floats) -> Floats:
    return limit[0] + limit[1] * years


def _shifted(values: Floats, by: int) -> Floats:
    """Each interval's earlier neighbour, for 1, or its later one, for -1."""
    shifted = np.roll(values, by, axis=1)
    shifted[:, 0 if by > 0 else -1] = np.nan
    return shifted
