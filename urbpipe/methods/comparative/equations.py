"""A town that grows as like cities did."""

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Series

_ROUNDING_YEARS = 1e-9


def project(counts: Series, years: Ints, like: Series) -> Floats:
    """The mean path of `like` cities from the time each had the town's present size (§5.5).

    A like city that never had that size is left out. As their records end, the rest carry the curve on;
    past the longest it is NaN.
    """
    size, ahead = counts.last_value[:, None], counts.years_since_last(years).clip(min=0)
    records = [(like.time[row, :count], like.value[row, :count]) for row, count in enumerate(like.count)]
    aligned = np.hstack([_first_reached(size, *record) for record in records])
    ends = np.sort(np.nan_to_num(like.last_time - aligned), axis=1)
    population, opens = size + np.zeros_like(ahead), np.zeros_like(size)
    # Between one record's end and the next the same cities are averaged, wherever in a year those ends fall.
    for ended, closes in enumerate(ends.T[..., None]):
        for start, record in zip(aligned.T[..., None], records, strict=True):
            gain = np.interp(start + ahead.clip(opens, closes), *record) - np.interp(start + opens, *record)
            population += np.nan_to_num(gain) / (len(records) - ended)
        opens = closes
    return np.where(ahead > ends[:, -1:] + _ROUNDING_YEARS, np.nan, population)


def _first_reached(size: Floats, time: Floats, value: Floats) -> Floats:
    """When one like city first had each size, as town × 1; NaN if never."""
    with np.errstate(divide="ignore", invalid="ignore"):
        along = (size - value[:-1]) / np.diff(value)
    crossings = np.where((along >= 0) & (along <= 1), time[:-1] + along * np.diff(time), np.nan)
    return np.asarray(np.fmin.reduce(crossings, axis=1, keepdims=True))
