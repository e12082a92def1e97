"""What observations show of a place's recent pace and size."""

import numpy as np

from urbpipe.numerics.series import Floats, Series, logit

# A shorter base would mistake the rounding and noise of yearly figures for a trend.
_SHORTEST_BASE_YEARS = 3.0
_RECENT_YEARS, _LONGER_YEARS = 10.0, 20.0


def recent_urgd(shares: Series, years: float = _SHORTEST_BASE_YEARS) -> Floats:
    """The URGD over the last interval, or the last `years` if longer, as area × 1; NaN if none."""
    logits = logit(shares.value)
    logits = np.where(np.isfinite(logits), logits, np.nan)
    start = np.minimum(shares.from_end(shares.time, 1), shares.last_time - years)
    start = np.maximum(start, shares.first_time)[:, None]
    change = shares.from_end(logits)[:, None] - shares.with_values(logits).linear(start)
    return np.asarray(change / (shares.last_time[:, None] - start))


def log_size(shares: Series, totals: Series) -> Floats:
    """ln of the total (persons) at the last observation, or of the nearest one, as area × 1."""
    return np.asarray(np.log(np.maximum(totals.nearest_inside(shares.last_time[:, None]), 1)))


def totals_known_at(totals: Series, time: float | Floats) -> Series:
    """Those up to a past time. An area that had none yet keeps its first."""
    return totals.until(np.maximum(time, totals.first_time))


def growth_rates(counts: Series) -> tuple[Floats, Floats]:
    """Each town's exponential growth per year over its last 10 and 20 years; NaN with one count.

    Years of the 20 that precede the first count are credited with half the rate since, because a short
    record has not shown that its growth lasts.
    """
    logs = counts.with_values(np.log(np.where(counts.value > 0, counts.value, np.nan)))
    record = np.where(counts.count > 1, counts.last_time - counts.first_time, np.nan)
    span = np.minimum(record[:, None], [_RECENT_YEARS, _LONGER_YEARS])
    rate = (logs.last_value[:, None] - logs.linear(counts.last_time[:, None] - span)) / span
    return rate[:, 0], rate[:, 1] * (1 + span[:, 1] / _LONGER_YEARS) / 2


def mean_increase(series: Series) -> Floats:
    """Per year, from each row's first observation to its last."""
    with np.errstate(invalid="ignore"):
        return (series.last_value - series.value[:, 0]) / (series.last_time - series.first_time)


def census_interval(counts: Series) -> Floats:
    """The median interval (the lower of two), which a skipped census does not change."""
    middle = np.maximum(counts.count - 2, 0) // 2
    return np.asarray(np.sort(np.diff(counts.time), axis=1)[np.arange(len(counts)), middle])


def interval_growth(counts: Series) -> Floats:
    """Each interval's increase over its first count, compounded to the median interval."""
    steps = census_interval(counts)[:, None] / np.diff(counts.time, append=np.nan)
    with np.errstate(over="ignore"):
        return np.asarray(np.expm1(np.diff(np.log(counts.value), append=np.nan) * steps))
