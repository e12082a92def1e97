"""A town's geometric increase."""

from typing import Literal

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Mask, Series
from urbpipe.numerics.trends import census_interval, interval_growth, mean_increase

Mean = Literal["geometric", "arithmetic"]


def project(
    counts: Series, years: Ints, rate_per_decade: float | None = None, mean: Mean = "geometric"
) -> Floats:
    """Forecast towns that grow by the same percentage in each census interval.

    Parameters
    ----------
    counts : Series, a row a town
        Persons, above 0, at times in years (a whole number is 1 July).
    years : array (year,)
        Consecutive years, each at 1 July.
    rate_per_decade : float, optional
        Growth in ten years, as a fraction. By default each town's own, as in the lecture.
    mean : {"geometric", "arithmetic"}, default "geometric"
        Which mean of the intervals' growth is the town's own rate. The lecture takes the geometric one, and
        many textbooks the plain average (`plain_mean_rate`), which is never lower and always exists.

    Returns
    -------
    array (town, year)
        Persons, for the years after each town's last count. NaN with one count and no rate.

    Notes
    -----
        Pn = P·(1 + I)ⁿ

    `P` is the last count, `n` the census intervals since (decades, for a given rate), and `I` the geometric
    mean of the intervals' growth (`mean_rate`); the lecture's `I_G` is `100·I`. Where an interval shows no
    growth that mean does not exist, and `compound_rate` is used, which is this project's rule.

    References
    ----------
    "Population Forecasting", module 5, lecture 5 of an engineering course (no author or date given), section
    5.2, eq. 2.
    """
    if rate_per_decade is not None:
        rate = np.log1p(rate_per_decade) / 10
    elif mean == "arithmetic":
        rate = plain_mean_rate(counts)[:, None]
    else:
        rate = np.where(ever_stalled(counts), compound_rate(counts), mean_rate(counts))[:, None]
    with np.errstate(over="ignore"):
        return np.asarray(counts.last_value[:, None] * np.exp(rate * counts.years_since_last(years)))


def mean_rate(counts: Series) -> Floats:
    """The geometric mean of the intervals' growth, as an exponential rate.

    Parameters
    ----------
    counts : Series, a row a town
        Persons, above 0, at times in years (a whole number is 1 July).

    Returns
    -------
    array (town,)
        `ln(1 + I)/s`, per year. NaN if any interval shows no growth.

    Notes
    -----
        I = (I1·I2·…·Ik)^(1/k)

    `Ij` is interval j's increase over its first count, and `s` the median interval in years. An interval of
    another length is compounded to `s` years, and weighs in the mean by its length.

    References
    ----------
    "Population Forecasting", module 5, lecture 5 of an engineering course (no author or date given), section
    5.2, example 2.
    """
    width = np.diff(counts.time, append=np.nan)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        mean = np.exp(np.nansum(np.log(interval_growth(counts)) * width, axis=1) / np.nansum(width, axis=1))
    return np.where(ever_stalled(counts), np.nan, np.log1p(mean) / census_interval(counts))


def plain_mean_rate(counts: Series) -> Floats:
    """As `mean_rate`, with `I = (I1 + I2 + … + Ik)/k`. An interval weighs by its length."""
    width = np.diff(counts.time, append=np.nan)
    with np.errstate(divide="ignore", invalid="ignore"):
        mean = np.nansum(interval_growth(counts) * width, axis=1) / np.nansum(width, axis=1)
        return np.asarray(np.log1p(mean) / census_interval(counts))


def compound_rate(counts: Series) -> Floats:
    """`ln(last count / first count)` over the years between them: a rate per year for each town."""
    return mean_increase(counts.with_values(np.log(counts.value)))


def ever_stalled(counts: Series) -> Mask:
    """For each town, whether any count is no higher than the one before it."""
    return np.asarray((np.diff(counts.value) <= 0).any(axis=1))
