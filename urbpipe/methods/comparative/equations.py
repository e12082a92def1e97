"""A town that grows as like cities did."""

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Series


def project(counts: Series, years: Ints, like: Series) -> Floats:
    """The mean path of `like` cities from the time each had the town's present size (§5.5).

    A like city that never had that size is left out. As their records end, the rest carry the curve on;
    past the longest it is NaN.
    """
    size, ahead = counts.last_value[:, None], counts.years_since_last(years).clip(min=0)
    before = np.pad(ahead[:, :-1], ((0, 0), (1, 0)))
    gains, still_recorded = np.zeros_like(ahead), np.zeros_like(ahead)
    for time, value, count in zip(like.time, like.value, like.count, strict=True):
        time, value = time[:count], value[:count]
        with np.errstate(divide="ignore", invalid="ignore"):
            along = (size - value[:-1]) / np.diff(value)
        crossings = np.where((along >= 0) & (along <= 1), time[:-1] + along * np.diff(time), np.nan)
        aligned = np.fmin.reduce(crossings, axis=1, keepdims=True)
        gain = np.interp(aligned + ahead, time, value, right=np.nan) - np.interp(
            aligned + before, time, value
        )
        gains += np.nan_to_num(gain)
        still_recorded += ~np.isnan(gain)
    with np.errstate(invalid="ignore"):
        return np.asarray(size + np.cumsum(gains / still_recorded, axis=1))
