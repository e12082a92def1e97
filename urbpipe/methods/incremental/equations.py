"""A town's incremental increase."""

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Series
from urbpipe.numerics.trends import census_interval, mean_increase


def project(counts: Series, years: Ints) -> Floats:
    """Forecast towns whose increase itself changes by the same amount in each census interval.

    Parameters
    ----------
    counts : Series, a row a town
        Persons, above 0, at times in years (a whole number is 1 July).
    years : array (year,)
        Consecutive years, each at 1 July.

    Returns
    -------
    array (town, year)
        Persons, for the years after each town's last count. NaN with under three counts; it may go below 0.

    Notes
    -----
        Pn = P + n·X + n·(n + 1)/2·Y

    `P` is the last count, `n` the census intervals since, `X` the mean increase in an interval, and `Y` the
    mean change from one interval's increase to the next. So that intervals may be unequal, it is computed in
    years:

        P + h·x + h·(h + s)/2·y

    `h` is the years since the last count, `s` the median interval, and `x` the increase a year from the first
    count to the last. `y` is the last interval's increase a year less the first's, over the years between
    their midpoints. With equal intervals, `h = n·s`, `X = x·s` and `Y = y·s²`.

    References
    ----------
    "Population Forecasting", module 5, lecture 5 of an engineering course (no author or date given), section
    5.3, eq. 3.
    """
    width = np.diff(counts.time, append=np.nan)
    increases = Series(counts.time + width / 2, np.diff(counts.value, append=np.nan) / width)
    ahead, step = counts.years_since_last(years), census_interval(counts)[:, None]
    return (
        counts.last_value[:, None]
        + ahead * mean_increase(counts)[:, None]
        + ahead * (ahead + step) / 2 * mean_increase(increases)[:, None]
    )
