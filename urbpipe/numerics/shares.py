"""The share urban between observations, and the trend that they show."""

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Mask, Series, expit, logit

# Nearer to 1 than this, rounding leaves too few digits of the rural share to give it a growth rate.
_NEARLY_ALL = 1 - 1e-10


def at_bound(share: Floats) -> Mask:
    """Wholly rural or wholly urban: such a share has no logit."""
    return np.asarray((share == 0) | (share == 1))


def interpolate(shares: Series, times: Floats | Ints) -> Floats:
    """The share urban (0 to 1) at each time, as area × time.

    Linear in the logit between observations, and along the nearest interval outside them (WUP 2014
    methodology, eq. 5). An interval with an end at 0 or 1 is linear in the share itself, since clipping
    would make the result depend on the clip. Observations are returned exactly.
    """
    logits = np.where(at_bound(shares.value), np.nan, logit(shares.value))
    share = expit(shares.with_values(logits).linear(times))
    bounded = np.flatnonzero(at_bound(shares.value).any(axis=1))
    if len(bounded):
        straight = shares.take(bounded).linear(times if times.ndim == 1 else times[bounded]).clip(0, 1)
        share[bounded] = np.where(np.isnan(share[bounded]), straight, share[bounded])
        # With one observation at a bound there is no other level to come from or go to.
        alone = bounded[shares.count[bounded] == 1]
        share[alone] = shares.value[alone, :1]
    return shares.restore(share, times)


def observed_urgd(shares: Series, base_period: float | None = None) -> Floats:
    """The slope of the logit, per year, over each area's last interval or last `base_period` years.

    NaN where there is one observation, either end is at 0 or 1, or the last interval starts there.
    """
    start, start_share = shares.from_end(shares.time, 1), shares.from_end(shares.value, 1)
    if base_period is not None:
        just_left = at_bound(start_share)
        start = np.maximum(shares.last_time - base_period, shares.first_time)
        start_share = np.where(just_left, np.nan, interpolate(shares, start[:, None])[:, 0])
    with np.errstate(invalid="ignore", divide="ignore"):
        slope = (logit(shares.last_value) - logit(start_share)) / (shares.last_time - start)
    return np.where(np.isfinite(slope), slope, np.nan)


def yearly_urgd(share: Floats) -> Floats:
    """The URGD over the year that ends in each column; NaN in the first, and beside a share of 0 or 1."""
    with np.errstate(invalid="ignore"):
        change = np.diff(logit(share), axis=1, prepend=np.nan)
    change[np.isinf(change) | (share > _NEARLY_ALL)] = np.nan
    return change
