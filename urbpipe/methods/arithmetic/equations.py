"""A town's arithmetic increase."""

from urbpipe.numerics.series import Floats, Ints, Series
from urbpipe.numerics.trends import mean_increase


def project(counts: Series, years: Ints) -> Floats:
    """Forecast towns that gain the same number of people in each census interval.

    Parameters
    ----------
    counts : Series, a row a town
        Persons, above 0, at times in years (a whole number is 1 July).
    years : array (year,)
        Consecutive years, each at 1 July.

    Returns
    -------
    array (town, year)
        Persons, for the years after each town's last count. NaN with one count; a falling line goes below 0.

    Notes
    -----
        Pn = P + n·C

    `P` is the last count, `n` the census intervals since, and `C` the mean increase in an interval. `n·C` is
    computed as the years since the last count times the increase a year from the first count to the last,
    which is the same for equal intervals and holds for unequal ones.

    References
    ----------
    "Population Forecasting", module 5, lecture 5 of an engineering course (no author or date given), section
    5.1, eq. 1.
    """
    return counts.last_value[:, None] + counts.years_since_last(years) * mean_increase(counts)[:, None]
