"""A town that fills its planned zones."""

import numpy as np

from urbpipe.numerics.series import Floats, Ints, Series


def project(counts: Series, years: Ints, capacity: float, plan_year: int) -> Floats:
    """Forecast a town that fills the zones of its master plan.

    Parameters
    ----------
    counts : Series, a row a town
        Persons, above 0, at times in years (a whole number is 1 July).
    years : array (year,)
        Consecutive years, each at 1 July.
    capacity : float
        Persons: the sum over the zones of hectares times planned persons per hectare.
    plan_year : int
        The year in which the planned densities are reached.

    Returns
    -------
    array (town, year)
        Persons, for the years after each town's last count. NaN unless `plan_year` is after that count.

    Notes
    -----
        P(t) = P·(K/P)^w,    w = min(1, (t − t0)/(plan_year − t0))

    `P` is the last count, `t0` its time, and `K` the capacity. The lecture gives only the design population
    `K`. Steady growth up to it, and none afterwards, are this project's rule.

    References
    ----------
    "Population Forecasting", module 5, lecture 5 of an engineering course (no author or date given), section
    5.6.
    """
    lead = np.where(counts.last_time < plan_year, plan_year - counts.last_time, np.nan)
    progress = (counts.years_since_last(years) / lead[:, None]).clip(0, 1)
    return np.asarray(counts.last_value[:, None] ** (1 - progress) * capacity**progress)
