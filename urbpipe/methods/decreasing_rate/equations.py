"""A town whose growth rate goes on falling."""

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Series
from urbpipe.numerics.trends import census_interval, interval_growth, mean_increase


def project(counts: Series, years: Ints) -> Floats:
    """Forecast towns whose rate of growth falls by the same amount in each census interval.

    Parameters
    ----------
    counts : Series, a row a town
        Persons, above 0, at times in years (a whole number is 1 July).
    years : array (year,)
        Consecutive years, each at 1 July.

    Returns
    -------
    array (town, year)
        Persons, for the years after each town's last count. NaN with under three counts.

    Notes
    -----
        Pn = P·(1 + I1)·(1 + I2)·…·(1 + In),    Ik = max(0, I − k·D)

    `P` is the last count, `I` the last interval's growth, and `D` its `mean_fall`. Within an interval, growth
    is compounded at that interval's rate.

    References
    ----------
    The "decreasing rate of growth" method of water-supply textbooks.
    """
    ahead = counts.years_since_last(years).clip(min=0) / census_interval(counts)[:, None]
    last, fall = last_rate(counts)[:, None], mean_fall(counts)[:, None]
    rise = ahead * 0 + fall * 0
    # Towns whose rate has not fallen are not forecast, and the others stop once it is 0.
    with np.errstate(divide="ignore", invalid="ignore"):
        steps = np.where(fall > 0, np.minimum(ahead[:, -1:], last / fall), 0)
    for step in range(int(np.ceil(np.nanmax(steps, initial=0)))):
        rise += np.log1p(np.maximum(last - (step + 1) * fall, 0)) * (ahead - step).clip(0, 1)
    with np.errstate(over="ignore"):
        return np.asarray(counts.last_value[:, None] * np.exp(rise))


def last_rate(counts: Series) -> Floats:
    """Each town's growth over its last interval, as a fraction, compounded to its median interval."""
    return _rates(counts).last_value


def mean_fall(counts: Series) -> Floats:
    """`(first rate − last rate)/(intervals − 1)`.

    Where intervals are unequal, the divisor is the median intervals between their midpoints.
    """
    return -mean_increase(_rates(counts)) * census_interval(counts)


def _rates(counts: Series) -> Series:
    """At the midpoints of their intervals."""
    return Series(counts.time + np.diff(counts.time, append=np.nan) / 2, interval_growth(counts))
