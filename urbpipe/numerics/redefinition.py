"""Shares urban whose meaning changed. `redefined` is area × change: each one's year, padded with NaN."""

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Mask, Series, calendar_year, expit, logit


def eras(time: Floats, redefined: Floats | None) -> Ints:
    """For each of an area's times, how many changes it follows."""
    if redefined is None:
        return np.zeros(time.shape, int)
    return np.asarray((calendar_year(time)[:, :, None] >= redefined[:, None, :]).sum(axis=2))


def broken(observed: Series, redefined: Floats | None) -> Mask:
    """Area × interval: whether its ends follow different definitions."""
    return np.asarray(np.diff(eras(observed.time, redefined)) > 0)


def spliced(shares: Series, redefined: Floats | None) -> Series:
    """The trend without the changes, at the level of the latest definition.

    Observations before a change move so that the interval across it has the URGD of the one before.
    Where that has none, they are dropped.
    """
    breaks = broken(shares, redefined)
    if not breaks.any():
        return shares
    logits, years = logit(shares.value), np.diff(shares.time)
    for column in np.flatnonzero(breaks.any(axis=0)).tolist():
        own = breaks[:, column]
        start, end = logits[own, column], logits[own, column + 1]
        with np.errstate(invalid="ignore"):
            urgd = (start - logits[own, column - 1]) / years[own, column - 1] if column else np.nan
            jump = end - start - urgd * years[own, column]
        logits[own, : column + 1] += np.where(np.isfinite(jump), jump, np.nan)[:, None]
    value = np.where(logits == logit(shares.value), shares.value, expit(logits))
    return shares.with_values(value).keep(~np.isnan(value))
