"""A town's geometric increase."""

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Mask, Series
from urbpipe.numerics.trends import census_interval, mean_increase


def project(counts: Series, years: Ints, rate_per_decade: float | None = None) -> Floats:
    """`P·(1 + I)ⁿ`, with `I` the geometric mean of the intervals' growth rates (eq. 2).

    Where an interval shows no growth that mean does not exist, and the whole record's compound rate is used.
    """
    if rate_per_decade is None:
        rate = np.where(ever_stalled(counts), compound_rate(counts), mean_rate(counts))[:, None]
    else:
        rate = np.log1p(rate_per_decade) / 10
    with np.errstate(over="ignore"):
        return np.asarray(counts.last_value[:, None] * np.exp(rate * counts.years_since_last(years)))


def mean_rate(counts: Series) -> Floats:
    """The geometric mean of the intervals' growth, as an exponential rate a year. NaN if one has none."""
    step, width = census_interval(counts)[:, None], np.diff(counts.time)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        growth = np.expm1(np.diff(np.log(counts.value)) * step / width)
        mean = np.exp(np.nansum(np.log(growth) * width, axis=1) / np.nansum(width, axis=1))
    return np.where(ever_stalled(counts), np.nan, np.log1p(mean) / step[:, 0])


def compound_rate(counts: Series) -> Floats:
    """The exponential growth per year from the first count to the last."""
    return mean_increase(counts.with_values(np.log(counts.value)))


def ever_stalled(counts: Series) -> Mask:
    """Whether any interval shows no growth."""
    return np.asarray((np.diff(counts.value) <= 0).any(axis=1))
